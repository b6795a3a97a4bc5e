import { diff3Merge, diffComm, type MergeRegion } from 'node-diff3';
import { decodeToLf } from './encoding';

export type MergeSide = 'ours' | 'theirs';

/** A merge in which each conflict went to one side. Without a conflict, both are the same. */
export interface TextMerge extends Record<MergeSide, string> {
  /** With conflict markers; absent when there is no conflict. */
  marked?: string;
}

/** The time of a diff grows with the pairs of equal lines: this many take about a second. */
const mostPairs = 4_000_000;

/** A three-way merge by line. Undefined for texts too long to compare. */
export function mergeText(base: string, ours: string, theirs: string): TextMerge | undefined {
  // The final line ends are merged apart: editors add or drop them, which edits no line.
  const [ourEnd, baseEnd, theirEnd = ''] = [ours, base, theirs].map(endingOf);
  const end = (ourEnd === baseEnd ? theirEnd : ourEnd) ?? '';
  const all = [ours, base, theirs]
    .map((text) => text.slice(0, text.length - endingOf(text).length))
    .map((body) => (body ? body.split('\n') : []));
  const whole = (lines: string[]): string => lines.join('\n') + end;
  const shortest = Math.min(...all.map(({ length }) => length));
  const agree = (index: number): boolean =>
    all.every((lines) => lines.at(index) === all[0]?.at(index));
  let head = 0;
  let tail = 0;
  while (head < shortest && agree(head)) head++;
  while (head + tail < shortest && agree(-1 - tail)) tail++;
  const [a = [], o = [], b = []] = all.map((lines) => lines.slice(head, lines.length - tail));
  if (equalPairs(o, [...a, ...b]) > mostPairs) return undefined;

  const [lines = []] = all;
  const regions = [
    { ok: lines.slice(0, head) },
    ...diff3Merge(a, o, b),
    { ok: lines.slice(lines.length - tail) },
  ];
  const taking = (side: 'a' | 'b'): string =>
    whole(regions.flatMap((each: MergeRegion<string>) => each.ok ?? each.conflict?.[side] ?? []));
  const isClean = regions.every(({ ok }) => ok);
  const marked = regions.flatMap(
    ({ ok, conflict }: MergeRegion<string>) => ok ?? withMarkers(conflict?.a, conflict?.b),
  );
  return {
    ours: taking('a'),
    theirs: taking('b'),
    marked: isClean ? undefined : whole(marked),
  };
}

/** Marks every place in which two texts differ. */
export function markDifferences(ours: string, theirs: string): string {
  const regions = diffComm(ours.split('\n'), theirs.split('\n'));
  return regions
    .flatMap(({ common, buffer1, buffer2 }) => common ?? withMarkers(buffer1, buffer2))
    .join('\n');
}

/**
 * Finds only our own markers, since a file may explain git's, and `=======` can underline a
 * heading.
 */
export function hasConflictMarkers(text: string): boolean {
  return /^(<{7} Yours|>{7} Catalog)/m.test(text);
}

export function hasGitMarkers(content: Buffer | undefined): boolean {
  const text = (content && decodeToLf(content)) ?? '';
  return [/^<{7} /m, /^={7}$/m, /^>{7} /m].every((marker) => marker.test(text));
}

/** The final line end, and the blank lines after it. */
function endingOf(text: string): string {
  const start = text.indexOf('\n', text.trimEnd().length);
  return start < 0 ? '' : text.slice(start);
}

function withMarkers(ours: string[] = [], theirs: string[] = []): string[] {
  return ['<<<<<<< Yours', ...ours, '=======', ...theirs, '>>>>>>> Catalog'];
}

function equalPairs(left: string[], right: string[]): number {
  const counts = new Map<string, number>();
  for (const line of left) counts.set(line, (counts.get(line) ?? 0) + 1);
  return right.reduce((pairs, line) => pairs + (counts.get(line) ?? 0), 0);
}
