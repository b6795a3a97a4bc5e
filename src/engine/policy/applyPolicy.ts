import { groupByReason, refusalProblem, type PolicyRefusal } from '../../base/policyRefusal';
import type { Problem, Severity } from '../../base/problem';
import { formatIds } from '../../base/text/textFormat';
import { intentsOf, type ActionRequest } from '../intent';
import type { Resource, Snapshot } from '../status/resource';
import type { PolicyChecker } from './policyChecker';

/**
 * The gate before the planner, which every route but undo passes. What was asked for by name
 * refuses the whole plan; anything else is left out, and named.
 */
export function applyPolicy(
  request: ActionRequest,
  { catalogs }: Snapshot,
  checker: PolicyChecker,
): ActionRequest {
  if (!checker.isLimited) return request;
  const installs = intentsOf(request, 'install');
  const resources = installs.map(({ resource }) => resource);
  const refusals = new Map(
    resources.map((each) => [each.id, checker.checkInstall(each, catalogs)]),
  );
  const isAllowed = ({ id }: { id: string }): boolean => refusals.get(id) === undefined;
  const severity = installs.some(({ chosenBy }) => chosenBy === 'name') ? 'error' : 'warning';
  const refused = blockedProblems(resources, severity, ({ id }) => refusals.get(id));
  return {
    ...request,
    intents: request.intents.filter((each) => each.type !== 'install' || isAllowed(each.resource)),
    diffs: request.diffs?.filter(isAllowed),
    notes: [...(request.notes ?? []), ...refused],
  };
}

/** One problem for each reason. */
export function blockedProblems(
  resources: Resource[],
  severity: Severity,
  refusalOf: (resource: Resource) => PolicyRefusal | undefined = ({ blocked }) => blocked,
): Problem[] {
  return groupByReason(resources, refusalOf).map(([refusal, members]) => {
    const ids = formatIds(members, 10);
    const before = severity === 'error' ? `${ids} cannot be installed.` : `Left out: ${ids}.`;
    return refusalProblem(severity, refusal, before);
  });
}
