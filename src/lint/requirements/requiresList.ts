import { asList } from '../../base/jsonValues';
import { lineEndOf, type TextEdit, type TextSpan } from '../../base/text/lines';
import type { Declarations } from './declarations';

/* Where the names of `requires` stand, and edits that change nothing beside them. */

/** With its quotes. A name that is spelt with escapes or over several lines has no span. */
interface RequiresEntry {
  name: string;
  span?: TextSpan;
}

const quotedOrComment = /"(?:\\.|[^"\\\r\n])*"|'[^'\r\n]*'|((?<=\s)#.*|\/\/.*|\/\*[^]*?\*\/)/g;
const plainName = /^(?!(?:[\d.]+|true|false|null)$)[\p{L}\p{N}_.][\p{L}\p{N}_./-]*$/iu;

export function requiresEntries({ text, spans, requires = [] }: Declarations): RequiresEntry[] {
  const { start = 0, end = 0 } = spans.get('requires') ?? {};
  const written = text
    .slice(start, end)
    .replace(quotedOrComment, (all, comment) => (comment ? ' '.repeat(all.length) : all));
  let cursor = written.search(/[:=]/) + 1;
  return requires.map((name) => {
    const escaped = name.replace(/\W/g, '\\$&');
    const item = new RegExp(`(["'])${escaped}\\1|(?<=[\\s,[])${escaped}(?=[\\s,\\]]|$)`, 'g');
    item.lastIndex = cursor;
    const match = item.exec(written);
    if (!match) return { name };
    cursor = item.lastIndex;
    return { name, span: { start: start + match.index, end: start + cursor } };
  });
}

/** Keeps the entry's quotes, and adds some where the name needs them. */
export function replaceEntry(text: string, { start, end }: TextSpan, name: string): TextEdit {
  return { start, end, text: spellName(name, text.charAt(start)) };
}

/** `like` is the first character of the entry whose quotes it takes. */
export function spellName(name: string, like = ''): string {
  if (like === "'" && !name.includes("'")) return `'${name}'`;
  return like !== '"' && plainName.test(name) ? name : JSON.stringify(name);
}

/** Undefined where the key is in a form that cannot be added to safely. */
export function addEntry(declarations: Declarations, name: string): TextEdit | undefined {
  const { text, format, values, spans, newKeySlot } = declarations;
  if (format === 'json') return undefined;
  const lineEnd = lineEndOf(text);
  const line =
    format === 'toml' ? `requires = [${spellName(name, '"')}]` : `requires: [${spellName(name)}]`;
  const insertion = (at: number, added: string): TextEdit => ({ start: at, end: at, text: added });
  const span = spans.get('requires');
  if (!span) {
    if (newKeySlot)
      return insertion(newKeySlot.offset, newKeySlot.before + line + newKeySlot.after);
    if (format === 'toml') return insertion(0, line + lineEnd);
    return /^\s*---/.test(text) ? undefined : insertion(0, ['---', line, '---', ''].join(lineEnd));
  }
  const items = asList(values.requires);
  if (items.length === 0) {
    const empty = /^[^:=]*[:=](\s*(\[\s*\]|null|~))?/.exec(text.slice(span.start, span.end));
    return { start: span.start, end: span.start + (empty?.[0].length ?? 0), text: line };
  }
  const entries = requiresEntries(declarations);
  const last = entries.length === items.length ? entries.at(-1)?.span : undefined;
  if (!last) return undefined;
  const spelt = spellName(name, text.charAt(last.start));
  if (!Array.isArray(values.requires))
    return { ...last, text: `[${text.slice(last.start, last.end)}, ${spelt}]` };
  const dash = /[\r\n]([ \t]*-[ \t]+)$/.exec(text.slice(span.start, last.start))?.[1];
  if (dash === undefined) return insertion(last.end, `, ${spelt}`);
  return insertion(last.end + text.slice(last.end).search(/[\r\n]|$/), lineEnd + dash + spelt);
}
