import { isUtf8 } from 'node:buffer';
import { asText, asTextList, isRecord, type JsonObject } from '../../base/jsonValues';
import { baseNameOf } from '../../base/paths';
import { estimateTokens, estimateTokensOfUtf8 } from '../../base/text/estimateTokens';
import { readFrontMatterValues, splitOutsideBraces } from '../../base/text/frontMatter';
import { toSingleLine } from '../../base/text/textFormat';
import type { CatalogResource, ResourceMetadata } from '../catalog';
import { requirementsIn } from './requirements';

/** The keys that scope an instruction: VS Code's, Cursor's and Claude's, in order of authority. */
export const scopeKeys = ['applyTo', 'globs', 'paths'];

/** How far into the body to search for a heading that can serve as the description. */
const headingReach = 2_000;

export function describeMarkdown(text: string, file: string): ResourceMetadata {
  return described(text, file, estimateTokens(text), text);
}

/**
 * Decodes no more than the front matter, which is faster and lets the rest of the text go: a piece
 * cut from a string keeps all of it alive. Undefined where that is not enough.
 */
export function describeMarkdownHead(bytes: Buffer, file: string): ResourceMetadata | undefined {
  const fence = bytes[0] === 0x2d ? bytes.indexOf('\n---', 0, 'latin1') : -1;
  const end = fence < 0 ? -1 : bytes.indexOf(0x0a, fence + 1);
  if (end < 0 || bytes.includes(0) || !isUtf8(bytes)) return undefined;
  const head = described(bytes.toString('utf8', 0, end), file, estimateTokensOfUtf8(bytes), bytes);
  return head.problems.length === 0 && asText(head.frontMatter?.description) ? head : undefined;
}

function described(
  text: string,
  file: string,
  tokens: number,
  whole: string | Buffer,
): ResourceMetadata {
  const { values, bodyStart, problems } = readFrontMatterValues(text, file);
  const description =
    asText(values.description) ??
    /^#{1,3} +(.+)/m.exec(text.slice(bodyStart, bodyStart + headingReach))?.[1];
  const tags = values.tags ?? (isRecord(values.metadata) ? values.metadata.tags : undefined);
  return {
    title: asText(values.name) && toSingleLine(String(values.name)),
    description: toSingleLine(description ?? ''),
    scope: scopeOf(values),
    tags: tags ? asTextList(tags).flatMap((tag) => asTextList(tag.split(','))) : [],
    tokens,
    mayRunCommands: whole.includes('!') && (whole.includes('!`') || whole.includes('`!')),
    frontMatter: values,
    requirements: requirementsIn(values),
    problems,
  };
}

/** The files an instruction applies to, as one comma-separated string. */
export function scopeOf(values: Record<string, unknown>): string | undefined {
  if (values.alwaysApply === true && asTextList(values.applyTo).length === 0) return '**';
  for (const key of scopeKeys) {
    const globs = asTextList(values[key]);
    if (globs.length > 0) return toSingleLine(globs.join(','));
  }
  return undefined;
}

export function isGlobalScope(scope: string | undefined): boolean {
  if (scope === undefined || !/\*\s*(,|$)/.test(scope)) return false;
  return splitOutsideBraces(scope).some((glob) => ['**', '**/*', '*'].includes(glob.trim()));
}

/** Whether it always applies by its name, as `instructions/AGENTS.md` does without a scope. */
export function isAlwaysOnFile(
  resource: Pick<CatalogResource, 'kind' | 'path' | 'frontMatter'>,
): boolean {
  const { kind, path, frontMatter } = resource;
  return (
    kind === 'instruction' &&
    /^(agents|claude|gemini|copilot-instructions)\.md$/i.test(baseNameOf(path)) &&
    isGlobalScope(scopeOf(frontMatter ?? {}) ?? '**')
  );
}

/** Without a scope, a rule for Claude Code always applies, and one for VS Code or Cursor on request. */
export function impliedScope(path: string, frontMatter: JsonObject = {}): string | undefined {
  const isClaudes =
    /(^|\/)rules\/.*(?<!\.instructions)\.md$/i.test(path) &&
    !['applyTo', 'globs', 'alwaysApply'].some((key) => key in frontMatter);
  return isClaudes || isAlwaysOnFile({ kind: 'instruction', path, frontMatter }) ? '**' : undefined;
}
