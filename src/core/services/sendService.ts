import path from 'node:path';
import type { GitAddress } from '../catalog/address';
import { rulesFor } from '../catalog/kinds';
import type { Catalog } from '../catalog/model';
import type { Knowledge } from '../knowledge/knowledge';
import type { Artifact } from '../knowledge/model';
import { isPortableName, pathInside, portableName, slugOf } from '../paths';
import { ContextShareError, errorOf, problem, type Problem } from '../problem';
import { Git } from '../remote/git';
import { indexFile } from '../remote/indexFormat';
import { authorIn } from '../send/author';
import { assertBranchName } from '../send/branchName';
import type { Proposal, Sendable, Sent } from '../send/model';
import { assertAddable } from '../send/newResource';
import { patchFile } from '../send/patchFile';
import { draftFor, receiverOf, type Draft, type SendOptions } from '../send/proposing';
import { BranchPush } from '../send/pushBranch';
import { secretProblems } from '../send/secretCheck';
import { noteEdit } from '../send/sharedNote';
import { describeLeftOut } from '../send/words';
import { singleLine } from '../text/display';
import { hashContent } from '../text/hash';
import { hasGitMarkers } from '../text/mergeText';
import { lockFile } from '../workspace/lock';
import { isPersonal, type Repository, type Resource, type Rewrite } from '../workspace/model';
import { findResources } from '../workspace/selection';
import type { Outcome, Reviewer } from './changeService';
import type { UpdateService } from './updateService';
import type { Workspaces } from './workspaces';

type GitCatalog = Catalog & { address: GitAddress };

/** The user has seen the diff by the time that a plan is made of it. */
const agreed: Reviewer = {
  chooseForEdits: () => Promise.resolve(undefined),
  confirm: () => Promise.resolve(true),
};

/** Takes an edited copy or a personal resource back to a catalog: first a proposal, then the deed. */
export class SendService {
  constructor(
    private readonly workspaces: Workspaces,
    private readonly updates: UpdateService,
  ) {}

  /** With `secrets`, the proposal must be neither shown nor sent, unless the user insists. */
  async propose(
    repository: Repository,
    given: string,
    options: SendOptions = {},
  ): Promise<{ proposal: Proposal; secrets: Problem[] }> {
    this.workspaces.changes.assertMayChange();
    await this.workspaces.askSources(repository);
    const snapshot = await this.workspaces.look(repository);
    const among = snapshot.resources.filter(
      (each) => isPersonal(each) || each.parts.some(({ edit }) => edit),
    );
    const [resource] = findResources(snapshot, [given], { among, preferInstalled: true });
    if (!resource || resource.state === 'inactive' || resource.inPlace) {
      throw new ContextShareError(
        'not-active',
        `${resource?.id} has no copy in this workspace, so there is nothing to send.`,
      );
    }
    this.workspaces.changes.assertSaved(snapshot.root, resource.parts);
    const catalog = receiverOf(resource, snapshot, options.to);
    if (catalog.failure) throw errorOf(catalog.failure);
    const name = checkedName(
      options.name ?? portableName(resource.name.replace(/^user\.(\d+\.)?/, '')),
    );
    await this.assertMayPush(repository, catalog, options);
    const draftOf = (choice: SendOptions): Promise<Draft> =>
      draftFor(this.workspaces, resource, catalog, name, snapshot, choice);
    let draft = await draftOf(options);
    if (options.chooseFiles && (draft.edits.length > 1 || draft.leftOut.length > 0))
      draft = await draftOf({ ...options, ...(await options.chooseFiles(draft)) });
    const { edits, leftOut, isNew, changedFile } = draft;
    if (edits.length === 0) {
      const message =
        leftOut.length > 0
          ? `There is nothing to send of ${resource.id} but what is left out, unless you include it. ${describeLeftOut(leftOut, 8)}`
          : `The catalog "${catalog.label}" has what ${resource.id} has, so there is nothing to send.`;
      throw new ContextShareError('nothing-to-send', message);
    }
    const unsettled = edits.find(
      ({ before, after }) => before && hasGitMarkers(after) && !hasGitMarkers(before),
    );
    if (unsettled) {
      const message = `Nothing was sent: ${unsettled.path} would hold git conflict markers. Settle them in your copy.`;
      throw new ContextShareError('conflict-markers', message, { file: resource.parts[0]?.file });
    }
    const assertCurrent = async (): Promise<void> => {
      const now = await this.workspaces.look(repository);
      const file = await changedFile(now);
      if (file !== undefined) throw changedDuringReview(file);
      this.workspaces.changes.assertSaved(now.root, resource.parts);
    };
    const content = { resource: { ...resource, name }, catalog, edits, leftOut, assertCurrent };
    return this.proposed(repository, content, isNew, options);
  }

