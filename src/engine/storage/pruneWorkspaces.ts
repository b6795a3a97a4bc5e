import path from 'node:path';
import { shortDigest } from '../../base/text/contentHash';
import { lockFile } from '../lock/lock';
import { Journal } from '../transaction/journal';
import { HashReferences } from './hashReferences';
import { KnownWorkspaces, type KnownWorkspace } from './knownWorkspaces';
import { retentionMs } from './retention';
import type { StorageSweep } from './sweep';

/** What the workspaces still need of per-user storage. */
export interface StorageInUse {
  /** What their locks, per-clone records and undo steps refer to. */
  references: HashReferences;
  /** By the name of its folder in the cache: when a source was last used, or Infinity if it is. */
  sources: Map<string, number>;
}

/** Each has one entry per workspace, named after a digest of its path. */
const perWorkspaceFolders = {
  workspaces: /^[\da-f]{24}$/,
  installed: /^[\da-f]{32}\.json$/,
  notices: /^[a-z-]+-[\da-f]{32}$/,
};

/**
 * Removes what is kept for workspaces that are gone, and finds what the others need. Undefined if
 * some of that could not be read, for then anything might be needed.
 */
export async function pruneWorkspaces(sweep: StorageSweep): Promise<StorageInUse | undefined> {
  const { files, storageFolder } = sweep;
  const known = new KnownWorkspaces(files, storageFolder);
  const inUse: StorageInUse = { references: new HashReferences(files), sources: new Map() };
  const faults = sweep.problems.length;
  const [staying, gone] = [new Set<string>(), new Set<string>()];

  await sweep.forEachEntry(known.folder, /^[\da-f]{32}\.json$/, async (note) => {
    const workspace = known.read(note);
    if (!workspace) return sweep.removeIfExpired(note, retentionMs.workspaces);
    const { root } = workspace;
    // First, since this waits for a drive that is slow to wake without blocking.
    await inUse.references.addFromFile(path.join(root, lockFile));
    const isGone =
      !files.pathExists(root) &&
      !new Journal(files, storageFolder, root).hasPending() &&
      sweep.hasExpired(note, retentionMs.workspaces);
    (isGone ? gone : staying).add(shortDigest(root, 24));
    if (isGone) sweep.removeFile(note);
    else addSources(inUse, workspace);
  });
  if (sweep.problems.length > faults) return undefined;

  for (const [folder, ourName] of Object.entries(perWorkspaceFolders)) {
    await sweep.forEachEntry(path.join(storageFolder, folder), ourName, async (entry) => {
      const owner = path.basename(entry, '.json').slice(-24);
      const contents = [entry, ...filesIn(sweep, entry)];
      // If a workspace's record was lost, the owner is unknown until that workspace's next scan.
      const hasExpired = (): boolean =>
        !Journal.hasPendingIn(files, entry) &&
        sweep.hasExpired(entry, retentionMs.workspaces, lastChange(sweep, contents));
      if (gone.has(owner) || (!staying.has(owner) && hasExpired())) return sweep.remove(entry);
      for (const file of contents) await inUse.references.addFromFile(file);
    });
  }
  return sweep.problems.length > faults ? undefined : inUse;
}

function addSources(inUse: StorageInUse, { seen, sources }: KnownWorkspace): void {
  for (const [name, time] of Object.entries(sources)) {
    const lastUsed = time === seen ? Infinity : time;
    inUse.sources.set(name, Math.max(lastUsed, inUse.sources.get(name) ?? 0));
  }
}

function filesIn(sweep: StorageSweep, folder: string): string[] {
  return [...sweep.walkBottomUp(folder)].flatMap(({ file, isFolder }) => (isFolder ? [] : file));
}

function lastChange(sweep: StorageSweep, entries: string[]): number {
  return entries.reduce((latest, each) => Math.max(latest, sweep.modifiedAt(each)), 0);
}
