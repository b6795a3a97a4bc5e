import MiniSearch, { type SearchOptions } from 'minisearch';
import { foldName } from './paths';
import { escapeRegExp } from './text/textFormat';

interface Searchable {
  id: string;
  name: string;
  title: string;
  description?: string;
  source?: { tags: string[] };
}

const boost = { name: 6, title: 4, tags: 3, description: 1 };

/** Finds knowledge artifacts by name, description and tags, the best first. Resources have `TextIndex`. */
export class SearchIndex<Each extends Searchable> {
  private readonly vocabulary = new Set<string>();
  private readonly index = new MiniSearch({
    fields: Object.keys(boost),
    tokenize: termsOf,
    processTerm: (term) => {
      this.vocabulary.add(foldName(term));
      return foldName(term);
    },
    searchOptions: { boost, prefix: true, combineWith: 'AND', processTerm: foldName },
  });

  constructor(private readonly entries: Each[]) {
    this.index.addAll(
      entries.map(({ name, title, description, source }, id) => {
        return { id, name, title, description, tags: source?.tags.join(' ') };
      }),
    );
  }

  /** Every word must be found. One that occurs nowhere as it is typed is taken for a typo. */
  search(query: string): Each[] {
    const words = foldName(query).split(/\s+/).filter(Boolean);
    if (words.length === 0) return this.entries;
    const scores = intersectScores(words.map((word) => this.scoresFor(word)));
    const whole = words.join(' ');
    return this.entries
      .flatMap((entry, position) => {
        const score = scores.get(position);
        if (score === undefined) return [];
        const isNamed = [entry.name.replace(/[-_]/g, ' '), entry.name, entry.title]
          .map(foldName)
          .includes(whole);
        return { entry, score, isNamed };
      })
      .sort((a, b) => Number(b.isNamed) - Number(a.isNamed) || b.score - a.score)
      .map(({ entry }) => entry);
  }

  /** For a question in whole sentences: whatever has any of the words, those with most first. */
  searchAny(words: string[]): Each[] {
    return this.index
      .search(words.join(' '), { combineWith: 'OR' })
      .flatMap(({ id }) => this.entries[Number(id)] ?? []);
  }

  /** The scores for one word, by the entry's index. */
  private scoresFor(word: string): Map<number, number> {
    const ranked = (query: string, options?: SearchOptions): [number, number][] =>
      this.index.search(query, options).map(({ id, score }) => [Number(id), score]);
    // Within a word or a path, and in scripts that are written without spaces.
    const within = this.entries.flatMap(
      ({ id, title, description, source }, position): [number, number][] => {
        const text = [id, title, description, ...(source?.tags ?? [])].join('\n');
        return foldName(text).includes(word) ? [[position, 0]] : [];
      },
    );
    const exact = new Map([...within, ...ranked(word)]);
    if (exact.size > 0) return exact;

    // Names are hyphenated, and the typo is in only one of their parts.
    const terms = termsOf(word);
    if (terms.length > 0 && terms[0] !== word)
      return intersectScores(terms.map((each) => this.scoresFor(each)));
    if (word.length < 4 || word.length > 40) return exact;
    const pattern = withOneTypo(word);
    const near = [...this.vocabulary].filter((term) => pattern.test(term));
    if (near.length > 0)
      return new Map(ranked(near.join(' '), { combineWith: 'OR', prefix: false }));
    return new Map(ranked(word, { fuzzy: (term) => term.length > 5 && 2 }));
  }
}

function termsOf(text: string): string[] {
  return text.split(/[^\p{L}\p{M}\p{N}#+]+/u).filter(Boolean);
}

/** The positions that are in all the maps, each with the sum of its scores. */
function intersectScores(scores: Map<number, number>[]): Map<number, number> {
  const shared = [...(scores[0]?.keys() ?? [])].filter((at) =>
    scores.every((each) => each.has(at)),
  );
  return new Map(
    shared.map((at) => [at, scores.reduce((sum, each) => sum + (each.get(at) ?? 0), 0)]),
  );
}

/**
 * Matches words that begin like this one, but for one wrong, missing, extra or swapped letter. The
 * index can find a beginning or a typo, but not both: `reveiw` would miss `reviewer`.
 */
function withOneTypo(word: string): RegExp {
  const letters = [...word].map(escapeRegExp);
  const spellings = letters.flatMap((letter, at) => {
    const [before, after] = [letters.slice(0, at).join(''), letters.slice(at + 1)];
    return [
      `${before}.?${after.join('')}`,
      `${before}.${letter}${after.join('')}`,
      `${before}${after[0] ?? ''}${letter}${after.slice(1).join('')}`,
    ];
  });
  return new RegExp(`^(?:${spellings.join('|')})`, 'u');
}
