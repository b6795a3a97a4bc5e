/** How many typos a word of this length may have and still be recognised. */
export function allowedTypos({ length }: string): number {
  if (length < 4) return 0;
  return length < 8 ? 1 : 2;
}

/**
 * The wrong, missing, extra and swapped letters between what was typed and a word, or `Infinity`
 * above `most`. With `asPrefix`, the word may go on after what was typed.
 */
export function countTypos(
  typed: string,
  word: string,
  most: number,
  { asPrefix = false } = {},
): number {
  const length = Math.min(word.length, typed.length + most);
  if (length < typed.length - most || (!asPrefix && length < word.length)) return Infinity;
  let [twoAbove, above]: [number[], number[]] = [[], []];
  for (let column = 0; column <= length; column++) above.push(column);
  for (let line = 1; line <= typed.length; line++) {
    const row = [line];
    let least = line;
    for (let column = 1; column <= length; column++) {
      const isSame = typed[line - 1] === word[column - 1];
      const isSwap = typed[line - 1] === word[column - 2] && typed[line - 2] === word[column - 1];
      const count = Math.min(
        (above[column - 1] ?? Infinity) + Number(!isSame),
        (above[column] ?? Infinity) + 1,
        (row[column - 1] ?? Infinity) + 1,
        isSwap ? (twoAbove[column - 2] ?? Infinity) + 1 : Infinity,
      );
      row.push(count);
      least = Math.min(least, count);
    }
    if (least > most) return Infinity;
    [twoAbove, above] = [above, row];
  }
  const count = asPrefix ? Math.min(...above) : (above[length] ?? Infinity);
  return count > most ? Infinity : count;
}
