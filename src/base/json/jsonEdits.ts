import type { Node } from 'jsonc-parser';
import type { TextEdit } from '../text/lines';
import { detectJsonStyle, formatJsonValue } from './formatJson';
import { jsonTokensIn, nodeEnd, type JsonToken } from './parseJson';

/*
 * Edits to one object or array in JSON with comments. Appending and removing items are exact
 * inverses, in any order and grouping, and touch no byte outside the item, its comma and the
 * white space before it. `modify()` of jsonc-parser does not hold to that: it drops comments.
 */

/** A property of an object, or without a key an element of an array. */
export interface NewJsonItem {
  key?: string;
  value: unknown;
}

export function appendJsonItems(text: string, container: Node, items: NewJsonItem[]): TextEdit[] {
  if (items.length === 0) return [];
  const last = container.children?.at(-1);
  const closer = nodeEnd(container) - 1;
  const tail = [...jsonTokensIn(text, last ? nodeEnd(last) : container.offset + 1, closer)];
  const trailingComma = tail.some((token) => token.text === ',') ? ',' : '';
  const contentEnd = tail.at(-1)?.end ?? (last ? nodeEnd(last) : container.offset + 1);
  const lineBreak = text.slice(contentEnd, closer).search(/[\r\n]/);
  const edits = last && !trailingComma ? [insertion(nodeEnd(last), ',')] : [];

  if (last && lineBreak < 0) {
    const inline = items.map((item) => ` ${keyPrefix(item)}${JSON.stringify(item.value)}`);
    return [...edits, insertion(contentEnd, inline.join(',') + trailingComma)];
  }
  const outerIndent = indentOfLine(text, container.offset);
  const style = detectJsonStyle(text);
  const indent =
    last && startsLine(text, last.offset)
      ? indentOfLine(text, last.offset)
      : outerIndent + style.indent;
  const lines = items
    .map((item) => {
      const start = indent + keyPrefix(item);
      const slot = { text, indent, taken: start.length + 1 };
      return style.lineEnd + start + formatJsonValue(item.value, slot, style);
    })
    .join(',');
  if (lineBreak < 0) return [insertion(closer, lines + style.lineEnd + outerIndent)];
  return [...edits, insertion(contentEnd + lineBreak, lines + trailingComma)];
}

export function removeJsonItems(text: string, container: Node, removed: Set<Node>): TextEdit[] {
  const items = container.children ?? [];
  const commas = items.map((item, index) => {
    const next = items[index + 1]?.offset ?? nodeEnd(container) - 1;
    return [...jsonTokensIn(text, nodeEnd(item), next)].find((token) => token.text === ',');
  });
  const edits = items.flatMap((item, index) =>
    removed.has(item) ? removal(text, item, commas[index]) : [],
  );
  // Without a trailing comma before, there must be none after.
  const survivorComma = commas[items.findLastIndex((item) => !removed.has(item))];
  if (survivorComma && !commas.at(-1)) edits.push({ ...survivorComma, text: '' });
  return edits;
}

export function replaceJsonValue(text: string, node: Node, value: unknown): TextEdit {
  const indent = indentOfLine(text, node.offset);
  const taken = node.offset - text.lastIndexOf('\n', node.offset);
  const slot = { text, node, indent, taken };
  return replaceNodeText(node, formatJsonValue(value, slot, detectJsonStyle(text)));
}

export function replaceNodeText(node: Node, text: string): TextEdit {
  return { start: node.offset, end: nodeEnd(node), text };
}

/** Whether appending will have to move the closing bracket to a line of its own, as in `{}`. */
export function needsExpanding(text: string, container: Node): boolean {
  return !container.children?.length && !startsLine(text, nodeEnd(container) - 1);
}

/** Takes back the line break that appending put before the bracket of an empty container. */
export function collapseIfEmpty(text: string, container: Node): TextEdit[] {
  const closer = nodeEnd(container) - 1;
  const lastToken = [...jsonTokensIn(text, container.offset, closer)].at(-1);
  const pinned = container.children?.length || lastToken?.text.startsWith('//');
  if (pinned || !startsLine(text, closer)) return [];
  return [{ start: previousLineEnd(text, closer), end: closer, text: '' }];
}

function removal(text: string, item: Node, comma: JsonToken | undefined): TextEdit[] {
  const end = comma?.start === nodeEnd(item) ? comma.end : nodeEnd(item);
  let start = item.offset;
  if (!startsLine(text, start)) {
    if (text[start - 1] === ' ') start -= 1;
  } else if (endsLine(text, end)) {
    start = previousLineEnd(text, start);
  }
  const edits = [{ start, end, text: '' }];
  return comma && comma.end !== end ? [...edits, { ...comma, text: '' }] : edits;
}

function keyPrefix(item: NewJsonItem): string {
  return item.key === undefined ? '' : `${JSON.stringify(item.key)}: `;
}

function insertion(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

function skipBlanks(text: string, offset: number, step: 1 | -1): number {
  let position = offset;
  while (text[position] === ' ' || text[position] === '\t') position += step;
  return position;
}

function isLineBreak(character: string | undefined): boolean {
  return character === '\n' || character === '\r';
}

function startsLine(text: string, offset: number): boolean {
  return isLineBreak(text[skipBlanks(text, offset - 1, -1)]);
}

function endsLine(text: string, offset: number): boolean {
  return isLineBreak(text[skipBlanks(text, offset, 1)]);
}

/** Where the line end before `offset` begins; only for an offset that starts its line. */
function previousLineEnd(text: string, offset: number): number {
  const last = skipBlanks(text, offset - 1, -1);
  return text[last] === '\n' && text[last - 1] === '\r' ? last - 1 : last;
}

function indentOfLine(text: string, offset: number): string {
  let start = offset;
  while (start > 0 && !isLineBreak(text[start - 1])) start -= 1;
  return text.slice(start, skipBlanks(text, start, 1));
}
