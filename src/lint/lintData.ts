import type { Node } from 'jsonc-parser';
import type { JsonPath } from '../base/json/jsonDocument';
import { nodeEnd, nodeValue, parseJsonTree } from '../base/json/parseJson';
import { isRecord } from '../base/jsonValues';
import type { FrontMatter } from '../base/text/frontMatter';
import type { TextSpan } from '../base/text/lines';
import { thisFileLabel, wholeFileSpan } from './lintFinding';

/** The values of a file, in JSON or in front matter, so that one rule serves both. */
export interface LintData {
  value: unknown;
  /** Where a value is written, or else the nearest one around it. */
  spanOf: (path: JsonPath) => TextSpan;
  isFrontMatter?: boolean;
}

export function jsonData(text: string, parse = parseJsonTree): LintData {
  const root = parse(text, thisFileLabel);
  const nodeAt = nodeFinder(root);
  const spanOf = (path: JsonPath): TextSpan => {
    const node = nodeAt(path);
    if (!node) return path.length > 0 ? spanOf(path.slice(0, -1)) : wholeFileSpan;
    // Underlining a whole object would bury its text, so its key or its bracket stands for it.
    if (!node.children) return { start: node.offset, end: nodeEnd(node) };
    const key = node.parent?.type === 'property' ? node.parent.children?.[0] : undefined;
    return { start: (key ?? node).offset, end: key ? nodeEnd(key) : node.offset + 1 };
  };
  return { value: root && nodeValue(root), spanOf };
}

/** Indexes each object's keys, since thousands of them may each have a finding. */
function nodeFinder(root: Node | undefined): (path: JsonPath) => Node | undefined {
  const indexes = new Map<Node, Map<unknown, Node | undefined>>();
  const member = (node: Node | undefined, step: JsonPath[number]): Node | undefined => {
    if (node?.type === 'array' && typeof step === 'number') return node.children?.[step];
    if (node?.type !== 'object') return undefined;
    const index =
      indexes.get(node) ??
      new Map(node.children?.map(({ children: [key, value] = [] }) => [key?.value, value]));
    indexes.set(node, index);
    return index.get(step);
  };
  return (path) => path.reduce(member, root);
}

export function frontMatterData(text: string, { values, spans }: FrontMatter): LintData {
  const spanOf = ([key, ...below]: JsonPath): TextSpan => {
    const span = spans.get(String(key)) ?? wholeFileSpan;
    const keys = below.filter((step) => typeof step === 'string');
    if (keys.length === 0) return span;
    const written = text.slice(span.start, span.end);
    let offset = 0;
    for (const each of keys) {
      const escaped = each.replace(/\W/g, '\\$&');
      const next = written.slice(offset).search(new RegExp(`(?<![\\w-])${escaped}["']?\\s*:`));
      offset += Math.max(next, 0);
    }
    const length = written.slice(offset).search(/[\r\n]|$/);
    return { start: span.start + offset, end: span.start + offset + length };
  };
  return { value: values, spanOf, isFrontMatter: true };
}

/** Every value with its path, outer ones first. */
export function* walkValues(value: unknown, path: JsonPath = []): Generator<[unknown, JsonPath]> {
  yield [value, path];
  const members = Array.isArray(value)
    ? value.entries()
    : Object.entries(isRecord(value) ? value : {});
  for (const [key, member] of members) yield* walkValues(member, [...path, key]);
}

export function* walkStrings(value: unknown, path: JsonPath = []): Generator<[string, JsonPath]> {
  for (const [each, at] of walkValues(value, path)) if (typeof each === 'string') yield [each, at];
}
