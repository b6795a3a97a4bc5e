import { shortDigest } from '../../base/text/contentHash';

/** The smallest piece of Markdown that can be left out by itself: mostly one line. */
export interface Passage {
  /** As it is written, with the blank lines after it. */
  text: string;
  /** The same for two that differ only in white space or in their list marker. */
  digest: string;
  /** Present for a heading. */
  level?: number;
  /** It says nothing by itself, as a heading, a comment, a rule or a line that ends in a colon. */
  isFrame: boolean;
}

const listMarker = /^\s*(?:[-*+]|\d+[.)])\s+/;
const fenceMarker = /^[\s>]*(?:(?:[-*+]|\d+[.)]) )?(`{3,}(?=[^`]*$)|~{3,})/;
const leadIn = /:[*_]*\s*$/;
const prohibition =
  /\b(never|not|don['’]?ts?|avoid|forbidden|prohibited|bad|wrong|anti-?patterns?)\b|[❌🚫]/iu;
/** A shorter line was ended on purpose, and not by wrapping. */
const wrappedLength = 50;

/** A wrapped sentence, a table and a code block with its lead-in each stay whole. For text with LF. */
export function splitPassages(markdown: string): Passage[] {
  const texts: string[] = [];
  let isClosing: ((line: string) => boolean) | undefined;
  let previous = '';
  for (const line of markdown.match(/[^\n]*\n|[^\n]+/g) ?? []) {
    const fence = fenceMarker.exec(line)?.[1];
    const continues =
      isClosing !== undefined ||
      line.trim() === '' ||
      (fence ? isLeadIn(texts.at(-1) ?? '') : isContinued(previous, line));
    texts.push((continues ? (texts.pop() ?? '') : '') + line);
    previous = isClosing ? '' : line;
    if (isClosing) isClosing = isClosing(line) ? undefined : isClosing;
    else if (fence) isClosing = (each) => each.replace(/^[\s>]*/, '').startsWith(fence);
    else if (/^\s*<!--(?!.*-->)/.test(line)) isClosing = (each) => each.includes('-->');
  }
  let [heading, lead] = ['', ''];
  return texts.map((text) => {
    const words = text.replace(listMarker, '').trim().replace(/\s+/g, ' ');
    const level = /^#{1,6}(?=\s)/.exec(text)?.[0].length;
    const isFrame =
      level !== undefined || isLeadIn(text) || /^(<!--.*-->|[^\p{L}\p{N}]*)$/u.test(words);
    // "Commit to main" says the opposite under "Never".
    if (level !== undefined) heading = text;
    if (!listMarker.test(text)) lead = isLeadIn(text) ? text : '';
    const sense = !isFrame && prohibition.test(lead || heading) ? 'not ' : '';
    return { text, digest: shortDigest(sense + words, 8), level, isFrame };
  });
}

/** The digests of the passages that say something. */
export function statementsOf(passages: Passage[]): Set<string> {
  return new Set(passages.flatMap(({ isFrame, digest }) => (isFrame ? [] : digest)));
}

/** The text without these passages. What stays keeps the headings and the lead-in above it. */
export function withoutPassages(markdown: string, digests: Set<string>): string {
  const passages = splitPassages(markdown);
  const stays = (each?: Passage): boolean => each !== undefined && !digests.has(each.digest);
  let result = '';
  for (const [index, passage] of passages.entries()) {
    const { text, level } = passage;
    const below = level && level > 1 ? sectionAfter(passages, index, level) : [];
    if (stays(passage)) result += text;
    else if (below.some(stays)) result += text.replace(/[ \t#]*(?=\n|$)/, ' (continued)');
    else if (isLeadIn(text) && listAfter(passages, index).some(stays)) result += text;
    // Its neighbours would otherwise become one paragraph.
    else if (/\n\s*\n$/.test(text) && /[^\n]\n$/.test(result)) result += '\n';
  }
  return result.replace(/\n+$/, '\n');
}

function sectionAfter(passages: Passage[], index: number, level: number): Passage[] {
  const end = passages.findIndex((each, at) => at > index && (each.level ?? 7) <= level);
  return passages.slice(index + 1, end < 0 ? undefined : end);
}

function listAfter(passages: Passage[], index: number): Passage[] {
  const end = passages.findIndex(({ text }, at) => at > index && !listMarker.test(text));
  return passages.slice(index + 1, end < 0 ? undefined : end);
}

function isLeadIn(text: string): boolean {
  return !text.startsWith('#') && leadIn.test(text.slice(-200)) && !/```|~~~/.test(text);
}

function isContinued(previous: string, line: string): boolean {
  const [before, after] = [previous.trim(), line.trim()];
  if (before.startsWith('|') || after.startsWith('|')) return before[0] === after[0];
  if (/^(#|<!--|@)/.test(after) || /^(#|<!--|@)/.test(before) || listMarker.test(line))
    return false;
  return before.length >= wrappedLength && !/[.!?:。][)*_`"']*$/.test(before);
}
