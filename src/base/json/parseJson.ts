import {
  createScanner,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  visit,
  type Node,
  type ParseErrorCode,
} from 'jsonc-parser';
import { limits } from '../limits';
import { ContextShareError } from '../problem';
import type { ProblemCode } from '../problemCodes';
import { positionAt } from '../text/lines';
import { codePointName, formatNumber } from '../text/textFormat';

export interface JsonToken {
  text: string;
  start: number;
  end: number;
}

const syntax = { allowTrailingComma: true, allowEmptyContent: true };

/** Parses JSON with comments and trailing commas. Undefined when the text holds no value. */
export function parseJsonTree(
  text: string,
  file: string,
  // Only a lock can be larger than a file may be.
  mostValues: number = text.length > limits.fileBytes ? Infinity : limits.jsonValues,
): Node | undefined {
  assertValidJson(text, file, mostValues);
  return parseTree(text, undefined, syntax);
}

export function parseJson(text: string, file: string): unknown {
  const root = parseJsonTree(text, file);
  return root && nodeValue(root);
}

/** Its objects have no prototype, so a key named `__proto__` is a key like any other. */
export function nodeValue(node: Node): unknown {
  return getNodeValue(node);
}

/** The value under a key. Of repeated keys the last one counts, as it does for VS Code. */
export function propertyNode(object: Node | undefined, key: string): Node | undefined {
  if (object?.type !== 'object') return undefined;
  return object.children?.findLast((child) => child.children?.[0]?.value === key)?.children?.[1];
}

export function nodeEnd(node: Node): number {
  return node.offset + node.length;
}

export function jsonError(
  text: string,
  file: string,
  offset: number,
  complaint: string,
  code: ProblemCode = 'invalid-json',
): ContextShareError {
  const { line, column } = positionAt(text, offset);
  const message = `${file} ${complaint} at line ${line}, column ${column}. Correct it and try again.`;
  return new ContextShareError(code, message, { file, line, column });
}

/** The tokens of a stretch of text, comments included and white space left out. */
export function* jsonTokensIn(text: string, start: number, end: number): Generator<JsonToken> {
  const scanner = createScanner(text, false);
  scanner.setPosition(start);
  while (scanner.getPosition() < end) {
    scanner.scan();
    const token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    if (token.trim()) {
      yield { text: token, start: scanner.getTokenOffset(), end: scanner.getPosition() };
    }
  }
}

export function jsonCommentsIn(text: string, node: Node): string[] {
  return [...jsonTokensIn(text, node.offset, nodeEnd(node))]
    .filter((token) => token.text.startsWith('/'))
    .map((token) => token.text.replaceAll('\r\n', '\n').trim());
}

/** Stops at the first fault: the parser is recursive, and goes deeper still while it recovers. */
function assertValidJson(text: string, file: string, mostValues: number): void {
  let depth = 0;
  let room = mostValues;
  const count = (_value: unknown, offset: number): void => {
    if (--room >= 0) return;
    const most = formatNumber(mostValues);
    throw jsonError(text, file, offset, `exceeds the limit of ${most} keys and values`);
  };
  const enter = (offset: number): void => {
    count(undefined, offset);
    if (++depth <= limits.jsonDepth) return;
    throw jsonError(
      text,
      file,
      offset,
      `is nested deeper than the limit of ${limits.jsonDepth} levels`,
    );
  };
  const leave = (): void => void depth--;
  const onError = (code: ParseErrorCode, offset: number): never => {
    throw jsonError(text, file, offset, `is not valid JSON (${causeOf(text, code, offset)})`);
  };
  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty: count,
      onLiteralValue: count,
      onError,
    },
    syntax,
  );
}

function causeOf(text: string, code: ParseErrorCode, offset: number): string {
  if (/^<{7} /m.test(text)) return 'it contains git conflict markers';
  if (text.startsWith('```', offset)) return 'it contains a Markdown code fence';
  const name = printParseErrorCode(code);
  if (name === 'InvalidEscapeCharacter' || name === 'InvalidUnicode') {
    // In Shift JIS, the second byte of many characters is that of a backslash.
    return 'a backslash is not doubled, or the file is not UTF-8';
  }
  if (name !== 'InvalidSymbol') return name.replace(/(?<=[a-z])[A-Z]/g, ' $&').toLowerCase();
  // One character only: the rest of the word could be a secret.
  const point = text.codePointAt(offset) ?? 0;
  return `unexpected ${point > 0x20 && point < 0x7f ? String.fromCodePoint(point) : `character ${codePointName(point)}`}`;
}
