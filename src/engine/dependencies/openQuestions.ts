import { problem, type Problem } from '../../base/problem';
import { formatIds, formatList, shellQuote } from '../../base/text/textFormat';
import { intentsOf, type ActionRequest } from '../intent';
import type { MissingParameter, Plan } from '../plan/plan';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { isUnsupported, type Snapshot } from '../status/resource';
import { hasNewValues, unfilledParameters, unknownParameterProblems } from './parameters';

/** The parameters that a request still needs values for, and the errors that refuse it until then. */
export function checkParameters(
  request: ActionRequest,
  { resources }: Snapshot,
  context: WorkspaceContext,
): { missing: MissingParameter[]; problems: Problem[] } {
  const installs = intentsOf(request, 'install');
  const missing = new Map<string, MissingParameter>();
  for (const { resource, placement } of installs) {
    const { id, source, record, inPlace } = resource;
    if (!source?.requirements || placement === 'locked' || inPlace || isUnsupported(resource))
      continue;
    for (const each of unfilledParameters(source, record, context))
      missing.set(each.name, {
        ...each,
        neededBy: [...(missing.get(each.name)?.neededBy ?? []), id],
      });
  }
  const problems = [...missing.values()].map(({ name, description, neededBy }) => {
    const message = `The parameter "${name}"${description && ` (${description})`} has no value, and ${formatList(neededBy)} cannot be installed without one. Set it with --set ${name}=VALUE.`;
    return problem('error', 'parameter-missing', message);
  });
  const { given } = context.parameters;
  if (given) {
    const others = [...intentsOf(request, 'set-owners'), ...(request.leftUndone?.conflicts ?? [])];
    const ids = new Set(
      [...installs.map(({ resource }) => resource), ...others].map(({ id }) => id),
    );
    // One that has these values already needs no change, and so is in no intent.
    const concerned = resources.filter(
      (each) => ids.has(each.id) || (each.record && !hasNewValues(each, context)),
    );
    problems.push(
      ...unknownParameterProblems(
        given,
        concerned.flatMap(({ source }) => source ?? []),
      ),
    );
  }
  return { missing: [...missing.values()], problems };
}

/** For the offers that the plan goes without. */
export function offerProblems({ offered = [] }: Plan): Problem[] {
  if (offered.length === 0) return [];
  const callers = [...new Set(offered.flatMap(({ referencedBy }) => referencedBy))];
  const names = offered.slice(0, 3).map(({ id }) => shellQuote(id));
  const message = `${formatList(callers)} ${callers.length > 1 ? 'refer' : 'refers'} to ${formatIds(offered)}, which ${offered.length > 1 ? 'are' : 'is'} not active. Links will point to a plain copy of the file, and calls will fail. To fix this, run "contextshare activate ${names.join(' ')}".`;
  return [problem('warning', 'dependency-offered', message)];
}
