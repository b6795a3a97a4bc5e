import { rootPlaces } from './assistants/locations';
import { Discovery } from './catalog/discovery';
import type { CatalogSource } from './catalog/model';
import { resolveSources, type SourceContext } from './catalog/sources';
import { GitIndex } from './disk/gitIndex';
import { StampCache } from './disk/stampCache';
import { policyInForce } from './enforcement/inForce';
import { isJudgedAgainst, markResources } from './enforcement/installed';
import { Judge } from './enforcement/judge';
import type { Environment } from './environment/environment';
import { strandedChatModes, strandedProblems } from './legacy/chatModes';
import { readInheritance } from './legacy/inheritance';
import { atOnce, paced, pause } from './pacer';
import { ContextShareError, problemOf, withoutRepeats } from './problem';
import { Pruner } from './pruning/pruner';
import { withoutRepositoryVariables } from './remote/git';
import { cacheNames, isRemote, Remotes } from './remote/remotes';
import { Baselines } from './storage/baselines';
import { CleanMerges } from './update/cleanMerges';
import { BehindLock } from './workspace/behindLock';
import { Confinement } from './workspace/confinement';
import type { StatusContext } from './workspace/context';
import { budgetProblems, totalCost } from './workspace/cost';
import { Describer } from './workspace/describer';
import { followEdits, type Followed } from './workspace/followEdits';
import { Installations, type Installed } from './workspace/installations';
import { emptyLock, lockFile, LockReader, type Lock, type LockReading } from './workspace/lock';
import { summaryOf } from './workspace/lockSummary';
import { lockWarnings } from './workspace/lockWarnings';
import { isPresent, type Repository, type Resource, type Snapshot } from './workspace/model';
import { followMovedServers } from './workspace/movedServers';
import { withoutOwnCopies } from './workspace/ownCatalog';
import { readPersonal } from './workspace/personal';
import { chosenAssistants, placementProblems } from './workspace/placement';
import { Renderer } from './workspace/renderer';
import { filterProblems } from './workspace/selection';
import { readStatus } from './workspace/status';
import { StatusMemory } from './workspace/statusMemory';
import { WorkspaceReader } from './workspace/workspaceReader';

/** Looks at workspaces, and owns the caches that make the next look fast. It changes none of them. */
export class Inspector {
  readonly pruner: Pruner;
  readonly remotes: Remotes;
  readonly baselines: Baselines;
  readonly discovery: Discovery;
  protected readonly installations: Installations;
  private readonly renderer: Renderer;
  private readonly describer: Describer;
  private readonly locks: LockReader;
  private readonly merges: CleanMerges;
  private readonly memory = new StatusMemory();
  private readonly hashes = new StampCache<string>();

  constructor(readonly environment: Environment) {
    this.pruner = new Pruner(environment);
    this.remotes = new Remotes(environment, () => this.pruner.startIfDue());
    this.baselines = new Baselines(environment.files, environment.storageFolder);
    this.installations = new Installations(environment.files, environment.storageFolder);
    this.merges = new CleanMerges(this.baselines);
    this.discovery = new Discovery(environment.files);
    this.locks = new LockReader(environment.files);
    this.renderer = new Renderer(environment.files);
    this.describer = new Describer(environment.files);
  }

  /** Checks every remote source, however recently it was. The next look has the answers. */
  async askSources(repository: Repository): Promise<void> {
    const { lock } = await paced(this.locks.read(this.rootOf(repository)));
    await this.remotes.open(this.sourcesOf(repository, lock), repository, lock, true);
  }

