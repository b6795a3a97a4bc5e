import { sharedFiles } from '../../assistants/assistantPaths';
import { transportOf } from '../../assistants/dialects/serverConverter';
import type { RenderedEntry } from '../../assistants/renderTypes';
import { parseStrictJson } from '../../base/json/strictJson';
import { isRecord, stableStringify, type JsonObject } from '../../base/jsonValues';
import { problemOf } from '../../base/problem';
import type { WorkspaceReader } from '../scope/workspaceReader';
import { spellingsBeforeMove } from '../sharedFiles/respelling';
import type { BaselineStore } from '../storage/baselineStore';
import { hashEntry } from './entryNames';
import type { Lock, LockedEntry } from './lock';
import { lockSummaryOf } from './lockSummary';

/* VS Code offers to move servers from `.vscode/mcp.json` to `.mcp.json`. Ours stay ours there. */

/** The lock with each moved server in its new file. The file follows at the next change. */
export function followMovedServers(
  lock: Lock,
  reader: WorkspaceReader,
  baselines: BaselineStore,
): Lock {
  const all = lockSummaryOf(lock).entries;
  const taken = new Set(
    all.flatMap(({ file, name, use }) => (file === sharedFiles.rootMcp && !use ? name : [])),
  );
  const hasMoved = (entry: LockedEntry): boolean => {
    const { file, section, name, hash, use } = entry;
    if (file !== sharedFiles.mcp || section !== 'servers' || use || taken.has(name)) return false;
    try {
      const there =
        !reader.shared(file).parsed.find(entry) &&
        reader.shared(sharedFiles.rootMcp).parsed.find(entry, hash);
      if (!there || there.hash === hash) return Boolean(there);
      // One that was edited is still known by what it starts, and a namesake of the user's is not.
      const baseline = parseStrictJson(baselines.find([hash]).get(hash) ?? '');
      return (
        isRecord(baseline) && isRecord(there.value) && startOf(baseline) === startOf(there.value)
      );
    } catch (error) {
      // The resource's own status reports what cannot be read.
      problemOf(error);
      return false;
    }
  };
  const moved = new Set(all.filter(hasMoved));
  if (moved.size === 0) return lock;
  const followed = (entry: LockedEntry): LockedEntry =>
    moved.has(entry) ? { ...entry, file: sharedFiles.rootMcp, movedFrom: entry.file } : entry;
  const resources = Object.entries(lock.resources).map(
    ([id, record]) => [id, { ...record, entries: record.entries?.map(followed) }] as const,
  );
  return { ...lock, resources: Object.fromEntries(resources) };
}

/** A moved server is wanted where it is, unless a new version needs what only the old file fills in. */
export function atMovedLocation(entry: RenderedEntry, locked: LockedEntry[]): RenderedEntry {
  const twin = locked.find(
    ({ movedFrom, section, name, renamedFrom = name }) =>
      movedFrom === entry.file && section === entry.section && renamedFrom === entry.name,
  );
  const stays =
    twin && (twin.hash === hashEntry(entry.value) || !JSON.stringify(entry.value).includes('${'));
  return stays ? { ...entry, file: twin.file, movedFrom: entry.file } : entry;
}

/** The other readers of `.mcp.json` skip a remote server that does not say its type. */
export function withServerType(server: JsonObject): JsonObject {
  return { type: transportOf(server), ...server };
}

/** A moved server with the user's edits alone: its spelling that is nearest to the installed one. */
export function restoreServerSpelling(
  server: JsonObject,
  installed: JsonObject,
  workspace: string,
): JsonObject {
  const distance = (value: JsonObject): number =>
    Object.keys({ ...value, ...installed }).filter(
      (key) => stableStringify(value[key]) !== stableStringify(installed[key]),
    ).length;
  return spellingsBeforeMove(server, workspace).reduce((best, each) =>
    distance(each) <= distance(best) ? each : best,
  );
}

function startOf({ command, url, args }: JsonObject): string {
  const [program] = [args]
    .flat()
    .filter((word) => typeof word === 'string' && !word.startsWith('-'));
  return stableStringify([command, url, String(program).replace(/(?<=.)@.*/, '')]);
}
