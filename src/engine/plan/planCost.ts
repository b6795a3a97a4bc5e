import { costOf, noCost, totalCost, type Cost } from '../status/cost';
import { isPersonal, isPresent, type Resource, type Snapshot } from '../status/resource';
import type { Job, PlanDraft } from './planDraft';

/** The context cost of the whole workspace once the jobs are applied. */
export function costAfter(snapshot: Snapshot, jobs: Job[], { edits, choice }: PlanDraft): Cost {
  // A resource can take over an orphan's files and entries without a change to any of them.
  const changed = jobs.filter(
    ({ step, resource, next, isForgotten }) =>
      step.targets.length > 0 ||
      (next
        ? resource.isExtraneous
        : resource.state === 'orphaned' && !isForgotten && resource.record?.entries),
  );
  const ids = new Set(changed.map(({ resource }) => resource.id));
  const written = changed.flatMap(({ resource: { kind, name, source, cost }, next }) => {
    if (!source || !(next?.files ?? next?.entries)) return [];
    const scope = next.entries?.some(({ section }) => section === 'blocks') ? '**' : source.scope;
    return { cost: costOf(kind, name, { ...source, scope }, cost.uncountedServers) };
  });

  // What is kept under another name is still loaded; a personal file that is discarded is not.
  const isKept = choice === 'keep';
  const files = new Set(edits.flatMap(({ file, entry }) => (entry ? [] : file)));
  const remains = (resource: Resource): boolean => {
    const isInTheWay = resource.parts.some(({ file }) => files.has(file));
    if (isPersonal(resource)) return isKept || !isInTheWay;
    return !ids.has(resource.id) || (isKept && isInTheWay);
  };
  const keptServers = edits.filter(({ entry }) => isKept && entry?.section === 'servers');
  return totalCost([
    ...snapshot.resources.filter((each) => isPresent(each) && remains(each)),
    ...written,
    { cost: { ...noCost, uncountedServers: keptServers.length } },
  ]);
}
