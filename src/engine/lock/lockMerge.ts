import { stableStringify } from '../../base/jsonValues';
import { compareText } from '../../base/paths';
import { ContextShareError, problemOf } from '../../base/problem';
import { runSync } from '../../base/yielding';
import type { WorkspaceReader } from '../scope/workspaceReader';
import { acceptedEditCheck, editedParts } from '../status/lockCheck';
import {
  lockFile,
  lockLayoutOf,
  parseLock,
  serializeLock,
  unlessEmpty,
  type Lock,
  type LockedResource,
  type SharedFileRecord,
} from './lock';

/** The part after `|||||||` is the common ancestor, which some of git's styles add. */
const conflict = /^<{7} .*\r?\n([^]*?)(?:^\|{7} [^]*?)?^={7}\r?\n([^]*?)^>{7} .*(?:\r?\n)?/gm;

/**
 * The lock that holds both sides of a conflict in git. Taking one side would not do: the other's
 * servers and tasks would stay in their files, as the user's own, and never be updated again.
 */
export function mergeLockSides(
  text: string,
  readerFor: (lock: Lock) => WorkspaceReader,
): Buffer | undefined {
  const [ours, theirs] = [sideOf(text, '$1'), sideOf(text, '$2')];
  const distance = (lock: Lock, record: LockedResource): number => {
    const isAccepted = acceptedEditCheck(lock);
    return editedParts(record, readerFor(lock)).filter((part) => !isAccepted(part)).length;
  };
  const merged: Lock = {
    ...theirs,
    ...ours,
    createdFolders: union(ours.createdFolders, theirs.createdFolders),
    catalogs: joined(ours.catalogs, theirs.catalogs, (_left, _right, name) => {
      throw unmergeable(`its two sides have different sources for the catalog "${name}"`);
    }),
    resources: joined(ours.resources, theirs.resources, (left, right) => ({
      ...(distance(theirs, right) < distance(ours, left) ? right : left),
      wantedBy: union(left.wantedBy, right.wantedBy) ?? [],
    })),
    leftOut: unlessEmpty(
      joined(ours.leftOut, theirs.leftOut, (left, right) => union(left, right) ?? []),
    ),
    sharedFiles: joined(ours.sharedFiles, theirs.sharedFiles, sharedByBoth),
  };
  const { lineEnd, formatted } = lockLayoutOf(text.replace(conflict, '$1'));
  return runSync(serializeLock(merged, lineEnd, formatted));
}

function sideOf(text: string, group: string): Lock {
  try {
    return parseLock(text.replace(conflict, group));
  } catch (error) {
    if (problemOf(error).code === 'lock-too-new') throw error;
    throw unmergeable('one side of the conflict is not a complete lock');
  }
}

function sharedByBoth(left: SharedFileRecord, right: SharedFileRecord): SharedFileRecord {
  const tasks = [right, left].flatMap((each) => each.displaced ?? []);
  const displaced = new Map(tasks.map((task) => [task.name, task]));
  return {
    ...right,
    ...left,
    created: union(left.created, right.created),
    expanded: union(left.expanded, right.expanded),
    displaced: unlessEmpty([...displaced.values()].sort((a, b) => compareText(a.name, b.name))),
  };
}

/** `settle` is for a key under which the two differ. */
function joined<Value>(
  left: Record<string, Value> = {},
  right: Record<string, Value> = {},
  settle: (left: Value, right: Value, key: string) => Value,
): Record<string, Value> {
  const all = new Map(Object.entries(left));
  for (const [key, value] of Object.entries(right)) {
    const other = all.get(key) ?? value;
    const isSame = stableStringify(other) === stableStringify(value);
    all.set(key, isSame ? value : settle(other, value, key));
  }
  return Object.fromEntries(all);
}

function union(left: string[] = [], right: string[] = []): string[] | undefined {
  return unlessEmpty([...new Set([...left, ...right])].sort(compareText));
}

function unmergeable(cause: string): ContextShareError {
  const message = `${lockFile} contains git conflict markers, and ${cause}. Take one side with "git checkout --theirs ${lockFile}" or --ours, run "contextshare sync", and activate what the other side added.`;
  return new ContextShareError('invalid-lock', message, { file: lockFile });
}
