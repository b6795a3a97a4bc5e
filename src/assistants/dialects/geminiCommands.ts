import { asText, isSameJson, type JsonObject } from '../../base/jsonValues';
import { tryOrCollect } from '../../base/problem';
import { parseToml, writeToml } from '../../base/text/toml';
import { renderToml } from '../codecs/codecHelpers';

/* Gemini CLI's commands, which are TOML files with a `prompt`. */

/** Gemini CLI pairs the braces inside a command. Deeper than this, it stays text. */
const inBraces = [1, 2, 3].reduce(
  (inner) => String.raw`[^{}]*(?:\{${inner}\}[^{}]*){0,100}`,
  '[^{}]*',
);

/** `!{command}`, `@{file}` or `{{args}}`. */
export const geminiPlaceholder = new RegExp(String.raw`[!@]\{${inBraces}\}|\{\{args\}\}`, 'g');

const tomlString = String.raw`"""(?:\\[^]|[^\\])*?"{3,5}|'''[^]*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'`;

/** The commands that Gemini CLI runs when it loads this file, read as it reads them. */
export function findGeminiCommands(text: string): string[] {
  const prompt = asText(parseGeminiCommand(text)?.prompt) ?? text;
  const command = new RegExp(String.raw`!\{(?:(${inBraces})\}|(.*))`, 'g');
  return Array.from(prompt.matchAll(command), ([, paired, open]) => paired ?? open ?? '');
}

/** Undefined for a text that is none. */
export function parseGeminiCommand(text: string): JsonObject | undefined {
  const values = tryOrCollect(() => parseToml(text, ''), []);
  return typeof values?.prompt === 'string' ? values : undefined;
}

/** The file with these values. Its comments and untouched keys stay, unless its layout is unusual. */
export function editGeminiCommand(text: string, values: JsonObject): string {
  const before = parseGeminiCommand(text) ?? {};
  const { prompt, ...others } = values;
  let edited = text;
  for (const key of ['description', 'prompt']) {
    const value = asText(values[key]);
    if (value === before[key]) continue;
    const isLong = key === 'prompt' && value?.endsWith('\n');
    const line = isLong ? renderToml({}, key, value ?? '').trim() : writeToml({ [key]: value });
    const old = new RegExp(String.raw`^${key}[ \t]*=[ \t]*(?:${tomlString})`, 'm');
    edited = old.test(edited) ? edited.replace(old, () => line) : `${line}\n${edited}`;
  }
  return isSameJson(parseGeminiCommand(edited), values)
    ? edited
    : renderToml(others, 'prompt', asText(prompt) ?? '');
}
