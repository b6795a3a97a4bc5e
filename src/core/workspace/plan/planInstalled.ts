import { isSameJson } from '../../values';
import type { StatusContext } from '../context';
import { noRecords, type InstalledRecords } from '../installations';
import type { Lock, SharedFileRecord } from '../lock';
import type { Snapshot } from '../model';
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
  { accepted }: Request,
  { touched, resources, planned }: Result,
  { behindLock }: StatusContext,
): InstalledRecords {
  const change = noRecords();
  for (const id of touched) change.resources[id] = resources[id] ?? null;
  for (const [file, record] of planned) change.sharedFiles[file] = record ?? null;
  if (snapshot.inheritance) return change;

  // In passing, it catches up with what git has brought and taken.
  const gone = new Set(behindLock.unlockedIds());
  for (const { id, record, behind, isExtraneous, parts } of snapshot.resources) {
    if (isExtraneous) gone.delete(id);
    if (!record || behind || isExtraneous || touched.has(id)) continue;
    const isSure = accepted?.has(id) || (parts.length > 0 && parts.every(({ edit }) => !edit));
    if (isSure && !isSameJson(behindLock.installedOf(id), resources[id]))
      change.resources[id] = resources[id];
  }
  // A copy that is behind may stem from a resource that has given it its place.
  if (snapshot.resources.every(({ id, behind }) => !behind || touched.has(id)))
    for (const id of gone) change.resources[id] ??= null;
  return change;
}
