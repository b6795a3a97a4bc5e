import { asText, isRecord } from '../../../api/runtime';
import { scopes, type Scope } from '../../../api/scopes';

/* The same id can be installed in several scopes, so rows and pages name things by a key. */

export interface InScope {
  id: string;
  scope?: Scope;
}

/** In the project scope it is the id, as key bindings and other extensions give it. */
export function keyOf({ id, scope = 'project' }: InScope): string {
  return scope === 'project' ? id : `${scope}\n${id}`;
}

/** A plain id has no scope, and means the one that the views start from. */
export function parseKey(key: string): InScope {
  const scope = scopes.find((each) => key.startsWith(`${each}\n`));
  return { scope, id: scope ? key.slice(scope.length + 1) : key };
}

export function parseScope(value: unknown): Scope | undefined {
  return scopes.find((each) => each === value);
}

/** The scope that a command's argument names: by its `scope`, or by a key. */
export function scopeOfArg(argument: unknown): Scope | undefined {
  if (!isRecord(argument)) return parseKey(asText(argument) ?? '').scope;
  const { scope, resourceId, hat, id } = argument;
  return parseScope(scope) ?? scopeOfArg(asText(resourceId ?? hat ?? id));
}

/**
 * A row has no say in this, since a command in a view's title is given the one that has the focus.
 * A command that acts on a row takes the scope from it.
 */
export function scopeOfCommand(args: unknown[]): Scope | undefined {
  const isRow = (argument: unknown): boolean => isRecord(argument) && 'label' in argument;
  return args
    .filter((each) => !isRow(each))
    .map(scopeOfArg)
    .find(Boolean);
}
