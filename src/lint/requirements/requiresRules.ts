import { asList, asText } from '../../base/jsonValues';
import type { TextSpan } from '../../base/text/lines';
import { formatList } from '../../base/text/textFormat';
import type { CatalogResource } from '../../catalog/catalog';
import { kindInfo } from '../../catalog/kinds';
import {
  finding,
  flatMapCapped,
  quoteRedacted,
  type Finding,
  type RequirementNames,
} from '../lintFinding';
import type { Referral } from '../referenceRules';
import { keyLineOf, type Declarations } from './declarations';
import { addEntry, replaceEntry, requiresEntries } from './requiresList';

/** Each look-up scans the catalog, and no real list is this long. */
const mostChecked = 200;

export function requiresFindings(
  declarations: Declarations,
  resource: CatalogResource,
  names: RequirementNames,
): Finding[] {
  const keyLine = keyLineOf(declarations, 'requires');
  const found = requiresEntries(declarations)
    .slice(0, mostChecked)
    .flatMap(({ name, span }) => {
      const { matches, isResolved } = names.lookUp(name, resource);
      if (isResolved) return [];
      const options = matches[0] ? matches.map((each) => names.nameOf(each)) : names.nearTo(name);
      const fixes = options.slice(0, 5).flatMap((option) => {
        const title = `Change to ${quoteRedacted(option, 200)}`;
        return span ? { title, edits: [replaceEntry(declarations.text, span, option)] } : [];
      });
      const at = span ?? keyLine;
      return {
        ...(matches[0] ? ambiguous(name, at, options) : unmatched(name, at, options)),
        fixes,
      };
    });
  if (asList(declarations.values.requires).every(asText)) return found;
  const message =
    '"requires" takes a list of names as text, such as ["skill/changelog"]. Anything else in it is ignored; correct it.';
  return [finding('invalid-requires', keyLine, message), ...found];
}

/**
 * Suggests declaring each resource that a text refers to, once. `declarations` are those of the
 * main file, and a fix is offered only in that file.
 */
export function undeclaredFindings(
  referrals: Referral[],
  declarations: Declarations | undefined,
  resource: CatalogResource,
  names: RequirementNames,
): Finding[] {
  if (referrals.length === 0) return [];
  const requires = (declarations ?? resource.requirements)?.requires?.slice(0, mostChecked);
  const settled = names.requiredIds({ ...resource, requirements: { requires } });
  return flatMapCapped(referrals, ({ target, ...span }) => {
    if (settled.has(target.id)) return [];
    settled.add(target.id);
    const name = names.nameOf(target);
    const edit = declarations && addEntry(declarations, name);
    const where = declarations ? '' : ` in ${resource.main.path}`;
    const message = `This refers to the ${kindInfo(target.kind).noun} ${quoteRedacted(target.name)}, which is not installed with it automatically. If it is needed, add ${quoteRedacted(name, 200)} to "requires"${where}.`;
    const fixes = edit && [
      { title: `Add ${quoteRedacted(name, 200)} to "requires"`, edits: [edit] },
    ];
    return finding('requires-undeclared', span, message, { fixes });
  });
}

function ambiguous(name: string, span: TextSpan, options: string[]): Finding {
  const meant = formatList(options.map((each) => quoteRedacted(each, 200)));
  const message = `${quoteRedacted(name, 200)} could mean ${meant}, so activation may be refused. Name one of them.`;
  return finding('requires-ambiguous', span, message);
}

function unmatched(name: string, span: TextSpan, [near]: string[]): Finding {
  const catalog = /^([^:/]+):/.exec(name)?.[1];
  if (catalog !== undefined && near === undefined) {
    const message = `${quoteRedacted(name, 200)} could not be checked: it may be in the catalog ${quoteRedacted(catalog)}, which was not read.`;
    return finding('requires-unmatched', span, message, { severity: 'info' });
  }
  const advice =
    near === undefined ? 'Correct it, or add it.' : `Did you mean ${quoteRedacted(near, 200)}?`;
  const message = `${quoteRedacted(name, 200)} matches no resource of this catalog, so activation is refused unless another catalog has it. ${advice}`;
  return finding('requires-unmatched', span, message);
}