  async look(repository: Repository): Promise<Snapshot> {
    const { settings } = repository;
    const root = this.rootOf(repository);
    const stored = await this.lockOf(repository, root);
    const judge = this.judgeFor(repository);
    const sources = this.sourcesOf(repository, stored.lock, judge);
    const fetched = await this.remotes.open(sources, repository, stored.lock);
    this.pruner.afterLookAt(root, cacheNames(sources), stored.hash !== undefined);
    const context = this.contextFor(repository, root, stored.lock);
    for (const cache of [this.hashes, this.describer]) cache.sweep();

    await pause();
    const discovered = await this.discovery.discover(sources, fetched);
    const catalogs = withoutOwnCopies(discovered, stored.lock, context.reader.confinement);
    const { inheritance, problems: sidecarProblems } = readInheritance(catalogs, stored, context);
    const lock = { ...stored, lock: inheritance?.lock ?? stored.lock };
    const unmarked = await paced(
      this.merges.mark(await readStatus(catalogs, lock.lock, context), context),
    );
    const { resources: known, problems: violations } = await markResources(
      unmarked,
      { catalogs, lock: lock.lock },
      judge,
      context,
    );
    const personal = await readPersonal(known, { catalogs, lock, inheritance }, context);
    const resources = [...known, ...personal.resources];
    const cost = totalCost(resources.filter(isPresent));
    await pause();
    const problems = withoutRepeats([
      ...violations,
      ...filterProblems({ catalogs, settings }),
      ...personal.problems,
      ...[...catalogs, ...resources.filter((each) => each.problems.length > 0)].flatMap(
        (each) => each.problems,
      ),
      ...sidecarProblems,
      ...lockWarnings(lock.lock, context),
      ...strandedProblems(strandedChatModes({ resources, settings })),
      ...placementProblems(resources, context),
      ...budgetProblems(cost, settings.contextBudget, 'are'),
    ]);
    const { assistants } = context;
    const snapshot: Snapshot = {
      ...repository,
      root,
      lock,
      policy: judge.policy,
      assistants,
      catalogs,
      resources,
      cost,
      userHats:
        lock.hash === undefined ? new Map<string, string[]>() : context.behindLock.userHats(),
      inheritance,
      problems,
    };
    this.afterLook?.(snapshot, context);
    return snapshot;
  }

  /** For a subclass that may write. */
  protected afterLook?(snapshot: Snapshot, context: StatusContext): void;

  /** Undefined where it takes a whole look to know what the edits of these files have changed. */
  followEdits(snapshot: Snapshot, edited: string[]): Followed | undefined {
    const judge = this.judgeFor(snapshot, snapshot.policy);
    const context = this.contextFor(snapshot, snapshot.root, snapshot.lock.lock);
    return followEdits(snapshot, edited, {
      ...context,
      readAgain: (source) => this.discovery.reader.readAgain(source),
      isBlocked: (resource) => isJudgedAgainst(resource, snapshot.catalogs, judge, context),
    });
  }

  /** As it holds by now, which the file may not say yet. */
  async lockOf(repository: Repository, root: string): Promise<LockReading> {
    const reading = await paced(this.locks.read(root));
    // Read now, in steps, so that it is at hand for whoever asks later and cannot wait.
    if (reading.hash !== undefined) await paced(this.installations.read(root, reading.lock));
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
      return await this.look(snapshot);
    } catch (error) {
      // The catalog may simply be newer than the index in our cache.
      if (!mayAsk || !['hash-mismatch', 'source-not-found'].includes(problemOf(error).code))
        throw error;
      await this.askSources(snapshot);
      const fresh = await this.look(snapshot);
      const ids = new Set(lacking.map(({ id }) => id));
      const again = fresh.resources.filter(({ id }) => ids.has(id));
      if (again.length < ids.size) throw error;
      return this.withContent(fresh, again, false);
    }
  }

  judgeFor(repository: Repository, policy = policyInForce(this.environment, repository)): Judge {
    return new Judge(policy, this.sourceContext(repository));
  }

  /** Those of the settings and the lock, with a refusal on each that the policy does not allow. */
  sourcesOf(
    repository: Repository,
    lock: Lock,
    judge = this.judgeFor(repository),
  ): CatalogSource[] {
    const locked = new Map(Object.entries(lock.catalogs));
    // A merge in git can leave a resource without its catalog; a setting may still name that.
    for (const catalog of summaryOf(lock).catalogs) {
      if (!locked.has(catalog)) locked.set(catalog, {});
    }
    const { catalogDirectory } = repository.settings;
    const sources = resolveSources(
      catalogDirectory,
      locked,
      this.sourceContext(repository),
      lock.resources,
    );
    return sources.map((source) => judge.admitted(source));
  }

  contextFor({ settings }: Repository, root: string, lock = emptyLock()): StatusContext {
    const { files, storageFolder } = this.environment;
    const earlier = summaryOf(lock).runtimeDirectories;
    const runtimeDirectories = [...new Set([settings.runtimeDirectory, ...earlier])];
    const git = new GitIndex(files, root, [lockFile, ...rootPlaces(runtimeDirectories)], () =>
      this.environment.mayChange() ? withoutRepositoryVariables(process.env) : undefined,
    );
    const confinement = new Confinement(files, root, runtimeDirectories, git);
    const reader = new WorkspaceReader(files, confinement, this.hashes);
    let installed: Installed | undefined;
    const remembered = (): Installed => (installed ??= atOnce(this.installations.read(root, lock)));
    return {
      files,
      reader,
      behindLock: new BehindLock(lock, remembered, git, reader),
      memory: this.memory,
      renderer: this.renderer,
      describer: this.describer,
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
