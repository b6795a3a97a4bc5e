const piecesAtOnce = 10_000;

/** As `replace` with a global pattern, which would hold all of a million matches in memory at once. */
export function replaceEach(
  text: string,
  pattern: RegExp,
  spell: (found: string, ...groups: string[]) => string,
): string {
  let done = '';
  let pieces: string[] = [];
  let position = 0;
  for (const match of text.matchAll(pattern)) {
    const [found, ...groups] = match;
    const spelt = spell(found, ...groups);
    if (spelt === found) continue;
    pieces.push(text.slice(position, match.index), spelt);
    position = match.index + found.length;
    if (pieces.length >= piecesAtOnce) [done, pieces] = [done + pieces.join(''), []];
  }
  return done + pieces.join('') + text.slice(position);
}
