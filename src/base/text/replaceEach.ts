const piecesAtOnce = 10_000;

/** Like `replace` with a global pattern, but without holding all matches in memory at once. */
export function replaceEach(
  text: string,
  pattern: RegExp,
  replace: (found: string, ...groups: string[]) => string,
): string {
  let done = '';
  let pieces: string[] = [];
  let position = 0;
  for (const match of text.matchAll(pattern)) {
    const [found, ...groups] = match;
    const replacement = replace(found, ...groups);
    if (replacement === found) continue;
    pieces.push(text.slice(position, match.index), replacement);
    position = match.index + found.length;
    if (pieces.length >= piecesAtOnce) [done, pieces] = [done + pieces.join(''), []];
  }
  return done + pieces.join('') + text.slice(position);
}
