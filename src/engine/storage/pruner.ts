import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { createRedactor, type Environment } from '../../base/environment/environment';
import { dedupeProblems, problemOf, type Problem } from '../../base/problem';
import { pluralize } from '../../base/text/textFormat';
import { trustedSourcesFolder } from '../../catalog/remote/trustedSources';
import { ConflictFiles } from '../merge/conflictFiles';
import { pruneBackups } from '../transaction/backups';
import { withMutex } from '../transaction/mutex';
import { BaselineStore } from './baselineStore';
import { ExpiryTracker } from './expiryTracker';
import { KnownWorkspaces } from './knownWorkspaces';
import { pruneLogs } from './logger';
import { pruneDownloads } from './pruneDownloads';
import { pruneWorkspaces } from './pruneWorkspaces';
import { dayMs } from './retention';
import { StorageSweep } from './sweep';

export interface PruneResult {
  removed: { files: number; bytes: number };
  /** What could not be read or deleted. The rest was pruned all the same. */
  problems: Problem[];
}

/** Keeps per-user storage from growing without end. */
export class StoragePruner {
  private readonly folder: string;
  private readonly marker: string;
  private readonly known: KnownWorkspaces;
  private background = Promise.resolve();

  constructor(private readonly environment: Environment) {
    this.folder = path.join(environment.storageFolder, 'pruning');
    this.marker = path.join(this.folder, 'last-run');
    this.known = new KnownWorkspaces(environment.files, environment.storageFolder);
  }

  /** Protects what a workspace needs. `sources` are the names of its folders in the cache. */
  recordScan(root: string, sources: string[], hasLock: boolean): void {
    if (this.environment.leavesNoTrace) return;
    this.runAndLogErrors(() => {
      if (hasLock || sources.length > 0 || this.known.has(root))
        this.known.recordUse(root, sources);
    });
  }

  recordChange(root: string): void {
    this.runAndLogErrors(() => this.known.recordUse(root));
    this.startIfDue();
  }

  /** Prunes at most once a day, in the background. Nothing waits for it. */
  startIfDue(): void {
    this.runAndLogErrors(() => {
      const last = this.environment.files.stat(this.marker)?.modified;
      if (last !== undefined && Math.abs(Date.now() - last) < dayMs) return;
      // Set first, so that other processes skip it, and a failure does not recur in every command.
      this.setMarker();
      // New storage has nothing to prune.
      if (last === undefined) return;
      this.background = setImmediate()
        .then(() => this.run())
        .then(({ problems }) => this.log(problems.map(({ message }) => message)))
        .catch((error: unknown) => this.log([String(error)]));
    });
  }

  /** Prunes now, however recent the last run. */
  async prune(): Promise<PruneResult> {
    const { files, storageFolder } = this.environment;
    await this.background;
    if (!files.pathExists(storageFolder)) return { removed: { files: 0, bytes: 0 }, problems: [] };
    this.setMarker();
    return this.run();
  }

  private run(): Promise<PruneResult> {
    const { files, storageFolder, unsavedFiles } = this.environment;
    return withMutex(this.folder, async () => {
      const expiry = new ExpiryTracker(files, path.join(this.folder, 'countdowns.json'));
      const sweep = new StorageSweep(files, storageFolder, expiry);
      const inUse = await pruneWorkspaces(sweep);
      if (inUse) {
        const { references } = inUse;
        await pruneDownloads(sweep, inUse);
        await new BaselineStore(files, storageFolder).prune(sweep, references);
        await new ConflictFiles(files, storageFolder).prune(sweep, references, unsavedFiles());
      }
      await pruneBackups(sweep);
      await pruneLogs(sweep);
      for (const folder of [storageFolder, this.folder, trustedSourcesFolder(storageFolder)])
        await sweep.removeTempFiles(folder);
      await sweep.attempt(() => expiry.save());
      return { removed: sweep.removed, problems: dedupeProblems(sweep.problems) };
    });
  }

  /** For bookkeeping beside a command: it must not fail the command, or create the storage folder. */
  private runAndLogErrors(work: () => void): void {
    const { files, storageFolder } = this.environment;
    try {
      if (files.pathExists(storageFolder)) work();
    } catch (error) {
      this.log([problemOf(error).message]);
    }
  }

  private setMarker(): void {
    this.environment.files.replaceOwnFile(this.marker, Buffer.alloc(0));
  }

  private log(messages: string[]): void {
    for (const message of messages)
      this.environment.log?.('warning', createRedactor(this.environment)(`Pruning: ${message}`));
  }
}

export function describePruneResult({ removed: { files, bytes } }: PruneResult): string {
  if (files === 0) return 'Nothing in per-user storage needs to be removed yet.';
  const size =
    bytes < 2 ** 20 ? `${Math.ceil(bytes / 2 ** 10)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  return `Removed ${pluralize(files, 'file')} (${size}) from per-user storage.`;
}
