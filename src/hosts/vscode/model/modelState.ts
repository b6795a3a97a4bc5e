import { isDeepStrictEqual } from 'node:util';
import type { HatListing } from '../../../api/hats';
import type { Problem } from '../../../api/problems';
import type { Resource, Snapshot } from '../../../api/resources';
import { isSameJson, type Interruptible } from '../../../api/runtime';

/** A failure replaces the snapshot, and never sits beside it. */
export type ModelState =
  | { status: 'loading' | 'no-folder' }
  | { status: 'failed'; failure: Problem; viewInputs: unknown }
  | ReadyState;

export interface ReadyState {
  status: 'ready';
  snapshot: Snapshot;
  hats: HatListing;
  /** Of the settings, the snapshot and the hats. */
  problems: Problem[];
  /** What the views show beside these, so that a change in it redraws them. */
  viewInputs: unknown;
}

/** Whether the views would be the same for both. */
export function* rendersSame(left: ModelState, right: ModelState): Interruptible<boolean> {
  if (left.status !== 'ready' || right.status !== 'ready') return isDeepStrictEqual(left, right);
  const [these, those] = [left.snapshot.resources, right.snapshot.resources];
  if (these.length !== those.length || !isSameJson(left.hats, right.hats)) return false;
  if (!isDeepStrictEqual(comparableFields(left), comparableFields(right))) return false;
  for (const [index, resource] of these.entries()) {
    const other = those[index];
    if (resource === other) continue;
    if (!other || !rendersSameResource(resource, other)) return false;
    yield;
  }
  return true;
}

function rendersSameResource(left: Resource, right: Resource): boolean {
  const shown = (each: Resource): unknown => ({
    ...each,
    source: each.source && [each.source.scope],
  });
  return isSameJson(shown(left), shown(right));
}

/** Without what is large, or changes when nothing in a view does. */
function comparableFields({ snapshot, problems, viewInputs }: ReadyState): unknown {
  const catalogs = snapshot.catalogs.map((each) => ({
    ...each,
    checkedAt: undefined,
    resources: each.resources.length,
  }));
  const [lock, legacyIds] = [snapshot.lock.hash, snapshot.legacy?.ids];
  return [{ ...snapshot, catalogs, lock, legacyIds, resources: undefined }, problems, viewInputs];
}
