import { pluralize } from '../../base/text/textFormat';

/** What every host says after a check that found nothing. */
export function describeCleanCheck(checked: number, { outdated = false } = {}): string {
  const matching = pluralize(checked, 'resource matches', 'resources match');
  return `${matching} the lock${outdated ? ' and the catalogs' : ''}.`;
}
