import { positionAt } from '../../base/text/lines';
import type { Parameter } from '../../catalog/formats/requirements';
import type { CatalogFacts } from '../../lint/lintFinding';
import {
  parameterSpanOf,
  readDeclarations,
  type Declarations,
} from '../../lint/requirements/declarations';
import { findPlaceholders } from '../../lint/requirements/placeholders';
import type { TypingAssistance } from './fileAssistance';

/** Completion, hover and definition for `{{param.name}}`, in any file of a resource. */
export function parameterAssistance(
  { resource: { main }, contents: { tree } }: CatalogFacts,
  file: string,
): TypingAssistance {
  /** While the main file does not parse, its saved version stands in. */
  const declarationsFor = (text: string): Declarations | undefined =>
    (file === main.catalogPath ? readDeclarations(file, text) : undefined) ??
    readDeclarations(main.catalogPath, tree.textOf(main.catalogPath) ?? '');
  return {
    suggestions: (text, offset) => {
      const before = text.slice(Math.max(offset - 200, 0), offset);
      const typed = /\{\{ *param\.([\w-]*)$/i.exec(before)?.[1];
      if (typed === undefined) return [];
      const [rest = '', closing] = /^[\w-]*(?=( *\}\})?)/.exec(text.slice(offset)) ?? [];
      return (declarationsFor(text)?.parameters ?? []).map((each) => ({
        ...{ start: offset - typed.length, end: offset + rest.length, type: 'value' },
        label: each.name,
        text: closing ? each.name : `${each.name}}}`,
        detail: describeDefault(each),
        about: each.description,
      }));
    },
    explanation: (text, offset) => {
      const found = findPlaceholders(text).find(
        ({ start, end }) => start <= offset && offset < end,
      );
      const declarations = found && declarationsFor(text);
      const parameter = declarations?.parameters?.find(({ name }) => name === found?.name);
      if (!found || !declarations || !parameter) return undefined;
      const { name, description } = parameter;
      const { line } = positionAt(declarations.text, parameterSpanOf(declarations, name).start);
      return {
        ...{ start: found.start, end: found.end },
        lines: [`Parameter ${name} (${describeDefault(parameter)})`, description].filter(Boolean),
        targets: [{ file: main.location, line }],
      };
    },
  };
}

function describeDefault({ default: given }: Parameter): string {
  return given === undefined ? 'required' : `default: "${given}"`;
}
