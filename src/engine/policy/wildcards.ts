/**
 * Stands for `*` in a pattern. As a plain word it passes through the very parsers that read
 * sources, and a star in the name of the home or workspace folder stays a star.
 */
const star = 'q0wildcard1';

export function encodeWildcards(pattern: string): string {
  return pattern.replaceAll('*', star);
}

export function decodeWildcards(text: string): string {
  return text.replaceAll(star, '*');
}

export function hasWildcard(segment: string): boolean {
  return segment.includes(star);
}

/** A star stays within its segment. Two that stand alone are any number of segments, or none. */
export function matchesSegments(glob: string[], segments: string[]): boolean {
  return fits(glob, segments, star + star, (wanted, segment) =>
    fits([...wanted.replaceAll(star, '\0')], [...segment], '\0', (left, right) => left === right),
  );
}

/** Not a regular expression, which a clone's settings could make run for ever. */
function fits(
  wanted: string[],
  items: string[],
  anyRun: string,
  isSame: (wanted: string, item: string) => boolean,
): boolean {
  let next = 0;
  let retry: { next: number; index: number } | undefined;
  for (let index = 0; index < items.length;) {
    const each = wanted[next];
    if (each === anyRun) retry = { next: ++next, index };
    else if (each !== undefined && isSame(each, items[index] ?? ''))
      [next, index] = [next + 1, index + 1];
    else if (retry) [next, index] = [retry.next, ++retry.index];
    else return false;
  }
  return wanted.slice(next).every((each) => each === anyRun);
}
