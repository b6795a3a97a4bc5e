import * as z from 'zod/v4';
import { isRecord } from '../../api/runtime';

export const pageArguments = {
  limit: z.int().min(1).max(100).default(25).describe('The most entries of each list.'),
  offset: z.int().min(0).max(1e9).default(0).describe('How many entries of each list to skip.'),
};

export interface Page {
  limit: number;
  offset: number;
}

/** For a tool that takes no `limit` and `offset`. */
export const largestPage: Page = { limit: 100, offset: 0 };

/** The limit for a list inside an entry, such as the tests of one spec. */
const maxNestedEntries = 20;

/** One page of each list in a report. `leftOut` names the lists that were cut, and their next offset. */
export function paginate(
  report: Record<string, unknown>,
  { limit, offset }: Page,
): Record<string, unknown> {
  const leftOut: { list: string; total: number; shown: number; nextOffset: number | null }[] = [];
  const entries = Object.entries(report).map(([list, value]): [string, unknown] => {
    if (!Array.isArray(value)) return [list, value];
    const page: unknown[] = value.slice(offset, offset + limit);
    const nextOffset = offset + limit < value.length ? offset + limit : null;
    if (page.length < value.length)
      leftOut.push({ list, total: value.length, shown: page.length, nextOffset });
    return [list, page.map(withShortLists)];
  });
  return { ...Object.fromEntries(entries), ...(leftOut.length > 0 && { leftOut }) };
}

function withShortLists(entry: unknown): unknown {
  if (!isRecord(entry)) return entry;
  const members = Object.entries(entry).flatMap(([key, value]): [string, unknown][] =>
    Array.isArray(value) && value.length > maxNestedEntries
      ? [
          [key, value.slice(0, maxNestedEntries)],
          [`${key}LeftOut`, value.length - maxNestedEntries],
        ]
      : [[key, value]],
  );
  return Object.fromEntries(members);
}
