import type { TextSpan } from '../../base/text/lines';
import { defaultDelimiters, type LinkDelimiters } from '../../base/text/linkDelimiters';
import { maxLinkLength, parseLink } from './parseLink';

/** Single quotes, which we write, come first: they may be inside a quotation or a JSON string. */
const quotations = [/(?<![\p{L}\p{N}'])'(?:'\\''|[^'\r\n]){1,3000}'/gu, /"[^"\r\n]{1,3000}"/g];
const webAddress = /\b(?!file:)[a-z]{2,10}:\/\/[^\s`'"<>]*/gi;
const word = /[^\s`'"<>\],|]+/g;
/** A number that is not part of a word or an anchor, with the metadata of a portable link. */
const possibleEnd = /(?<!\d)\d+(?:~(?:[^~\d\s]+~){3,4}|(?![a-z\d]|-[a-z]))/gi;
/** A path with one of these would have been quoted. */
const punctuation = /[=;*“”‘’«»„—–：，、。「」（）]/g;

/** Where range links stand in a text, in order. Each span parses by itself. */
export function findLinks(text: string, delimiters = defaultDelimiters): TextSpan[] {
  const mayHoldOne = (part: string): boolean =>
    part.length <= maxLinkLength && (part.includes(delimiters.hash) || part.includes('~'));
  const blank = ({ length }: string): string => ' '.repeat(length);
  const found: TextSpan[] = [];
  const takeQuoted = (whole: string, start: number): string => {
    const link = mayHoldOne(whole) && parseLink(whole, delimiters);
    if (typeof link !== 'object') return whole;
    // A quotation that only ends in a link is prose.
    const isProse =
      whole.startsWith('"') && /\s\S*\s/.test(link.path) && !/^\S*[\\/]/.test(link.path);
    if (isProse) return whole;
    found.push({ start, end: start + whole.length });
    return blank(whole);
  };
  const rest = quotations.reduce((left, pattern) => left.replace(pattern, takeQuoted), text);
  for (const { 0: part, index } of rest.replace(webAddress, blank).matchAll(word)) {
    for (let left = part, span; mayHoldOne(left) && (span = lastLinkIn(left, delimiters));) {
      found.push({ start: index + span.start, end: index + span.end });
      left = left.slice(0, span.start);
    }
  }
  return found.sort((left, right) => left.start - right.start);
}

/** The last link in a word, without the punctuation around it. */
function lastLinkIn(part: string, delimiters: LinkDelimiters): TextSpan | undefined {
  const ends = Array.from(part.matchAll(possibleEnd), (each) => each.index + each[0].length);
  for (const end of ends.slice(-4).reverse()) {
    const link = parseLink(part.slice(0, end), delimiters);
    if (link === 'no-range') continue;
    if (typeof link === 'string') return undefined;
    let start = startOf(link.path);
    // Underscores on both sides are emphasis.
    for (let after = end; part[start] === '_' && part[after] === '_'; after++) start++;
    return start < link.path.length ? { start, end } : undefined;
  }
  return undefined;
}

/** Behind punctuation and the last bracket that stays open, so that `(shop)/a.ts` is whole. */
function startOf(path: string): number {
  const open: number[] = [];
  for (const { 0: bracket, index } of path.matchAll(/[([{})]/g)) {
    if (')}'.includes(bracket)) open.pop();
    else open.push(index + 1);
  }
  return Math.max(
    open.at(-1) ?? 0,
    ...Array.from(path.matchAll(punctuation), ({ index }) => index + 1),
  );
}
