import path from 'node:path';
import { installRoots } from '../assistants/assistantPaths';
import { GitIndex } from '../base/disk/gitIndex';
import { StampCache } from '../base/disk/stampCache';
import type { Environment } from '../base/environment/environment';
import { foldName } from '../base/paths';
import { ContextShareError } from '../base/problem';
import { formatList } from '../base/text/textFormat';
import { runSync, runYielding } from '../base/yielding';
import type { CatalogSource } from '../catalog/catalog';
import { CatalogReader } from '../catalog/catalogReader';
import { withoutGitRepoEnv } from '../catalog/remote/git/git';
import { RemoteCatalogs } from '../catalog/remote/remoteCatalogs';
import { resolveSources, type SourceContext } from '../catalog/sources/catalogSources';
import { CloneStateStore, type CloneState } from './lock/cloneState';
import { installedAsLocked } from './lock/installedAs';
import { InstalledVersions } from './lock/installedVersions';
import { emptyLock, lockFile, LockReader, type LoadedLock, type Lock } from './lock/lock';
import { lockSummaryOf } from './lock/lockSummary';
import { followMovedServers } from './lock/movedServers';
import { MergePredictor } from './merge/mergePredictor';
import { PolicyChecker } from './policy/policyChecker';
import { policyInForce } from './policy/policyInForce';
import { blockedPathError, Confinement } from './scope/confinement';
import type { Repository } from './scope/repository';
import { absolutePath, displayPath, folderOfRoot, ownRoot } from './scope/rootedPath';
import type { WorkspaceContext } from './scope/workspaceContext';
import { WorkspaceReader, type DiskFile } from './scope/workspaceReader';
import { MetadataCache } from './status/metadataCache';
import { chosenAssistants } from './status/placement';
import { Renderer } from './status/renderer';
import type { Snapshot } from './status/resource';
import { StatusCache } from './status/statusCache';
import { BaselineStore } from './storage/baselineStore';
import { Logger } from './storage/logger';
import { StoragePruner } from './storage/pruner';
import { Transactions } from './transaction/transactions';

/** The stores and caches that all services share. `scan` and `runAction` work on them. */
export class Engine {
  readonly logger: Logger;
  readonly transactions: Transactions;
  readonly pruner: StoragePruner;
  readonly remotes: RemoteCatalogs;
  readonly baselines: BaselineStore;
  readonly catalogReader: CatalogReader;
  readonly cloneStates: CloneStateStore;
  private readonly renderer: Renderer;
  readonly metadata: MetadataCache;
  private readonly locks: LockReader;
  readonly merges: MergePredictor;
  private readonly statusCache = new StatusCache();
  readonly hashes = new StampCache<string>();

  constructor(readonly environment: Environment) {
    this.pruner = new StoragePruner(environment);
    this.remotes = new RemoteCatalogs(environment, () => this.pruner.startIfDue());
    this.baselines = new BaselineStore(environment.files, environment.storageFolder);
    this.cloneStates = new CloneStateStore(environment.files, environment.storageFolder);
    this.transactions = new Transactions(environment, this.cloneStates);
    this.logger = new Logger(environment);
    this.merges = new MergePredictor(this.baselines);
    this.catalogReader = new CatalogReader(environment.files);
    this.locks = new LockReader(environment.files);
    this.renderer = new Renderer(environment.files);
    this.metadata = new MetadataCache(environment.files);
  }

  /** Fetches every remote source, however fresh its cache is. The next scan sees the result. */
  async refreshSources(repository: Repository): Promise<void> {
    const { lock } = await runYielding(this.locks.read(this.rootOf(repository)));
    await this.remotes.open(this.sourcesOf(repository, lock), repository, lock, true);
  }

  /** The lock, updated in memory for servers that the editor has moved to another file. */
  async readLock(repository: Repository, root: string): Promise<LoadedLock> {
    const loaded = await runYielding(this.locks.read(root));
    // Read the clone state now, in steps, so that it is cached for synchronous callers.
    if (loaded.hash !== undefined) await runYielding(this.cloneStates.read(root, loaded.lock));
    const { reader } = this.contextFor(repository, root, loaded.lock);
    return { ...loaded, lock: followMovedServers(loaded.lock, reader, this.baselines) };
  }

  policyCheckerFor(
    repository: Repository,
    policy = policyInForce(this.environment, repository),
  ): PolicyChecker {
    return new PolicyChecker(policy, this.sourceContext(repository));
  }

