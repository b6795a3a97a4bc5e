import path from 'node:path';
import { preferredName } from '../../assistants/renderInput';
import { isSameList } from '../../base/jsonValues';
import { relativeIfInside } from '../../base/paths';
import { problemOf } from '../../base/problem';
import type { CatalogResource } from '../../catalog/catalog';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { statusOf } from './computeStatuses';
import { budgetProblems, costAfterSwap } from './cost';
import { nonExecutableFiles } from './lockWarnings';
import { isInstalled, isPresent, targetKey, type Resource, type Snapshot } from './resource';

/** A later snapshot, which differs from the earlier in these resources alone. */
export interface Followed {
  snapshot: Snapshot;
  swaps: [before: Resource, after: Resource][];
}

interface Tools extends WorkspaceContext {
  readAgain: (source: CatalogResource) => CatalogResource;
  isBlocked: (resource: Resource) => boolean;
}

/** Where in a snapshot's list the resource of each file stands; -1 for a file of several. */
const indexes = new WeakMap<Resource[], Map<string, number>>();

/**
 * Looks again at just the resources that these files belong to, which takes no longer in a large
 * workspace than in a small one. Undefined where more may have changed than their own states.
 */
export function followEdits(
  earlier: Snapshot,
  edited: string[],
  tools: Tools,
): Followed | undefined {
  if (earlier.legacy) return undefined;
  try {
    const index = indexes.get(earlier.resources) ?? indexOf(earlier.resources);
    indexes.set(earlier.resources, index);
    const positions = edited.map((file) => {
      const { dir, base } = path.parse(file);
      const real = path.join(tools.files.realPath(dir) ?? dir, base);
      const inside = relativeIfInside(earlier.root, real);
      // Where assistants read, a catalog's file can be a copy or a shared file as well.
      if (inside === undefined || !tools.reader.confinement.covers(inside))
        return index.get(real) ?? -1;
      return isInCatalog(real, earlier, tools) ? -1 : (index.get(inside) ?? -1);
    });
    const followed: Followed = { snapshot: earlier, swaps: [] };
    for (const position of new Set(positions)) {
      const before = earlier.resources[position];
      const after = before && examinedAgain(before, earlier, tools);
      if (!after) return undefined;
      followed.snapshot = withSwap(followed.snapshot, position, before, after);
      followed.swaps.push([before, after]);
    }
    indexes.set(followed.snapshot.resources, index);
    return followed;
  } catch (error) {
    // A whole look reports it.
    problemOf(error);
    return undefined;
  }
}

function isInCatalog(file: string, { catalogs }: Snapshot, { files }: Tools): boolean {
  return catalogs.some(
    ({ folder }) =>
      folder && relativeIfInside(files.realPath(folder) ?? folder, file) !== undefined,
  );
}

/** Sources by their locations, and copies by their paths in the workspace. */
function indexOf(resources: Resource[]): Map<string, number> {
  const index = new Map<string, number>();
  const add = (file: string, position: number): unknown =>
    index.set(file, index.has(file) ? -1 : position);
  resources.forEach(({ source, record }, position) => {
    if (source) add(source.main.location, position);
    for (const { location } of source?.companions ?? []) add(location, position);
    for (const file in record?.files) add(file, position);
  });
  return index;
}

function examinedAgain(
  before: Resource,
  { catalogs, lock, problems }: Snapshot,
  tools: Tools,
): Resource | undefined {
  if (!before.source || !standsAlone(before)) return undefined;
  const source = before.origin === 'remote' ? before.source : tools.readAgain(before.source);
  if (preferredName(source) !== preferredName(before.source)) return undefined;
  const { id, installedName, alias, catalog } = before;
  const home = catalogs.find(({ name }) => name === catalog);
  const locked = lock.lock.resources[id];
  const wasUnrunnable = problems.some(({ code }) => code === 'not-executable');
  if (locked && (wasUnrunnable || nonExecutableFiles(locked, tools.reader).length > 0))
    return undefined;
  const after = statusOf(source, { locked, installedName, alias, home, inPlace: false }, tools);
  const isAlike =
    standsAlone(after) &&
    !tools.isBlocked(after) &&
    isInstalled(after) === isInstalled(before) &&
    isPresent(after) === isPresent(before) &&
    isSameList(after.parts.map(targetKey), before.parts.map(targetKey));
  return isAlike ? after : undefined;
}

/** Whether neither a problem of the workspace nor another resource depends on its content. */
function standsAlone(resource: Resource): boolean {
  const { kind, state, record, inPlace, behind, blocked, violation, problems, parts } = resource;
  return (
    kind !== 'hook' &&
    state !== 'conflict' &&
    !(record?.accepted ?? resource.isExtraneous ?? resource.isIdentical) &&
    !inPlace &&
    !(behind ?? blocked ?? violation) &&
    problems.length === 0 &&
    parts.every(({ file, state }) => state !== 'missing' && !file.includes('/chatmodes/'))
  );
}

function withSwap(
  snapshot: Snapshot,
  position: number,
  before: Resource,
  after: Resource,
): Snapshot {
  const cost = isPresent(after) ? costAfterSwap(snapshot.cost, before, after) : snapshot.cost;
  const [old, fresh] = [before.source, after.source];
  const catalogs = snapshot.catalogs.map((each) =>
    old && fresh && old !== fresh && each.name === fresh.catalog
      ? { ...each, resources: each.resources.with(each.resources.indexOf(old), fresh) }
      : each,
  );
  const problems = [
    ...snapshot.problems.filter(({ code }) => code !== 'over-budget'),
    ...budgetProblems(cost, snapshot.settings.contextBudget, 'are'),
  ];
  return {
    ...snapshot,
    catalogs,
    resources: snapshot.resources.with(position, after),
    cost,
    problems,
  };
}
