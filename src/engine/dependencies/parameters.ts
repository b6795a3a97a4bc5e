import { ContextShareError, problem, type Problem } from '../../base/problem';
import { findSecrets } from '../../base/text/secrets';
import { escapeLines, formatList, formatNumber } from '../../base/text/textFormat';
import type { CatalogResource } from '../../catalog/catalog';
import type { Parameter } from '../../catalog/formats/requirements';
import { findCredentials } from '../../lint/safety/credentials';
import { lockFile, type LockedResource } from '../lock/lock';
import type { WorkspaceContext } from '../scope/workspaceContext';

type Values = Record<string, string>;
type Context = Pick<WorkspaceContext, 'parameters'>;

const longestValue = 4_096;

/** What a resource is installed with, and what the lock then records. A default is not among them. */
export function parameterValues(
  { requirements, catalog }: CatalogResource,
  record: LockedResource | undefined,
  { parameters: { given, answers, shared } }: Context,
): Values | undefined {
  if (!requirements?.parameters) return undefined;
  const pairs = requirements.parameters.flatMap(({ name, default: usual }) => {
    // What is installed with its default keeps that, whatever a later resource was given.
    const others = record && usual !== undefined ? [] : [shared.get(catalog), answers];
    const source = [given, record?.parameters, ...others].find(
      (each) => each && Object.hasOwn(each, name),
    );
    return source ? [[name, source[name] ?? ''] as const] : [];
  });
  return Object.fromEntries(pairs);
}

/** Those that have neither a value nor a default. */
export function unfilledParameters(
  source: CatalogResource,
  record: LockedResource | undefined,
  context: Context,
): Parameter[] {
  const values = parameterValues(source, record, context) ?? {};
  return (source.requirements?.parameters ?? []).filter(
    (each) => each.default === undefined && !Object.hasOwn(values, each.name),
  );
}

/** Whether a value that was given for this action differs from the one that it is installed with. */
export function hasNewValues(
  { source, record }: { source?: CatalogResource; record?: LockedResource },
  { parameters: { given } }: Context,
): boolean {
  if (!given || !record) return false;
  return (source?.requirements?.parameters ?? []).some(
    ({ name }) => Object.hasOwn(given, name) && given[name] !== record.parameters?.[name],
  );
}

/** Why this cannot be a parameter's value. The text never repeats it. */
export function valueRefusal(name: string, value: string): string | undefined {
  if (value.length > longestValue)
    return `The value of "${name}" is over the limit of ${formatNumber(longestValue)} characters. Put long text into the resource itself.`;
  if (
    findCredentials(value).length +
      findSecrets(value).length +
      findSecrets(`${name}="${value}"`).length >
    0
  )
    return `The value of "${name}" looks like a secret, and values are written to ${lockFile} and into every copy. Keep it in an environment variable, and refer to that in the resource: \${env:NAME} in a server or task, $NAME in a script.`;
  if (escapeLines(value) !== value)
    return `The value of "${name}" contains a control character or invisible text. Type it again.`;
  return undefined;
}

export function assertAcceptable(values: Values): void {
  for (const [name, value] of Object.entries(values)) {
    const refusal = valueRefusal(name, value);
    if (refusal) throw new ContextShareError('parameter-refused', refusal);
  }
}

/** A mistyped name would otherwise leave a default in place without a word. */
export function unknownParameterProblems(given: Values, sources: CatalogResource[]): Problem[] {
  const declared = new Set(
    sources.flatMap(({ requirements }) => requirements?.parameters?.map(({ name }) => name) ?? []),
  );
  const known =
    declared.size > 0
      ? `Their parameters are ${formatList([...declared], 8)}`
      : 'They have no parameters';
  return Object.keys(given)
    .filter((name) => !declared.has(name))
    .map((name) => {
      const message = `None of these resources has a parameter "${name}". ${known}; correct the name.`;
      return problem('error', 'parameter-unknown', message);
    });
}
