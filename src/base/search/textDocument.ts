import { roleWords, stopWords } from './commonWords';
import type { Thesaurus } from './thesaurus';
import type { Vocabulary } from './vocabulary';
import { nameWordsOf, phraseKey, wordsOf } from './words';

/** All but the body make up the summary. */
export interface TextFields {
  name: string;
  title: string;
  tags: string;
  description: string;
  path: string;
  body: string;
}

export interface TextDocument {
  /** One for each distinct word: its id, then 7 bits of weight. Those of the summary come first. */
  entries: Uint32Array;
  summaryLength: number;
  /** The words of its name that say what it is about. */
  nameIds: number[];
  /** Its name, title and path, each as the words of a query that spells it out. */
  spellings: string[];
}

export const idShift = 7;
export const weightMask = 0x7f;

/** A body's word approaches its weight as it is repeated, so it never outweighs a description's. */
const weights = { name: 80, title: 64, tags: 56, description: 40, path: 24, body: 30 };
/** Bodies may not fill the vocabulary, so that names always find room. */
const mostWords = { body: 500_000, summary: 2_000_000 };
const longestWord = 40;
const longestField = 2_000;

/** By word id, and all zero between documents. A map for each document takes twice as long. */
let bodyCounts = new Uint16Array();

export function toDocument(
  fields: TextFields,
  vocabulary: Vocabulary,
  thesaurus: Thesaurus,
): TextDocument {
  const inSummary = new Map<number, number>();
  const idsOf = (words: string[]): number[] =>
    words.flatMap((word) => vocabulary.add(word, mostWords.summary) ?? []);
  for (const field of ['name', 'title', 'tags', 'description', 'path'] as const) {
    const text = fields[field].slice(0, longestField);
    const words = wordsOf(text);
    const isName = field === 'name' || field === 'title';
    const parts = isName ? nameWordsOf(text) : words;
    const phrases = thesaurus.phrasesIn(parts).map(({ key }) => key);
    // `power-bi` is also found as `powerbi`.
    const pairs = isName ? parts.slice(1).map((_, at) => phraseKey(parts.slice(at, at + 2))) : [];
    // One word says less of a long description than of a short one.
    const weight = weights[field] * (field === 'description' && words.length > 30 ? 0.85 : 1);
    const compounds = [...phrases, ...pairs].map(compoundOf);
    for (const id of new Set(idsOf([...words, ...(isName ? parts : []), ...compounds]))) {
      const earlier = inSummary.get(id);
      // A title and a path mostly repeat the name, which is no further evidence.
      if (earlier === undefined) inSummary.set(id, weight);
      else if (field === 'description' || field === 'tags') inSummary.set(id, earlier + weight / 4);
    }
  }

  const bodyWeight = (count = 0): number => (weights.body * count) / (count + 3);
  const entries: number[] = [];
  const inBody = countInBody(fields.body, vocabulary);
  for (const [id, weight] of inSummary) {
    const total = Math.min(weight + bodyWeight(bodyCounts[id]) / 2, weightMask);
    entries.push((id << idShift) | total);
  }
  for (const id of inBody) {
    if (!inSummary.has(id)) entries.push((id << idShift) | bodyWeight(bodyCounts[id]));
    bodyCounts[id] = 0;
  }
  return {
    entries: new Uint32Array(entries),
    summaryLength: inSummary.size,
    nameIds: idsOf(
      nameWordsOf(fields.name).filter((word) => !stopWords.has(word) && !roleWords.has(word)),
    ),
    spellings: [fields.name, fields.title, fields.path].map((each) => wordsOf(each).join(' ')),
  };
}

/** Counts into `bodyCounts`, and returns the ids that it has counted. */
function countInBody(body: string, vocabulary: Vocabulary): number[] {
  const ids: number[] = [];
  for (const word of wordsOf(body)) {
    const id = word.length > longestWord ? undefined : vocabulary.add(word, mostWords.body);
    if (id === undefined || vocabulary.isStopWord(id)) continue;
    if (id >= bodyCounts.length) {
      const larger = new Uint16Array(2 * id + 1);
      larger.set(bodyCounts);
      bodyCounts = larger;
    }
    const count = bodyCounts[id] ?? 0;
    if (count === 0) ids.push(id);
    bodyCounts[id] = count + 1;
  }
  return ids;
}

/** Several words as one. The mark keeps it from being taken for a word that the text has. */
export function compoundOf(key: string): string {
  return `=${key}`;
}
