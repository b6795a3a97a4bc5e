import { isError, problem, type Problem } from '../../../../api/problems';
import { problemInScope, scopes, type Scope } from '../../../../api/scopes';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import type { InScope } from '../../model/scopeKeys';

/* A command that concerns several scopes runs one action in each, with its own question and undo. */

/** For a command about what is there: the scope that its arguments name, or else the main one. */
export function inOwnScope(host: Host): Host & { scope: Scope } {
  return { ...host, scope: host.scope ?? host.model.folders.mainScope };
}

/** For a command that adds something: the scope that its arguments name, or else the chosen one. */
export function inInstallScope(host: Host): Host & { scope: Scope } {
  return { ...host, scope: host.scope ?? host.model.installScope };
}

/** The scope that a command's arguments name, or else all that are in use. */
export function scopesToCover({ scope, model }: Host): Scope[] {
  return scope ? [scope] : model.scopesInUse();
}

/** Cancelling one action cancels the rest. A refusal or a conflict in one scope holds up no other. */
export async function inEachScope(
  host: Host,
  some: Scope[],
  run: (host: Host & { scope: Scope }) => Promise<CommandResult>,
): Promise<CommandResult> {
  const results: CommandResult[] = [];
  for (const scope of some) {
    const running = run({ ...host, scope });
    const result = await (some.length === 1
      ? running
      : running.catch((error) => failed({ ...host, scope }, error)));
    results.push(result);
    const wasHeldUp = result.problems.some(
      (each) => isError(each) || each.code === 'merge-conflict',
    );
    if (!result.applied && !wasHeldUp) break;
  }
  return {
    applied: results.length > 0 && results.every(({ applied }) => applied),
    problems: results.flatMap(({ problems }) => problems),
  };
}

/** For Update All and Sync. That a scope has nothing to change is news only if none has. */
export async function inScopesInUse(
  host: Host,
  run: (host: Host & { scope: Scope }) => Promise<CommandResult>,
): Promise<CommandResult> {
  const some = scopesToCover(host);
  if (some.length === 1) return inEachScope(host, some, run);
  let idle = 0;
  const result = await inEachScope({ ...host, onIdle: () => idle++ }, some, run);
  if (idle === some.length)
    host.notifier.notify([problem('info', 'idle', 'Nothing to change in any scope.')]);
  return result;
}

/** Runs on the ids that each scope has among these. */
export function inTheirScopes(
  host: Host,
  things: InScope[],
  run: (host: Host & { scope: Scope }, ids: string[]) => Promise<CommandResult>,
): Promise<CommandResult> {
  const { mainScope } = host.model.folders;
  const idsIn = (wanted: Scope): string[] =>
    things.flatMap(({ id, scope = mainScope }) => (scope === wanted ? id : []));
  const some = scopes.filter((each) => idsIn(each).length > 0);
  return inEachScope(host, some, (each) => run(each, idsIn(each.scope)));
}

/** The same file names occur in every scope, so a problem says which it is about. */
export function namingScope({ scope, model }: Host, each: Problem): Problem {
  const isElsewhere = scope !== undefined && scope !== model.folders.mainScope;
  return isElsewhere ? problemInScope(each, scope) : each;
}

export function failed(host: Host, error: unknown): CommandResult {
  const problems = [namingScope(host, host.model.asProblem(error))];
  host.notifier.notify(problems);
  return { applied: false, problems };
}
