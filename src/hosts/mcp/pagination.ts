import * as z from 'zod/v4';
import { isRecord } from '../../api/runtime';

const offsetSchema = z.int().min(0).max(1e9).default(0);

export const pageArguments = { limit: z.int().min(1).max(100).default(25), offset: offsetSchema };

export const textPageArguments = { textOffset: offsetSchema };

export interface Page {
  limit: number;
  offset: number;
}

/** For a tool that takes no `limit` and `offset`. */
export const largestPage: Page = { limit: 100, offset: 0 };

const maxTextLength = 32_000;

/** The limit for a list inside an entry, such as the tests of one spec. */
const maxNestedEntries = 20;

/** One page of each list in a report. `leftOut` names the lists that were cut, and their next offset. */
export function paginate(
  report: Record<string, unknown>,
  { limit, offset }: Page,
  { hasPages = true } = {},
): Record<string, unknown> {
  const leftOut: { list: string; total: number; shown: number; nextOffset: number | null }[] = [];
  const entries = Object.entries(report).map(([list, value]): [string, unknown] => {
    if (!Array.isArray(value)) return [list, value];
    const page: unknown[] = value.slice(offset, offset + limit);
    const nextOffset = hasPages && offset + limit < value.length ? offset + limit : null;
    if (page.length < value.length)
      leftOut.push({ list, total: value.length, shown: page.length, nextOffset });
    return [list, page.map(withShortLists)];
  });
  return { ...Object.fromEntries(entries), ...(leftOut.length > 0 && { leftOut }) };
}

/** One page of a long text. `rest` is present if it goes on. */
export function paginateText(
  whole: string,
  textOffset: number,
): { text: string; rest?: { textLength: number; nextTextOffset: number } } {
  const text = whole.slice(textOffset, textOffset + maxTextLength).replace(/[\ud800-\udbff]$/, '');
  const end = textOffset + text.length;
  return {
    text,
    rest: end < whole.length ? { textLength: whole.length, nextTextOffset: end } : undefined,
  };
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