  /** As `propose`, for a note or a rule of the project that is to become a shared instruction. */
  async proposeNote(
    repository: Repository,
    knowledge: Knowledge,
    note: Artifact,
    options: SendOptions = {},
  ): Promise<{ proposal: Proposal; secrets: Problem[] }> {
    const { workspaces } = this;
    const { id, kind, title, file } = note;
    if (kind !== 'note' && kind !== 'rule') {
      const message = `${id} is a ${kind}. Only a note or a rule becomes a shared instruction.`;
      throw new ContextShareError('not-supported', message, { file });
    }
    workspaces.changes.assertMayChange();
    workspaces.changes.assertSaved(knowledge.root, [note]);
    await workspaces.askSources(repository);
    const name = checkedName(options.name ?? slugOf(title));
    const resource: Sendable = { id, kind: 'instruction', name, title, catalog: '', parts: [] };
    const catalog = receiverOf(resource, await workspaces.look(repository), options.to);
    if (catalog.failure) throw errorOf(catalog.failure);
    const edits = [noteEdit(knowledge, note, name, catalog)];
    assertAddable(edits, resource, name, catalog);
    await this.assertMayPush(repository, catalog, options);
    const { files } = workspaces.environment;
    const location = path.resolve(knowledge.root, file);
    const hashNow = (): string | undefined =>
      files.pathExists(location) ? hashContent(files.readFile(location)) : undefined;
    const reviewed = hashNow();
    const assertCurrent = (): Promise<void> => {
      workspaces.changes.assertSaved(knowledge.root, [note]);
      return hashNow() === reviewed ? Promise.resolve() : Promise.reject(changedDuringReview(file));
    };
    const content = { resource, catalog, edits, leftOut: [], assertCurrent };
    return this.proposed(repository, content, true, options);
  }

  /** A patch goes to `output`, by default a new file in the workspace. */
  async send(repository: Repository, proposal: Proposal, output?: string): Promise<Sent> {
    const { workspaces } = this;
    const { catalog, way, branch } = proposal;
    workspaces.changes.assertMayChange();
    await proposal.assertCurrent();
    if (way === 'patch') return this.writePatch(repository, proposal, output);
    if (!isRepository(catalog)) return this.writeFolder(repository, proposal);

    if (branch !== undefined) assertBranchName(branch);
    const author = await authorIn(repository.folder, workspaces.environment.network.variables);
    const pushed = await this.atRepository(repository, catalog, proposal, 'Pushing to', (push) =>
      push.push(branch, author, repository.folder),
    );
    workspaces.logbook.write(repository.settings, 'info', [
      `Pushed ${pushed.branch} to ${catalog.address.shown}`,
    ]);
    return { ...pushed, applied: true, changes: [], problems: [] };
  }

  /** What would stop a push is said before the user has spent time on a review. */
  private async assertMayPush(
    repository: Repository,
    catalog: Catalog,
    { branch }: SendOptions,
  ): Promise<void> {
    if (branch !== undefined && !isRepository(catalog)) {
      const message = `The catalog "${catalog.label}" is no git repository, so it gets no branch. Name none.`;
      throw new ContextShareError('usage', message);
    }
    if (branch !== undefined) assertBranchName(branch);
    if (isRepository(catalog))
      await authorIn(repository.folder, this.workspaces.environment.network.variables);
  }

  private async proposed(
    repository: Repository,
    content: Omit<Proposal, 'way' | 'summary'>,
    isNew: boolean,
    { branch }: SendOptions,
  ): Promise<{ proposal: Proposal; secrets: Problem[] }> {
    const { resource, catalog } = content;
    const way = isRepository(catalog) ? 'branch' : catalog.address ? 'patch' : 'folder';
    const summary = singleLine(
      `${isNew ? 'Add' : 'Update'} the ${rulesFor(resource.kind).noun} ${resource.name}`,
    );
    const proposal: Proposal = { ...content, way, summary, branch };
    if (isRepository(catalog))
      await this.atRepository(repository, catalog, proposal, 'Asking', (push) =>
        push.freeBranch(branch),
      );
    return { proposal, secrets: secretProblems(proposal) };
  }

  private async atRepository<Result>(
    repository: Repository,
    catalog: GitCatalog,
    proposal: Proposal,
    doing: string,
    work: (push: BranchPush) => Promise<Result>,
  ): Promise<Result> {
    const { remotes, environment } = this.workspaces;
    const { address } = catalog;
    const remote = await remotes.reach(catalog, repository);
    const manifest = remotes.manifestOf(catalog);
    const context = { ...environment, address, folder: remote.cache.folder };
    return remote.pushErrand(doing, (errand) =>
      Git.use(context, errand, (git) => work(new BranchPush(git, address, manifest, proposal))),
    );
  }

