import { capitalize } from '../../base/text/textFormat';
import type { Interruptible } from '../../base/yielding';
import { kindInfo, type Kind } from '../../catalog/kinds';
import type { Settings } from '../../engine/scope/settings';
import { states, type Resource, type State } from '../../engine/status/resource';
import { groupByKind } from '../../engine/status/resourceCounts';
import { shownState } from '../../engine/status/stateLabels';

export interface ResourceGroup {
  /** Holds no colon, and so is never a resource's id. */
  id: string;
  label: string;
  kind?: Kind;
  state?: State;
  members: Resource[];
}

const settledStates: State[] = ['active', 'disabled', 'inactive'];
/** What needs attention comes first. */
const stateOrder = [...states.filter((each) => !settledStates.includes(each)), ...settledStates];

/** Undefined for the flat grouping. Members keep their order. */
export function groupResources(
  resources: Resource[],
  grouping: Settings['defaultGrouping'],
): ResourceGroup[] | undefined {
  switch (grouping) {
    case 'category':
      return groupByKind(resources).map(([kind, members]) => {
        return { id: `kind/${kind}`, label: kindInfo(kind).heading, kind, members };
      });
    case 'state':
      return stateOrder.flatMap((state) => {
        const members = resources.filter((each) => shownState(each) === state);
        if (members.length === 0) return [];
        return { id: `state/${state}`, label: capitalize(state), state, members };
      });
    case 'repository': {
      const labels = new Map(resources.map(({ catalog, catalogLabel }) => [catalog, catalogLabel]));
      return [...labels].map(([name, label]) => {
        const members = resources.filter(({ catalog }) => catalog === name);
        return { id: `catalog/${name}`, label, members };
      });
    }
    case 'flat':
      return undefined;
  }
}

/** Created on first use, since that takes longer than many commands do. */
let collator: Intl.Collator | undefined;

export function sortByTitleSync<Each extends { title: string }>(resources: Each[]): Each[] {
  const order = (collator ??= new Intl.Collator(undefined, { numeric: true, sensitivity: 'base' }));
  return resources.toSorted((left, right) => order.compare(left.title, right.title));
}

/** Sorts each half and yields in between. The last sort is quick, since it only merges them. */
export function* sortByTitle<Each extends { title: string }>(
  resources: Each[],
): Interruptible<Each[]> {
  if (resources.length <= 1_000) return sortByTitleSync(resources);
  const middle = resources.length >> 1;
  const first = yield* sortByTitle(resources.slice(0, middle));
  yield;
  const second = yield* sortByTitle(resources.slice(middle));
  yield;
  return sortByTitleSync(first.concat(second));
}
