import path from 'node:path';
import { isPortableName, relativeIfInside, slugOf, toPortableName } from '../../base/paths';
import { ContextShareError, errorOf, problem } from '../../base/problem';
import { hashContent } from '../../base/text/contentHash';
import { hasGitMarkers } from '../../base/text/mergeText';
import { toSingleLine } from '../../base/text/textFormat';
import { isLockFile, type Catalog } from '../../catalog/catalog';
import { kindInfo } from '../../catalog/kinds';
import { Git } from '../../catalog/remote/git/git';
import { indexFile } from '../../catalog/remote/web/indexFormat';
import type { GitAddress } from '../../catalog/sources/remoteAddress';
import type { Engine } from '../../engine/engine';
import type { ActionRequest, Label } from '../../engine/intent';
import {
  runAction,
  runInFolder,
  type Outcome,
  type Reviewer,
  type Scanned,
} from '../../engine/runAction';
import { scan } from '../../engine/scan';
import type { Repository } from '../../engine/scope/repository';
import { isPersonal, type FileRewrite, type Resource } from '../../engine/status/resource';
import { findResources } from '../../engine/status/selection';
import type { Artifact } from '../../knowledge/artifact';
import type { Knowledge } from '../../knowledge/knowledge';
import type { UpdateService } from '../update/updateService';
import { assertBranchName } from './branchName';
import { readCommitAuthor } from './commitAuthor';
import {
  draftProposal,
  resolveSendCatalog,
  type ProposalDraft,
  type SendOptions,
} from './draftProposal';
import { assertAddable, noteToCatalogEdit } from './newResource';
import { renderPatch } from './patchFile';
import type { SendProposal, SendResult } from './proposal';
import { BranchPush } from './pushBranch';
import { secretProblems } from './secretCheck';
import { describeOmitted } from './sendMessages';

type GitCatalog = Catalog & { address: GitAddress };

/** The user has seen the diff by the time that a plan is made of it. */
const approveAll: Reviewer = { confirm: () => Promise.resolve(true) };

/** Sends an edited copy or a personal resource to a catalog, after a review of the proposal. */
export class SendService {
  constructor(
    private readonly engine: Engine,
    private readonly updates: UpdateService,
  ) {}

  /** What seems to hold a secret is refused with `secret-found`, unless `allowsSecrets` says yes. */
  async propose(
    repository: Repository,
    given: string,
    options: SendOptions = {},
  ): Promise<SendProposal> {
    this.engine.assertMayChange();
    await this.engine.refreshSources(repository);
    const snapshot = await scan(this.engine, repository);
    const hasEdit = ({ parts }: Resource): boolean => parts.some(({ edit }) => edit);
    const among = snapshot.resources.filter((each) => isPersonal(each) || hasEdit(each));
    const [resource] = findResources(snapshot, [given], { among, preferInstalled: true });
    if (!resource || resource.state === 'inactive' || resource.inPlace) {
      const message = `${resource?.id} has no copy in this workspace, so there is nothing to send.`;
      throw new ContextShareError('not-active', message);
    }
    this.engine.assertSaved(snapshot.root, resource.parts);
    const catalog = resolveSendCatalog(resource, snapshot, options.to);
    const ownName = toPortableName(resource.name.replace(/^user\.(\d+\.)?/, ''));
    const name = checkedName(options.name ?? ownName);
    await this.assertMayPush(repository, catalog, options.branch);
    const draftOf = (choice: SendOptions): Promise<ProposalDraft> =>
      draftProposal(this.engine, resource, catalog, name, snapshot, choice);
    let draft = await draftOf(options);
    if (options.chooseFiles && (draft.edits.length > 1 || draft.leftOut.length > 0))
      draft = await draftOf({ ...options, ...(await options.chooseFiles(draft)) });
    const { edits, leftOut, isNew, changedFile } = draft;
    if (edits.length === 0) {
      const message =
        leftOut.length > 0
          ? `All the changes to ${resource.id} are in files that were left out. Include those files to send them. ${describeOmitted(leftOut, 8)}`
          : `The catalog "${catalog.label}" already matches your copy of ${resource.id}, so there is nothing to send.`;
      throw new ContextShareError('nothing-to-send', message);
    }
    const withMarkers = edits.find(
      ({ before, after }) => before && hasGitMarkers(after) && !hasGitMarkers(before),
    );
    if (withMarkers) {
      const message = `Nothing was sent: ${withMarkers.path} would contain git conflict markers. Resolve the conflict in your copy.`;
      throw new ContextShareError('conflict-markers', message, { file: resource.parts[0]?.file });
    }
    const assertCurrent = async (): Promise<void> => {
      const now = await scan(this.engine, repository);
      const file = await changedFile(now);
      if (file !== undefined) throw changedDuringReview(file);
      this.engine.assertSaved(now.root, resource.parts);
    };
    const content = { resource: { ...resource, name }, catalog, edits, leftOut, assertCurrent };
    return this.finishProposal(repository, content, isNew, options);
  }

