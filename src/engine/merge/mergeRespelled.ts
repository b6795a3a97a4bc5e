import { renderToml } from '../../assistants/codecs/codecHelpers';
import { tomlBodyKeys } from '../../assistants/layout/fittedCopies';
import { mergeJsonValues } from '../../base/json/mergeJson';
import { isRecord, isSameJson, type JsonObject } from '../../base/jsonValues';
import { readFrontMatterValues } from '../../base/text/frontMatter';
import { mergeText } from '../../base/text/mergeText';
import { findSecrets } from '../../base/text/secrets';
import { escapeRegExp } from '../../base/text/textFormat';
import { parseToml } from '../../base/text/toml';
import { scopeOf } from '../../catalog/formats/markdownFormat';

/*
 * An imported copy that said what the catalog said needs no baseline to follow it, and its layout
 * is no reason for a conflict. Each function gives undefined where the user has to decide after all.
 */

/** Markdown or TOML with the catalog's new text, and its own keys. */
export function mergeRespelledText(
  base: string | undefined,
  ours: string,
  theirs: string,
  file: string,
): string | undefined {
  if (findSecrets(ours).some(({ value }) => !theirs.includes(value))) return undefined;
  if (/\.toml$/i.test(file)) return mergeToml(base, ours, theirs, file);
  if (!/\.mdc?$|rules$/i.test(file)) return undefined;
  const [own, next] = [partsOf(ours, file), partsOf(theirs, file)];
  const before = base === undefined ? undefined : partsOf(base, file);
  const isSame = before ? before.head === next.head : own.scope === next.scope;
  const merged = isSame ? undefined : before && mergeText(before.head, own.head, next.head);
  if (!isSame && (!merged || merged.marked !== undefined))
    return own.keys.every((key) => next.keys.includes(key)) ? theirs : undefined;
  return (merged?.ours ?? own.head) + own.margin + next.body;
}

/** The text with the blank lines after its front matter as the copy has them, which is no edit. */
export function withMarginOf(copy: string, text: string, file: string): string {
  if (!/\.mdc?$/i.test(file)) return text;
  const [own, other] = [partsOf(copy, file), partsOf(text, file)];
  return (own.margin + other.margin).trim() ? text : other.head + own.margin + other.body;
}

/**
 * A baseline under which the catalog's values win, the copy's own keys stay, and so does a secret
 * for which the catalog has a variable.
 */
export function assumedBaseline(ours: unknown, theirs: unknown): unknown {
  if (isRecord(ours) && isRecord(theirs)) {
    const shared = Object.keys(theirs).filter((key) => key in ours);
    return Object.fromEntries(shared.map((key) => [key, assumedBaseline(ours[key], theirs[key])]));
  }
  const pieces = JSON.stringify(theirs).split(/\$\{[^}]*\}/);
  if (pieces.length === 1) return ours;
  const isFilledIn = new RegExp(`^${pieces.map(escapeRegExp).join('[^"]*')}$`);
  // Null differs from both sides, which makes a conflict.
  return isFilledIn.test(JSON.stringify(ours)) ? theirs : null;
}

function partsOf(
  text: string,
  file: string,
): Record<'head' | 'margin' | 'body', string> & { keys: string[]; scope?: string } {
  const { values, bodyStart } = readFrontMatterValues(text, file);
  const rest = text.slice(bodyStart);
  // A generator's comment belongs to the copy.
  const [margin = ''] = /^(?:\s*<!--[^]*?-->)?\s*\n|^/.exec(rest) ?? [];
  const [head, body] = [text.slice(0, bodyStart), rest.slice(margin.length)];
  return { head, margin, body, keys: Object.keys(values), scope: scopeOf(values) };
}

function mergeToml(
  base: string | undefined,
  ours: string,
  theirs: string,
  file: string,
): string | undefined {
  const [own, next] = [parseToml(ours, file), parseToml(theirs, file)];
  const bodyKey = tomlBodyKeys.find((key) => key in next);
  const withoutBody = (values: JsonObject): JsonObject =>
    Object.fromEntries(Object.entries(values).filter(([key]) => key !== bodyKey));
  const before = base === undefined ? next : parseToml(base, file);
  const [first, second] = [true, false].map((prefersOurs) =>
    mergeJsonValues(withoutBody(before), withoutBody(own), withoutBody(next), prefersOurs),
  );
  const [comments = ''] = /^(?:\s*#.*\n)*/.exec(ours) ?? [];
  const outsideStrings = ours
    .slice(comments.length)
    .replace(/"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\])*"|'[^']*'/g, '');
  if (!bodyKey || !isRecord(first) || !isSameJson(first, second) || outsideStrings.includes('#'))
    return undefined;
  return comments + renderToml(first, bodyKey, String(next[bodyKey])).trimStart();
}