  private async writeFolder(repository: Repository, proposal: Proposal): Promise<Sent> {
    const { catalog, edits, summary } = proposal;
    const { files } = this.workspaces.environment;
    const folder = files.realPath(catalog.folder ?? '') ?? '';
    const rewrites = edits.map(({ path: file, before, after, executable }): Rewrite => {
      const change = (present: Buffer | undefined): Buffer | undefined => {
        if (present && before ? present.equals(before) : present === before) return after;
        const message = `${file} in the catalog "${catalog.label}" is not what the diff was made from, so nothing was sent. Try again.`;
        throw new ContextShareError('catalog-changed', message);
      };
      const real = files.realPath(path.join(folder, file));
      return { file: (real && pathInside(folder, real)) ?? file, change, executable };
    });
    const outcome = await this.workspaces.changeFolder(repository, folder, agreed, {
      label: summary,
      rewrites,
    });
    const sent = asSent(outcome);
    if (!outcome.applied) return sent;
    if (files.pathExists(path.join(folder, indexFile))) {
      sent.problems.push(
        problem(
          'info',
          'index-outdated',
          `The catalog "${catalog.label}" has an index. Write it again before you publish.`,
        ),
      );
    }
    const recorded = await this.record(repository, proposal);
    if (isOwn(proposal) && !recorded.applied && recorded.plan.changes.length > 0) {
      const message = `Update ${proposal.resource.id} to bring what you sent to its other copies.`;
      sent.problems.push(problem('info', 'outdated', message));
    }
    return recorded.applied
      ? { ...sent, changes: [...sent.changes, ...asSent(recorded).changes] }
      : sent;
  }

  /** The copy is the catalog's version now, which the lock has yet to learn. */
  private record(repository: Repository, proposal: Proposal): Promise<Outcome> {
    const { resource, catalog, edits } = proposal;
    const label = `Record in the lock that "${resource.title}" was sent`;
    const lockOnly: Reviewer = {
      ...agreed,
      confirm: ({ changes }) => Promise.resolve(changes.every(({ file }) => file === lockFile)),
    };
    if (isOwn(proposal))
      return this.updates.updateResources(repository, [resource.id], lockOnly, {
        asks: false,
        label,
      });
    const isSent = ({ catalog: home, source }: Resource): boolean =>
      home === catalog.name && edits.some(({ path }) => path === source?.main.catalogPath);
    return this.workspaces.change(repository, lockOnly, ({ resources }) => ({
      activate: resources.filter((each) => !each.record && isSent(each)),
      label,
    }));
  }

  private async writePatch(
    repository: Repository,
    proposal: Proposal,
    output: string | undefined,
  ): Promise<Sent> {
    const { files } = this.workspaces.environment;
    const content = patchFile(proposal);
    const numbered = (number: number): string =>
      path.join(
        repository.folder,
        `${proposal.resource.name}${number > 1 ? `-${number}` : ''}.patch`,
      );
    let number = 1;
    while (files.pathExists(numbered(number))) number++;
    const file = output ?? numbered(number);
    if (!files.pathExists(path.dirname(file))) {
      const message = `The folder for ${file} does not exist. Create it, or name another file.`;
      throw new ContextShareError('usage', message, { file });
    }
    const change = (present: Buffer | undefined): Buffer => {
      if (!present) return content;
      throw new ContextShareError(
        'destination-taken',
        `${file} exists, and was left as it is. Name a new file.`,
        { file },
      );
    };
    const request = {
      label: `Write ${path.basename(file)}`,
      rewrites: [{ file: path.basename(file), change }],
    };
    return asSent(
      await this.workspaces.changeFolder(repository, path.dirname(file), agreed, request),
    );
  }
}

function checkedName(name: string): string {
  if (isPortableName(name)) return name;
  throw new ContextShareError('usage', `"${name}" cannot be the name of a file. Choose another.`);
}

function isOwn({ resource, catalog }: Proposal): boolean {
  return resource.record !== undefined && resource.catalog === catalog.name;
}

function isRepository(catalog: Catalog): catalog is GitCatalog {
  return catalog.address?.type === 'git';
}

function changedDuringReview(file: string): ContextShareError {
  const message = `${file} changed after the diff was made, so nothing was sent. Send again to see the new diff.`;
  return new ContextShareError('workspace-changed', message, { file });
}

function asSent({ applied, plan, problems }: Outcome): Sent {
  const changes = plan.changes.map(({ action, file }) => ({
    action,
    file: path.join(plan.root, file),
  }));
  return { applied, changes, problems };
}
