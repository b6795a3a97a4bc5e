import { stemmer } from 'stemmer';
import { compoundOf } from './textDocument';
import type { Relation, Thesaurus } from './thesaurus';
import { allowedTypos, countTypos } from './typos';
import type { Vocabulary } from './vocabulary';
import { isUnspaced, singularOf } from './words';

/** A word of the documents that can stand for a word of the query. */
export interface Alternative {
  id: number;
  /** How well, where 1 is the word itself. */
  factor: number;
  /** It does not count in a body, where it would too often mean something else. */
  isSummaryOnly?: boolean;
  /** It adds to the score, but the query's word still counts as missing. */
  isHint?: boolean;
}

/** In how many documents each word is, by its id. */
export interface WordCounts {
  anywhere: Uint32Array;
  inSummary: Uint32Array;
}

interface WordPlace {
  /** It may still be being typed. */
  isLast: boolean;
  /** It is part of a known name, and so no typo. */
  isInName: boolean;
}

const factors = {
  plural: 0.95,
  form: 0.85,
  prefix: 0.45,
  within: 0.35,
  hint: 0.2,
  typo: 0.8,
  phrase: 1.1,
};
const relationFactors: Record<Relation, number> = {
  same: 0.95,
  similar: 0.6,
  narrower: 0.7,
  broader: 0.3,
};
const mostCorrections = 5;
const mostRemembered = 100;

