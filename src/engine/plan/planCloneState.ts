import { isSameJson } from '../../base/jsonValues';
import { tryOrCollect } from '../../base/problem';
import { intentsOf } from '../intent';
import { emptyCloneChange, type CloneStateChange } from '../lock/cloneState';
import { fileEntryKey } from '../lock/entryNames';
import type { InstalledVersions } from '../lock/installedVersions';
import type { Lock, LockedResource, SharedFileRecord } from '../lock/lock';
import { lockedPartsOf } from '../lock/lockedParts';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { targetKey, type Snapshot } from '../status/resource';
import type { PlanDraft } from './planDraft';

interface Result {
  /** The ids of what the plan installs or removes. */
  touched: Set<string>;
  resources: Lock['resources'];
  planned: Map<string, SharedFileRecord | undefined>;
}

/** How the plan changes what this clone remembers having installed. */
export function planCloneState(
  snapshot: Snapshot,
  next: Result,
  draft: PlanDraft,
): CloneStateChange {
  const { touched, resources, planned } = next;
  const versions = draft.context.installedVersions;
  const change = emptyCloneChange();
  for (const [file, record] of planned) {
    const earlier = versions.sharedFileOf(file);
    const created = [...new Set([...(earlier?.created ?? []), ...(record?.created ?? [])])];
    const isInUse = Object.values(resources).some(({ entries }) =>
      entries?.some((each) => each.file === file),
    );
    change.sharedFiles[file] = isInUse ? { ...(record ?? earlier), created } : null;
  }
  for (const { owner } of intentsOf(draft.request, 'record-user-hat'))
    change.userHats[owner] = Object.keys(resources).filter((id) =>
      resources[id]?.wantedBy.includes(owner),
    );
  const ids = new Set(touched);
  // Sync goes over every resource. Any other action settles the origin of those that it names.
  const accepted = new Set(intentsOf(draft.request, 'accept-edits').map(({ id }) => id));
  const chosen = new Set(accepted);
  for (const { resource, placement } of intentsOf(draft.request, 'install'))
    if (placement !== 'locked') chosen.add(resource.id);
  if (!snapshot.legacy) {
    const { current, gone } = movedByGit(snapshot, versions, touched);
    for (const id of [...current, ...gone]) ids.add(id);
    for (const { id, behind, isExtraneous, parts } of snapshot.resources) {
      if (behind || isExtraneous || ids.has(id)) continue;
      if (accepted.has(id)) ids.add(id);
      // Otherwise its record would be taken for one of the new commit.
      else
        for (const part of parts)
          if (part.isUncertain) change.origins[targetKey(part)] = 'uncertain';
    }
    const commit = versions.newCommit();
    if (commit) change.checkout.commit = commit;
  }
  return withRecords(change, { ids, touched, chosen }, resources, versions);
}

/**
 * The same after a scan, which only updates stale records. A copy that has been shown as
 * the lock's version must be measured against that, even if an edit makes it the earlier one again.
 */
export function catchUpCloneState(
  snapshot: Snapshot,
  { installedVersions: versions }: WorkspaceContext,
): CloneStateChange {
  if (snapshot.legacy) return emptyCloneChange();
  const { current, gone } = movedByGit(snapshot, versions);
  const known = current.filter((id) => versions.installedOf(id));
  const { resources } = snapshot.lock.lock;
  return withRecords(emptyCloneChange(), { ids: [...known, ...gone] }, resources, versions);
}

/** Of the untouched resources, those that are just as the lock says, and those that have left with it. */
function movedByGit(
  { resources }: Snapshot,
  versions: InstalledVersions,
  touched = new Set<string>(),
): { current: string[]; gone: string[] } {
  const current: string[] = [];
  const gone = new Set(versions.unlockedIds());
  let isAnyBehind = false;
  for (const { id, record, behind, isExtraneous, parts } of resources) {
    if (isExtraneous) gone.delete(id);
    if (!record || isExtraneous || touched.has(id)) continue;
    if (behind) isAnyBehind = true;
    else if (parts.length > 0 && parts.every(({ edit }) => !edit)) current.push(id);
  }
  // A copy that is behind may come from a removed resource that had the same path.
  return { current, gone: isAnyBehind ? [] : [...gone] };
}

function withRecords(
  change: CloneStateChange,
  { ids, touched, chosen }: { ids: Iterable<string>; touched?: Set<string>; chosen?: Set<string> },
  resources: Lock['resources'],
  versions: InstalledVersions,
): CloneStateChange {
  for (const id of ids) {
    const [record, earlier] = [resources[id], versions.installedOf(id)];
    if (!touched?.has(id) && isSameJson(record, earlier)) continue;
    const next = record && asInstalledHere(record, earlier);
    if (!isSameJson(next, earlier)) change.resources[id] = next ?? null;
    for (const [key, part] of earlier ? lockedPartsOf(earlier) : [])
      if (versions.originOf(part)) change.origins[key] ??= null;
    for (const [key, part] of next ? lockedPartsOf(next) : []) {
      // A copy that cannot be read is reported by its own status.
      const origin = chosen?.has(id)
        ? undefined
        : tryOrCollect(() => versions.originAfterSync(part), []);
      if (origin) change.origins[key] = origin;
      else if (versions.originOf(part)) change.origins[key] = null;
    }
  }
  return change;
}

/** The lock marks as adopted or borrowed what one teammate already had. Here, we may have written it. */
function asInstalledHere(record: LockedResource, earlier?: LockedResource): LockedResource {
  if (!earlier) return record;
  const own = lockedPartsOf(earlier);
  const files = Object.entries(record.files ?? {}).map(([file, each]) => {
    const isOurs = own.has(file) && !earlier.files?.[file]?.adopted;
    return [file, isOurs ? { ...each, adopted: undefined } : each] as const;
  });
  const entries = record.entries?.map((entry) =>
    entry.use === 'borrowed' && own.has(fileEntryKey(entry)) ? { ...entry, use: undefined } : entry,
  );
  return { ...record, files: record.files && Object.fromEntries(files), entries };
}
