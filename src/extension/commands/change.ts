import { strandedChatModes } from '../../core/legacy/chatModes';
import { ContextShareError } from '../../core/problem';
import { isRecord } from '../../core/values';
import { needsAttention } from '../../core/workspace/counts';
import { isInstalled, isPersonal } from '../../core/workspace/model';
import type { Selection } from '../../core/workspace/selection';
import type { Result } from '../commandData';
import { readsChatModes, wrongChatModeTarget } from '../editorVersion';
import type { Host } from '../host';
import type { Asks } from './editorReviewer';
import { asItem, chooseResources, isSelectionOfGroups, type Question } from './items';
import { notApplied, perform } from './perform';

type Verb = 'activateResource' | 'deactivateResource';

export function activate(host: Host, ...args: unknown[]): Promise<Result> {
  return changeChosen(host, 'activateResource', args, {
    fits: ({ state, source, isExtraneous = false }) =>
      Boolean(source) && (state === 'inactive' || state === 'missing' || isExtraneous),
    placeholder: 'Choose a resource to activate',
    otherwise: 'The catalogs offer nothing that is not already in this workspace.',
  });
}

export function restore(host: Host, ...args: unknown[]): Promise<Result> {
  return changeChosen(host, 'activateResource', args, {
    fits: (resource) => Boolean(resource.source) && needsAttention(resource),
    placeholder: "Choose a resource to get its catalog's version",
    otherwise: 'No resource is known to differ from a version that its catalog can supply.',
  });
}

export function deactivate(host: Host, ...args: unknown[]): Promise<Result> {
  return changeChosen(host, 'deactivateResource', args, {
    fits: (resource) => isInstalled(resource) && !resource.inPlace && !isPersonal(resource),
    placeholder: 'Choose a resource to deactivate',
    otherwise: 'There is nothing to deactivate.',
  });
}

export function activateAll(host: Host): Promise<Result> {
  return change(host, 'activateResource', { all: true });
}

export function deactivateAll(host: Host): Promise<Result> {
  return change(host, 'deactivateResource', { all: true });
}

export function activateGroup(host: Host, row?: unknown): Promise<Result> {
  return change(host, 'activateResource', { all: true, among: membersOf(row) });
}

export function deactivateGroup(host: Host, row?: unknown): Promise<Result> {
  return change(host, 'deactivateResource', { all: true, among: membersOf(row) });
}

export function enable(host: Host, ...args: unknown[]): Promise<Result> {
  return switchChosen(host, 'enableUserResource', args, {
    fits: ({ state }) => state === 'disabled',
    placeholder: 'Choose a personal resource to enable',
    otherwise: 'No personal resource is disabled.',
  });
}

export function disable(host: Host, ...args: unknown[]): Promise<Result> {
  return switchChosen(host, 'disableUserResource', args, {
    fits: (each) => isPersonal(each) && each.state === 'active' && !each.parts[0]?.entry,
    placeholder: 'Choose a personal resource to disable',
    otherwise: 'There is no personal file or skill to disable.',
  });
}

/** With `{ skip: true }`, the last action only leaves the history. */
export function undo(host: Host, options?: unknown): Promise<Result> {
  const skip = isRecord(options) && options.skip === true;
  return perform(host, 'if-needed', (repository, reviewer) =>
    host.resources.undo(repository, reviewer, { skip }),
  );
}

export async function migrate(host: Host): Promise<Result> {
  await host.model.refresh();
  if (readsChatModes() && strandedChatModes(await host.model.snapshot()).length > 0) {
    host.notifier.tell([wrongChatModeTarget]);
    return { applied: false, problems: [wrongChatModeTarget] };
  }
  return perform(host, 'with-preview', (repository, reviewer) =>
    host.resources.migrate(repository, reviewer),
  );
}

async function switchChosen(
  host: Host,
  verb: 'enableUserResource' | 'disableUserResource',
  args: unknown[],
  question: Question,
): Promise<Result> {
  host.resources.assertMayChange();
  const names = (await chooseResources(host, args, { ...question, includesPersonal: true })).map(
    ({ id }) => id,
  );
  if (names.length === 0) return notApplied;
  return perform(host, 'if-needed', (repository, reviewer) =>
    host.resources[verb](repository, names, reviewer),
  );
}

async function changeChosen(
  host: Host,
  verb: Verb,
  args: unknown[],
  question: Question,
): Promise<Result> {
  host.resources.assertMayChange();
  const names = (await chooseResources(host, args, { ...question, isWhole: true })).map(
    ({ id }) => id,
  );
  if (names.length === 0) return notApplied;
  return change(host, verb, { names }, isSelectionOfGroups(args[1]) ? 'with-count' : 'if-needed');
}

function change(
  host: Host,
  verb: Verb,
  selection: Selection,
  asks: Asks = 'all' in selection ? 'with-count' : 'if-needed',
): Promise<Result> {
  return perform(host, asks, (repository, reviewer) =>
    host.resources[verb](repository, selection, reviewer),
  );
}

function membersOf(row: unknown): string[] {
  const { members } = asItem(row);
  if (members) return members;
  throw new ContextShareError('usage', 'This command needs a group. Run it from the row of one.');
}
