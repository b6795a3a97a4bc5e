import { addToGroup } from '../collections';
import type { Interruptible } from '../yielding';
import { fillerWords, stopWords } from './commonWords';
import { idShift, summaryBit, weightMask, type TextDocument } from './textDocument';
import type { Thesaurus } from './thesaurus';
import type { Vocabulary } from './vocabulary';
import { WordMatcher, type Alternative } from './wordMatcher';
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

type Use = Required<Alternative> & { term: number };

/** What one pass over the documents has found, by position. */
interface Hits {
  /** A row for each document, with the best weight of each term. */
  weights: Float32Array;
  /** A bit for each term that it has, and for each of those or their hints in its summary. */
  found: Uint32Array;
  inSummary: Uint32Array;
  /** By word id: the terms that it stands for. */
  uses: Map<number, Use[]>;
}

/** Each has a bit in a number. */
export const mostQueryWords = 30;
const fillerFactor = 0.35;
/** For a name that has nothing but the query's words: `go` comes before `go-mcp-server`. */
const nameBonus = 0.7;

/**
 * Ranks documents for a query. It keeps no list of documents for each word, and reads all their
 * entries for each query: that takes a few milliseconds whatever is typed, needs half the memory,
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
    for (const [position, { entries }] of documents.entries()) {
      countWords(entries, counts.anywhere, counts.inSummary);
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
    const hits = this.findAll(terms);
    const rarities = terms.map(
      (term, at) => this.rarityOf(at, hits) * (term.isRequired ? 1 : fillerFactor),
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
      scores[position] = score * (1 + nameBonus * shareOfName(nameIds, hits));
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

  private termsOf(all: string[]): Term[] {
    const words = all.slice(0, mostQueryWords);
    const pairs = words.slice(1).map((_, start) => {
      return { key: phraseKey(words.slice(start, start + 2)), start, end: start + 2 };
    });
    const known = this.thesaurus.phrasesIn(words);
    const phrases = [
      ...known,
      ...pairs.filter(
        ({ start, end }) => !words.slice(start, end).some((word) => stopWords.has(word)),
      ),
    ];
    const some = words.filter((word) => !stopWords.has(word));
    const telling = some.filter((word) => !fillerWords.has(word));
    const [kept, required] = [
      some.length > 0 ? some : words,
      telling.length > 0 ? telling : undefined,
    ];
    const terms = new Map<string, Term>();
    words.forEach((word, at) => {
      if (!kept.includes(word) || terms.has(word)) return;
      const around = ({ start, end }: { start: number; end: number }): boolean =>
        start <= at && at < end;
      const isInName = known.some(around);
      const alternatives = [
        ...this.matcher.alternativesTo(word, { isLast: at === words.length - 1, isInName }),
        ...phrases.filter(around).flatMap(({ key }) => this.matcher.alternativesToPhrase(key)),
      ];
      terms.set(word, {
        alternatives,
        isRequired: !required || required.includes(word) || isInName,
      });
    });
    return [...terms.values()];
  }

  private findAll(terms: Term[]): Hits {
    const { documents, wordCount } = this;
    const isSought = new Uint8Array(wordCount);
    const uses = new Map<number, Use[]>();
    terms.forEach(({ alternatives }, term) => {
      for (const { id, factor, isHint = false, isSummaryOnly = false } of alternatives) {
        addToGroup(uses, id, { id, factor, isHint, isSummaryOnly, term });
        isSought[id] = 1;
      }
    });
    const weights = new Float32Array(documents.length * terms.length);
    const [found, inSummary] = [
      new Uint32Array(documents.length),
      new Uint32Array(documents.length),
    ];
    documents.forEach(({ entries }, position) => {
      let [foundBits, summaryBits] = [0, 0];
      // eslint-disable-next-line @typescript-eslint/prefer-for-of -- an iterator takes twice as long
      for (let at = 0; at < entries.length; at++) {
        const entry = entries[at] ?? 0;
        if (isSought[entry >>> idShift] === 0) continue;
        for (const { term, factor, isHint, isSummaryOnly } of uses.get(entry >>> idShift) ?? []) {
          if (entry & summaryBit) summaryBits |= 1 << term;
          else if (isSummaryOnly) continue;
          if (!isHint) foundBits |= 1 << term;
          const cell = position * terms.length + term;
          weights[cell] = Math.max(weights[cell] ?? 0, factor * (entry & weightMask));
        }
      }
      found[position] = foundBits;
      inSummary[position] = summaryBits;
    });
    return { weights, found, inSummary, uses };
  }

  /** The inverse document frequency of a term, in which a body counts for a tenth of a summary. */
  private rarityOf(term: number, { found, inSummary }: Hits): number {
    let count = 0;
    for (let position = 0; position < found.length; position++) {
      if ((found[position] ?? 0) & (1 << term))
        count += (inSummary[position] ?? 0) & (1 << term) ? 1 : 0.1;
    }
    return Math.log(1 + found.length / (count + 1));
  }
}

/** How much of a name the query accounts for, from 0 to 1. Each term counts for one word. */
function shareOfName(nameIds: number[], { uses }: Hits): number {
  const best: number[] = [];
  for (const id of nameIds)
    for (const { term, factor } of uses.get(id) ?? [])
      best[term] = Math.max(best[term] ?? 0, factor);
  return Math.min(best.reduce((sum, factor) => sum + factor, 0) / (nameIds.length || 1), 1);
}

function countWords(entries: Uint32Array, anywhere: Uint32Array, inSummary: Uint32Array): void {
  for (const entry of entries) {
    const id = entry >>> idShift;
    anywhere[id] = (anywhere[id] ?? 0) + 1;
    if (entry & summaryBit) inSummary[id] = (inSummary[id] ?? 0) + 1;
  }
}
