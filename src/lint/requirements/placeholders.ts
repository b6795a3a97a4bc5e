import { isRecord, mapStrings } from '../../base/jsonValues';
import { spanOfMatch, type TextSpan } from '../../base/text/lines';
import {
  placeholderPattern,
  requirementsIn,
  type Parameter,
} from '../../catalog/formats/requirements';

/* Rules judge what will be installed, and there a declared placeholder has become a value. */

export function findPlaceholders(text: string): (TextSpan & { name: string })[] {
  if (!text.includes('{{')) return [];
  return Array.from(text.matchAll(placeholderPattern), (match) => ({
    ...spanOfMatch(match),
    name: match[1] ?? '',
  }));
}

/** Those that a file's values declare. */
export function parametersIn(values: unknown): Parameter[] {
  return (isRecord(values) ? requirementsIn(values)?.parameters : undefined) ?? [];
}

export function holdsParameter(value: unknown, parameters: Parameter[]): boolean {
  return (
    parameters.length > 0 &&
    typeof value === 'string' &&
    findPlaceholders(value).some(({ name }) => parameters.some((each) => each.name === name))
  );
}

/** Whether the word at this span goes on into a placeholder, so that only a part of it is known. */
export function touchesParameter(text: string, span: TextSpan, parameters: Parameter[]): boolean {
  if (parameters.length === 0) return false;
  const rest = text.slice(span.start, span.end + 300);
  const length = span.end - span.start;
  return findPlaceholders(rest).some(
    ({ name, start }) =>
      parameters.some((each) => each.name === name) && !/[\s"'`)]/.test(rest.slice(length, start)),
  );
}

export function replaceParameters(
  text: string,
  parameters: Parameter[],
  spell: (parameter: Parameter) => string,
): string {
  return text.replace(placeholderPattern, (written, name) => {
    const parameter = parameters.find((each) => each.name === name);
    return parameter ? spell(parameter) : written;
  });
}

/**
 * A file's values as the safety rules are to see them. A default is installed unasked, and so
 * counts. Any other value is the user's, like that of a variable.
 */
export function withDefaults(values: unknown): unknown {
  const parameters = parametersIn(values);
  if (parameters.length === 0) return values;
  return mapStrings(values, (text) =>
    replaceParameters(text, parameters, (each) => each.default ?? `\${${each.name}}`),
  );
}
