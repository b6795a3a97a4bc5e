import { groupByReason, refusalProblem, type PolicyRefusal } from '../../base/policyRefusal';
import type { Problem, Severity } from '../../base/problem';
import { formatList } from '../../base/text/textFormat';
import type { Request } from '../plan/plan';
import type { Resource, Snapshot } from '../status/resource';
import type { PolicyChecker } from './policyChecker';

/**
 * The gate before the planner, which every route but undo passes. What was asked for by name
 * refuses the whole plan; anything else is left out, and named.
 */
export function applyPolicy(
  request: Request,
  { catalogs }: Snapshot,
  checker: PolicyChecker,
): Request {
  if (!checker.isLimited) return request;
  const { activate = [], byName, notes = [] } = request;
  const refusals = new Map(activate.map((each) => [each.id, checker.checkInstall(each, catalogs)]));
  const passes = (id: string): boolean => refusals.get(id) === undefined;
  const without = <Value>(map?: Map<string, Value>): Map<string, Value> | undefined =>
    map && new Map([...map].filter(([id]) => passes(id)));
  return {
    ...request,
    activate: activate.filter(({ id }) => passes(id)),
    // These would change the record of a resource that is left as it is.
    owners: without(request.owners),
    accepted: without(request.accepted),
    diffs: request.diffs?.filter(({ id }) => passes(id)),
    notes: [
      ...notes,
      ...blockedProblems(activate, byName ? 'error' : 'warning', ({ id }) => refusals.get(id)),
    ],
  };
}

/** One problem for each reason. */
export function blockedProblems(
  resources: Resource[],
  severity: Severity,
  refusalOf: (resource: Resource) => PolicyRefusal | undefined = ({ blocked }) => blocked,
): Problem[] {
  return groupByReason(resources, refusalOf).map(([refusal, members]) => {
    const ids = formatList(
      members.map(({ id }) => id),
      10,
    );
    const before = severity === 'error' ? `${ids} cannot be installed.` : `Left out: ${ids}.`;
    return refusalProblem(severity, refusal, before);
  });
}
