import { addToGroup } from '../collections';
import { stopWords } from './commonWords';

/** Numbers the words of all documents, so that a document is one small array of numbers. */
export class Vocabulary {
  readonly words: string[] = [];
  private readonly ids = new Map<string, number>();
  private readonly byStart = new Map<string, number[]>();

  constructor() {
    for (const word of stopWords) this.add(word, Infinity);
  }

  isStopWord(id: number): boolean {
    return id < stopWords.size;
  }

  idOf(word: string): number | undefined {
    return this.ids.get(word);
  }

  /** Undefined for a new word once there are `most`. */
  add(word: string, most: number): number | undefined {
    const known = this.ids.get(word);
    if (known !== undefined || this.words.length >= most) return known;
    // A piece cut from a string keeps the whole string alive.
    const own = word.length > 12 ? Buffer.from(word).toString() : word;
    const id = this.words.push(own) - 1;
    this.ids.set(own, id);
    addToGroup(this.byStart, own.slice(0, 2), id);
    return id;
  }

  /** The ids of the words with the same first two characters. */
  startingLike(word: string): number[] {
    return this.byStart.get(word.slice(0, 2)) ?? [];
  }
}
