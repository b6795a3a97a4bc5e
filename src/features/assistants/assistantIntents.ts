import { formatAssistantTitles } from '../../assistants/assistantRegistry';
import { problem } from '../../base/problem';
import { formatList } from '../../base/text/textFormat';
import { reinstallIntent, type ActionRequest, type Intent } from '../../engine/intent';
import { hashEntry, withInstalledNames } from '../../engine/lock/entryNames';
import { unlessEmpty } from '../../engine/lock/lock';
import type { PartOverrides } from '../../engine/merge/mergeResource';
import { rewriteFiles } from '../../engine/plan/planFileEdits';
import type { Scanned } from '../../engine/runAction';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { editedParts } from '../../engine/status/lockCheck';
import {
  assistantsOf,
  belongsElsewhere,
  forOtherAssistants,
  placementOf,
  settingThatMoves,
} from '../../engine/status/placement';
import {
  isEdited,
  isOutdated,
  isUncertain,
  targetKey,
  type FileRewrite,
  type Resource,
} from '../../engine/status/resource';

/** Installs for the chosen assistants all that is installed for others. `rewrites` save the choice. */
export function assistantIntents(
  { snapshot, context }: Scanned,
  rewrites: FileRewrite[] = [],
): ActionRequest {
  const { resources } = snapshot;
  // The lock names its assistants once, so a merge can give a resource others than it has files for.
  const leftByMerge = new Set(
    resources.filter(
      (each) => belongsElsewhere(each, context) && !settingThatMoves(each, context.settings),
    ),
  );
  const due = [...new Set([...forOtherAssistants(resources, context.assistants), ...leftByMerge])];
  // Installing anew takes the catalog's present version, and nothing updates in passing.
  const held = due.filter(
    (each) =>
      !each.source ||
      (isOutdated(each) && !leftByMerge.has(each)) ||
      each.behind ||
      isUncertain(each),
  );
  const moving = due.filter((each) => !held.includes(each));
  const installs = moving.map((resource): Intent => {
    const overrides = editsThatStay(resource, context);
    const kept = Object.entries(resource.record?.accepted ?? {}).filter(([key]) =>
      overrides.has(key),
    );
    const accepted = unlessEmpty(Object.fromEntries(kept));
    return { ...reinstallIntent(resource, 'chosen'), overrides, accepted };
  });
  const message = `Left as installed, since the catalog has another version or none: ${formatList(held.map(({ id }) => id))}. Update or deactivate ${held.length > 1 ? 'them' : 'it'}, then apply the choice again.`;
  const warnings = held.length > 0 ? [problem('warning', 'left-alone', message)] : [];
  const { intents, notes } = rewriteFiles(rewrites, context, warnings);
  return {
    label: ['Install', `for ${formatAssistantTitles(context.assistants)}`],
    intents: [{ type: 'set-assistants' }, ...installs, ...intents],
    notes,
    approval: resources.some(({ record }) => record) ? 'preview' : undefined,
    leftUndone: { incomplete: held.length > 0 || moving.some(({ blocked }) => blocked) },
  };
}

/** An edited copy that the new assistants want just as the old ones did is not in the way. */
function editsThatStay(resource: Resource, context: WorkspaceContext): PartOverrides {
  const { source, record } = resource;
  if (!source || !record || !isEdited(resource)) return new Map();
  // Under each of its names, since only one of two linked files may be wanted from now on.
  const edited = editedParts(record, context.reader).filter(({ state }) => state === 'modified');
  const [before, after] = [assistantsOf(record), context.assistants].map((assistants) => {
    const { files, entries } = context.renderer.hashesOf(
      source,
      placementOf(resource, context, { assistants }),
    );
    const placed = withInstalledNames(entries, record.entries);
    return new Map([
      ...files,
      ...[...placed].map(([key, { value }]) => [key, hashEntry(value)] as const),
    ]);
  });
  // A file that the user has added to a skill stays with the skill's folder.
  const folders = [...(after?.keys() ?? [])].flatMap(
    (file) => /^.*\/(?=SKILL\.md$)/.exec(file)?.[0] ?? [],
  );
  const stays = (key: string): boolean =>
    before?.get(key) === after?.get(key) &&
    (Boolean(after?.has(key)) || folders.some((each) => key.startsWith(each)));
  return new Map(
    edited
      .filter((part) => stays(targetKey(part)))
      .map((part) => [
        targetKey(part),
        part.entry ? undefined : context.reader.read(part.file).content,
      ]),
  );
}
