import { posix } from 'node:path';
import { JsonDocument } from '../base/json/jsonDocument';
import { parseJson } from '../base/json/parseJson';
import { asText, mapStrings } from '../base/jsonValues';
import { readFrontMatter, setFrontMatterKey, splitOutsideBraces } from '../base/text/frontMatter';
import { applyEdits } from '../base/text/lines';
import type { CatalogResource } from '../catalog/catalog';
import { scopeKeys } from '../catalog/formats/markdownFormat';

/* The inverse of rendering: an edited copy, as its catalog would have written it. */

export interface TextVersions {
  /** In the catalog. */
  original: string;
  /** As it was installed. */
  rendered: string;
  edited: string;
}

/** For a copy in the dialect of its source, in which rendering has changed a key at most. */
export function toCatalogMarkdown(versions: TextVersions, file: string): string {
  const text = withOriginalKeys(versions, file);
  return versions.original.startsWith('---') ? text : text.replace(/^---\n---\n/, '');
}

function withOriginalKeys({ original, rendered, edited }: TextVersions, file: string): string {
  if (original === rendered) return edited;
  const [theirs, installed, ours] = [original, rendered, edited].map((text) =>
    readFrontMatter(text, file),
  );
  const lineOf = (key = ''): string => {
    const span = theirs?.spans.get(key);
    return span ? original.slice(span.start, span.end) : '';
  };
  const isUntouched = (key: string): boolean => ours?.values[key] === installed?.values[key];
  let text = edited;
  for (const key of ['name', 'description']) {
    if (installed?.values[key] !== theirs?.values[key] && isUntouched(key))
      text = replaceKeyLine(text, key, lineOf(key));
  }
  if (!asText(installed?.values.applyTo) || asText(theirs?.values.applyTo)) return text;

  const key = scopeKeys.find((each) => theirs && each in theirs.values);
  if (isUntouched('applyTo')) return replaceKeyLine(text, 'applyTo', lineOf(key));
  return renameScopeKey(text, file, key ?? 'globs', Array.isArray(theirs?.values[key ?? '']));
}

/** Puts `applyTo` under another assistant's key. */
export function renameScopeKey(text: string, file: string, key: string, asList: boolean): string {
  const { values } = readFrontMatter(text, file);
  const scope = asText(values.applyTo);
  if (scope === undefined) return text;
  const narrowed =
    values.alwaysApply === true ? replaceKeyLine(text, 'alwaysApply', 'alwaysApply: false') : text;
  if (asList)
    return replaceKeyLine(
      narrowed,
      'applyTo',
      `${key}: ${JSON.stringify(splitOutsideBraces(scope).map((glob) => glob.trim()))}`,
    );
  // Cursor takes quotes for a part of the pattern.
  if (key === 'globs')
    return replaceKeyLine(narrowed, 'applyTo', `globs: ${scope.replace(/\s*\n\s*/g, '')}`);
  return setFrontMatterKey(narrowed, file, { key, value: scope, replaces: 'applyTo' });
}

/** `folder` is where the hook's scripts were installed. The catalog's comments and layout stay. */
export function toCatalogHook(
  { original, rendered, edited }: TextVersions,
  hook: CatalogResource,
  folder: string,
): string {
  const file = hook.main.location;
  const [theirs, installed, ours] = [original, rendered, edited].map((text) =>
    parseJson(text, file),
  );
  const spellings = new Map<unknown, string>();
  const [before, after] = [stringsIn(theirs), stringsIn(installed)];
  for (const [index, text] of after.entries()) spellings.set(text, before[index] ?? text);
  const scripts = [...(hook.scriptWords ?? [])].sort(
    ([, left], [, right]) => right.length - left.length,
  );
  const restored = mapStrings(
    ours,
    (text) =>
      spellings.get(text) ??
      scripts.reduce((rest, [word, script]) => {
        const path = posix.join(folder, script);
        const spellings = [
          `"\${CLAUDE_PROJECT_DIR}/${path}"`,
          `\${CLAUDE_PROJECT_DIR}/${path}`,
          path,
        ];
        return rest.split(spellings.find((each) => rest.includes(each)) ?? path).join(word);
      }, text),
  );
  const document = new JsonDocument(Buffer.from(original), file, '{}');
  document.patch([], restored);
  return document.content().toString();
}

/** An empty line takes the key out. */
export function replaceKeyLine(text: string, key: string, line: string): string {
  const span = readFrontMatter(text, '').spans.get(key);
  if (!span) return text;
  const end = !line && text[span.end] === '\n' ? span.end + 1 : span.end;
  return applyEdits(text, [{ start: span.start, end, text: line }]);
}

function stringsIn(value: unknown): string[] {
  const found: string[] = [];
  mapStrings(value, (text) => String(found.push(text)));
  return found;
}
