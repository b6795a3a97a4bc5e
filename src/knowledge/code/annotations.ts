import { createPositionLookup } from '../../base/text/lines';
import { escapeRegExp } from '../../base/text/textFormat';

/** One id after `@spec` or `@decision`. Lines and columns count from 1; the end is exclusive. */
export interface Annotation {
  tag: 'spec' | 'decision';
  id: string;
  line: number;
  column: number;
  endColumn: number;
  /** A plain word, such as a module's name. It counts only if an artifact has it. */
  isTentative: boolean;
}

const tagPattern = /@(spec|decision)(?::[ \t]*|[ \t]+)/gi;
/** An id with its convention and scope. A dotted suffix names a behaviour within the artifact. */
const idPattern =
  /((?:[a-z][a-z-]*:)?(?:[\p{L}\p{N}][\p{L}\p{N}_-]*\/)?[\p{L}\p{N}][\p{L}\p{N}_-]*)(?:\.[\w-]+)*/uy;
const separator = /[ \t]*,[ \t]*/y;
/** Elixir has its own `@spec`, whose name is followed by this. */
const signature = /[?!]?(?:\(|[ \t]*::)/y;
const idShaped = /\p{L}.*-\d|\p{Lu}.*[\p{Lu}\d]|^\d+-\p{L}/u;
const quotedOrOpener =
  /("""|'''|\/\/|\/\*|<!--|\(\*|--|[#;%])|"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|`[^`]*`?/g;
const longestLead = 1_000;

/** A quick test that avoids decoding most files. UTF-16 has a zero byte between letters. */
export function mayBeAnnotated(bytes: Buffer): boolean {
  return bytes.includes('@') && /@(?:spec|decision|\0)/i.test(bytes.toString('latin1'));
}

/** `ownTag` is a project's own word for `@spec`. */
export function findAnnotations(text: string, ownTag?: string): Annotation[] {
  const found: Annotation[] = [];
  const pattern = ownTag
    ? new RegExp(`(?:@(spec|decision)|${escapeRegExp(ownTag)})(?::[ \\t]*|[ \\t]+)`, 'gi')
    : tagPattern;
  let positionOf: ReturnType<typeof createPositionLookup> | undefined;
  for (const { 0: written, 1: tag = 'spec', index } of text.matchAll(pattern)) {
    const { line, column } = (positionOf ??= createPositionLookup(text))(index);
    if (column > longestLead || !isInComment(text.slice(index - column + 1, index))) continue;
    for (let at = index + written.length, isFirst = true; ; isFirst = false) {
      const [whole, id] = matchAt(idPattern, text, at) ?? [];
      if (!whole || !id || matchAt(signature, text, at + whole.length)) break;
      const isTentative = !idShaped.test(id);
      if (isTentative && !isFirst) break;
      const start = column + at - index;
      found.push({
        tag: tag.toLowerCase() === 'decision' ? 'decision' : 'spec',
        id,
        line,
        column: start,
        endColumn: start + id.length,
        isTentative,
      });
      const gap = matchAt(separator, text, at + whole.length)?.[0];
      if (!gap) break;
      at += whole.length + gap.length;
    }
  }
  return found;
}

/** `lead` is the line before a tag. A line that starts with the tag is in a block comment. */
function isInComment(lead: string): boolean {
  if (/\w$/.test(lead)) return false;
  if (/^\s*(\*|'\s|REM\s|$)/i.test(lead)) return true;
  return [...lead.matchAll(quotedOrOpener)].some(
    // In most languages a semicolon ends a statement, and a string may follow it.
    ({ 1: opener, index }) =>
      opener && (!';%'.includes(opener) || lead.slice(0, index).trim() === ''),
  );
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}
