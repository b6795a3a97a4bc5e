import type { Node } from 'jsonc-parser';
import { isRecord } from '../jsonValues';
import { lineEndOf, splitLines } from '../text/lines';
import { jsonCommentsIn, nodeEnd, nodeValue, parseJsonTree } from './parseJson';

/* Writes JSON in a file's existing layout, so that we and a formatter do not undo each other. */

export interface JsonStyle {
  lineEnd: string;
  indent: string;
  /** A list of plain values stays on one line up to this width. 0 means never. */
  listWidth: number;
}

/** Where in a text a value is written. */
export interface JsonSlot {
  text: string;
  /** The indentation of its line, and how much of that line is taken by other text. */
  indent: string;
  taken: number;
  /** The value that it replaces. */
  node?: Node;
}

/** The default of Prettier and Biome. */
const usualWidth = 80;
const greatestWidth = 200;

export function detectJsonStyle(text: string): JsonStyle {
  let listWidth = 0;
  for (const line of text.includes('": [') ? splitLines(text) : []) {
    if (line.length <= greatestWidth && /^\s+"[^"]*": \[["\d][^{]*\],?$/.test(line))
      listWidth = Math.max(listWidth, usualWidth, line.length);
  }
  return { lineEnd: lineEndOf(text), indent: /^([ \t]+)["{]/m.exec(text)?.[1] ?? '  ', listWidth };
}

/** A whole file's new value in the layout of its present text, which must be JSON. */
export function formatJsonLike(text: string, value: unknown): string {
  const node = parseJsonTree(text, '');
  const ending = text.slice(text.trimEnd().length);
  if (node?.children?.length && isOneLine(text, node)) return JSON.stringify(value) + ending;
  const slot = { text, node, indent: '', taken: 0 };
  return formatJsonValue(value, slot, detectJsonStyle(text)) + ending;
}

/** Parts that equal those of the replaced value keep their exact text. */
export function formatJsonValue(value: unknown, slot: JsonSlot, style: JsonStyle): string {
  const { text, node, indent, taken } = slot;
  const json = JSON.stringify(value);
  if (node && JSON.stringify(nodeValue(node)) === json && jsonCommentsIn(text, node).length === 0)
    return text.slice(node.offset, nodeEnd(node));
  const items = itemsOf(value, node);
  if (items.length === 0) return json;

  const isList = Array.isArray(value);
  const wasOneLine = Boolean(node?.children?.length) && node && isOneLine(text, node);
  const isPlainList = isList && value.every((item) => typeof item !== 'object');
  const width = wasOneLine ? Math.max(style.listWidth, usualWidth) : isPlainList && style.listWidth;
  if (width && taken + onOneLine(value).length <= width) return onOneLine(value);

  const inner = indent + style.indent;
  const lines = items.map(({ prefix, item, earlier }, index) => {
    const comma = index < items.length - 1 ? ',' : '';
    const taken = inner.length + prefix.length + comma.length;
    const written = formatJsonValue(item, { text, node: earlier, indent: inner, taken }, style);
    return style.lineEnd + inner + prefix + written + comma;
  });
  return (isList ? '[' : '{') + lines.join('') + style.lineEnd + indent + (isList ? ']' : '}');
}

function itemsOf(value: unknown, node?: Node): { prefix: string; item: unknown; earlier?: Node }[] {
  if (Array.isArray(value)) {
    const earlier = node?.type === 'array' ? node.children : undefined;
    return value.map((item: unknown, index) => ({ prefix: '', item, earlier: earlier?.[index] }));
  }
  if (!isRecord(value)) return [];
  const properties = node?.type === 'object' ? node.children : undefined;
  const earlier = new Map(
    properties?.map(({ children }) => [String(children?.[0]?.value), children?.[1]]),
  );
  return Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => ({
      prefix: `${JSON.stringify(key)}: `,
      item,
      earlier: earlier.get(key),
    }));
}

function onOneLine(value: unknown): string {
  const items = itemsOf(value).map(({ prefix, item }) => prefix + onOneLine(item));
  if (items.length === 0) return JSON.stringify(value);
  return Array.isArray(value) ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`;
}

function isOneLine(text: string, node: Node): boolean {
  return !/[\r\n]/.test(text.slice(node.offset, nodeEnd(node)));
}
