import path from 'node:path';
import { findCheckout } from '../../base/disk/gitIndex';
import { relativeIfInside } from '../../base/paths';
import { dedupeProblems, problem, problemOf, tryOrCollect, type Problem } from '../../base/problem';
import { decodeText } from '../../base/text/encoding';
import { shellQuote } from '../../base/text/textFormat';
import type { CatalogSource } from '../../catalog/catalog';
import { starterSource } from '../../catalog/sources/catalogSources';
import type { Engine } from '../../engine/engine';
import { lockFile, readLock } from '../../engine/lock/lock';
import { mergeLockSides } from '../../engine/lock/lockMerge';
import { checkAgainstPolicy } from '../../engine/policy/checkInstalled';
import { runAction, type Outcome, type Reviewer } from '../../engine/runAction';
import { scan } from '../../engine/scan';
import type { Repository } from '../../engine/scope/repository';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { checkLock, noLockProblem } from '../../engine/status/lockCheck';
import { belongsElsewhere } from '../../engine/status/placement';
import { isOutdated, type Resource, type Snapshot } from '../../engine/status/resource';
import { filterChangedHats, orphanedHatProblems, outdatedHatProblem } from '../hats/hatChanges';
import type { HatService } from '../hats/hatService';
import { notComparedProblems, orphanProblem } from '../update/updateIntents';
import { keepIntents } from './keepIntents';
import { SyncPlanner } from './syncIntent';

export interface CheckResult {
  /** How many resources the lock names. */
  checked: number;
  problems: Problem[];
}

/** Holds a workspace to its lock, so that a team has the same files. */
export class TeamService {
  constructor(
    private readonly engine: Engine,
    private readonly hats: HatService,
  ) {}

  /** Restores what can be had; the outcome names the rest. With `replaces`, edits are in the way. */
  async sync(
    repository: Repository,
    reviewer: Reviewer,
    { replaces = false } = {},
  ): Promise<Outcome> {
    this.engine.assertMayChange();
    if (!this.hasLockConflict(repository)) return this.restore(repository, reviewer, replaces);
    // An action of its own, since nothing else can be planned without a lock.
    const merging = await this.mergeLock(repository, reviewer);
    if (!merging.applied) return merging;
    const outcome = await this.restore(repository, reviewer, replaces);
    const { label, changes } = outcome.plan;
    const plan = {
      ...outcome.plan,
      label: changes.length > 0 ? label : merging.plan.label,
      changes: [...merging.plan.changes, ...changes.filter(({ file }) => file !== lockFile)],
    };
    return { ...outcome, plan, problems: [lockMerged, ...merging.problems, ...outcome.problems] };
  }

  /** Then nothing but `sync` and `check` can read the workspace. */
  hasLockConflict(repository: Repository): boolean {
    try {
      readLock(this.engine.environment.files, this.engine.rootOf(repository));
      return false;
    } catch (error) {
      return problemOf(error).code === 'lock-conflict';
    }
  }

  private mergeLock(repository: Repository, reviewer: Reviewer): Promise<Outcome> {
    const { engine } = this;
    const root = engine.rootOf(repository);
    const change = (content: Buffer | undefined): Buffer | undefined =>
      content &&
      mergeLockSides(
        decodeText(content, lockFile).text,
        (lock) => engine.contextFor(repository, root, lock).reader,
      );
    return runAction(engine, repository, reviewer, {
      type: 'files',
      label: ['Merge', 'both sides of the lock'],
      rewrites: [{ file: lockFile, change }],
    });
  }

  private async restore(
    repository: Repository,
    reviewer: Reviewer,
    replaces: boolean,
  ): Promise<Outcome> {
    // A host that does not wait may still be loading what is needed here.
    if (!this.engine.environment.network.waits) await this.engine.refreshSources(repository);
    const { mayAsk = false } = reviewer;
    return runAction(this.engine, repository, reviewer, {
      type: 'resources',
      intentsFor: ({ snapshot, context }) =>
        new SyncPlanner(this.engine, snapshot, context, replaces, mayAsk).plan(),
    });
  }

