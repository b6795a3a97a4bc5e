import { ContextShareError, errorOf, problem, problemOf, type Problem } from '../../base/problem';
import { decodeToLf } from '../../base/text/encoding';
import type { Engine } from '../../engine/engine';
import {
  intentsOf,
  reinstallIntent,
  type ActionRequest,
  type InstallIntent,
  type Label,
} from '../../engine/intent';
import { unlessEmpty } from '../../engine/lock/lock';
import {
  mergeResource,
  neededBaselines,
  type Conflict,
  type MergeOptions,
  type PartDiff,
} from '../../engine/merge/mergeResource';
import { blockedProblems } from '../../engine/policy/applyPolicy';
import type { Scanned } from '../../engine/runAction';
import { findDifferences, type Difference } from '../../engine/status/differences';
import { extraneousProblem } from '../../engine/status/lockCheck';
import { settingThatMoves } from '../../engine/status/placement';
import { isOutdated, isPersonal, type Resource, type Snapshot } from '../../engine/status/resource';
import { describeResources } from '../../engine/status/resourceCounts';
import {
  filteredCatalogs,
  filteredResources,
  filterProblems,
  findResources,
} from '../../engine/status/selection';
import type { Hat } from '../hats/hat';
import { filterChangedHats, orphanedHatProblems } from '../hats/hatChanges';
import { updateHatsIntent } from '../hats/hatIntents';
import { PinnedVersions } from '../sync/pinnedVersions';

export interface UpdateOptions {
  /** Answers a conflict, if it can. */
  resolve?: MergeOptions['resolve'];
  /** Merges nothing: edits are in the way, as they are of an activation. */
  replaces?: boolean;
  /** False goes by the cache, as for an update that is only being finished. */
  asks?: boolean;
  /** What the undo history is to call it. */
  label?: Label;
}

interface DueResources {
  resources: Resource[];
  notes: Problem[];
  isIncomplete: boolean;
}

/** Updates the named resources. Without names, all that are outdated, and the worn among `allHats`. */
export async function updateIntents(
  engine: Engine,
  scanned: Scanned,
  names: string[],
  allHats: Hat[],
  options: UpdateOptions,
): Promise<ActionRequest> {
  const { snapshot, first } = scanned;
  const due = findDue(first, names);
  const hats = filterChangedHats(allHats, filteredResources(snapshot));
  const ofHats = updateHatsIntent(hats, snapshot);
  const leaving = intentsOf(ofHats, 'remove');
  const ids = new Set(due.resources.map(({ id }) => id));
  for (const { resource } of [...leaving, ...intentsOf(ofHats, 'install')]) ids.delete(resource.id);
  const resources = snapshot.resources.filter(({ id }) => ids.has(id));
  const { installs, diffs, conflicts } = await mergeAll(engine, scanned, resources, options);

  // A resource that is updated while a hat gains or loses it gets its new owners, and does not stay.
  const updated = new Set(installs.map(({ resource }) => resource.id));
  const owners = new Map(intentsOf(ofHats, 'set-owners').map(({ id, owners }) => [id, owners]));
  const intents = [
    ...installs.map((each) => ({ ...each, owners: owners.get(each.resource.id) ?? each.owners })),
    ...ofHats.intents.filter((each) => !('id' in each && updated.has(each.id))),
  ];
  // An orphan that leaves with its hat needs no more advice.
  const needless = new Set(leaving.map(({ resource }) => orphanProblem(resource).message));
  const problems = [
    ...due.notes.filter(({ message }) => !needless.has(message)),
    ...orphanedHatProblems(allHats, snapshot),
  ];
  return {
    ...{ intents, diffs, notes: ofHats.notes },
    label: options.label ?? ['Update', describeUpdate(installs, hats)],
    approval: hats.length > 0 ? 'preview' : undefined,
    leftUndone: { problems, conflicts, incomplete: conflicts.length > 0 || due.isIncomplete },
  };
}

function describeUpdate(installs: InstallIntent[], hats: Hat[]): string {
  const resources = describeResources(installs.map(({ resource }) => resource));
  if (hats.length === 0) return resources;
  const subject = hats.length > 1 ? `${hats.length} hats` : `the hat "${hats[0]?.name}"`;
  return installs.length > 0 ? `${resources} and ${subject}` : subject;
}

