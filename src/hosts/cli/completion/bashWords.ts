/* Bash gives a completion the raw line, and inserts its answer as it is. So quoting is done here. */

interface Parsed {
  /** Without their quotes. The last is the unfinished one, and may be empty. */
  words: string[];
  /** The quote that is still open at the end. */
  quote?: string;
}

export function parseBashLine(line: string): Parsed {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let index = 0; index < line.length; index++) {
    const [character = '', next = ''] = [line[index], line[index + 1]];
    if (character === quote) quote = undefined;
    else if (character === '\\' && (!quote || (quote === '"' && '$`"\\\n'.includes(next)))) {
      if (next !== '\n') word = (word ?? '') + next;
      index++;
    } else if (!quote && `'"`.includes(character)) [quote, word] = [character, word ?? ''];
    else if (quote || !/\s/.test(character)) word = (word ?? '') + character;
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return { words: [...words, word ?? ''], quote };
}

/**
 * What bash must insert so that the line's last word becomes `word`. It replaces only `replaced`:
 * what follows an open quote, or the last of its separators, such as the colon of an id.
 */
export function bashReply(word: string, line: string, replaced: string): string {
  const { words, quote } = parseBashLine(line.slice(0, line.length - replaced.length));
  const rest = word.slice(words.at(-1)?.length);
  if (!quote) return rest.replace(/[^\w./:=+,@\u0080-\uffff-]/g, '\\$&');
  const escaped =
    quote === "'"
      ? rest.replaceAll("'", String.raw`'\''`)
      : rest.replace(/[$`"\\]/g, '\\$&').replaceAll('!', String.raw`"\!"`);
  // Bash closes the quote, unless the reply seems to do so.
  return escaped.endsWith(quote) ? escaped + quote : escaped;
}
