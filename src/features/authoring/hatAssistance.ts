import { getLocation } from 'jsonc-parser';
import type { TextSpan } from '../../base/text/lines';
import { capitalize, pluralize } from '../../base/text/textFormat';
import { kindInfo } from '../../catalog/kinds';
import { isPersonal, type Resource } from '../../engine/status/resource';
import { applySuppressions } from '../../lint/suppressions';
import { findHatsByName, hatId, type SourcedHat } from '../hats/hat';
import { legacyKindKeys, qualifyHatEntry } from '../hats/hatFile';
import { HatResolver } from '../hats/hatResolver';
import type { CompletionSuggestion, FileAssistance, HoverInfo } from './fileAssistance';
import { hatFileFindings, type HatLintScope } from './hatRules';

const mostListed = 10;

/** The text in a list of a hat, even while the file does not parse. */
interface EntrySpan extends TextSpan {
  key: string;
  written: string;
}

export class HatAssistance implements FileAssistance {
  private readonly resolver: HatResolver;

  constructor(private readonly scope: HatLintScope) {
    this.resolver = new HatResolver(scope.definitions, scope.offer);
  }

  readonly findings: FileAssistance['findings'] = (text) =>
    applySuppressions(hatFileFindings(text, this.scope), text);

  readonly suggestions: FileAssistance['suggestions'] = (text, offset) => {
    const entry = entrySpanAt(text, offset);
    if (!entry) return [];
    const { start, end, key, written } = entry;
    const { definitions, offer } = this.scope;
    const suggestion = (label: string, detail: string, about: string): CompletionSuggestion => {
      return { start, end, label, text: JSON.stringify(label), type: 'resource', detail, about };
    };
    if (key === 'extends') {
      return definitions.map((hat) => {
        const label = findHatsByName(definitions, hat.name).length > 1 ? hatId(hat) : hat.name;
        return suggestion(label, 'Hat', hat.description);
      });
    }
    const kind = legacyKindKeys.get(key);
    const sign = written.startsWith('!') ? '!' : '';
    return offer.resources
      .filter((each) => each.source && !isPersonal(each) && (kind ?? each.kind) === each.kind)
      .map((each) => {
        // A path is what teammates can read; an id is needed where that would mean a namesake.
        const isPlain = this.matches(each.path).every(({ id }) => id === each.id);
        const label = sign + (isPlain ? each.path : each.id);
        return suggestion(label, captionOf(each), each.description);
      });
  };

  readonly explanation: FileAssistance['explanation'] = (text, offset) => {
    const entry = entrySpanAt(text, offset);
    if (!entry?.written) return undefined;
    const { start, end, key, written } = entry;
    const kind = legacyKindKeys.get(key);
    const found =
      key === 'extends'
        ? this.explainParent(written)
        : this.explainEntry(kind ? qualifyHatEntry(kind, written) : written);
    return found && { start, end, ...found };
  };

  private explainEntry(entry: string): Omit<HoverInfo, keyof TextSpan> | undefined {
    const resources = this.matches(entry.replace(/^!/, ''));
    const [first] = resources;
    if (!first) return undefined;
    const verb = entry.startsWith('!') ? 'Excludes' : 'Matches';
    const lines =
      resources.length === 1
        ? [`${captionOf(first)} (${first.id})`, first.description]
        : [
            `${verb} ${pluralize(resources.length, 'resource')}:`,
            ...resources.slice(0, mostListed).map(({ id }) => id),
            resources.length > mostListed ? `and ${resources.length - mostListed} more` : '',
          ];
    // A remote catalog's files lie in our cache, which is nobody's to edit.
    const targets = resources.flatMap(({ source }) =>
      source && !source.main.cached ? { file: source.main.location } : [],
    );
    return { lines: lines.filter(Boolean), targets };
  }

  private explainParent(name: string): Omit<HoverInfo, keyof TextSpan> | undefined {
    const [parent] = this.resolver.findParents(name, this.hatWith([]));
    if (!parent) return undefined;
    const { size } = this.resolver.resolveMembers(parent).resources;
    const isRemote = this.scope.offer.catalogs.some(
      ({ name: catalog, address }) => address && catalog === parent.catalog,
    );
    const heading = `Hat "${parent.name}": ${pluralize(size, 'resource')}`;
    return {
      lines: [heading, parent.description].filter(Boolean),
      targets: isRemote ? [] : [{ file: parent.file, line: parent.line }],
    };
  }

  private matches(entry: string): Resource[] {
    return [...this.resolver.resolveMembers(this.hatWith([entry])).resources];
  }

  private hatWith(entries: string[]): SourcedHat {
    const { origin: place, location: file } = this.scope;
    const blank = { name: '', description: '', extends: [], catalogs: [], path: [], problems: [] };
    return { ...place, ...blank, file, entries };
  }
}

function entrySpanAt(text: string, offset: number): EntrySpan | undefined {
  const { path, previousNode: node, isAtPropertyKey } = getLocation(text, offset);
  const key = path.findLast((step) => typeof step === 'string') ?? '';
  if (isAtPropertyKey || !['resources', 'extends', ...legacyKindKeys.keys()].includes(key))
    return undefined;
  const end = node ? node.offset + node.length : 0;
  if (node?.type === 'string' && offset <= end)
    return { key, written: String(node.value).trim(), start: node.offset, end };
  const isInList = typeof path.at(-1) === 'number' && !node;
  return isInList ? { key, written: '', start: offset, end: offset } : undefined;
}

function captionOf({ kind, title }: Resource): string {
  return `${capitalize(kindInfo(kind).noun)} "${title}"`;
}
