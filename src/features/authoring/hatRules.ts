import { posix } from 'node:path';
import { removeJsonItems, replaceNodeText } from '../../base/json/jsonEdits';
import { foldName } from '../../base/paths';
import type { TextSpan } from '../../base/text/lines';
import { jsonData, walkStrings, type LintData } from '../../lint/lintData';
import {
  catchAsFindings,
  finding,
  flatMapCapped,
  problemToFindings,
  quoteRedacted,
  thisFileLabel,
  type Extras,
  type Finding,
  type LintFix,
} from '../../lint/lintFinding';
import { dataHazards, textHazards } from '../../lint/safety/hazards';
import { suggestSpelling } from '../../lint/spelling';
import { resolveCatalogName } from '../hats/entryMatcher';
import { hatId, type SourcedHat } from '../hats/hat';
import { parseHatEntries, parseHatFile, type HatEntryNode } from '../hats/hatFile';
import { HatResolver, type AvailableResources } from '../hats/hatResolver';

/** Each fix scans the whole list and all resources. Later entries get theirs as these are fixed. */
const maxFixedEntries = 50;

/** A file of hats, with all that its entries and its `extends` can name. */
export interface HatLintScope {
  location: string;
  origin: Pick<SourcedHat, 'source' | 'catalog'>;
  offer: AvailableResources;
  definitions: SourcedHat[];
}

export function hatFileFindings(text: string, scope: HatLintScope): Finding[] {
  const inText = textHazards(text);
  const inData = catchAsFindings(text, () => {
    const data = jsonData(text);
    const { definitions, problems } = parseHatFile(text, thisFileLabel);
    const own = definitions.map((each) => ({ ...each, ...scope.origin, file: scope.location }));
    return [
      ...problems.flatMap((each) => problemToFindings(each, text)),
      ...hatFindings(own, text, data, scope),
      ...dataHazards(data, inText),
    ];
  });
  return [...inText, ...inData];
}

/** A plugin's manifest has been turned into hats already, whose entries are ids. */
export function manifestFindings(
  text: string,
  { location, offer, definitions }: HatLintScope,
): Finding[] {
  const own = definitions.filter(({ file }) => file === location);
  if (own.length === 0) return [];
  const { value, spanOf } = jsonData(text);
  const resolver = new HatResolver(definitions, offer);
  return own.flatMap((definition) =>
    resolver.resolveMembers(definition).unmatched.map((id) => {
      const path = id.slice(id.indexOf(':') + 1);
      const isIt = (written: string): boolean => path.endsWith(written.replace(/^\.\/|\/$/g, ''));
      const [, at = []] =
        [...walkStrings(value)].findLast(([each]) => each.includes('/') && isIt(each)) ?? [];
      const message = `The plugin ${quoteRedacted(definition.name)} lists ${quoteRedacted(path, 200)}, which is not a resource in this catalog. Add it, or correct the path.`;
      return finding('hat-entry-unmatched', spanOf(at), message);
    }),
  );
}

function hatFindings(
  own: SourcedHat[],
  text: string,
  data: LintData,
  scope: HatLintScope,
): Finding[] {
  const taken = new Map<string, SourcedHat>();
  const all = [...scope.definitions.filter(({ file }) => file !== scope.location), ...own];
  const repeated = all.filter((each) => {
    const key = foldName(hatId(each));
    return taken.has(key) || !taken.set(key, each);
  });
  const resolver = new HatResolver([...taken.values()], scope.offer);
  const written = new Map(own.map(({ path }) => [path.join(), [] as HatEntryNode[]]));
  for (const each of parseHatEntries(text)) written.get(each.hat.join())?.push(each);
  let unmatched = 0;
  const fixesOf = (each: HatEntryNode): LintFix[] =>
    ++unmatched > maxFixedEntries ? [] : fixesFor(each, text, scope.offer);

  return flatMapCapped(own, (definition) => {
    const at = (key: string): TextSpan => data.spanOf([...definition.path, key]);
    if (repeated.includes(definition)) {
      const message = `Another hat is named ${quoteRedacted(definition.name)} too, so this one is left out. Rename one.`;
      return finding('duplicate-hat', at('name'), message);
    }
    const entries = written.get(definition.path.join()) ?? [];
    const badParents = resolver.validateExtends(definition).map(({ name, complaint }) => {
      const message = `${complaint} Correct "extends".`;
      return finding('hat-extends', at('extends'), message, uncheckedOverride(name, scope));
    });
    const findingsOf = (each: HatEntryNode): Finding[] =>
      entryFindings(each, fixesOf, definition, resolver, scope);
    return [...badParents, ...flatMapCapped(entries, findingsOf)];
  });
}

function entryFindings(
  written: HatEntryNode,
  fixesOf: (written: HatEntryNode) => LintFix[],
  definition: SourcedHat,
  resolver: HatResolver,
  scope: HatLintScope,
): Finding[] {
  const { entry } = written;
  const { problems } = resolver.resolveMembers({ ...definition, entries: [entry], extends: [] });
  return problems.map(({ code, message }) => {
    if (code !== 'hat-entry-unmatched') return finding('invalid-hat', written, message);
    const unmatched = `${quoteRedacted(entry, 200)} matches no resource. Correct it, or remove it.`;
    return finding(code, written, unmatched, {
      fixes: fixesOf(written),
      ...uncheckedOverride(entry, scope),
    });
  });
}

function fixesFor(
  { entry, node }: HatEntryNode,
  text: string,
  { resources }: AvailableResources,
): LintFix[] {
  const [, prefix = '', rest = ''] = /^(!?(?:[^:]*:)?)(.*)$/s.exec(entry) ?? [];
  const stem = posix.basename(rest).replace(/\..*/, '');
  const names = resources.map((each) => each.name);
  const name = suggestSpelling(stem, names);
  const alike = resources.filter((each) => each.source && each.name === name).slice(0, 3);
  const list = node.parent?.type === 'array' ? node.parent : undefined;
  return [
    ...alike.map(({ path }) => ({
      title: `Change to ${quoteRedacted(prefix + path)}`,
      edits: [replaceNodeText(node, JSON.stringify(prefix + path))],
    })),
    ...(list
      ? [{ title: 'Remove this entry', edits: removeJsonItems(text, list, new Set([node])) }]
      : []),
  ];
}

/** Makes a finding a note if the name may be in another catalog, or in one that was not read. */
function uncheckedOverride(name: string, { offer, origin: place }: HatLintScope): Extras {
  const prefix = /^!?(?:catalog:)?([^:]+):/.exec(name)?.[1];
  const called = prefix && resolveCatalogName(offer.catalogs, prefix);
  const isForeign = place.source === 'catalog' && prefix !== undefined && !called;
  const unread = offer.catalogs.find(
    (each) => (!called || each.name === called) && ['error', 'loading'].includes(each.status),
  );
  if (!isForeign && !unread) return {};
  const message = `${quoteRedacted(name, 200)} could not be checked: it may be in the catalog ${quoteRedacted(unread?.label ?? prefix ?? '')}, which was not read.`;
  return { severity: 'info', message };
}
