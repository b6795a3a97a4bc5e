import { frontMatterSpan } from '../../base/text/frontMatter';
import type { TextSpan } from '../../base/text/lines';
import type { Kind } from '../../catalog/kinds';
import { describeTypes, frontMatterKeysOf, type KeyRule } from '../../lint/frontMatterKeys';
import type { CompletionSuggestion, HoverInfo, TypingAssistance } from './fileAssistance';

type Keys = Map<string, KeyRule>;
type Line = TextSpan & { text: string; others: string };

/** Completion and hover in front matter. Where the editor helps too, only what it does not know. */
export function frontMatterAssistance(kind: Kind, editorHelps: boolean): TypingAssistance {
  const keys = new Map(
    [...frontMatterKeysOf(kind)].filter(([, rule]) => rule.isForeign ?? !editorHelps),
  );
  return {
    suggestions: (text, offset) => suggestionsAt(text, offset, keys),
    explanation: (text, offset) => explanationAt(text, offset, keys),
  };
}

function suggestionsAt(text: string, offset: number, keys: Keys): CompletionSuggestion[] {
  const line = lineAt(text, offset);
  if (!line) return [];
  const typed = /^([\w-]*)(?:(:[ \t]+)([\w-]*))?$/.exec(text.slice(line.start, offset));
  if (!typed) return [];
  const [, typedKey = '', gap, typedValue = ''] = typed;
  if (gap) {
    const { choices, types = [] } = keys.get(typedKey) ?? {};
    const span = { start: offset - typedValue.length, end: line.end };
    const values = choices ?? (types.includes('boolean') ? ['true', 'false'] : []);
    return values.map((label) => ({ ...span, label, text: label, type: 'value' }));
  }

  const [word = '', colon] = /^[\w-]*(?=(:)?)/.exec(line.text) ?? [];
  const present = new Set(line.others.match(/^[\w-]+(?=\s*:)/gm));
  return [...keys]
    .filter(([key, rule]) => !present.has(key) && !isDeprecated(rule))
    .map(([label, rule]) => ({
      ...{ start: line.start, end: line.start + word.length, label, type: 'key' },
      text: colon ? label : `${label}: `,
      detail: describeTypes(rule),
      about: rule.about,
    }));
}

function explanationAt(text: string, offset: number, keys: Keys): HoverInfo | undefined {
  const line = lineAt(text, offset);
  const key = /^[\w-]+(?=\s*:)/.exec(line?.text ?? '')?.[0] ?? '';
  const rule = keys.get(key);
  if (!line || !rule || offset > line.start + key.length) return undefined;
  const heading = `${key}: ${describeTypes(rule)}${isDeprecated(rule) ? ' (deprecated)' : ''}`;
  return { start: line.start, end: line.start + key.length, lines: [heading, rule.about] };
}

function isDeprecated({ successor, advice }: KeyRule): boolean {
  return (successor ?? advice) !== undefined;
}

/** The line of the front matter at this offset. `others` is the rest of the front matter. */
function lineAt(text: string, offset: number): Line | undefined {
  const span = frontMatterSpan(text);
  if (!span || offset < span.start || offset >= span.end) return undefined;
  const start =
    Math.max(text.lastIndexOf('\n', offset - 1), text.lastIndexOf('\r', offset - 1)) + 1;
  const end = offset + text.slice(offset).search(/[\r\n]|$/);
  const others = text.slice(span.start, start) + text.slice(end, span.end);
  return { start, end, text: text.slice(start, end), others };
}
