import { filterOrAll } from '../collections';
import type { Interruptible } from '../yielding';
import { fillerWords, stopWords } from './commonWords';
import { TermHits } from './termHits';
import { idShift, type TextDocument } from './textDocument';
import type { Thesaurus } from './thesaurus';
import type { Vocabulary } from './vocabulary';
import { WordMatcher, type Alternative, type WordCounts } from './wordMatcher';
import { phraseKey, wordsOf } from './words';

export interface Ranking {
  /** Of the documents, the best first. */
  positions: number[];
  /** How many of the first have every meaningful word. */
  fullMatches: number;
}

/** A word of the query. */
interface Term {
  alternatives: Alternative[];
  isRequired: boolean;
}

/** Each has a bit in a number. */
export const mostQueryWords = 30;
const fillerFactor = 0.35;
/** For a name that has nothing but the query's words: `go` comes before `go-mcp-server`. */
const nameBonus = 0.7;

/**
 * Ranks documents for a query. It keeps no list of documents for each word, and reads all their
 * entries for each query: that takes about as long whatever is typed, needs no second copy of them,
 * and lets an unchanged document be used again as it is.
 */
export class TextIndex {
  private constructor(
    private readonly documents: TextDocument[],
    private readonly matcher: WordMatcher,
    private readonly thesaurus: Thesaurus,
    private readonly wordCount: number,
  ) {}

  static *of(
    documents: TextDocument[],
    vocabulary: Vocabulary,
    thesaurus: Thesaurus,
  ): Interruptible<TextIndex> {
    const { length } = vocabulary.words;
    const counts = { anywhere: new Uint32Array(length), inSummary: new Uint32Array(length) };
    for (const [position, document] of documents.entries()) {
      countWords(document, counts);
      if (position % 100 === 0) yield;
    }
    return new TextIndex(
      documents,
      new WordMatcher(vocabulary, thesaurus, counts),
      thesaurus,
      length,
    );
  }

  /** Exact names come first, then full matches, then partial ones. Ties keep the documents' order. */
  search(query: string, passes: (position: number) => boolean): Ranking {
    const words = wordsOf(query);
    const terms = this.termsOf(words);
    const hits = new TermHits(
      terms.map(({ alternatives }) => alternatives),
      this.documents,
      this.wordCount,
    );
    const rarities = terms.map(
      (term, at) => hits.rarityOf(at) * (term.isRequired ? 1 : fillerFactor),
    );
    const required = terms.reduce(
      (bits, { isRequired }, at) => bits | (Number(isRequired) << at),
      0,
    );
    const spelling = words.join(' ');
    const scores = new Float32Array(this.documents.length);
    const [named, full, partial, faint]: [number[], number[], number[], number[]] = [
      [],
      [],
      [],
      [],
    ];
    this.documents.forEach(({ nameIds, spellings }, position) => {
      const found = (hits.found[position] ?? 0) & required;
      const inSummary = (hits.inSummary[position] ?? 0) & required;
      if ((found | inSummary) === 0 || !passes(position)) return;
      let score = 0;
      for (let at = 0; at < terms.length; at++)
        score += (hits.weights[position * terms.length + at] ?? 0) * (rarities[at] ?? 0);
      scores[position] = score * (1 + nameBonus * hits.shareOfName(nameIds));
      if (spellings.includes(spelling)) named.push(position);
      else if (found === required) full.push(position);
      else (inSummary ? partial : faint).push(position);
    });
    // Nearly every body has some word of a question, so those count only if nothing else does.
    const tiers =
      named.length + full.length + partial.length > 0 ? [named, full, partial] : [faint];
    const byScore = (a: number, b: number): number => (scores[b] ?? 0) - (scores[a] ?? 0);
    return {
      positions: tiers.flatMap((tier) => tier.sort(byScore)),
      fullMatches: named.length + full.length,
    };
  }

  private termsOf(words: string[]): Term[] {
    const kept = searchedWords(words).slice(0, mostQueryWords);
    const isAllFiller = kept.every((word) => fillerWords.has(word));
    const names = this.thesaurus.phrasesIn(words);
    return kept.map((word) => {
      const at = words.indexOf(word);
      const inNames = names.filter(({ start, end }) => start <= at && at < end);
      // `spring boot` also finds `springboot`.
      const pairs = [words.slice(Math.max(at - 1, 0), at + 1), words.slice(at, at + 2)].filter(
        (pair) => pair.length === 2 && !pair.some((each) => stopWords.has(each)),
      );
      const phrases = new Set([...inNames.map(({ key }) => key), ...pairs.map(phraseKey)]);
      const isInName = inNames.length > 0;
      return {
        alternatives: this.matcher
          .alternativesTo(word, { isLast: at === words.length - 1, isInName })
          .concat([...phrases].flatMap((key) => this.matcher.alternativesToPhrase(key))),
        isRequired: isAllFiller || isInName || !fillerWords.has(word),
      };
    });
  }
}

/** Each once, and without the stop words unless there are no others. */
export function searchedWords(words: string[]): string[] {
  return [...new Set(filterOrAll(words, (word) => !stopWords.has(word)))];
}

function countWords(
  { entries, summaryLength }: TextDocument,
  { anywhere, inSummary }: WordCounts,
): void {
  for (let at = 0; at < entries.length; at++) {
    const id = (entries[at] ?? 0) >>> idShift;
    anywhere[id] = (anywhere[id] ?? 0) + 1;
    if (at < summaryLength) inSummary[id] = (inSummary[id] ?? 0) + 1;
  }
}
