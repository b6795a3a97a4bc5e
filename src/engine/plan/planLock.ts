import { compareText } from '../../base/paths';
import { runYielding, yieldToEventLoop } from '../../base/yielding';
import { splitResourceId, type Catalog } from '../../catalog/catalog';
import type { ActionRequest, InstallIntent } from '../intent';
import {
  directOwner,
  lockFile,
  serializeLock,
  unlessEmpty,
  type Lock,
  type LockedResource,
} from '../lock/lock';
import { isHatOwner, parseOwner } from '../lock/owners';
import { ownRoot } from '../scope/rootedPath';
import type { Snapshot } from '../status/resource';
import type { Job, PlanDraft } from './planDraft';

export async function planLock(next: Lock, snapshot: Snapshot, draft: PlanDraft): Promise<void> {
  // A worn hat's catalog keeps its name too, though it may supply none of the hat's resources.
  const used = new Set<string | undefined>();
  const owners = new Set<string>();
  for (const id in next.resources) {
    used.add(splitResourceId(id).catalog);
    for (const owner of next.resources[id]?.wantedBy ?? []) owners.add(owner);
  }
  for (const owner of owners) used.add(parseOwner(owner)?.catalog);
  await yieldToEventLoop();
  const known = new Map(Object.entries(next.catalogs));
  const recordOf = ({ name, status, reference }: Catalog): Lock['catalogs'][string] => {
    const record = known.get(name);
    // A place that could not be read is no better than the one on record.
    if (record && (status === 'error' || status === 'loading')) return record;
    return { ...record, source: reference.source, folder: reference.folder };
  };
  const catalogs = Object.fromEntries(
    snapshot.catalogs
      .filter(({ name }) => used.has(name))
      .map((each) => [each.name, recordOf(each)]),
  );
  const { lock, hash, lineEnd, formatted } = snapshot.lock;
  const updated = { ...next, catalogs };
  const content = await runYielding(serializeLock(updated, lineEnd, formatted));
  const mayBeSame =
    hash !== undefined &&
    !snapshot.legacy &&
    Object.keys(lock.resources).length === Object.keys(next.resources).length;
  const before = mayBeSame ? await runYielding(serializeLock(lock, lineEnd, formatted)) : undefined;
  if (content ? before?.equals(content) : hash === undefined) return;
  const action = hash === undefined ? 'create' : content ? 'update' : 'delete';
  draft.changes.set(lockFile, { action, root: ownRoot, file: lockFile, content, expected: hash });
}

/** The records that the request changes without installing or removing anything, by id. */
export function amendedRecords({ resources }: Lock, { intents }: ActionRequest): Lock['resources'] {
  const amended: Lock['resources'] = {};
  for (const intent of intents) {
    const id = 'id' in intent ? intent.id : intent.type === 'move-file' && intent.owner;
    const record = id && (amended[id] ?? resources[id]);
    if (!id || !record) continue;
    if (intent.type === 'set-owners') amended[id] = { ...record, wantedBy: intent.owners };
    if (intent.type === 'accept-edits') amended[id] = { ...record, accepted: intent.accepted };
    if (intent.type !== 'move-file') continue;
    const files = Object.entries(record.files ?? {}).map(
      ([file, each]) => [file === intent.from ? intent.to : file, each] as const,
    );
    amended[id] = { ...record, files: Object.fromEntries(files) };
  }
  return amended;
}

/** A merge in git can leave owners twice, or out of order. */
export function withSortedOwners(record: LockedResource): LockedResource {
  const { wantedBy } = record;
  return wantedBy.length > 1 ? { ...record, wantedBy: sortedSet(wantedBy) } : record;
}

/** What a worn hat holds and is to do without, so that an update does not take it for new. */
export function leftOutAfter({ leftOut = {}, resources }: Lock, jobs: Job[]): Lock['leftOut'] {
  const all = new Map(Object.entries(leftOut));
  for (const { resource, rendering, next, chosenBy } of jobs) {
    if (resources[resource.id]) continue;
    // It is deactivated by itself, or all of its tasks were skipped.
    const hats = rendering
      ? rendering.entries.length > 0 && next?.wantedBy
      : chosenBy !== 'hat' && resource.source && resource.record?.wantedBy;
    for (const hat of (hats || []).filter(isHatOwner))
      all.set(hat, [...(all.get(hat) ?? []), resource.id]);
  }
  if (all.size === 0) return undefined;
  const worn = new Set(Object.values(resources).flatMap(({ wantedBy }) => wantedBy));
  const lists = [...all].flatMap(([hat, ids]): [string, string[]][] => {
    const absent = sortedSet(ids.filter((id) => !resources[id]));
    return worn.has(hat) && absent.length > 0 ? [[hat, absent]] : [];
  });
  return unlessEmpty(Object.fromEntries(lists));
}

/** Restoring a hat's resource does not make it outlast the hat. */
export function ownersAfterActivation({ resource, owners }: InstallIntent): string[] {
  const { record, state } = resource;
  const earlier = record?.wantedBy ?? [];
  const isRestored = earlier.length > 0 && state !== 'active';
  return sortedSet(owners ?? (isRestored ? earlier : [directOwner, ...earlier]));
}

function sortedSet(texts: string[]): string[] {
  return [...new Set(texts)].sort(compareText);
}
