import { isSameJson } from '../../values';
import type { StatusContext } from '../context';
import { placeKey } from '../entries';
import { noRecords, type InstalledRecords } from '../installations';
import type { Lock, LockedResource, SharedFileRecord } from '../lock';
import type { Snapshot } from '../model';
import { piecesOf } from '../pieces';
import type { Request } from './model';

interface Result {
  /** The ids of what the plan installs or removes. */
  touched: Set<string>;
  resources: Lock['resources'];
  planned: Map<string, SharedFileRecord | undefined>;
}

/** How the plan changes what this clone remembers having installed. */
export function planInstalled(
  snapshot: Snapshot,
  { accepted, userHats = [] }: Request,
  { touched, resources, planned }: Result,
  { behindLock }: StatusContext,
): InstalledRecords {
  const change = noRecords();
  const remember = (id: string): void => {
    const [record, earlier] = [resources[id], behindLock.installedOf(id)];
    if (!isSameJson(record, earlier))
      change.resources[id] = record ? asInstalledHere(record, earlier) : null;
  };
  touched.forEach(remember);
  for (const [file, record] of planned) {
    const earlier = behindLock.sharedFileOf(file);
    const created = [...new Set([...(earlier?.created ?? []), ...(record?.created ?? [])])];
    const isInUse = Object.values(resources).some(({ entries }) =>
      entries?.some((each) => each.file === file),
    );
    change.sharedFiles[file] = isInUse ? { ...(record ?? earlier), created } : null;
  }
  for (const owner of userHats)
    change.userHats[owner] = Object.keys(resources).filter((id) =>
      resources[id]?.wantedBy.includes(owner),
    );
  if (snapshot.inheritance) return change;

  // In passing, it catches up with what git has brought and taken.
  const gone = new Set(behindLock.unlockedIds());
  for (const { id, record, behind, isExtraneous, parts } of snapshot.resources) {
    if (isExtraneous) gone.delete(id);
    if (!record || behind || isExtraneous || touched.has(id)) continue;
    const isSure = accepted?.has(id) || (parts.length > 0 && parts.every(({ edit }) => !edit));
    if (isSure) remember(id);
    // Or the record would pass for one of the new commit.
    else if (parts.some(({ isUncertain }) => isUncertain)) change.resources[id] = null;
  }
  const commit = behindLock.newCommit();
  if (commit) change.checkout.commit = commit;
  // A copy that is behind may stem from a resource that has given it its place.
  if (snapshot.resources.every(({ id, behind }) => !behind || touched.has(id)))
    for (const id of gone) change.resources[id] ??= null;
  return change;
}

/** The lock tells what one teammate had before it was activated. In this clone, we may have put it there. */
function asInstalledHere(
  record: LockedResource,
  earlier: LockedResource | undefined,
): LockedResource {
  if (!earlier) return record;
  const own = piecesOf(earlier);
  const files = Object.entries(record.files ?? {}).map(([file, each]) => {
    const isOurs = own.has(file) && !earlier.files?.[file]?.adopted;
    return [file, isOurs ? { ...each, adopted: undefined } : each] as const;
  });
  const entries = record.entries?.map((entry) =>
    entry.use === 'borrowed' && own.has(placeKey(entry)) ? { ...entry, use: undefined } : entry,
  );
  return { ...record, files: record.files && Object.fromEntries(files), entries };
}
