import { problem } from '../../base/problem';
import { formatIds } from '../../base/text/textFormat';
import {
  overridesKeeping,
  reinstallIntent,
  type ActionRequest,
  type Intent,
} from '../../engine/intent';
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

/** Reinstalls for the chosen assistants what is installed for others. `rewrites` save the choice. */
export function assistantIntents(
  { snapshot, context }: Scanned,
  rewrites: FileRewrite[] = [],
): ActionRequest {
  const { resources } = snapshot;
  // The lock has one list of assistants, so a git merge can leave a resource with the wrong files.
  const misplaced = resources.filter((each) => belongsElsewhere(each, context));
  const leftByMerge = misplaced.filter((each) => !settingThatMoves(each, context.settings));
  const due = [...new Set([...forOtherAssistants(resources, context.assistants), ...leftByMerge])];
  // A reinstall takes the catalog's current version, and must not update as a side effect.
  const wouldUpdate = (each: Resource): boolean =>
    (isOutdated(each) && !leftByMerge.includes(each)) || Boolean(each.behind) || isUncertain(each);
  const skipped = due.filter((each) => !each.source || wouldUpdate(each));
  const moving = due.filter((each) => !skipped.includes(each));
  const installs = moving.map((resource): Intent => {
    const overrides = preservedEdits(resource, context);
    const recorded = Object.entries(resource.record?.accepted ?? {});
    const kept = recorded.filter(([key]) => overrides.has(key));
    const accepted = unlessEmpty(Object.fromEntries(kept));
    return { ...reinstallIntent(resource, 'chosen'), overrides, accepted };
  });
  const message = `Not reinstalled, because the catalog no longer has the installed version: ${formatIds(skipped)}. Update or deactivate ${skipped.length > 1 ? 'them' : 'it'}, then run "contextshare assistants apply".`;
  const warnings = skipped.length > 0 ? [problem('warning', 'left-alone', message)] : [];
  const { intents, notes } = rewriteFiles(rewrites, context, warnings);
  return {
    intents: [{ type: 'set-assistants' }, ...installs, ...intents],
    notes,
    approval: resources.some(({ record }) => record) ? 'preview' : undefined,
    leftUndone: { incomplete: skipped.length > 0 || moving.some(({ blocked }) => blocked) },
  };
}

/** The local edits that can stay, since the new assistants need the same file as the old ones. */
function preservedEdits(resource: Resource, context: WorkspaceContext): PartOverrides {
  const { source, record } = resource;
  if (!source || !record || !isEdited(resource)) return new Map();
  // Under each of its names, since only one of two linked files may be wanted from now on.
  const edited = editedParts(record, context.reader).filter(({ state }) => state === 'modified');
  const [before, after] = [assistantsOf(record), context.assistants].map((assistants) => {
    const placement = placementOf(resource, context, { assistants });
    const { files, entries } = context.renderer.hashesOf(source, placement);
    const hashes = new Map(files);
    for (const [key, { value }] of withInstalledNames(entries, record.entries))
      hashes.set(key, hashEntry(value));
    return hashes;
  });
  // A file that the user has added to a skill stays with the skill's folder.
  const wanted = [...(after?.keys() ?? [])];
  const folders = wanted.flatMap((file) => /^.*\/(?=SKILL\.md$)/.exec(file)?.[0] ?? []);
  const stays = (key: string): boolean =>
    before?.get(key) === after?.get(key) &&
    (Boolean(after?.has(key)) || folders.some((each) => key.startsWith(each)));
  const staying = edited.filter((part) => stays(targetKey(part)));
  return overridesKeeping(staying, context.reader);
}
