import { asText } from '../../base/jsonValues';
import { rawValueAt, readFrontMatter } from '../../base/text/frontMatter';
import type { RenderInput } from '../renderInput';

/*
 * Claude Code's docs write `argument-hint: [file]`. To YAML that is a list, or with a second pair
 * of brackets an error, and Copilot CLI skips the file for either.
 */

export const hintKey = 'argument-hint';

/** The hint as its author meant it to be shown. */
export function hintOf(input: RenderInput): string | undefined {
  const given = input.values[hintKey];
  return unquotedHint(input) ?? (Array.isArray(given) ? `[${given.join(', ')}]` : asText(given));
}

export function unquotedHint(input: RenderInput): string | undefined {
  const { values, resource } = input;
  const given = values[hintKey];
  const isValid = !resource.problems.some(({ code }) => code === 'front-matter');
  if (given === undefined || (isValid && !Array.isArray(given))) return undefined;
  const span = readFrontMatter(input.text, resource.main.location).spans.get(hintKey);
  const written = span ? rawValueAt(input.text, span) : '';
  return written.startsWith('[')
    ? written.replace(/\s+/g, ' ').replace(/(?<=\]) #[^\]]*$/, '')
    : undefined;
}