  /**
   * Holds the disk against the lock, and the lock against the policy.
   * Changes nothing in the workspace, and asks no source unless `outdated` says so.
   */
  async check(repository: Repository, { outdated = false } = {}): Promise<CheckResult> {
    const { engine } = this;
    const root = engine.rootOf(repository);
    const { lock, hash } = await engine.readLock(repository, root);
    const { failure, ...policy } = engine.policyCheckerFor(repository).policy;
    const interruptions = engine.transactions.interruptions(root);
    const problems = [...(failure ? [failure] : []), ...interruptions];
    const context = engine.contextFor(repository, root, lock);
    if (hash === undefined) {
      problems.push(
        ...(await checkLock(lock, context)),
        ...(interruptions.length > 0 ? [] : [noLockProblem]),
      );
      return { checked: 0, problems };
    }
    // A file that cannot be read is one finding, and the other limits are still checked.
    const checker = engine.policyCheckerFor(repository, policy);
    const sources = engine.sourcesOf(repository, lock, checker);
    problems.push(
      ...(await checkAgainstPolicy(lock, sources, checker, context)),
      ...(await checkLock(lock, context)),
    );
    if (outdated && !failure) {
      await engine.refreshSources(repository);
      const snapshot = await scan(engine, repository);
      const { resources, catalogs } = snapshot;
      const failures = catalogs.flatMap(({ name, failure }) =>
        failure && Object.hasOwn(lock.catalogs, name) ? failure : [],
      );
      const isTold = ({ code, source }: Problem): boolean =>
        source !== undefined &&
        problems.some((each) => each.code === code && each.source === source);
      const found = [
        ...failures,
        ...resources.filter(isLocked).flatMap((each) => newsOf(each, context)),
        ...this.hatNews(snapshot, resources),
        ...orphanedHatProblems(this.hats.discoverHats(snapshot).hats, snapshot),
      ].filter((each) => !isTold(each));
      // Code hosts drop a finding that has no file.
      const placed = (file: string | undefined): string =>
        file && !path.isAbsolute(file) ? file : lockFile;
      problems.push(
        ...found.map((each): Problem => ({ ...each, severity: 'error', file: placed(each.file) })),
      );
    } else if (!failure) {
      problems.push(...(await this.lagInRepository(repository, sources, context)));
    }
    return { checked: Object.keys(lock.resources).length, problems: dedupeProblems(problems) };
  }

  /** A catalog in the same repository is there in every clone, and changes in the same commits. */
  private async lagInRepository(
    repository: Repository,
    sources: CatalogSource[],
    context: WorkspaceContext,
  ): Promise<Problem[]> {
    const { files } = context;
    const { root } = context.reader.confinement;
    const checkout = findCheckout(files, root)?.folder ?? root;
    const isInside = ({ folder, source }: CatalogSource): boolean => {
      const real = folder && source !== starterSource && files.realPath(folder);
      return Boolean(real) && relativeIfInside(checkout, real || '') !== undefined;
    };
    const names = sources.filter(isInside).map(({ name }) => name);
    if (names.length === 0) return [];
    const settings = { ...repository.settings, remoteAccess: false };
    const snapshot = await scan(this.engine, { ...repository, settings });
    const own = snapshot.resources.filter(({ catalog }) => names.includes(catalog));
    // What is behind the lock has its own finding.
    const news = own
      .filter((each) => isLocked(each) && !each.behind)
      .flatMap((each) => newsOf(each, context));
    return [...news, ...this.hatNews(snapshot, own)].map((each) => ({
      ...each,
      severity: 'warning',
    }));
  }

  private hatNews(snapshot: Snapshot, resources: Resource[]): Problem[] {
    return filterChangedHats(this.hats.discoverHats(snapshot).hats, resources).map(
      outdatedHatProblem,
    );
  }

  /** Records edits in the lock. A resource that its catalog has dropped becomes personal. */
  keep(repository: Repository, names: string[], reviewer: Reviewer): Promise<Outcome> {
    return runAction(this.engine, repository, reviewer, {
      type: 'resources',
      intentsFor: (scanned) => keepIntents(this.engine, scanned, names),
    });
  }
}

const lockMerged = problem(
  'info',
  'lock-merged',
  `${lockFile} now holds both sides of git's conflict. Stage it with "git add".`,
  { file: lockFile },
);

function isLocked({ record, isExtraneous }: Resource): boolean {
  return record !== undefined && !isExtraneous;
}

function newsOf(resource: Resource, context: WorkspaceContext): Problem[] {
  const { id, state, source, parts, catalogLabel } = resource;
  if (state === 'orphaned') return [orphanProblem(resource)];
  if (!source || state === 'unknown') return notComparedProblems(resource);
  const news = tryOrCollect(() => belongsElsewhere(resource, context), [])
    ? 'is not where its assistants and the settings put it'
    : `has changed in the catalog "${catalogLabel}"`;
  const message = `${id} ${news}. Run "contextshare update ${shellQuote(id)}".`;
  return isOutdated(resource)
    ? [problem('error', 'outdated', message, { file: parts[0]?.file })]
    : [];
}
