import { foldName } from './paths';

const mostSuggestions = 3;

/** The sentence `Did you mean "a" or "b"?`, or undefined if no known name is close. */
export function didYouMean(written: string, known: readonly string[]): string | undefined {
  const quoted = similarNames(written, known).map((name) => `"${name}"`);
  const last = quoted.pop();
  return last && `Did you mean ${quoted.length > 0 ? `${quoted.join(', ')} or ` : ''}${last}?`;
}

/** The names with the fewest typos, at most one in three letters; or else those that contain the word. */
function similarNames(written: string, known: readonly string[]): string[] {
  const wanted = foldName(written.trim());
  const allowed = Math.min(3, Math.floor(wanted.length / 3));
  const scored = [...new Set(known)].map((name) => {
    const folded = foldName(name);
    const isComparable = Math.abs(folded.length - wanted.length) <= allowed;
    const typos = isComparable ? editDistance(wanted, folded) : Infinity;
    const contains = wanted.length > 1 && folded.includes(wanted);
    return { name, score: typos <= allowed ? typos : contains ? allowed + 1 : Infinity };
  });
  const best = scored.reduce((least, { score }) => Math.min(least, score), Infinity);
  const closest = best === Infinity ? [] : scored.filter(({ score }) => score === best);
  return closest.slice(0, mostSuggestions).map(({ name }) => name);
}

/** Swapping two neighbours counts as one edit. */
function editDistance(left: string, right: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (let row = 1; row <= left.length; row++) {
    const current = [row];
    for (let column = 1; column <= right.length; column++) {
      const isSwap = left[row - 1] === right[column - 2] && left[row - 2] === right[column - 1];
      current[column] = Math.min(
        (last[column] ?? Infinity) + 1,
        (current[column - 1] ?? Infinity) + 1,
        (last[column - 1] ?? Infinity) + Number(left[row - 1] !== right[column - 1]),
        isSwap ? (beforeLast[column - 2] ?? Infinity) + 1 : Infinity,
      );
    }
    [beforeLast, last] = [last, current];
  }
  return last[right.length] ?? 0;
}
