import { isRecord, stableStringify } from '../jsonValues';
import { formatJsonLike } from './formatJson';
import { hashJson } from './jsonHash';
import { parseStrictJson } from './strictJson';

/**
 * Merges by value where a merge by line fails, as after reformatting. Undefined if both sides
 * changed one value, or if a text holds more than its values, such as a comment.
 */
export function mergeJson(base: string, ours: string, theirs: string): string | undefined {
  const hash = (text: string): string | undefined => hashJson(Buffer.from(text));
  const [before, mine, others] = [base, ours, theirs].map((text) => {
    const value = parseStrictJson(text);
    return value !== undefined && hash(JSON.stringify(value)) === hash(text) ? value : undefined;
  });
  if ([before, mine, others].includes(undefined)) return undefined;
  const [first, second] = [true, false].map((wins) => mergeJsonValues(before, mine, others, wins));
  return stableStringify(first) === stableStringify(second)
    ? formatJsonLike(ours, first)
    : undefined;
}

/**
 * Merges by key. A list counts as one value: merging arguments would give a command that nobody
 * wrote.
 */
export function mergeJsonValues(
  base: unknown,
  ours: unknown,
  theirs: unknown,
  oursWins: boolean,
): unknown {
  const same = (left: unknown, right: unknown): boolean =>
    stableStringify(left) === stableStringify(right);
  if (same(base, theirs) || same(ours, theirs)) return ours;
  if (same(base, ours)) return theirs;
  if (!isRecord(ours) || !isRecord(theirs)) return oursWins ? ours : theirs;
  const at = (holder: unknown, key: string): unknown =>
    isRecord(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;
  const keys = [...new Set([...Object.keys(ours), ...Object.keys(theirs)])];
  const merged = keys.map(
    (key) =>
      [key, mergeJsonValues(at(base, key), at(ours, key), at(theirs, key), oursWins)] as const,
  );
  return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
}
