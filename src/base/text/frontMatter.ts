import { isScalar, type YAMLMap } from 'yaml';
import { formatBytes, limits } from '../limits';
import { ContextShareError, problem, type Problem } from '../problem';
import { applyEdits, lineEndOf, positionAt, type TextEdit, type TextSpan } from './lines';
import { parseYaml } from './yaml';

export interface FrontMatter {
  values: Record<string, unknown>;
  /** The span of each top-level key with its value, without its line end. */
  spans: ReadonlyMap<string, TextSpan>;
  /** Where a new key goes, and what must stand around it; undefined without front matter. */
  newKeySlot?: { offset: number; before: string; after: string };
  bodyStart: number;
  problems: Problem[];
}

type Layout = Pick<FrontMatter, 'spans' | 'newKeySlot'>;

const noSpans = new Map<string, TextSpan>();
const opening = /^---[ \t]*(?:\r\n|\n|\r)/;
// `^` and `$` would also take U+2028 for a line end, which a value may hold.
const closing = /(?<![^\r\n])---[ \t]*(?![^\r\n])/;
const topLevelKey = /^(["']?)([\p{L}\p{N}_$](?:[^:"'\r\n]*[^:"'\s])?)\1[ \t]*:/u;
const quotedItems = /^(?:"[^"]*"|'[^']*')(?:\s*,\s*(?:"[^"]*"|'[^']*'))+$/;

/** The one front-matter reader. What is not valid YAML is read key by key and reported. */
export function readFrontMatter(text: string, file: string): FrontMatter {
  return read(text, file, true);
}

/** A faster read that leaves out where the keys are, for callers that edit nothing. */
export function readFrontMatterValues(text: string, file: string): Omit<FrontMatter, keyof Layout> {
  return read(text, file, false);
}

function read(text: string, file: string, needsLayout: boolean): FrontMatter {
  const fenced = frontMatterSpan(text);
  if (!fenced) {
    const none: FrontMatter = { values: {}, spans: noSpans, bodyStart: 0, problems: [] };
    if (!opening.test(text)) return none;
    const message = `${file} opens front matter on line 1 and never closes it. Add a line with --- after the last key.`;
    return { ...none, problems: [problem('warning', 'front-matter', message, { file, line: 1 })] };
  }
  const { start, end, bodyStart } = fenced;
  // The YAML parser does not take a lone carriage return for a line end.
  const source = text.slice(start, end).replace(/\r(?!\n)/g, '\n');
  const most = limits.frontMatterBytes;
  if (source.length * 3 > most && Buffer.byteLength(source) > most) {
    const message = `${file} has front matter over the limit of ${formatBytes(most)}. Move long text into the body.`;
    throw new ContextShareError('limit', message, { file, line: 1 });
  }
  const parsed = parseYaml(source);
  if ('values' in parsed && !needsLayout)
    return { values: parsed.values, spans: noSpans, bodyStart, problems: [] };
  if ('isBomb' in parsed) {
    const message = `${file} has front matter whose aliases expand past the limit of ${formatBytes(limits.expandedFrontMatterBytes)}. Write the values out.`;
    throw new ContextShareError('limit', message, { file, line: 1 });
  }
  const layout = {
    ...('flow' in parsed && parsed.flow
      ? flowLayout(parsed.flow, start)
      : blockLayout(source, start, lineEndOf(text), 'values' in parsed)),
    bodyStart,
  };
  if ('values' in parsed) return { ...layout, values: parsed.values, problems: [] };

  const { line } = positionAt(text, start + parsed.offset);
  const message = `${file} has front matter that is not valid YAML at line ${line} (${parsed.cause}). It was read anyway; put the value in quotes so that every assistant can read it.`;
  const values = [...layout.spans].map(
    ([key, { start, end }]) => [key, lenientValue(key, text.slice(start, end))] as const,
  );
  const problems = [problem('warning', 'front-matter', message, { file, line })];
  return { ...layout, values: Object.fromEntries(values), problems };
}

/** The span between the two `---` lines. */
export function frontMatterSpan(text: string): (TextSpan & { bodyStart: number }) | undefined {
  const start = opening.exec(text)?.[0].length;
  const fence = start === undefined ? null : closing.exec(text.slice(start));
  if (start === undefined || !fence) return undefined;
  return { start, end: start + fence.index, bodyStart: start + fence.index + fence[0].length };
}

interface KeyChange {
  key: string;
  value: string;
  /** An old key that the new one replaces. */
  replaces?: string;
}