/** An intent for each resource whose edits merge with its catalog's changes. */
async function mergeAll(
  engine: Engine,
  scanned: Scanned,
  resources: Resource[],
  { resolve = () => undefined, replaces }: UpdateOptions,
): Promise<{ installs: InstallIntent[]; diffs: PartDiff[]; conflicts: Conflict[] }> {
  const { context } = scanned;
  const differences = new Map(resources.map((each) => [each, findDifferences(each, context)]));
  // A merge is between versions of one file, and the settings may now put it elsewhere.
  const merged = resources.filter((each) => !replaces && !settingThatMoves(each, context.settings));
  const baselines = await baselinesFor(engine, merged, differences, scanned);
  const installs: InstallIntent[] = [];
  const diffs: PartDiff[] = [];
  const conflicts: Conflict[] = [];
  for (const [resource, parts] of differences) {
    const { id } = resource;
    if (!merged.includes(resource)) {
      installs.push(reinstallIntent(resource, 'own'));
      for (const { file, entry, workspace: before, catalog: after } of parts)
        diffs.push({ id, file, entry, before, after });
      continue;
    }
    const merge = mergeResource(resource, parts, { reader: context.reader, baselines, resolve });
    conflicts.push(...merge.conflicts);
    if (merge.conflicts.length > 0) continue;
    // Every edit has been merged or given up by now, so none is in the way.
    const settled = resource.parts.map((part) => ({ ...part, agreed: part.edit }));
    const install = reinstallIntent({ ...resource, parts: settled }, 'own');
    installs.push({
      ...install,
      overrides: merge.overrides,
      accepted: unlessEmpty(merge.accepted),
    });
    diffs.push(...merge.diffs);
  }
  return { installs, diffs, conflicts };
}

/** From per-user storage, or else from the revision that the lock pins. */
async function baselinesFor(
  engine: Engine,
  resources: Resource[],
  differences: Map<Resource, Difference[]>,
  { snapshot, context }: Scanned,
): Promise<MergeOptions['baselines']> {
  const neededBy = (resource: Resource): string[] =>
    neededBaselines(differences.get(resource) ?? []);
  const baselines = engine.baselines.find(resources.flatMap(neededBy));
  const versions = new PinnedVersions(engine, snapshot);
  for (const resource of resources.filter((each) =>
    neededBy(each).some((hash) => !baselines.has(hash)),
  )) {
    try {
      const { contents } = await versions.find(resource, context);
      for (const [hash, content] of contents) baselines.set(hash, decodeToLf(content));
    } catch (error) {
      // Without a baseline the choice is between two sides, and the conflict says so.
      if (problemOf(error).code === 'cancelled') throw error;
    }
  }
  return baselines;
}

function findDue(snapshot: Snapshot, names: string[]): DueResources {
  const isNamed = names.length > 0;
  const considered = isNamed
    ? findResources(snapshot, names, { preferInstalled: true })
    : filteredResources(snapshot).filter(({ record }) => record);
  const stranger = considered.find((each) => isPersonal(each) || each.state === 'inactive');
  if (stranger) {
    const message = `${stranger.id} ${isPersonal(stranger) ? 'is your own, and comes from no catalog' : 'is not active here. Activate it instead'}.`;
    throw new ContextShareError('not-active', message);
  }
  const used = new Set(considered.map(({ catalog }) => catalog));
  const failures = (isNamed ? snapshot.catalogs : filteredCatalogs(snapshot)).flatMap(
    ({ name, failure }) => (failure && used.has(name) ? failure : []),
  );
  const unknown = considered.filter(
    ({ source, state }) => state === 'unknown' || (!source && state !== 'orphaned'),
  );
  const due = considered.filter((each) => each.source && each.record && isOutdated(each));
  const [refusal] = isNamed ? blockedProblems(due, 'error') : [];
  if (refusal) throw errorOf(refusal);
  const resources = due.filter(({ blocked }) => !blocked);
  const notes = [
    ...blockedProblems(due, 'warning'),
    ...(isNamed ? [] : filterProblems(snapshot)),
    ...failures,
    ...unknown.flatMap((each) => notComparedProblems(each)),
    ...considered.filter(({ state }) => state === 'orphaned').map(orphanProblem),
    ...considered
      .filter((each) => each.source && each.state === 'missing' && !due.includes(each))
      .map(missingProblem),
  ];
  const isIncomplete = failures.length + unknown.length > 0 || resources.length < due.length;
  return { resources, notes, isIncomplete };
}

export function notComparedProblems({ id, catalogLabel, problems }: Resource): Problem[] {
  const message = `${id} could not be compared with the catalog "${catalogLabel}". Mend what is reported about that catalog, then try again.`;
  const causes = problems.filter(({ severity }) => severity !== 'info');
  return causes.length > 0 ? causes : [problem('error', 'not-checked', message)];
}

export function orphanProblem(resource: Resource): Problem {
  const { id, catalogLabel, parts, record, isExtraneous } = resource;
  if (record && isExtraneous) return { ...extraneousProblem(id, record), severity: 'warning' };
  const message = `${id} has been renamed or removed in the catalog "${catalogLabel}". Deactivate it, or keep it as a personal resource.`;
  return problem('warning', 'orphaned', message, { file: parts[0]?.file });
}

function missingProblem({ id, parts }: Resource): Problem {
  const message = `${id} is missing here, so it was not updated. Sync to restore the lock's version, or activate it to get the catalog's.`;
  return problem('warning', 'missing', message, { file: parts[0]?.file });
}
