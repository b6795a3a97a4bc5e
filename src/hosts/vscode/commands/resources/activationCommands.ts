import { isDependency } from '../../../../api/dependencies';
import type { Outcome, Reviewer } from '../../../../api/plans';
import { ContextShareError } from '../../../../api/problems';
import { isInstalled, isPersonal, type Selection } from '../../../../api/resources';
import { asTextList, isRecord } from '../../../../api/runtime';
import { findChatModeMoves, type Repository } from '../../../../api/workspace';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { readsChatModes, wrongChatModeTarget } from '../../editorVersion';
import { notApplied, runInEditor } from '../runInEditor';
import {
  chooseResources,
  differing,
  isSelectionOfGroups,
  parseResourceArg,
  type ResourcePickOptions,
} from './resourcePicker';

type Verb = 'activateResource' | 'deactivateResource';

/** Find names no more of the resources that are ticked, so for more the user is asked. */
const maxUnconfirmed = 3;

/** Also takes `{ ids }`, for several at once. */
export function activate(host: Host, ...args: unknown[]): Promise<CommandResult> {
  const names = isRecord(args[0]) ? asTextList(args[0].ids) : [];
  if (names.length > 0)
    return runActivation(host, 'activateResource', {
      names,
      isBulk: names.length > maxUnconfirmed,
    });
  return changeChosen(host, 'activateResource', args, {
    fits: (resource) => {
      const { state, source, isExtraneous = false } = resource;
      // Activating a dependency keeps it for its own sake.
      const canBeKept = state === 'active' && isDependency(resource);
      return (
        Boolean(source) &&
        (state === 'inactive' || state === 'missing' || isExtraneous || canBeKept)
      );
    },
    placeholder: 'Choose a resource to activate',
    otherwise: 'Every resource in the catalogs is already active.',
  });
}

export function restore(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return changeChosen(host, 'activateResource', args, {
    ...differing,
    placeholder: "Choose a resource to reset to the catalog's version",
  });
}

export function deactivate(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return changeChosen(host, 'deactivateResource', args, {
    fits: (resource) => isInstalled(resource) && !resource.inPlace && !isPersonal(resource),
    placeholder: 'Choose a resource to deactivate',
    otherwise: 'There is nothing to deactivate.',
  });
}

export function activateAll(host: Host): Promise<CommandResult> {
  return runActivation(host, 'activateResource', { all: true });
}

export function deactivateAll(host: Host): Promise<CommandResult> {
  return runActivation(host, 'deactivateResource', { all: true });
}

export function activateGroup(host: Host, row?: unknown): Promise<CommandResult> {
  return runActivation(host, 'activateResource', { all: true, among: membersOf(row) });
}

export function deactivateGroup(host: Host, row?: unknown): Promise<CommandResult> {
  return runActivation(host, 'deactivateResource', { all: true, among: membersOf(row) });
}

export function enable(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return toggleChosen(host, 'enableUserResource', args, {
    fits: ({ state }) => state === 'disabled',
    placeholder: 'Choose a personal resource to enable',
    otherwise: 'No personal resource is disabled.',
  });
}

export function disable(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return toggleChosen(host, 'disableUserResource', args, {
    fits: (each) => isPersonal(each) && each.state === 'active' && !each.parts[0]?.entry,
    placeholder: 'Choose a personal resource to disable',
    otherwise: 'There is no personal file or skill to disable.',
  });
}

/** With `{ skip: true }`, the last action only leaves the history. */
export function undo(host: Host, options?: unknown): Promise<CommandResult> {
  const skip = isRecord(options) && options.skip === true;
  return runInEditor(host, (repository, reviewer) =>
    host.resources.undo(repository, reviewer, { skip }),
  );
}

export async function migrate(host: Host): Promise<CommandResult> {
  await host.model.refresh();
  if (readsChatModes() && findChatModeMoves(await host.model.snapshot()).length > 0) {
    host.notifier.notify([wrongChatModeTarget]);
    return { applied: false, problems: [wrongChatModeTarget] };
  }
  return runInEditor(host, (repository, reviewer) => host.resources.migrate(repository, reviewer));
}

/** Runs an action on the ids of the chosen resources, if there are any. */
export async function runOnChosen(
  host: Host,
  args: unknown[],
  question: ResourcePickOptions,
  action: (repository: Repository, ids: string[], reviewer: Reviewer) => Promise<Outcome>,
): Promise<CommandResult> {
  host.resources.assertMayChange();
  const ids = (await chooseResources(host, args, question)).map(({ id }) => id);
  if (ids.length === 0) return notApplied;
  return runInEditor(host, (repository, reviewer) => action(repository, ids, reviewer));
}

function toggleChosen(
  host: Host,
  verb: 'enableUserResource' | 'disableUserResource',
  args: unknown[],
  question: ResourcePickOptions,
): Promise<CommandResult> {
  const action = host.resources[verb].bind(host.resources);
  return runOnChosen(host, args, { ...question, includesPersonal: true }, action);
}

function changeChosen(
  host: Host,
  verb: Verb,
  args: unknown[],
  question: ResourcePickOptions,
): Promise<CommandResult> {
  const isBulk = isSelectionOfGroups(args[1]);
  return runOnChosen(host, args, { ...question, isWhole: true }, (repository, names, reviewer) =>
    host.resources[verb](repository, { names, isBulk }, reviewer),
  );
}

function runActivation(host: Host, verb: Verb, selection: Selection): Promise<CommandResult> {
  return runInEditor(host, (repository, reviewer) =>
    host.resources[verb](repository, selection, reviewer),
  );
}

function membersOf(row: unknown): string[] {
  const { members } = parseResourceArg(row);
  if (members) return members;
  throw new ContextShareError(
    'usage',
    "This command acts on a group. Run it from a group's row in a tree.",
  );
}
