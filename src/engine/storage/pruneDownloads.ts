import path from 'node:path';
import { forEachYielding } from '../../base/yielding';
import { cacheFolder, cacheLayout, manifestFileName } from '../../catalog/remote/sourceCache';
import { HashReferences } from './hashReferences';
import type { StorageInUse } from './pruneWorkspaces';
import { retentionMs } from './retention';
import type { StorageSweep } from './sweep';

/** Removes the sources that no workspace uses, and the revisions of the others that none pins. */
export async function pruneDownloads(sweep: StorageSweep, inUse: StorageInUse): Promise<void> {
  const pinned = new Set<string>();
  const { revisions } = inUse.references;
  await forEachYielding(revisions, (each) => void pinned.add(manifestFileName(each)));

  await sweep.forEachEntry(cacheFolder(sweep.storageFolder), /^[\da-f]{24}$/, async (folder) => {
    const source = new CachedSource(sweep, folder);
    await sweep.forEachEntry(folder, cacheLayout.inUse, (entry) => sweep.removeIfAbandoned(entry));
    const lastUsed = Math.max(inUse.sources.get(path.basename(folder)) ?? 0, source.checkedAt());
    const isNeeded =
      lastUsed === Infinity ||
      source.isBusy() ||
      source.manifests().some((each) => pinned.has(each));
    if (!isNeeded && sweep.hasExpired(folder, retentionMs.downloads, lastUsed))
      return sweep.remove(folder);
    await source.pruneRevisions(pinned);
  });
}

/** One source's folder, which another process may fetch into at any moment. */
class CachedSource {
  private readonly state: string;
  private readonly revisions: string;

  constructor(
    private readonly sweep: StorageSweep,
    private readonly folder: string,
  ) {
    this.state = path.join(folder, cacheLayout.state);
    this.revisions = path.join(folder, cacheLayout.revisions);
  }

  checkedAt(): number {
    return this.sweep.modifiedAt(this.state);
  }

  manifests(): string[] {
    const names = this.sweep.files.listDirectory(this.revisions).map(({ name }) => name);
    return names.filter((name) => name.endsWith('.json'));
  }

  isBusy(): boolean {
    const entries = this.sweep.files.listDirectory(this.folder);
    return entries.some(({ name }) => cacheLayout.inUse.test(name));
  }

  async pruneRevisions(pinned: Set<string>): Promise<void> {
    const { sweep } = this;
    const downloads = path.join(this.folder, cacheLayout.files);
    await sweep.removeTempFiles(downloads);
    const isUndisturbed = this.watch();
    const used = new HashReferences(sweep.files);
    await used.addFromFile(this.state);
    // Without the state file, any revision may be the latest.
    const latest = [...used.revisions].map(manifestFileName);
    if (latest.length === 0) return;

    const expired = new Set<string>();
    await sweep.forEachEntry(this.revisions, /^[\da-f]{24}\.json$/, (file) => {
      const name = path.basename(file);
      if (pinned.has(name) || latest.includes(name)) return;
      if (sweep.hasExpired(file, retentionMs.downloads)) expired.add(name);
    });
    // Most days nothing has expired, and the manifests need not be read.
    if (expired.size === 0) return;
    for (const name of this.manifests()) {
      if (!expired.has(name)) await used.addFromFile(path.join(this.revisions, name));
    }

    // A fetch counts on what it has found in the cache, so nothing goes once one has begun.
    if (!isUndisturbed()) return;
    for (const name of expired) sweep.removeFile(path.join(this.revisions, name));
    const isStillUndisturbed = this.watch();
    await sweep.forEachEntry(downloads, /^[\da-f]{40,64}$/, (file) => {
      if (!used.hasHash(path.basename(file)) && isStillUndisturbed()) sweep.removeFile(file);
    });
  }

  /** Returns a check that no fetch is under way, and that none has stored a revision since. */
  private watch(): () => boolean {
    const signature = (): string => `${this.checkedAt()} ${this.manifests().join()}`;
    const before = signature();
    return () => !this.isBusy() && signature() === before;
  }
}
