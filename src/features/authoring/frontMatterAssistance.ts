import { frontMatterSpan } from '../../base/text/frontMatter';
import type { Kind } from '../../catalog/kinds';
import {
  describeTypes,
  frontMatterKeysOf,
  type FrontMatterKeyRule,
} from '../../lint/frontMatterKeys';
import type { FileAssistance, HoverInfo, CompletionSuggestion } from './fileAssistance';

/** Completion and hover in front matter. Where the editor helps too, only what it does not know. */
export function frontMatterAssistance(
  kind: Kind,
  editorHelps: boolean,
): Omit<FileAssistance, 'findings'> {
  const keys = new Map(
    [...frontMatterKeysOf(kind)].filter(([, rule]) => rule.isForeign ?? !editorHelps),
  );
  return {
    suggestions: (text, offset) => suggestionsAt(text, offset, keys),
    explanation: (text, offset) => explanationAt(text, offset, keys),
  };
}

function suggestionsAt(
  text: string,
  offset: number,
  keys: Map<string, FrontMatterKeyRule>,
): CompletionSuggestion[] {
  const line = lineAt(text, offset);
  if (!line) return [];
  const [, typedKey = '', gap, typedValue = ''] = /^([\w-]*)(?:(:[ \t]+)([\w-]*))?$/.exec(
    text.slice(line.start, offset),
  ) ?? [undefined, '?'];
  if (gap) {
    const { choices, types = [] } = keys.get(typedKey) ?? {};
    const span = { start: offset - typedValue.length, end: line.end };
    const values = choices ?? (types.includes('boolean') ? ['true', 'false'] : []);
    return values.map((label) => ({ ...span, label, text: label, type: 'value' }));
  }
  if (typedKey === '?') return [];
  const [word = '', colon] = /^[\w-]*(?=(:)?)/.exec(line.text) ?? [];
  const others =
    line.all.slice(0, line.start - line.offset) + line.all.slice(line.end - line.offset);
  const present = new Set(others.match(/^[\w-]+(?=\s*:)/gm));
  return [...keys]
    .filter(([key, rule]) => !present.has(key) && !isDeprecated(rule))
    .map(([label, rule]) => ({
      ...{ start: line.start, end: line.start + word.length, label, type: 'key' },
      text: colon ? label : `${label}: `,
      detail: describeTypes(rule),
      about: rule.about,
    }));
}

function explanationAt(
  text: string,
  offset: number,
  keys: Map<string, FrontMatterKeyRule>,
): HoverInfo | undefined {
  const line = lineAt(text, offset);
  const key = /^[\w-]+(?=\s*:)/.exec(line?.text ?? '')?.[0] ?? '';
  const rule = keys.get(key);
  if (!line || !rule || offset > line.start + key.length) return undefined;
  const heading = `${key}: ${describeTypes(rule)}${isDeprecated(rule) ? ' (deprecated)' : ''}`;
  return { start: line.start, end: line.start + key.length, lines: [heading, rule.about] };
}

function isDeprecated({ successor, advice }: FrontMatterKeyRule): boolean {
  return (successor ?? advice) !== undefined;
}

/** The line of the front matter that holds this offset, with all of the front matter. */
function lineAt(
  text: string,
  offset: number,
): { start: number; end: number; text: string; all: string; offset: number } | undefined {
  const span = frontMatterSpan(text);
  if (!span || offset < span.start || offset >= span.end) return undefined;
  const start =
    Math.max(text.lastIndexOf('\n', offset - 1), text.lastIndexOf('\r', offset - 1)) + 1;
  const end = offset + text.slice(offset).search(/[\r\n]|$/);
  const all = text.slice(span.start, span.end);
  return { start, end, text: text.slice(start, end), all, offset: span.start };
}
