import { decodeUriPart } from '../paths';
import type { TextSpan } from './lines';
import { replaceEach } from './replaceEach';

const links =
  /(?<![\w\\\]])\[[^[\]\r\n]*\]\(\s*(?:<([^<>\r\n]+)>|((?:[^\s()<>]|\([^\s()<>]{0,100}\)){1,2000}))(?:\s+"[^"\r\n]*")?\s*\)|^ {0,3}\[(?!\^)[^[\]\r\n]+\]:[ \t]+([^\s<>]+)[ \t]*$/dgm;

/** An address, an anchor, an absolute path, or a blank for the model to fill in. */
const notRelative = /^([a-z][\w+.-]*:|[#/\\~]|www\.|\.{3}|path\/to\/)|[{}$*[\]…]/i;

const inlineCode = /(?<!`)(`{1,3})(?!`).*?\1/g;
const commentOrCode = /(?<!`)(`{1,3})(?!`).*?\1|<!--[^]*?(?:-->|$)/g;
const mayHoldBlocks = /```|~~~|^(?: {4}|\t)/m;

/** Replaces front matter, code blocks and comments with spaces, so that offsets and lines stay. */
export function maskBlocks(
  text: string,
  bodyStart: number,
  onUnclosed?: (what: 'code fence' | 'comment') => void,
): string {
  let fence: string | undefined;
  let isInList = false;
  const withoutCodeLine = (line: string): string => {
    const [, marks, rest = ''] = /^[\s>]*(?:[-*+] |\d+\. )?(`{3,}|~{3,})([^`]*)$/.exec(line) ?? [];
    const wasInside = fence !== undefined;
    if (!wasInside) fence = marks;
    else if (marks?.startsWith(fence ?? '') && !rest.trim()) fence = undefined;
    const isIndented = /^( {4}|\t)/.test(line);
    if (!isIndented && line.trim()) isInList = /^( |[-*+] |\d+[.)] )/.test(line);
    return wasInside || fence !== undefined || (isIndented && !isInList) ? blank(line) : line;
  };
  let prose = text.slice(bodyStart);
  if (mayHoldBlocks.test(prose)) prose = replaceEach(prose, /[^\r\n]+/g, withoutCodeLine);
  if (fence !== undefined) onUnclosed?.('code fence');
  const withoutComment = (found: string, ticks?: string): string => {
    if (ticks) return found;
    if (!found.endsWith('-->')) onUnclosed?.('comment');
    return blank(found);
  };
  if (prose.includes('<!--')) prose = replaceEach(prose, commentOrCode, withoutComment);
  return blank(text.slice(0, bodyStart)) + prose;
}

/** Takes out the comments that start a line. For text with LF. */
export function stripHtmlComments(text: string): string {
  const fenceOrComment =
    /^ *(`{3,}|~{3,})[^]*?(?:^ *\1|$(?![^]))|^ {0,3}<!--[^]*?(?:-->\n*|$(?![^]))/gm;
  return replaceEach(text, fenceOrComment, (found, fence) => (fence ? found : ''));
}

export function maskInlineCode(prose: string): string {
  return prose.includes('`') ? replaceEach(prose, inlineCode, blank) : prose;
}

/** The links that name a file by a relative path. `prose` is the text without its code. A bare word counts only if `isFile` says so. */
export function* findFileLinks(
  text: string,
  prose: string,
  isFile: (target: string) => boolean = () => false,
): Generator<TextSpan & { target: string }> {
  for (const match of prose.matchAll(links)) {
    const [start = 0, end = 0] = match.indices?.slice(1).find(Boolean) ?? [];
    const written = text.slice(start, end);
    const target = decodeUriPart(written.replace(/[#?].*/, '')).replaceAll('\\', '/');
    // Not `[title](url)`, in a sample of what to write.
    if (
      (/\/|\.[a-z\d]+$/i.test(target) || (target && isFile(target))) &&
      !notRelative.test(written)
    )
      yield { start, end, target };
  }
}

function blank(part: string): string {
  return replaceEach(part, /[^\r\n]+/g, ({ length }) => ' '.repeat(length));
}
