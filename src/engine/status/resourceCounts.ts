import { pluralize } from '../../base/text/textFormat';
import { kindInfo, kinds, type Kind } from '../../catalog/kinds';
import { states, type Resource, type State } from './resource';
import { shownState } from './stateLabels';

export function needsAttention({ state }: Pick<Resource, 'state'>): boolean {
  return state !== 'active' && state !== 'inactive' && state !== 'disabled';
}

/** For a plan's label: one resource by its title, several by their number. */
export function describeResources(resources: { title: string }[]): string {
  const [first] = resources;
  if (first && resources.length === 1) return `"${first.title}"`;
  return pluralize(resources.length, 'resource');
}

/** Such as `3 active`, `1 modified`. */
export function countStates(resources: Resource[]): string[] {
  const counts = new Map<State, number>();
  for (const state of resources.map(shownState)) counts.set(state, (counts.get(state) ?? 0) + 1);
  return states
    .filter((state) => counts.has(state))
    .map((state) => pluralize(counts.get(state) ?? 0, state, state));
}

/** Such as `2 agents`, `1 MCP server`. */
export function countKinds(things: { kind: Kind }[]): string[] {
  return groupByKind(things).map(([kind, all]) => pluralize(all.length, kindInfo(kind).noun));
}

/** The kinds that occur, in their usual order. */
export function groupByKind<Thing extends { kind: Kind }>(things: Thing[]): [Kind, Thing[]][] {
  const groups = new Map(kinds.map((kind): [Kind, Thing[]] => [kind, []]));
  for (const thing of things) groups.get(thing.kind)?.push(thing);
  return [...groups].filter(([, members]) => members.length > 0);
}
