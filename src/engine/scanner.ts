import { installRoots } from '../assistants/assistantPaths';
import { GitIndex } from '../base/disk/gitIndex';
import { StampCache } from '../base/disk/stampCache';
import type { Environment } from '../base/environment/environment';
import { ContextShareError, dedupeProblems, problemOf } from '../base/problem';
import { runSync, runYielding, yieldToEventLoop } from '../base/yielding';
import type { CatalogSource } from '../catalog/catalog';
import { CatalogReader } from '../catalog/catalogReader';
import { withoutGitRepoEnv } from '../catalog/remote/git/git';
import { cacheFolderNames, isRemote, RemoteCatalogs } from '../catalog/remote/remoteCatalogs';
import { resolveSources, type SourceContext } from '../catalog/sources/catalogSources';
import { findChatModeMoves, legacyChatModeProblems } from './legacy/legacyChatModes';
import { readLegacyInstall } from './legacy/legacyInstall';
import { CloneStateStore, type CloneState } from './lock/cloneState';
import { InstalledVersions } from './lock/installedVersions';
import { emptyLock, lockFile, LockReader, type LoadedLock, type Lock } from './lock/lock';
import { lockSummaryOf } from './lock/lockSummary';
import { followMovedServers } from './lock/movedServers';
import { MergePredictor } from './merge/mergePredictor';
import { isJudgedAgainst, markPolicyViolations } from './policy/checkInstalled';
import { PolicyChecker } from './policy/policyChecker';
import { policyInForce } from './policy/policyInForce';
import { Confinement } from './scope/confinement';
import { withoutOwnCopies } from './scope/ownCatalog';
import type { Repository } from './scope/repository';
import type { WorkspaceContext } from './scope/workspaceContext';
import { WorkspaceReader } from './scope/workspaceReader';
import { computeStatuses } from './status/computeStatuses';
import { budgetProblems, totalCost } from './status/cost';
import { lockWarnings } from './status/lockWarnings';
import { MetadataCache } from './status/metadataCache';
import { findPersonalResources } from './status/personal';
import { chosenAssistants, placementProblems } from './status/placement';
import { Renderer } from './status/renderer';
import { followEdits, type Followed } from './status/rescan';
import { isPresent, type Resource, type Snapshot } from './status/resource';
import { filterProblems } from './status/selection';
import { StatusCache } from './status/statusCache';
import { BaselineStore } from './storage/baselineStore';
import { StoragePruner } from './storage/pruner';

/** Looks at workspaces, and owns the caches that make the next look fast. It changes none of them. */
export class Scanner {
  readonly pruner: StoragePruner;
  readonly remotes: RemoteCatalogs;
  readonly baselines: BaselineStore;
  readonly catalogReader: CatalogReader;
  protected readonly cloneStates: CloneStateStore;
  private readonly renderer: Renderer;
  private readonly metadata: MetadataCache;
  private readonly locks: LockReader;
  private readonly merges: MergePredictor;
  private readonly statusCache = new StatusCache();
  private readonly hashes = new StampCache<string>();

  constructor(readonly environment: Environment) {
    this.pruner = new StoragePruner(environment);
    this.remotes = new RemoteCatalogs(environment, () => this.pruner.startIfDue());
    this.baselines = new BaselineStore(environment.files, environment.storageFolder);
    this.cloneStates = new CloneStateStore(environment.files, environment.storageFolder);
    this.merges = new MergePredictor(this.baselines);
    this.catalogReader = new CatalogReader(environment.files);
    this.locks = new LockReader(environment.files);
    this.renderer = new Renderer(environment.files);
    this.metadata = new MetadataCache(environment.files);
  }

  /** Checks every remote source, however recently it was. The next look has the answers. */
  async refreshSources(repository: Repository): Promise<void> {
    const { lock } = await runYielding(this.locks.read(this.rootOf(repository)));
    await this.remotes.open(this.sourcesOf(repository, lock), repository, lock, true);
  }

  async scan(repository: Repository): Promise<Snapshot> {
    const { settings } = repository;
    const root = this.rootOf(repository);
    const stored = await this.readLock(repository, root);
    const checker = this.policyCheckerFor(repository);
    const sources = this.sourcesOf(repository, stored.lock, checker);
    const fetched = await this.remotes.open(sources, repository, stored.lock);
    this.pruner.recordScan(root, cacheFolderNames(sources), stored.hash !== undefined);
    const context = this.contextFor(repository, root, stored.lock);
    for (const cache of [this.hashes, this.metadata]) cache.evictUnused();

    await yieldToEventLoop();
    const discovered = await this.catalogReader.discover(sources, fetched);
    const catalogs = withoutOwnCopies(discovered, stored.lock, context.reader.confinement);
    const { legacy, problems: sidecarProblems } = readLegacyInstall(catalogs, stored, context);
    const lock = { ...stored, lock: legacy?.lock ?? stored.lock };
    const unmarked = await runYielding(
      this.merges.mark(await computeStatuses(catalogs, lock.lock, context), context),
    );
    const { resources: known, problems: violations } = await markPolicyViolations(
      unmarked,
      { catalogs, lock: lock.lock },
      checker,
      context,
    );
    const personal = await findPersonalResources(known, { catalogs, lock, legacy }, context);
    const resources = [...known, ...personal.resources];
    const cost = totalCost(resources.filter(isPresent));
    await yieldToEventLoop();
    const problems = dedupeProblems([
      ...violations,
      ...filterProblems({ catalogs, settings }),
      ...personal.problems,
      ...[...catalogs, ...resources.filter((each) => each.problems.length > 0)].flatMap(
        (each) => each.problems,
      ),
      ...sidecarProblems,
      ...lockWarnings(lock.lock, context),
      ...legacyChatModeProblems(findChatModeMoves({ resources, settings })),
      ...placementProblems(resources, context),
      ...budgetProblems(cost, settings.contextBudget, 'are'),
    ]);
    const { assistants } = context;
    const snapshot: Snapshot = {
      ...repository,
      root,
      lock,
      policy: checker.policy,
      assistants,
      catalogs,
      resources,
      cost,
      userHats:
        lock.hash === undefined
          ? new Map<string, string[]>()
          : context.installedVersions.userHats(),
      legacy,
      problems,
    };
    this.afterLook?.(snapshot, context);
    return snapshot;
  }