/** Sets one key to a string. Nothing else changes. */
export function setFrontMatterKey(text: string, file: string, change: KeyChange): string {
  const result = applyEdits(text, [frontMatterEdit(text, file, change)]);
  const [before, after] = [readFrontMatter(text, file), readFrontMatter(result, file)];
  // The edit can break the YAML, such as an alias whose anchor was in the old value.
  const isBroken = after.problems.length > 0 && before.problems.length === 0;
  if (!isBroken && after.values[change.key] === change.value) return result;
  const message = `${file} has front matter in which "${change.key}" cannot be set. Write it as plain "key: value" lines.`;
  throw new ContextShareError('front-matter', message, { file, line: 1 });
}

export function frontMatterEdit(text: string, file: string, change: KeyChange): TextEdit {
  const { spans, newKeySlot } = readFrontMatter(text, file);
  const line = `${change.key}: '${change.value.replaceAll("'", "''")}'`;
  const span = spans.get(change.key) ?? spans.get(change.replaces ?? change.key);
  if (span) return { ...span, text: line };
  if (!newKeySlot)
    return { start: 0, end: 0, text: ['---', line, '---', ''].join(lineEndOf(text)) };
  const { offset, before, after } = newKeySlot;
  return { start: offset, end: offset, text: before + line + after };
}

/** The keys that are not valid YAML even on their own. */
export function findInvalidKeys(
  text: string,
  { spans }: FrontMatter,
): { key: string; span: TextSpan; cause: string }[] {
  return [...spans].flatMap(([key, span]) => {
    const parsed = parseYaml(text.slice(span.start, span.end).replace(/\r(?!\n)/g, '\n'));
    return 'cause' in parsed ? { key, span, cause: parsed.cause } : [];
  });
}

/** The value of the key in this span, as written. */
export function rawValueAt(text: string, { start, end }: TextSpan): string {
  return text.slice(start, end).replace(topLevelKey, '').trim();
}

/** The layout of block-style keys. It reads line by line, so that it works on invalid YAML too. */
function blockLayout(source: string, offset: number, lineEnd: string, isValid: boolean): Layout {
  const spans = new Map<string, TextSpan>();
  let open: TextSpan | undefined;
  let margin: string | undefined;
  const contentLines = /(?<![^\r\n])([ \t]*)[^ \t\r\n#][^\r\n]*/g;
  for (const { 0: line, 1: indent = '', index } of source.matchAll(contentLines)) {
    margin ??= indent;
    const key =
      indent.length <= margin.length ? topLevelKey.exec(line.trimStart())?.[2] : undefined;
    const end = offset + index + line.length;
    if (key !== undefined) {
      margin = indent;
      open = { start: offset + index + indent.length, end };
      spans.set(key, open);
    } else if (isValid && indent.length <= margin.length && !/^\s*(-(\s|$)|[\]}])/.test(line)) {
      // A key that we have no use for, such as `"@type"`, is no part of the one above it.
      open = undefined;
    } else if (open) {
      open.end = end;
    }
  }
  const newKeySlot = { offset: offset + source.length, before: margin ?? '', after: lineEnd };
  return { spans, newKeySlot };
}

/** The layout of flow-style keys, between braces as in JSON. */
function flowLayout({ items, range }: YAMLMap.Parsed, offset: number): Layout {
  const spans = new Map<string, TextSpan>();
  for (const { key, value } of items) {
    if (!isScalar(key)) continue;
    const end = offset + (value ?? key).range[1];
    spans.set(String(key.value), { start: offset + key.range[0], end });
  }
  return { spans, newKeySlot: { offset: offset + range[0] + 1, before: ' ', after: ',' } };
}

function lenientValue(key: string, source: string): unknown {
  const parsed = parseYaml(source);
  if ('values' in parsed) return parsed.values[key];
  const raw = rawValueAt(source, { start: 0, end: source.length });
  if (/^\[.*\]$/s.test(raw)) return splitOutsideBraces(raw.slice(1, -1)).map(unquoted);
  if (raw.startsWith('- '))
    return raw
      .split(/^[ \t]*- /m)
      .slice(1)
      .map(unquoted);
  if (quotedItems.test(raw))
    return raw
      .match(/"[^"]*"|'[^']*'/g)
      ?.map(unquoted)
      .join(',');
  return unquoted(raw);
}

/** Splits at commas, except those of a glob's `{a,b}`. */
export function splitOutsideBraces(text: string): string[] {
  return text.match(/(?:\{[^{}]*\}|[^,])+/g) ?? [];
}

function unquoted(text: string): string {
  const value = text.trim();
  // After a glob, `#` starts a comment; in prose it is more likely meant as text.
  if (value.startsWith('*')) return value.replace(/^(\S+)\s+#.*/, '$1');
  return value.replace(/^(["'])(.*)\1$/s, '$2');
}
