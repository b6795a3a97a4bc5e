import { isRecord } from '../../base/jsonValues';
import { findSecrets } from '../../base/text/secrets';
import type { CatalogResource } from '../../catalog/catalog';
import { parameterNamePattern, type Parameter } from '../../catalog/formats/requirements';
import type { FileTree } from '../../catalog/references/fileTree';
import {
  finding,
  flatMapCapped,
  quoteRedacted,
  replacementFix,
  type Finding,
} from '../lintFinding';
import { findCredentials } from '../safety/credentials';
import { suggestSpelling } from '../spelling';
import { keyLineOf, parameterSpanOf, type Declarations } from './declarations';
import { findPlaceholders } from './placeholders';

const parameterKeys = ['description', 'default'];
const secretAdvice =
  'Parameter values are shared with the team in the lock, so use an environment variable instead: ${env:NAME} in a server or task, $NAME in a script.';

export function parameterFindings(
  declarations: Declarations,
  { companions }: CatalogResource,
  tree: FileTree,
): Finding[] {
  const { text, values, parameters = [] } = declarations;
  const { parameters: written = null } = values;
  if (written === null) return [];
  if (!isRecord(written)) {
    const message =
      '"parameters" is ignored because it has the wrong form. Make it a map of names, each with a "description" and optionally a "default".';
    return [finding('invalid-parameter', keyLineOf(declarations, 'parameters'), message)];
  }
  const unused = new Set(parameters.map(({ name }) => name));
  for (const { name } of findPlaceholders(text)) unused.delete(name);
  for (const { catalogPath } of companions) {
    if (unused.size === 0) break;
    for (const { name } of findPlaceholders(tree.textOf(catalogPath) ?? '')) unused.delete(name);
  }
  const byName = new Map(parameters.map((each) => [each.name, each]));
  return flatMapCapped(Object.entries(written), ([name, value]) => {
    const parameter = byName.get(name);
    const complaints: [Finding['code'], string | undefined][] = [
      ['invalid-parameter', shapeFault(name, value)],
      ['secret-parameter', parameter && secretFault(parameter)],
      [
        'parameter-unused',
        unused.has(name) ? `is never used. Write {{param.${name}}}, or remove it.` : undefined,
      ],
    ];
    return complaints.flatMap(([code, complaint]) => {
      const message = `The parameter ${quoteRedacted(name)} ${complaint}`;
      return complaint ? finding(code, parameterSpanOf(declarations, name), message) : [];
    });
  });
}

/** For any file of a resource. `main` is given for the others: the file that declares. */
export function placeholderFindings(
  text: string,
  parameters: Parameter[] = [],
  main?: string,
): Finding[] {
  const declared = parameters.map(({ name }) => name);
  return flatMapCapped(findPlaceholders(text), ({ name, ...span }) => {
    if (declared.includes(name)) return [];
    const meant = suggestSpelling(name, declared);
    const advice = meant
      ? `Did you mean ${quoteRedacted(meant)}?`
      : `Add it to "parameters"${main ? ` in ${main}` : ''}.`;
    const message = `No parameter ${quoteRedacted(name)} is declared, so this placeholder is not replaced. ${advice}`;
    const placeholder = `{{param.${meant}}}`;
    const fix = meant ? replacementFix(`Change to ${placeholder}`, span, placeholder) : {};
    return finding('parameter-undeclared', span, message, fix);
  });
}

function shapeFault(name: string, value: unknown): string | undefined {
  if (!parameterNamePattern.test(name))
    return 'is ignored because its name is invalid. Start with a letter or _, followed by letters, digits, _ or -.';
  if (value === null || typeof value === 'string') return undefined;
  if (!isRecord(value))
    return 'has a value that is ignored. Give it a "description", and a "default" if it is optional.';
  const { description = '', default: given = '' } = value;
  if (typeof description !== 'string')
    return 'has a "description" that is not text. Put it in quotes.';
  if (typeof given === 'object')
    return 'has a "default" that is not text, so the default is ignored. Put it in quotes.';
  const unknown = Object.keys(value).find((key) => !parameterKeys.includes(key));
  if (unknown === undefined) return undefined;
  const meant = suggestSpelling(unknown, parameterKeys);
  const advice = meant ? `Did you mean "${meant}"?` : 'Only "description" and "default" are read.';
  return `has the key ${quoteRedacted(unknown)}, which is ignored. ${advice}`;
}

function secretFault({ name, default: given = '' }: Parameter): string | undefined {
  // The rule `credential` reports this one.
  if (findCredentials(given).length > 0) return undefined;
  const isSecret = (value: string): boolean => findSecrets(`${name}="${value}"`).length > 0;
  if (isSecret(given)) return `has a default that looks like a secret. ${secretAdvice}`;
  // If even a plain word counts as a secret, the name alone has decided it.
  return isSecret('ordinary')
    ? `is named like a secret, so activation will be refused. ${secretAdvice}`
    : undefined;
}
