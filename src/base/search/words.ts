/* Splitting text into the words by which it is found. */

const beyondAscii = /[\u0080-\uffff]/;
/** `.net` and `c++` keep their signs. Other punctuation, as in `node.js`, ends a word. */
const asciiWord = /(?<![a-z\d])\.net\b|[a-z\d]+(?:(?<=\b[a-z])(?:\+\+|#))?/g;
const anyWord = /(?<![a-z\d])\.net\b|[\p{L}\p{M}\p{N}]+(?:(?<=\b[a-z])(?:\+\+|#))?/gu;
/** Scripts that are written without spaces, or that join particles to their words. */
const unspaced = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}ー]+/gu;
const letterBeyondAscii = /[\u00aa-\u1fff\u3040-\ud7ff\ud840-\ud87f\uf900-\ufdff\uff00-\uffef]/;

/** In lower case and without accents. Text without spaces gives each pair of its characters. */
export function wordsOf(text: string): string[] {
  // Most text beyond ASCII has only dashes, arrows and emoji, and the simple pattern is much faster.
  if (!letterBeyondAscii.test(text)) return text.toLowerCase().match(asciiWord) ?? [];
  const folded = text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .toLowerCase();
  return folded.replace(unspaced, inPairs).match(anyWord) ?? [];
}

/** Also parts `WinFormsExpert` and `react19`, as names are often written. */
export function nameWordsOf(name: string): string[] {
  return wordsOf(
    name.replace(
      /(?<=\p{Ll})(?=\p{Lu}\p{L})|(?<=\p{Lu}{2})(?=\p{Lu}\p{Ll}{2})|(?<=\p{L}{3})(?=\d)/gu,
      ' ',
    ),
  );
}

/** One key for `Spring Boot`, `spring-boot` and `springboot`, and for a plural and its singular. */
export function phraseKey(words: string[]): string {
  return singularOf(words.join(''));
}

export function singularOf(word: string): string {
  if (word.length < 4 || !word.endsWith('s') || /(?:ss|us|js)$/.test(word)) return word;
  return word.endsWith('ies') ? `${word.slice(0, -3)}y` : word.slice(0, -1);
}

export function isUnspaced(word: string): boolean {
  return beyondAscii.test(word) && word.search(unspaced) === 0;
}

function inPairs(run: string): string {
  const characters = [...run];
  const pairs = characters.slice(1).map((second, at) => `${characters[at]}${second}`);
  return ` ${pairs.length > 0 ? pairs.join(' ') : run} `;
}