  /** The sources of the settings and the lock. Those that the policy forbids are marked. */
  sourcesOf(
    repository: Repository,
    lock: Lock,
    checker = this.policyCheckerFor(repository),
  ): CatalogSource[] {
    const locked = new Map(Object.entries(lock.catalogs));
    // A merge in git can leave a resource without its catalog; a setting may still name that.
    for (const name of lockSummaryOf(lock).catalogs) if (!locked.has(name)) locked.set(name, {});
    const { catalogDirectory } = repository.settings;
    const context = this.sourceContext(repository);
    const sources = resolveSources(catalogDirectory, locked, context, lock.resources);
    return sources.map((source) => checker.markIfRefused(source));
  }

  contextOf(snapshot: Snapshot): WorkspaceContext {
    return this.contextFor(snapshot, snapshot.root, snapshot.lock.lock);
  }

  contextFor({ settings }: Repository, root: string, lock = emptyLock()): WorkspaceContext {
    const { files, storageFolder, network } = this.environment;
    const earlier = lockSummaryOf(lock).runtimeDirectories;
    const runtimeDirectories = [...new Set([settings.runtimeDirectory, ...earlier])];
    const tracked = [lockFile, ...installRoots(runtimeDirectories)];
    const git = new GitIndex(files, root, tracked, () =>
      this.environment.mayChange() ? withoutGitRepoEnv(network.variables) : undefined,
    );
    const confinement = new Confinement(files, root, runtimeDirectories, git);
    const reader = new WorkspaceReader(files, confinement, this.hashes);
    let installed: CloneState | undefined;
    const cloneState = (): CloneState => (installed ??= runSync(this.cloneStates.read(root, lock)));
    return {
      files,
      reader,
      readAt: (at) =>
        at.root === ownRoot
          ? reader.readOwn(at.file)
          : this.readIn(folderOfRoot(at.root, root, storageFolder), at.file),
      installedVersions: new InstalledVersions(lock, cloneState, git, reader),
      statusCache: this.statusCache,
      renderer: this.renderer,
      metadata: this.metadata,
      settings,
      assistants: chosenAssistants(settings, lock),
      installedAs: (id) => installedAsLocked(lock.resources[id], runtimeDirectories),
      parameters: { shared: lockSummaryOf(lock).parameters },
      storageFolder,
    };
  }

  rootOf({ folder, settingsFolder }: Repository): string {
    const { files } = this.environment;
    const root = files.realPath(folder);
    if (root !== undefined && files.stat(root)?.type === 'folder') return root;
    if (settingsFolder === undefined) {
      const message = `The workspace ${folder} is not an existing folder. Check its path.`;
      throw new ContextShareError('workspace-not-found', message, { file: folder });
    }
    const message = `copilotCatalog.targetWorkspace names ${folder}, which is not an existing folder. Create it, or correct the setting.`;
    throw new ContextShareError('target-not-found', message, { file: folder });
  }

  assertMayChange(): void {
    const { storageFault } = this.environment;
    // Without a journal that lasts, a change could be neither undone nor recovered.
    if (storageFault) throw new ContextShareError(storageFault.code, storageFault.message);
    if (this.environment.mayChange()) return;
    const message =
      'This workspace is not trusted, so ContextShare cannot change it. Trust the workspace first.';
    throw new ContextShareError('untrusted-workspace', message);
  }

  /** Throws if one of these files has unsaved changes in the editor. */
  assertSaved(root: string, targets: { root?: string; file: string }[]): void {
    const { files, unsavedFiles, storageFolder } = this.environment;
    // A file that was never saved has no real path, but a folder above it has.
    const resolved = (file: string): string => {
      const { dir, base } = path.parse(file);
      return files.realPath(file) ?? (dir && base ? path.join(resolved(dir), base) : file);
    };
    const unsaved = new Set(unsavedFiles().map((file) => foldName(resolved(file))));
    if (unsaved.size === 0) return;
    const paths = targets.map((each) => ({ root: ownRoot, ...each }));
    const dirty = paths.filter((at) =>
      unsaved.has(foldName(resolved(absolutePath(at, root, storageFolder)))),
    );
    const open = [...new Set(dirty.map(displayPath))];
    if (open.length === 0) return;
    const message = `There are unsaved changes in ${formatList(open)}, so nothing was changed. Save or revert them, then try again.`;
    throw new ContextShareError('unsaved-changes', message, { file: open[0] });
  }

  sourceContext({ folder, settingsFolder = folder }: Repository): SourceContext {
    return { ...this.environment, workspaceFolder: settingsFolder, lockFolder: folder };
  }

  private readIn(folder: string, file: string): DiskFile {
    const { files } = this.environment;
    const confinement = new Confinement(files, folder);
    // Named by its absolute path, since it lies outside the workspace.
    const absolute = confinement.absolute(file);
    if (files.stat(absolute)?.type === 'link') throw blockedPathError(absolute, 'a link');
    return new WorkspaceReader(files, confinement, this.hashes).readOwn(file);
  }
}
