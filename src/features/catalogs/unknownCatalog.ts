import { ContextShareError } from '../../base/problem';
import { didYouMean } from '../../base/similarNames';
import { formatList } from '../../base/text/textFormat';

export function unknownCatalogError(
  written: string,
  catalogs: { name: string }[],
): ContextShareError {
  const names = catalogs.map(({ name }) => name);
  const quoted = names.map((name) => `"${name}"`);
  const advice = didYouMean(written, names) ?? `Use one of ${formatList(quoted, 8)}.`;
  return new ContextShareError('unknown-catalog', `No catalog is named "${written}". ${advice}`);
}