/** Finds the words of some documents that a typed word may mean. */
export class WordMatcher {
  private readonly summaryIds: number[] = [];
  /** Each keystroke repeats all words but the last. */
  private readonly known = new Map<string, Alternative[]>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly thesaurus: Thesaurus,
    private readonly counts: WordCounts,
  ) {
    counts.inSummary.forEach((count, id) => {
      if (count > 0 && !this.wordOf(id).startsWith(compoundOf(''))) this.summaryIds.push(id);
    });
  }

  alternativesTo(word: string, { isLast, isInName }: WordPlace): Alternative[] {
    const key = [word, isLast, isInName].join();
    if (this.known.size >= mostRemembered) this.known.clear();
    const found = this.known.get(key) ?? this.findAlternatives(word, { isLast, isInName });
    this.known.set(key, found);
    return found;
  }

  private findAlternatives(word: string, { isLast, isInName }: WordPlace): Alternative[] {
    const whole = this.wholeWords(word);
    const found = [...whole, ...this.longerWords(word, isLast, whole)];
    if (isInName || !this.mayBeTypo(word, found)) return found;
    const corrected = this.correctionsOf(word).flatMap((each) => this.wholeWords(each));
    return [
      ...found,
      ...corrected.map((each) => ({ ...each, factor: each.factor * factors.typo })),
    ];
  }

  /** For several words of the query that may be one name, given as its key. */
  alternativesToPhrase(key: string): Alternative[] {
    return [...this.spellingsOf(key, { factor: factors.phrase }), ...this.relatedTo(key)];
  }

  /** The word, its other forms, and its other names. */
  private wholeWords(word: string): Alternative[] {
    const key = singularOf(word);
    const found = [
      ...this.lookUp(word, { factor: 1 }),
      ...this.spellingsOf(key, { factor: factors.plural }),
      ...this.relatedTo(key),
    ];
    if (word.length < 4 || this.thesaurus.isProperName(key)) return found;
    const stem = stemOf(word);
    const start = stem.slice(0, -1);
    const forms = new Set<string>();
    for (const id of this.vocabulary.startingLike(word)) {
      const other = this.wordOf(id);
      if (!other.startsWith(start) || !this.counts.anywhere[id] || stemOf(other) !== stem) continue;
      const otherKey = singularOf(other);
      if (otherKey === key || this.thesaurus.isProperName(otherKey)) continue;
      found.push({ id, factor: factors.form });
      forms.add(otherKey);
    }
    // A form has the other names of its plain word, and a longer word's are not its own.
    const plainer = [...forms].filter(({ length }) => length < word.length);
    const related = plainer.flatMap((each) => this.relatedTo(each));
    return [...found, ...related.map((each) => ({ ...each, factor: each.factor * factors.form }))];
  }

  private relatedTo(key: string): Alternative[] {
    return this.thesaurus.relatedTo(key).flatMap(([other, relation]) =>
      this.spellingsOf(other, {
        factor: relationFactors[relation],
        isSummaryOnly: relation !== 'same' || other.length < 3,
        isHint: relation === 'broader',
      }),
    );
  }

  private spellingsOf(key: string, match: Omit<Alternative, 'id'>): Alternative[] {
    const plurals = key.length < 3 ? [] : [`${key}s`, key.replace(/y$/, 'ies')];
    return [...new Set([key, compoundOf(key), ...plurals])].flatMap((each) =>
      this.lookUp(each, match),
    );
  }

  private lookUp(word: string, match: Omit<Alternative, 'id'>): Alternative[] {
    const id = this.vocabulary.idOf(word);
    return id !== undefined && this.counts.anywhere[id] ? [{ id, ...match }] : [];
  }

  /** Words that begin with it or hold it. */
  private longerWords(word: string, isLast: boolean, whole: Alternative[]): Alternative[] {
    const isHint = this.thesaurus.isProperName(singularOf(word));
    const isWord = whole.length > 0;
    if (!isLast && isWord && word.length < 4 && !isUnspaced(word)) return [];
    const mayBeWithin = word.length > 2 || isUnspaced(word);
    const found: Alternative[] = [];
    for (const id of this.summaryIds) {
      const at = this.wordOf(id).indexOf(word);
      if (at < 0 || (at > 0 && !mayBeWithin)) continue;
      const factor = isHint ? factors.hint : at === 0 ? factors.prefix : factors.within;
      found.push({ id, factor, isHint, isSummaryOnly: isWord || word.length < 3 });
    }
    if (isWord || word.length < 3) return found;
    for (const id of this.vocabulary.startingLike(word)) {
      if (this.counts.anywhere[id] && this.wordOf(id).startsWith(word))
        found.push({ id, factor: factors.prefix, isHint });
    }
    return found;
  }

  /** No summary has it, and so few bodies that it may be misspelt there too. */
  private mayBeTypo(word: string, found: Alternative[]): boolean {
    if (allowedTypos(word) === 0 || word.length > 40 || /^\d+$/.test(word)) return false;
    if (this.thesaurus.relatedTo(singularOf(word)).length > 0) return false;
    const { inSummary, anywhere } = this.counts;
    if (found.some(({ id }) => inSummary[id])) return false;
    const uses = found.reduce((sum, { id }) => sum + (anywhere[id] ?? 0), 0);
    return uses === 0 || (uses <= 2 && word.length > 6);
  }

  /** The nearest words, and of those the most used. The words of bodies are the last resort. */
  private correctionsOf(word: string): string[] {
    const most = allowedTypos(word);
    const nearest = (candidates: string[]): string[] => {
      const near: { other: string; typos: number }[] = [];
      for (const other of candidates) {
        if (!startsAlike(word, other)) continue;
        const asPrefix = countTypos(word, other, most, { asPrefix: true });
        if (asPrefix > most) continue;
        const asWhole = countTypos(word, other, most);
        // Two typos in the mere beginning of a long word would match almost anything.
        const isTooLoose = asPrefix > 1 && other.length > word.length + 1;
        const typos = isTooLoose ? asWhole : Math.min(asWhole, asPrefix + 0.5);
        if (typos <= most + 0.5) near.push({ other, typos });
      }
      const least = near.reduce((sofar, { typos }) => Math.min(sofar, typos), Infinity);
      const uses = (other: string): number =>
        this.counts.anywhere[this.vocabulary.idOf(other) ?? -1] ?? 0;
      return near
        .filter(({ typos }) => Math.floor(typos) === Math.floor(least))
        .sort((a, b) => a.typos - b.typos || uses(b.other) - uses(a.other))
        .slice(0, mostCorrections)
        .map(({ other }) => other);
    };
    const wordsOf = (ids: number[]): string[] => ids.map((id) => this.wordOf(id));
    const inSummaries = nearest(wordsOf(this.summaryIds).concat(this.thesaurus.keys()));
    if (inSummaries.length > 0) return inSummaries;
    return nearest(
      wordsOf(this.vocabulary.startingLike(word).filter((id) => this.counts.anywhere[id])),
    );
  }

  private wordOf(id: number): string {
    return this.vocabulary.words[id] ?? '';
  }
}

/** British and American spellings get one stem. */
function stemOf(word: string): string {
  return stemmer(
    word.replace(/(?<=.{3}[iy])s(?=e[drs]?$|ing$|ation)/, 'z').replace(/(?<=.{3})our(?=s?$)/, 'or'),
  );
}

/** True after any one typo. It spares counting them for most words. */
function startsAlike(typed: string, word: string): boolean {
  return (
    (typed[0] === word[0] ||
      typed[1] === word[1] ||
      typed[1] === word[0] ||
      typed[0] === word[1]) &&
    word.length >= typed.length - 2
  );
}
