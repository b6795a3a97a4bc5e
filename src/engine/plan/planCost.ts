import { isOwnTextEntry } from '../lock/entryNames';
import { lockedPartsOf } from '../lock/lockedParts';
import { costOf, noCost, totalCost, type Cost } from '../status/cost';
import { isPersonal, isPresent, targetKey, type Resource, type Snapshot } from '../status/resource';
import type { Job, PlanDraft } from './planDraft';

/** The context cost of the whole workspace once the jobs are applied. */
export function costAfter(snapshot: Snapshot, jobs: Job[], draft: PlanDraft): Cost {
  // A resource can take over an orphan's files and entries without a change to any of them.
  const changed = jobs.filter(
    ({ step, resource, next, isForgotten, isImported }) =>
      isImported === true ||
      step.targets.length > 0 ||
      (next
        ? resource.isExtraneous
        : resource.state === 'orphaned' && !isForgotten && resource.record?.entries),
  );
  const ids = new Set(changed.map(({ resource }) => resource.id));
  const written = changed.flatMap(({ resource: { kind, name, source, cost }, next }) => {
    if (!source || !(next?.files ?? next?.entries)) return [];
    const scope = next.entries?.some((it) => it.section === 'blocks' && !isOwnTextEntry(it))
      ? '**'
      : source.scope;
    return { cost: costOf(kind, name, { ...source, scope }, cost.uncountedServers) };
  });

  // What is kept under another name is still loaded; a personal file that is discarded is not.
  const isKept = new Map(
    draft.edits.flatMap(({ id, file, entry }) => (entry ? [] : [[file, draft.keepsEditsOf(id)]])),
  );
  const imported = new Set(
    jobs.flatMap(({ isImported, next }) =>
      isImported && next
        ? [...lockedPartsOf(next).values()].map((it) =>
            it.entry && isOwnTextEntry(it.entry) ? it.file : targetKey(it),
          )
        : [],
    ),
  );
  const remains = (resource: Resource): boolean => {
    const fates = resource.parts.map(({ file }) => isKept.get(file));
    if (isPersonal(resource))
      return !fates.includes(false) && !resource.parts.some((it) => imported.has(targetKey(it)));
    return !ids.has(resource.id) || fates.includes(true);
  };
  const keptServers = draft.edits.filter(
    ({ id, entry }) => entry?.section === 'servers' && draft.keepsEditsOf(id),
  );
  return totalCost([
    ...snapshot.resources.filter((each) => isPresent(each) && remains(each)),
    ...written,
    { cost: { ...noCost, uncountedServers: keptServers.length } },
  ]);
}