  /** As `propose`, for a note or a rule of the project that is to become a shared instruction. */
  async proposeNote(
    repository: Repository,
    knowledge: Knowledge,
    note: Artifact,
    options: SendOptions = {},
  ): Promise<SendProposal> {
    const { engine } = this;
    const { id, kind, title, file } = note;
    if (kind !== 'note' && kind !== 'rule') {
      const message = `${id} is a ${kind}. Only a note or a rule can be shared as an instruction.`;
      throw new ContextShareError('not-supported', message, { file });
    }
    engine.assertMayChange();
    engine.assertSaved(knowledge.root, [note]);
    await engine.refreshSources(repository);
    const name = checkedName(options.name ?? slugOf(title));
    const resource = { id, kind: 'instruction' as const, name, title, catalog: '', parts: [] };
    const catalog = resolveSendCatalog(resource, await scan(engine, repository), options.to);
    const edits = [noteToCatalogEdit(note, knowledge.textOf(note), name, catalog)];
    assertAddable(edits, resource, name, catalog);
    await this.assertMayPush(repository, catalog, options.branch);
    const { files } = engine.environment;
    const location = path.resolve(knowledge.root, file);
    const hashNow = (): string | undefined =>
      files.pathExists(location) ? hashContent(files.readFile(location)) : undefined;
    const reviewed = hashNow();
    const assertCurrent = (): Promise<void> => {
      engine.assertSaved(knowledge.root, [note]);
      return hashNow() === reviewed ? Promise.resolve() : Promise.reject(changedDuringReview(file));
    };
    const content = { resource, catalog, edits, leftOut: [], assertCurrent };
    return this.finishProposal(repository, content, true, options);
  }

  /** A patch goes to `output`, by default a new file in the workspace. */
  async send(repository: Repository, proposal: SendProposal, output?: string): Promise<SendResult> {
    const { engine } = this;
    const { catalog, way, branch } = proposal;
    engine.assertMayChange();
    await proposal.assertCurrent();
    if (way === 'patch') return this.writePatch(repository, proposal, output);
    if (!isGitCatalog(catalog)) return this.writeFolder(repository, proposal);

    if (branch !== undefined) assertBranchName(branch);
    const author = await readCommitAuthor(repository.folder, engine.environment);
    const pushed = await this.withRemote(repository, catalog, proposal, 'Pushing to', (push) =>
      push.push(author, repository.folder),
    );
    const line = `Pushed ${pushed.branch} to ${catalog.address.shown}`;
    engine.logger.write(repository.settings, 'info', [line]);
    return { ...pushed, applied: true, changes: [], problems: [] };
  }

  /** Refuses what would stop a push, before the user spends time on a review. */
  private async assertMayPush(
    { folder }: Repository,
    catalog: Catalog,
    branch?: string,
  ): Promise<void> {
    if (branch !== undefined && !isGitCatalog(catalog)) {
      const message = `The catalog "${catalog.label}" is not a git repository, so no branch can be pushed. Send without a branch name.`;
      throw new ContextShareError('usage', message);
    }
    if (branch !== undefined) assertBranchName(branch);
    if (isGitCatalog(catalog)) await readCommitAuthor(folder, this.engine.environment);
  }

  private async finishProposal(
    repository: Repository,
    content: Omit<SendProposal, 'way' | 'summary' | 'label'>,
    isNew: boolean,
    { branch, allowsSecrets }: SendOptions,
  ): Promise<SendProposal> {
    const { resource, catalog } = content;
    const way = isGitCatalog(catalog) ? 'branch' : catalog.address ? 'patch' : 'folder';
    const what = toSingleLine(`the ${kindInfo(resource.kind).noun} ${resource.name}`);
    const label: Label = [isNew ? 'Add' : 'Update', what];
    const proposal: SendProposal = { ...content, way, label, summary: label.join(' '), branch };
    if (isGitCatalog(catalog))
      await this.withRemote(repository, catalog, proposal, 'Asking', (push) => push.freeBranch());
    const secrets = secretProblems(proposal);
    const [first] = secrets;
    if (first && !(await allowsSecrets?.(secrets))) throw errorOf(first);
    return proposal;
  }

  private async withRemote<Result>(
    repository: Repository,
    catalog: GitCatalog,
    proposal: SendProposal,
    activity: string,
    work: (push: BranchPush) => Promise<Result>,
  ): Promise<Result> {
    const { remotes, environment } = this.engine;
    const { address } = catalog;
    const remote = await remotes.requireAccess(catalog, repository);
    const manifest = remotes.manifestOf(catalog);
    const context = { ...environment, address, folder: remote.cache.folder };
    return remote.runPush(activity, (job) =>
      Git.withTempRepo(context, job, (git) =>
        work(new BranchPush(git, address, manifest, proposal)),
      ),
    );
  }

