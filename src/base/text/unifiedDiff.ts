import { createTwoFilesPatch, OMIT_HEADERS } from 'diff';
import { decodeToLf } from './encoding';

/** A diff of unrelated long texts can take minutes. */
const diffMilliseconds = 5_000;

/** The hunks of a unified diff, without its heading. Undefined when they take too long. */
export function diffHunks(
  before: string,
  after: string,
  timeout = diffMilliseconds,
): string | undefined {
  const options = { headerOptions: OMIT_HEADERS, timeout, context: 3 };
  const patch = createTwoFilesPatch('', '', before, after, undefined, undefined, options);
  return patch === '\n' ? '' : patch;
}

/** A diff for people to read, which ignores encodings and line ends. An absent side is empty. */
export function formatDiff(
  from: string,
  to: string,
  ...sides: [Buffer | undefined, Buffer | undefined]
): string {
  const [before, after] = sides.map((content) => (content ? decodeToLf(content) : ''));
  if (before === undefined || after === undefined)
    return `Binary files differ: ${from} and ${to}\n`;
  const hunks = diffHunks(before, after);
  return hunks === undefined
    ? `Too many differences to show: ${from} and ${to}\n`
    : `--- ${from}\n+++ ${to}\n${hunks}`;
}
