import { diffLines, diffWordsWithSpace } from 'diff';
import { applyEdits, spanOfMatch, type TextEdit, type TextSpan } from './lines';
import { escapeRegExp } from './textFormat';

/** A stretch that two texts share, with its offset in the second. */
type Kept = TextSpan & { movedTo: number };

/** Shorter text turns up in new lines by chance. */
const shortestReverted = 3;
const timeout = 5_000;

/**
 * `changed` is what somebody has made of `original` with our `edits` applied. Takes those edits out
 * again and leaves the rest. Where our text recurs in what is new, it is taken back there too.
 */
export function revertEdits(original: string, edits: TextEdit[], changed: string): string {
  if (edits.length === 0) return changed;
  const kept = keptStretches(applyEdits(original, edits), changed);
  const reverts: TextEdit[] = [];
  const meanings = new Map<string, string>();
  let shift = 0;
  for (const { start, end, text } of edits.toSorted((left, right) => left.start - right.start)) {
    const [from, was] = [start + shift, original.slice(start, end)];
    shift += text.length - was.length;
    if (was && text.length >= shortestReverted && !meanings.has(text)) meanings.set(text, was);
    const home = kept.find((each) => each.start <= from && from + text.length <= each.end);
    if (home) {
      const at = home.movedTo + from - home.start;
      reverts.push({ start: at, end: at + text.length, text: was });
    } else if (!text) {
      // What we took out was never the user's to change, so it goes back above the changed line.
      const before = kept.findLast((each) => each.end <= from);
      const gap = before ? before.movedTo + before.end - before.start : 0;
      const at = was.endsWith('\n') ? changed.lastIndexOf('\n', gap - 1) + 1 : gap;
      reverts.push({ start: at, end: at, text: was });
    }
  }
  const isNew = ({ start, end }: TextSpan): boolean =>
    !kept.some((each) => each.movedTo <= start && end <= each.movedTo + each.end - each.start) &&
    !reverts.some((each) => each.start < end && start < each.end);
  const recurring = occurrences([...meanings.keys()], changed)
    .filter(isNew)
    .map((span) => ({ ...span, text: meanings.get(changed.slice(span.start, span.end)) ?? '' }));
  return applyEdits(changed, [...reverts, ...recurring]);
}

/** As whole words, the longest first. */
function occurrences(texts: string[], within: string): TextSpan[] {
  if (texts.length === 0) return [];
  const patterns = texts
    .toSorted((left, right) => right.length - left.length)
    .map((text) => {
      const [before, after] = [
        /^\w/.test(text) ? '(?<!\\w)' : '',
        /\w$/.test(text) ? '(?!\\w)' : '',
      ];
      return before + escapeRegExp(text) + after;
    });
  return Array.from(within.matchAll(new RegExp(patterns.join('|'), 'g')), spanOfMatch);
}

/** By lines first, since a diff of words takes long and matches stray spaces across paragraphs. */
function keptStretches(before: string, after: string): Kept[] {
  const lines = diffLines(before, after, { timeout }) ?? [];
  const changes = lines.flatMap((change, index) => {
    const next = lines[index + 1];
    if (change.added && lines[index - 1]?.removed) return [];
    if (!change.removed || !next?.added) return [change];
    return diffWordsWithSpace(change.value, next.value, { timeout }) ?? [change, next];
  });
  const kept: Kept[] = [];
  let [start, movedTo] = [0, 0];
  for (const { value, added, removed } of changes) {
    const last = kept.at(-1);
    const end = start + value.length;
    const continues = last?.end === start && last.movedTo + last.end - last.start === movedTo;
    if (!added && !removed && continues) last.end = end;
    else if (!added && !removed) kept.push({ start, end, movedTo });
    if (!added) start = end;
    if (!removed) movedTo += value.length;
  }
  return kept;
}