  private async writeFolder(repository: Repository, proposal: SendProposal): Promise<SendResult> {
    const { catalog, edits, label } = proposal;
    const { files } = this.engine.environment;
    const folder = files.realPath(catalog.folder ?? '') ?? '';
    const rewrites = edits.map(({ path: file, before, after, executable }): FileRewrite => {
      const change = (present: Buffer | undefined): Buffer | undefined => {
        if (present && before ? present.equals(before) : present === before) return after;
        const message = `${file} in the catalog "${catalog.label}" changed after the diff was made, so nothing was sent. Try again.`;
        throw new ContextShareError('catalog-changed', message);
      };
      const real = files.realPath(path.join(folder, file));
      return { file: (real && relativeIfInside(folder, real)) ?? file, change, executable };
    });
    const action = { label, rewrites };
    const outcome = await runInFolder(this.engine, repository, folder, approveAll, action);
    const sent = asSent(outcome);
    if (!outcome.applied) return sent;
    if (files.pathExists(path.join(folder, indexFile))) {
      const message = `The catalog "${catalog.label}" has an index. Regenerate it with "contextshare index" before you publish.`;
      sent.problems.push(problem('info', 'index-outdated', message));
    }
    const recorded = await this.recordSent(repository, proposal);
    if (isOwn(proposal) && !recorded.applied && recorded.plan.changes.length > 0) {
      const message = `Update ${proposal.resource.id} to apply the changes that you sent to its other copies.`;
      sent.problems.push(problem('info', 'outdated', message));
    }
    if (recorded.applied) sent.changes.push(...asSent(recorded).changes);
    return sent;
  }

  /** Records in the lock that the copy is now the catalog's version. Changes no other file. */
  private recordSent(repository: Repository, proposal: SendProposal): Promise<Outcome> {
    const { resource, catalog, edits } = proposal;
    const label: Label = ['Record', `in the lock that "${resource.title}" was sent`];
    const lockOnly: Reviewer = {
      ...approveAll,
      confirm: ({ changes }) => Promise.resolve(changes.every(({ file }) => isLockFile(file))),
    };
    const options = { asks: false, label };
    if (isOwn(proposal))
      return this.updates.updateResources(repository, [resource.id], lockOnly, options);
    const isSent = ({ catalog: home, source }: Resource): boolean =>
      home === catalog.name && edits.some(({ path }) => path === source?.main.catalogPath);
    const intentsFor = ({ snapshot }: Scanned): ActionRequest => ({
      label,
      intents: snapshot.resources
        .filter((each) => !each.record && isSent(each))
        .map((resource) => ({ type: 'install', resource, chosenBy: 'group', placement: 'chosen' })),
    });
    return runAction(this.engine, repository, lockOnly, { type: 'resources', intentsFor });
  }

  private async writePatch(
    repository: Repository,
    proposal: SendProposal,
    output: string | undefined,
  ): Promise<SendResult> {
    const { files } = this.engine.environment;
    const content = renderPatch(proposal);
    const stem = path.join(repository.folder, proposal.resource.name);
    const numbered = (number: number): string => `${stem}${number > 1 ? `-${number}` : ''}.patch`;
    let number = 1;
    while (files.pathExists(numbered(number))) number++;
    const file = output ?? numbered(number);
    const [folder, name] = [path.dirname(file), path.basename(file)];
    if (!files.pathExists(folder)) {
      const message = `The folder for ${file} does not exist. Create it, or name another file.`;
      throw new ContextShareError('usage', message, { file });
    }
    const change = (present: Buffer | undefined): Buffer => {
      if (!present) return content;
      const message = `${file} exists, and was left as it is. Name a new file.`;
      throw new ContextShareError('destination-taken', message, { file });
    };
    const action = { label: ['Write', name] as Label, rewrites: [{ file: name, change }] };
    return asSent(await runInFolder(this.engine, repository, folder, approveAll, action));
  }
}

function checkedName(name: string): string {
  if (isPortableName(name)) return name;
  throw new ContextShareError('usage', `"${name}" is not a valid file name. Choose another.`);
}

function isOwn({ resource, catalog }: SendProposal): boolean {
  return resource.record !== undefined && resource.catalog === catalog.name;
}

function isGitCatalog(catalog: Catalog): catalog is GitCatalog {
  return catalog.address?.type === 'git';
}

function changedDuringReview(file: string): ContextShareError {
  const message = `${file} changed after the diff was made, so nothing was sent. Send again to see the new diff.`;
  return new ContextShareError('workspace-changed', message, { file });
}

function asSent({ applied, plan, problems }: Outcome): SendResult {
  const { root } = plan;
  const changes = plan.changes.map(({ action, file }) => ({ action, file: path.join(root, file) }));
  return { applied, changes, problems };
}
