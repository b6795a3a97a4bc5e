import type { Node } from 'jsonc-parser';
import type { TextEdit } from '../text/lines';

/** The string values at or below a node. Keys are left out. */
export function stringNodesIn(node: Node | undefined): Node[] {
  if (node?.type === 'string') return [node];
  if (node?.type === 'property') return stringNodesIn(node.children?.[1]);
  return (node?.children ?? []).flatMap(stringNodesIn);
}

/** The key that a value stands under, through any lists. */
export function keyOf({ parent }: Node): string | undefined {
  if (parent?.type === 'array') return keyOf(parent);
  return parent?.type === 'property' ? String(parent.children?.[0]?.value) : undefined;
}

/** Turns edits of a string's value into edits of the JSON text that spells it. */
export function editsInString(json: string, node: Node, edits: TextEdit[]): TextEdit[] {
  if (edits.length === 0) return [];
  const spelling = json.slice(node.offset + 1, node.offset + node.length);
  const offsets = Array.from(
    spelling.matchAll(/\\u[\da-f]{4}|\\.|[^]/gi),
    ({ index }) => node.offset + 1 + index,
  );
  return edits.map(({ start, end, text }) => ({
    start: offsets[start] ?? 0,
    end: offsets[end] ?? 0,
    text: JSON.stringify(text).slice(1, -1),
  }));
}
