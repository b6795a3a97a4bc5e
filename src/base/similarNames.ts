import { foldName } from './paths';
import { countTypos } from './search/typos';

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
    const typos = countTypos(wanted, folded, allowed);
    const contains = wanted.length > 2 && folded.includes(wanted);
    return { name, score: typos <= allowed ? typos : contains ? allowed + 1 : Infinity };
  });
  const best = scored.reduce((least, { score }) => Math.min(least, score), Infinity);
  const closest = best === Infinity ? [] : scored.filter(({ score }) => score === best);
  return closest.slice(0, mostSuggestions).map(({ name }) => name);
}
