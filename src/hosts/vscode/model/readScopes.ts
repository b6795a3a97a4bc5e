import {
  dedupeProblems,
  isError,
  problem,
  tryOrCollect,
  type Problem,
} from '../../../api/problems';
import type { Snapshot } from '../../../api/resources';
import { yieldToEventLoop } from '../../../api/runtime';
import { problemInScope, scopeIn, scopes } from '../../../api/scopes';
import type { Services } from '../../../api/services';
import { pluralize } from '../../../api/text';
import type { ScopeState } from './allScopes';
import type { OtherStates } from './modelState';
import type { WorkspaceFolders } from './workspaceFolders';

/** What the editor adds to the problems of a scan. */
export function furtherProblems({ snapshot, hats }: ScopeState): Problem[] {
  const ofHats = hats.hats.flatMap(({ problems }) => problems.filter(isError));
  return [...syncOffer(snapshot), ...hats.problems, ...ofHats];
}

/** Those that have a lock, and the one that is chosen for installing. Usually there is none. */
export async function readOtherScopes(
  services: Services,
  folders: WorkspaceFolders,
  main: ScopeState,
): Promise<OtherStates> {
  const { snapshot: own } = main;
  const found: Problem[] = [];
  const inUse = [folders.installScope, ...services.scopes.othersInUse(own, found).map(scopeIn)];
  const repositories = scopes
    .filter((scope) => scope !== scopeIn(own) && inUse.includes(scope))
    .flatMap((scope) => {
      const opened = tryOrCollect(() => folders.open(scope), found);
      found.push(...(opened?.problems ?? []).map((each) => problemInScope(each, scope)));
      return opened?.repository ?? [];
    });
  if (repositories.length === 0) return { states: [], doubled: [], problems: found };

  const { snapshots, doubled, problems } = await services.scopes.scanOthers(own, repositories);
  await yieldToEventLoop();
  const states = snapshots.map((snapshot) => ({
    snapshot,
    hats: services.hats.discoverHats(snapshot),
  }));
  // Most hats are known to every scope.
  const told = new Set(
    [...main.hats.problems, ...main.hats.hats.flatMap((each) => each.problems)].map(
      ({ message }) => message,
    ),
  );
  const further = states.flatMap((state) =>
    furtherProblems(state)
      .filter(({ message }) => !told.has(message))
      .map((each) => problemInScope(each, scopeIn(state.snapshot))),
  );
  return { states, doubled, problems: dedupeProblems([...found, ...problems, ...further]) };
}

function syncOffer({ resources }: Snapshot): Problem[] {
  const { length } = resources.filter(
    ({ parts, behind }) => behind ?? parts.some(({ state }) => state === 'missing'),
  );
  const message = `The lock lists ${pluralize(length, 'resource')} whose files or entries are missing here, or out of date. Run Sync to install them.`;
  const { length: extraneous } = resources.filter(({ isExtraneous }) => isExtraneous);
  const dropped = `The lock no longer lists ${pluralize(extraneous, 'resource')} that this clone has installed. Sync removes those that you have not edited, and asks about the others.`;
  const sentences = [length > 0 && message, extraneous > 0 && dropped].filter(Boolean);
  return sentences.length > 0 ? [problem('warning', 'sync-needed', sentences.join(' '))] : [];
}
