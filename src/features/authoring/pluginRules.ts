import { foldName } from '../../base/paths';
import type { Catalog } from '../../catalog/catalog';
import { jsonData, walkStrings } from '../../lint/lintData';
import { finding, flatMapCapped, quoteRedacted, type Finding } from '../../lint/lintFinding';
import { suggestSpelling } from '../../lint/spelling';
import type { CatalogNames } from './catalogNames';

/** The `dependencies` in a manifest that name no plugin of the catalog. */
export function dependencyFindings(
  text: string,
  { plugins }: Catalog,
  names: CatalogNames,
): Finding[] {
  const declared = new Set(plugins.flatMap(({ plugin }) => plugin.dependencies));
  if (declared.size === 0) return [];
  const known = plugins.map(({ plugin }) => plugin.name);
  const { value, spanOf } = jsonData(text);
  return flatMapCapped(walkStrings(value), ([written, path]) => {
    const keys = path.filter((step) => typeof step === 'string').join('.');
    const name = written.replace(/(?!^)@.*/, '');
    const isDependency = /^(plugins\.)?dependencies(\.name)?$/.test(keys) && declared.has(name);
    if (!isDependency || names.hasPlugin(name)) return [];
    const others = known.filter((each) => foldName(each) !== foldName(name));
    const meant = suggestSpelling(name, others);
    const advice = meant ? `Did you mean ${quoteRedacted(meant)}?` : 'Correct it, or add it.';
    const message = `No plugin ${quoteRedacted(name)} has resources in this catalog, so activation is refused unless another catalog has it. ${advice}`;
    const span = spanOf(path);
    const edit = { ...span, text: JSON.stringify(meant + written.slice(name.length)) };
    const fixes = meant ? [{ title: `Change to ${quoteRedacted(meant)}`, edits: [edit] }] : [];
    return finding('requires-unmatched', span, message, { fixes });
  });
}
