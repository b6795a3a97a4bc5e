type Rows = [Uint32Array, Uint32Array, Uint32Array];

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
  let [twoAbove, above, row] = rowsOf(length + 1);
  for (let column = 0; column <= length; column++) above[column] = column;
  for (let line = 1; line <= typed.length; line++) {
    let least = (row[0] = line);
    for (let column = 1; column <= length; column++) {
      const isSame = typed[line - 1] === word[column - 1];
      let count = Math.min(
        (above[column - 1] ?? 0) + (isSame ? 0 : 1),
        (above[column] ?? 0) + 1,
        (row[column - 1] ?? 0) + 1,
      );
      const isSwap =
        line > 1 &&
        column > 1 &&
        typed[line - 1] === word[column - 2] &&
        typed[line - 2] === word[column - 1];
      if (isSwap) count = Math.min(count, (twoAbove[column - 2] ?? 0) + 1);
      row[column] = count;
      least = Math.min(least, count);
    }
    if (least > most) return Infinity;
    const spare = twoAbove;
    twoAbove = above;
    above = row;
    row = spare;
  }
  const count = asPrefix ? Math.min(...above.subarray(0, length + 1)) : (above[length] ?? 0);
  return count > most ? Infinity : count;
}

/** Shared by all calls, of which one keystroke can make thousands. */
let rows: Rows = [new Uint32Array(), new Uint32Array(), new Uint32Array()];

function rowsOf(length: number): Rows {
  if (rows[0].length < length) rows = rows.map(() => new Uint32Array(2 * length)) as Rows;
  return rows;
}
