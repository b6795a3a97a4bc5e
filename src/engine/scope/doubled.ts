import {
  assistantNames,
  defaultAssistants,
  parseAssistants,
} from '../../assistants/assistantNames';
import { readersOf } from '../../assistants/assistantPaths';
import { formatAssistantTitles } from '../../assistants/assistantRegistry';
import { addToGroup } from '../../base/collections';
import { foldName } from '../../base/paths';
import { problem, tryOrUndefined, type Problem } from '../../base/problem';
import type { Scope } from '../../base/scope';
import { Engine } from '../engine';
import type { Lock, LockedResource } from '../lock/lock';
import type { Plan } from '../plan/plan';
import { filesOfRecord } from '../private/teamFiles';
import { scopeIn, type Repository } from './repository';
import { otherScopesInUse } from './scopeRepositories';

/* What an assistant gets from two scopes at once. It is told from the locks alone. */

export interface ScopeLock {
  scope: Scope;
  lock: Lock;
}

/** One resource in one scope, and the assistants that also get it or a namesake from another. */
export interface Doubled {
  scope: Scope;
  id: string;
  other: { scope: Scope; id: string };
  assistants: string[];
}

/** Each pair is listed once for either of its two scopes. */
export function findDoubled(locks: ScopeLock[]): Doubled[] {
  if (locks.length < 2) return [];
  const chosen = [
    ...new Set(
      locks.flatMap(({ lock }) =>
        Object.values(lock.resources).flatMap((each) => each.assistants ?? []),
      ),
    ),
  ];
  const known = chosen.filter((name) => parseAssistants([name]));
  const byName = new Map<string, { scope: Scope; id: string; record: LockedResource }[]>();
  for (const { scope, lock } of locks)
    for (const [id, record] of Object.entries(lock.resources))
      for (const name of namesOf(id, record)) addToGroup(byName, name, { scope, id, record });

  const readers = ({ kind, ...record }: LockedResource): string[] =>
    kind === 'task'
      ? defaultAssistants
      : filesOfRecord({ kind, ...record }).flatMap((file) =>
          readersOf(file, kind, known, (row) => !row.condition),
        );
  const found = new Map<string, Doubled>();
  for (const group of byName.values()) {
    for (const { scope, id, record } of group) {
      for (const other of group.filter((each) => each.scope !== scope)) {
        const [own, theirs] = [readers(record), readers(other.record)];
        const assistants = assistantNames.filter(
          (name) => own.includes(name) && theirs.includes(name),
        );
        if (assistants.length > 0)
          found.set(JSON.stringify([scope, id, other.scope, other.id]), {
            scope,
            id,
            other: { scope: other.scope, id: other.id },
            assistants,
          });
      }
    }
  }
  return [...found.values()];
}

/** Under one of these, two records are the same to an assistant. A catalog has its own name in each scope. */
function namesOf(id: string, { kind, name, sourceHash, entries = [] }: LockedResource): string[] {
  const named = entries.filter(({ section }) => section === 'servers' || section === 'tasks');
  const own = named.length > 0 ? named.map((each) => each.name) : kind === 'hook' ? [id] : [name];
  return [...own, sourceHash].map((each) => `${kind} ${foldName(each)}`);
}

export function doubledProblem({ scope, id, other, assistants }: Doubled): Problem {
  const titles = formatAssistantTitles(assistants);
  const also = other.id === id ? 'again' : other.id;
  const message = `${titles} ${assistants.length > 1 ? 'get' : 'gets'} ${id} from the ${scope} scope, and ${also} from the ${other.scope} scope. Deactivate one of the two.`;
  return problem('warning', 'loaded-twice', message);
}

/** For what a plan activates. */
export function newlyDoubledProblems(
  engine: Engine,
  repository: Repository,
  { lock, steps }: Plan,
): Problem[] {
  const ids = new Set(steps.flatMap(({ id, action }) => (action === 'activate' ? id : [])));
  if (!lock || ids.size === 0) return [];
  const scope = scopeIn(repository);
  const others = otherScopesInUse(repository, engine.environment).flatMap(
    (each) =>
      tryOrUndefined(() => ({ scope: scopeIn(each), lock: engine.storedLock(each).lock })) ?? [],
  );
  return findDoubled([{ scope, lock }, ...others])
    .filter((each) => each.scope === scope && ids.has(each.id))
    .map(doubledProblem);
}

/** What other scopes have put into a project's folders. It is not the user's own work. */
export function recordsOfOtherScopes(engine: Engine, repository: Repository): LockedResource[] {
  const { files, homeFolder } = engine.environment;
  const isHome = Boolean(homeFolder) && files.realPath(homeFolder) === engine.rootOf(repository);
  const among: Scope[] = isHome ? ['private', 'user'] : ['private'];
  const records = otherScopesInUse(repository, engine.environment, [], among).flatMap((each) =>
    Object.values(tryOrUndefined(() => engine.storedLock(each).lock.resources) ?? {}),
  );
  if (!isHome) return records;
  const fromHome = (file: string): string => file.replace(/^~\//, '');
  return records.map(({ files: owned = {}, entries, ...rest }) => ({
    ...rest,
    files: Object.fromEntries(Object.entries(owned).map(([file, each]) => [fromHome(file), each])),
    entries: entries?.map((each) => ({ ...each, file: fromHome(each.file) })),
  }));
}
