import { defaultDelimiters, type LinkDelimiters } from '../../base/text/linkDelimiters';
import { escapeRegExp } from '../../base/text/textFormat';

/** Both count from 1. A column counts UTF-16 units, as editors do. */
export interface LinkPosition {
  line: number;
  column?: number;
}

/** The last line is included, and the last column is not. */
export interface LinkRange {
  start: LinkPosition;
  end?: LinkPosition;
  isRectangle: boolean;
}

export interface RangeLink extends LinkRange {
  path: string;
}

export type LinkParseError = 'too-long' | 'no-range' | 'empty-path' | 'url' | 'zero' | 'backward';

export const maxLinkLength = 3_000;

const portable = /^(.*\d)~([^~\d\s]+)~([^~\d\s]+)~([^~\d\s]+)~(?:([^~\d\s]+)~)?$/s;

/** A portable link brings its own delimiters; any other is read with the `local` ones. */
export function parseLink(text: string, local = defaultDelimiters): RangeLink | LinkParseError {
  if (text.length > maxLinkLength) return 'too-long';
  const bare = unquoted(text.trim());
  const [, body, hash = '', line = '', range = '', own] = portable.exec(bare) ?? [];
  // No delimiter has a tilde, so passing one tries the link without columns first.
  const positions = own ? [own] : ['~', local.position, defaultDelimiters.position];
  const embedded = positions.map((position) =>
    body ? read(body, { hash, line, range, position }) : undefined,
  );
  // Metadata that is malformed, or does not fit its link, is passed over.
  const link = embedded.find(Boolean) ?? read(bare, local) ?? read(bare, local, '~\\S*');
  return link ? (faultOf(link) ?? link) : 'no-range';
}

function unquoted(text: string): string {
  const [, quote, inner = text] = /^(['"])(.*)\1$/s.exec(text) ?? [];
  return quote === "'" ? inner.replaceAll("'\\''", "'") : inner;
}

function read(text: string, delimiters: LinkDelimiters, tail = ''): RangeLink | undefined {
  const mark = (name: keyof LinkDelimiters): string => escapeRegExp(delimiters[name]);
  const point = `${mark('line')}(\\d+)(?:${mark('position')}(\\d+))?`;
  const range = `${mark('hash')}(${mark('hash')})?${point}(?:${mark('range')}${point})?`;
  const [, path, second, ...numbers] = new RegExp(`^(.*?)${range}${tail}$`, 's').exec(text) ?? [];
  if (path === undefined) return undefined;
  const [line = 0, column, endLine, endColumn] = numbers.map((digits?: string) =>
    digits === undefined ? undefined : Math.min(Number(digits), Number.MAX_SAFE_INTEGER),
  );
  return {
    path,
    start: pointAt(line, column),
    ...(endLine !== undefined && { end: pointAt(endLine, endColumn) }),
    isRectangle: second !== undefined,
  };
}

function pointAt(line: number, column: number | undefined): LinkPosition {
  return column === undefined ? { line } : { line, column };
}

function faultOf({ path, start, end = start, isRectangle }: RangeLink): LinkParseError | undefined {
  if (!path.trim()) return 'empty-path';
  if (path.replace(/^file:\/\//i, '').includes('://')) return 'url';
  if ([start.line, start.column, end.line, end.column].includes(0)) return 'zero';
  const isLeftward = (end.column ?? Infinity) < (start.column ?? 1);
  const isBackward = isLeftward && (isRectangle || end.line === start.line);
  return isBackward || end.line < start.line ? 'backward' : undefined;
}
