import { problem, tryOrUndefined } from '../../base/problem';
import { formatIds, formatList } from '../../base/text/textFormat';
import type { Scanned } from '../action';
import {
  intentsOf,
  overridesKeeping,
  reinstallIntent,
  type ActionRequest,
  type Intent,
} from '../intent';
import type { PartOverrides } from '../merge/mergeResource';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { placementOf } from '../status/placement';
import type { Resource } from '../status/resource';
import { findSuperseded, supersededProblem } from './teamFiles';

/** Takes out of the private scope what the team has, or needs the place of. */
export function giveWayIntents({ snapshot, context }: Scanned): ActionRequest {
  const { superseded: taken = [], lock } = snapshot.lock;
  const due = context.comingTeam ? findSuperseded(lock, context.comingTeam) : [];
  const all = new Map([...due, ...taken].map((each) => [each.id, each]));
  const intents = snapshot.resources.flatMap((resource): Intent | [] => {
    const { isWhole, files } = all.get(resource.id) ?? {};
    if (!files || !resource.record) return [];
    const reason = isWhole ? 'the project has it' : `the team needs ${formatList(files)}`;
    // A reinstall takes the catalog's present version, and must not bring one that is unasked for.
    const isSame = (): boolean =>
      resource.source !== undefined &&
      context.renderer.render(resource.source, placementOf(resource, context)).sourceHash() ===
        resource.record?.sourceHash;
    if (!isWhole && tryOrUndefined(isSame))
      return {
        ...reinstallIntent(resource, 'own'),
        overrides: keptEdits(resource, files, context),
        reason,
      };
    return { type: 'remove', resource, chosenBy: 'hat', reason };
  });
  return { intents, notes: [...all.values()].map((each) => supersededProblem(each, true)) };
}

/** Its edits in other files are no concern of the team's. */
function keptEdits(
  { parts }: Resource,
  lost: string[],
  { reader }: WorkspaceContext,
): PartOverrides {
  const staying = parts.filter((part) => part.edit && !lost.includes(part.file));
  return overridesKeeping(staying, reader);
}

/** What the project has is not installed again for one clone, also not as a dependency. */
export function withoutTeamResources(request: ActionRequest): ActionRequest {
  const isTeams = (intent: Intent): unknown =>
    intent.type === 'install' && intent.resource.isInProject;
  const left = intentsOf(request, 'install').filter(isTeams);
  if (left.length === 0) return request;
  const message = `The project has ${formatIds(left.map(({ resource }) => resource))} already, so no private copy is made.`;
  return {
    ...request,
    intents: request.intents.filter((each) => !isTeams(each)),
    notes: [...(request.notes ?? []), problem('info', 'superseded', message)],
  };
}
