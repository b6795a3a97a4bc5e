import { addToGroup } from '../../../base/collections';
import { wordsOf } from '../../../base/search/words';
import { escapeRegExp } from '../../../base/text/textFormat';
import { listTechnologies, type Technology } from '../technologies';

const longestName = 3;

/** Looks technologies up by their names and by their signs. */
export class TechnologyTable {
  private readonly all = listTechnologies();
  private readonly byName = new Map<string, Technology>();
  private readonly byExtension = new Map<string, Technology[]>();
  /** Those of which a file is a manifest or a configuration. */
  readonly ofFile = lookUpBy(this.all, 'files', '(?:^|/)', '[^/]*');
  readonly ofPackage = lookUpBy(this.all, 'packages', '^', '.*');

  constructor() {
    for (const each of this.all) {
      for (const name of each.names) this.byName.set(wordsOf(name).join(''), each);
      for (const extension of each.extensions) addToGroup(this.byExtension, extension, each);
    }
  }

  named(name: string): Technology | undefined {
    return this.byName.get(name) ?? this.byName.get(wordsOf(name).join(''));
  }

  ofExtension(extension: string): Technology[] {
    return this.byExtension.get(extension) ?? [];
  }

  /** It, and all that it implies. */
  withImplied(technology: Technology): Technology[] {
    const implied = technology.implies.flatMap((name) => this.named(name) ?? []);
    return [technology, ...implied.flatMap((each) => this.withImplied(each))];
  }

  /** Parts words into the technologies that they name and the rest. The longest name wins. */
  readWords(words: string[]): { technologies: Technology[]; rest: string[] } {
    const [technologies, rest]: [Set<Technology>, string[]] = [new Set(), []];
    for (let start = 0; start < words.length;) {
      let length = Math.min(longestName, words.length - start) + 1;
      let found: Technology | undefined;
      while (!found && --length > 0)
        found = this.byName.get(words.slice(start, start + length).join(''));
      if (found) technologies.add(found);
      else rest.push(words[start] ?? '');
      start += length || 1;
    }
    return { technologies: [...technologies], rest };
  }
}

export function extensionOf(file: string): string {
  return /\.(\w+)$/.exec(file)?.[1]?.toLowerCase() ?? '';
}

function lookUpBy(
  all: Technology[],
  key: 'files' | 'packages',
  start: string,
  wildcard: string,
): (text: string) => Technology[] {
  const compile = (patterns: string[]): RegExp => {
    const sources = patterns.map((each) => each.split('*').map(escapeRegExp).join(wildcard));
    return new RegExp(`${start}(?:${sources.join('|')})$`, 'i');
  };
  const rows = all
    .filter((each) => each[key].length > 0)
    .map((each) => ({ each, pattern: compile(each[key]) }));
  // One pattern turns most texts down.
  const any = compile(all.flatMap((each) => each[key]));
  return (text) => {
    if (text.length > 500 || !any.test(text)) return [];
    return rows.filter(({ pattern }) => pattern.test(text)).map(({ each }) => each);
  };
}
