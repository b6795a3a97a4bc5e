import { increment } from '../../../base/collections';
import { escapeRegExp } from '../../../base/text/textFormat';
import type { Interruptible } from '../../../base/yielding';

/* No table has every product. The names of the others show by their capitals. */

/** Whether a text writes a word with a capital in the middle of a sentence, or of the word. */
export function isWrittenAsName(word: string, text: string): boolean {
  // Headings and code say nothing by their case.
  const prose = text.replace(/```[^]*?(?:```|$)|`[^`\n]*`|^#.*/gm, '\n');
  let balance = 0;
  for (const { 0: written, index } of prose.matchAll(
    new RegExp(`(?<=[\\s(])${escapeRegExp(word)}(?![\\w/-])`, 'gi'),
  )) {
    const isMidSentence = /\b[a-z]+,? (?:[A-Z]\w* ){0,2}\(?$/.test(
      prose.slice(Math.max(index - 50, 0), index),
    );
    if (written === word) balance--;
    else if (isMidSentence || /[a-z][A-Z]/.test(written)) balance++;
  }
  return balance > 0;
}

/** The words that several descriptions write with a capital, and hardly any without. */
export function* namesAmong(descriptions: string[]): Interruptible<Set<string>> {
  const balances = new Map<string, number>();
  for (const [position, description] of descriptions.entries()) {
    for (const written of new Set(description.slice(0, 2_000).match(/[a-z]{3,}/gi))) {
      const word = written.toLowerCase();
      increment(balances, word, written === word ? -3 : 1);
    }
    if (position % 100 === 0) yield;
  }
  return new Set([...balances].flatMap(([word, balance]) => (balance >= 4 ? word : [])));
}