  /** For a subclass that may write. */
  protected afterLook?(snapshot: Snapshot, context: WorkspaceContext): void;

  /** Undefined where it takes a whole look to know what the edits of these files have changed. */
  followEdits(snapshot: Snapshot, edited: string[]): Followed | undefined {
    const checker = this.policyCheckerFor(snapshot, snapshot.policy);
    const context = this.contextFor(snapshot, snapshot.root, snapshot.lock.lock);
    return followEdits(snapshot, edited, {
      ...context,
      readAgain: (source) => this.catalogReader.reader.reread(source),
      isBlocked: (resource) => isJudgedAgainst(resource, snapshot.catalogs, checker, context),
    });
  }

  /** As it holds by now, which the file may not say yet. */
  async readLock(repository: Repository, root: string): Promise<LoadedLock> {
    const reading = await runYielding(this.locks.read(root));
    // Read now, in steps, so that it is at hand for whoever asks later and cannot wait.
    if (reading.hash !== undefined) await runYielding(this.cloneStates.read(root, reading.lock));
    const { reader } = this.contextFor(repository, root, reading.lock);
    return { ...reading, lock: followMovedServers(reading.lock, reader, this.baselines) };
  }

  /** The snapshot itself if it has the files of these resources, else a new one that does. */
  async withContent(snapshot: Snapshot, resources: Resource[], mayAsk = true): Promise<Snapshot> {
    const lacking = resources.flatMap(({ source }) => (source?.isOnlyListed ? source : []));
    if (lacking.length === 0) return snapshot;
    try {
      for (const catalog of snapshot.catalogs.filter(isRemote)) {
        const own = lacking.filter((each) => each.catalog === catalog.name);
        if (own.length > 0) await this.remotes.download(catalog, own, snapshot);
      }
      return await this.scan(snapshot);
    } catch (error) {
      // The catalog may simply be newer than the index in our cache.
      const { code } = problemOf(error);
      if (!mayAsk || (code !== 'hash-mismatch' && code !== 'source-not-found')) throw error;
      await this.refreshSources(snapshot);
      const fresh = await this.scan(snapshot);
      const ids = new Set(lacking.map(({ id }) => id));
      const again = fresh.resources.filter(({ id }) => ids.has(id));
      if (again.length < ids.size) throw error;
      return this.withContent(fresh, again, false);
    }
  }

  policyCheckerFor(
    repository: Repository,
    policy = policyInForce(this.environment, repository),
  ): PolicyChecker {
    return new PolicyChecker(policy, this.sourceContext(repository));
  }

  /** Those of the settings and the lock, with a refusal on each that the policy does not allow. */
  sourcesOf(
    repository: Repository,
    lock: Lock,
    checker = this.policyCheckerFor(repository),
  ): CatalogSource[] {
    const locked = new Map(Object.entries(lock.catalogs));
    // A merge in git can leave a resource without its catalog; a setting may still name that.
    for (const catalog of lockSummaryOf(lock).catalogs) {
      if (!locked.has(catalog)) locked.set(catalog, {});
    }
    const { catalogDirectory } = repository.settings;
    const sources = resolveSources(
      catalogDirectory,
      locked,
      this.sourceContext(repository),
      lock.resources,
    );
    return sources.map((source) => checker.markIfRefused(source));
  }

  contextFor({ settings }: Repository, root: string, lock = emptyLock()): WorkspaceContext {
    const { files, storageFolder } = this.environment;
    const earlier = lockSummaryOf(lock).runtimeDirectories;
    const runtimeDirectories = [...new Set([settings.runtimeDirectory, ...earlier])];
    const git = new GitIndex(files, root, [lockFile, ...installRoots(runtimeDirectories)], () =>
      this.environment.mayChange()
        ? withoutGitRepoEnv(this.environment.network.variables)
        : undefined,
    );
    const confinement = new Confinement(files, root, runtimeDirectories, git);
    const reader = new WorkspaceReader(files, confinement, this.hashes);
    let installed: CloneState | undefined;
    const remembered = (): CloneState => (installed ??= runSync(this.cloneStates.read(root, lock)));
    return {
      files,
      reader,
      installedVersions: new InstalledVersions(lock, remembered, git, reader),
      statusCache: this.statusCache,
      renderer: this.renderer,
      metadata: this.metadata,
      settings,
      assistants: chosenAssistants(settings, lock),
      storageFolder,
    };
  }

  rootOf({ folder, settingsFolder }: Repository): string {
    const { files } = this.environment;
    const root = files.realPath(folder);
    if (root !== undefined && files.stat(root)?.type === 'folder') return root;
    if (settingsFolder === undefined) {
      const message = `The workspace ${folder} is not a folder that exists. Check its path.`;
      throw new ContextShareError('workspace-not-found', message, { file: folder });
    }
    const message = `copilotCatalog.targetWorkspace names ${folder}, which is not a folder that exists. Create it, or correct the setting.`;
    throw new ContextShareError('target-not-found', message, { file: folder });
  }

  private sourceContext({ folder, settingsFolder = folder }: Repository): SourceContext {
    return { ...this.environment, workspaceFolder: settingsFolder, lockFolder: folder };
  }
}
