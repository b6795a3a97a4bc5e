import type { Catalog } from '../../../api/catalogs';
import type { Hat } from '../../../api/hats';
import {
  countStates,
  isInstalled,
  isKept,
  isOutdated,
  isPersonal,
  isPresent,
  isUnsupported,
  needsAttention,
  type Resource,
} from '../../../api/resources';
import { scopes } from '../../../api/scopes';
import { formatNumber, pluralize } from '../../../api/text';

/** Such as `2 of 5`: how many are in the workspace. One that is missing is not. */
export function formatPresentCount(resources: Resource[]): string {
  return `${formatNumber(resources.filter(isPresent).length)} of ${formatNumber(resources.length)}`;
}

/** What Update All would change: resources, and worn hats whose definitions have moved on. */
export function countUpdates(resources: Resource[], hats: Hat[]): number {
  return resources.filter(isOutdated).length + hats.filter(({ change }) => change).length;
}

/** Of one kind, for the Overview. */
export function describeCounts(resources: Resource[]): string {
  const offered = resources.filter((each) => !isPersonal(each));
  return [
    ...(offered.length > 0 ? [`${formatPresentCount(offered)} activated`] : []),
    ...countStates(resources.filter(needsAttention)),
    ...countPersonal(resources),
  ].join(', ');
}

export function describeSize({ status, resources, unreadable }: Catalog): string {
  if (status === 'loading') return 'no resources yet';
  const rest = unreadable.length > 0 ? `, ${formatNumber(unreadable.length)} unreadable` : '';
  return pluralize(resources.length, 'resource') + rest;
}

/** For the status bar. An edited or outdated copy is in use too, so it is among the `active`. */
export function countInUse(resources: Resource[]): {
  active: number;
  attention: number;
  details: string[];
} {
  const installed = resources.filter((each) => isInstalled(each) && !isPersonal(each));
  const active = installed.filter((each) => isPresent(each) && !isUnsupported(each));
  const attention = installed.filter(
    (each) =>
      isUnsupported(each) || (needsAttention(each) && !(each.state === 'modified' && isKept(each))),
  );
  const among = countStates(active.filter(needsAttention));
  const unsupported = installed.filter((each) => isPresent(each) && isUnsupported(each)).length;
  return {
    active: active.length,
    attention: attention.length,
    details: [
      `${formatNumber(active.length)} active from catalogs${among.length > 0 ? ` (${among.join(', ')})` : ''}`,
      ...countStates(installed.filter((each) => !isPresent(each))),
      ...(unsupported > 0 ? [`${formatNumber(unsupported)} not supported`] : []),
      ...countPersonal(resources),
    ],
  };
}

/** Such as `2 in the user scope`, of those that come from catalogs. */
export function countByScope(resources: Resource[]): string[] {
  return scopes.flatMap((scope) => {
    const { length } = resources.filter((each) => each.scope === scope && !isPersonal(each));
    return length > 0 ? `${formatNumber(length)} in the ${scope} scope` : [];
  });
}

function countPersonal(resources: Resource[]): string[] {
  const personal = resources.filter(isPersonal);
  const disabled = countStates(personal.filter(({ state }) => state === 'disabled'));
  const among = disabled.length > 0 ? ` (${disabled.join()})` : '';
  return personal.length > 0 ? [`${formatNumber(personal.length)} personal${among}`] : [];
}
