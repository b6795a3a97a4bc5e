import { addToGroup } from '../collections';
import { phraseKey, wordsOf } from './words';

/** Names that mean one thing, and the more general things that it is a case of. */
export interface Concept {
  names: string[];
  broader?: string[];
  /** Its names are exact: `java` is not the start of `javascript`. */
  isProperName?: boolean;
  /** Its names are only near in meaning, as `slow` and `performance` are. */
  isLoose?: boolean;
}

export type Relation = 'same' | 'similar' | 'narrower' | 'broader';

const longestPhrase = 4;

/** Says what else a word or a phrase may be called. All its words are `phraseKey`s. */
export class Thesaurus {
  private readonly related = new Map<string, [key: string, Relation][]>();
  private readonly properNames = new Set<string>();
  private readonly phraseStarts = new Set<string>();

  constructor(concepts: Concept[]) {
    const keyOf = (name: string): string => {
      const words = wordsOf(name);
      if (words.length > 1) this.phraseStarts.add(words[0] ?? '');
      return phraseKey(words);
    };
    const groups = concepts.map((each) => ({ ...each, keys: each.names.map(keyOf) }));
    const exact = groups.filter(({ isLoose }) => !isLoose);
    const namesOf = new Map(exact.flatMap(({ keys }) => keys.map((key) => [key, keys])));
    for (const { keys, broader = [], isProperName, isLoose } of groups) {
      const above = broader.map(keyOf).flatMap((key) => namesOf.get(key) ?? key);
      for (const key of keys) {
        if (isProperName) this.properNames.add(key);
        for (const other of keys)
          addToGroup(this.related, key, [other, isLoose ? 'similar' : 'same']);
        for (const other of above) {
          addToGroup(this.related, key, [other, 'broader']);
          addToGroup(this.related, other, [key, 'narrower']);
        }
      }
    }
  }

  relatedTo(key: string): [key: string, Relation][] {
    return this.related.get(key) ?? [];
  }

  isProperName(key: string): boolean {
    return this.properNames.has(key);
  }

  keys(): string[] {
    return [...this.related.keys()];
  }

  /** The known names of several words among these, each with the positions of its words. */
  phrasesIn(words: string[]): { key: string; start: number; end: number }[] {
    const found = [];
    for (let start = 0; start < words.length - 1; start++) {
      if (!this.phraseStarts.has(words[start] ?? '')) continue;
      for (let end = start + 2; end <= Math.min(start + longestPhrase, words.length); end++) {
        const key = phraseKey(words.slice(start, end));
        if (this.related.has(key)) found.push({ key, start, end });
      }
    }
    return found;
  }
}
