import { idShift, weightMask, type TextDocument } from './textDocument';
import type { Alternative } from './wordMatcher';

/* The inner loops of a search. They use typed arrays alone, since they run for millions of entries. */

const [countsInSummary, countsInBody, countsAsFound] = [1, 2, 4];

/** Which terms of a query each document has, and with what weight. */
export class TermHits {
  /** A row for each document, with the best weight of each term. */
  readonly weights: Float32Array;
  /** For each document, a bit for each term that it has. */
  readonly found: Uint32Array;
  /** The same for its summary alone, hints included. */
  readonly inSummary: Uint32Array;

  /** By word id: where it counts, and its last use. Each use names the one before, and 0 ends them. */
  private readonly places: Uint8Array;
  private readonly lastUse: Uint32Array;
  private readonly uses: {
    before: Uint32Array;
    term: Uint8Array;
    factor: Float32Array;
    flags: Uint8Array;
  };
  private readonly bestFactors: Float32Array;
  private readonly readsBodies: boolean;

  /** `terms` has the alternatives to each word of the query. */
  constructor(terms: Alternative[][], documents: TextDocument[], wordCount: number) {
    const count = terms.reduce((sum, { length }) => sum + length, 1);
    this.places = new Uint8Array(wordCount);
    this.lastUse = new Uint32Array(wordCount);
    this.uses = {
      before: new Uint32Array(count),
      term: new Uint8Array(count),
      factor: new Float32Array(count),
      flags: new Uint8Array(count),
    };
    let use = 0;
    terms.forEach((alternatives, term) => {
      for (const each of alternatives) this.addUse(++use, term, each);
    });
    this.readsBodies = this.uses.flags.some((flag) => flag & countsInBody);
    this.bestFactors = new Float32Array(terms.length);
    this.weights = new Float32Array(documents.length * terms.length);
    this.found = new Uint32Array(documents.length);
    this.inSummary = new Uint32Array(documents.length);
    documents.forEach((document, position) => this.scan(document, position));
  }

  /** The inverse document frequency of a term, in which a body counts for a tenth of a summary. */
  rarityOf(term: number): number {
    const { found, inSummary } = this;
    const bit = 1 << term;
    let count = 0;
    for (let position = 0; position < found.length; position++) {
      if ((found[position] ?? 0) & bit) count += (inSummary[position] ?? 0) & bit ? 1 : 0.1;
    }
    return Math.log(1 + found.length / (count + 1));
  }

  /** How much of a name the query accounts for, from 0 to 1. Each term counts for one word. */
  shareOfName(nameIds: number[]): number {
    const { before, term, factor } = this.uses;
    const best = this.bestFactors;
    let sum = 0;
    for (const id of nameIds) {
      for (let use = this.lastUse[id] ?? 0; use > 0; use = before[use] ?? 0) {
        const at = term[use] ?? 0;
        const gain = (factor[use] ?? 0) - (best[at] ?? 0);
        if (gain <= 0) continue;
        sum += gain;
        best[at] = factor[use] ?? 0;
      }
    }
    if (sum === 0) return 0;
    best.fill(0);
    return Math.min(sum / nameIds.length, 1);
  }

  private addUse(
    use: number,
    term: number,
    { id, factor, isHint, isSummaryOnly }: Alternative,
  ): void {
    const { uses, lastUse, places } = this;
    const where = countsInSummary | (isSummaryOnly ? 0 : countsInBody);
    uses.before[use] = lastUse[id] ?? 0;
    uses.term[use] = term;
    uses.factor[use] = factor;
    uses.flags[use] = where | (isHint ? 0 : countsAsFound);
    lastUse[id] = use;
    places[id] = (places[id] ?? 0) | where;
  }

  private scan({ entries, summaryLength }: TextDocument, position: number): void {
    const { places } = this;
    const end = this.readsBodies ? entries.length : summaryLength;
    for (let at = 0; at < end; at++) {
      const place = places[(entries[at] as number) >>> idShift];
      if (place === 0) continue;
      if (at < summaryLength) this.count(entries[at] as number, countsInSummary, position);
      else if (place !== countsInSummary) this.count(entries[at] as number, countsInBody, position);
    }
  }

  private count(entry: number, place: number, position: number): void {
    const { weights, found, inSummary } = this;
    const { before, term, factor, flags } = this.uses;
    const row = position * this.bestFactors.length;
    for (let use = this.lastUse[entry >>> idShift] ?? 0; use > 0; use = before[use] ?? 0) {
      const flag = flags[use] ?? 0;
      if ((flag & place) === 0) continue;
      const column = term[use] ?? 0;
      if (place === countsInSummary)
        inSummary[position] = (inSummary[position] ?? 0) | (1 << column);
      if (flag & countsAsFound) found[position] = (found[position] ?? 0) | (1 << column);
      const weight = (factor[use] ?? 0) * (entry & weightMask);
      if (weight > (weights[row + column] ?? 0)) weights[row + column] = weight;
    }
  }
}
