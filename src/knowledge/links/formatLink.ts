import { ContextShareError } from '../../base/problem';
import { defaultDelimiters, type LinkDelimiters } from '../../base/text/linkDelimiters';
import { escapeLine } from '../../base/text/textFormat';
import { invalidLinkError } from './linkErrors';
import { parseLink, type LinkPosition, type RangeLink } from './parseLink';

export interface LinkStyle {
  delimiters?: LinkDelimiters;
  /** Appends the delimiters, for someone whose settings have other ones. */
  isPortable?: boolean;
}

/** The result parses back to `link`, and holds no terminal control characters. */
export function formatLink(link: RangeLink, style: LinkStyle = {}): string {
  const { delimiters = defaultDelimiters, isPortable = false } = style;
  if (/[\p{Cc}\u2028\u2029]/u.test(link.path)) {
    const message = `${escapeLine(link.path)} has a control character in its name, which a link cannot contain. Rename the file.`;
    throw new ContextShareError('invalid-link', message);
  }
  // A path that ends like the hash would read as a rectangle, so its link takes another hash along.
  const hash = link.path.endsWith('#') ? '!' : '#';
  const text = link.path.endsWith(delimiters.hash)
    ? serialiseLink(link, { ...defaultDelimiters, hash }, true)
    : serialiseLink(link, delimiters, isPortable);
  const parsed = parseLink(text, delimiters);
  if (typeof parsed === 'string') throw invalidLinkError(text, parsed);
  return text;
}

function serialiseLink(link: RangeLink, delimiters: LinkDelimiters, isPortable: boolean): string {
  const { path, start, end, isRectangle } = link;
  const { hash, line, position, range } = delimiters;
  const point = (at: LinkPosition): string =>
    `${line}${at.line}${at.column === undefined ? '' : position + at.column}`;
  const hasColumn = (start.column ?? end?.column) !== undefined;
  const suffix = [
    hash.repeat(isRectangle ? 2 : 1),
    point(start),
    end ? range + point(end) : '',
    isPortable ? `~${[hash, line, range, ...(hasColumn ? [position] : [])].join('~')}~` : '',
  ].join('');
  // In prose, some delimiters would end the link as well.
  const needsQuotes = /[^\w./:-]/.test(path) || /[`'"<>\]]/.test(suffix);
  return needsQuotes ? `'${(path + suffix).replaceAll("'", "'\\''")}'` : path + suffix;
}
