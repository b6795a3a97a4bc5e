import {
  ContextShareError,
  findChatModeMoves,
  isInstalled,
  isPersonal,
  isRecord,
  needsAttention,
  type Selection,
} from '../../../../api/index';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { readsChatModes, wrongChatModeTarget } from '../../editorVersion';
import { notApplied, runInEditor } from '../runInEditor';
import {
  chooseResources,
  isSelectionOfGroups,
  parseResourceArg,
  type ResourcePickOptions,
} from './resourcePicker';

type Verb = 'activateResource' | 'deactivateResource';

export function activate(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return runOnChosen(host, 'activateResource', args, {
    fits: ({ state, source, isExtraneous = false }) =>
      Boolean(source) && (state === 'inactive' || state === 'missing' || isExtraneous),
    placeholder: 'Choose a resource to activate',
    otherwise: 'The catalogs offer nothing that is not already in this workspace.',
  });
}

export function restore(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return runOnChosen(host, 'activateResource', args, {
    fits: (resource) => Boolean(resource.source) && needsAttention(resource),
    placeholder: "Choose a resource to get its catalog's version",
    otherwise: 'No resource is known to differ from a version that its catalog can supply.',
  });
}

export function deactivate(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return runOnChosen(host, 'deactivateResource', args, {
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

async function toggleChosen(
  host: Host,
  verb: 'enableUserResource' | 'disableUserResource',
  args: unknown[],
  question: ResourcePickOptions,
): Promise<CommandResult> {
  host.resources.assertMayChange();
  const names = (await chooseResources(host, args, { ...question, includesPersonal: true })).map(
    ({ id }) => id,
  );
  if (names.length === 0) return notApplied;
  return runInEditor(host, (repository, reviewer) =>
    host.resources[verb](repository, names, reviewer),
  );
}

async function runOnChosen(
  host: Host,
  verb: Verb,
  args: unknown[],
  question: ResourcePickOptions,
): Promise<CommandResult> {
  host.resources.assertMayChange();
  const names = (await chooseResources(host, args, { ...question, isWhole: true })).map(
    ({ id }) => id,
  );
  if (names.length === 0) return notApplied;
  return runActivation(host, verb, { names, isBulk: isSelectionOfGroups(args[1]) });
}

function runActivation(host: Host, verb: Verb, selection: Selection): Promise<CommandResult> {
  return runInEditor(host, (repository, reviewer) =>
    host.resources[verb](repository, selection, reviewer),
  );
}

function membersOf(row: unknown): string[] {
  const { members } = parseResourceArg(row);
  if (members) return members;
  throw new ContextShareError('usage', 'This command needs a group. Run it from the row of one.');
}
