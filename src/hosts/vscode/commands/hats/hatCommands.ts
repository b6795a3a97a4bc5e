import * as vscode from 'vscode';
import {
  hatId,
  hatNameFault,
  isDefined,
  isEditable,
  isWorn,
  type Hat,
  type SaveOptions,
} from '../../../../api/hats';
import { problem } from '../../../../api/problems';
import { isPersonal } from '../../../../api/resources';
import { asText, isRecord } from '../../../../api/runtime';
import { foldName } from '../../../../api/text';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { escapeUiText } from '../../display/escapeUiText';
import { findLegacyUserHats } from '../../legacyExtension';
import { chooseResources } from '../resources/resourcePicker';
import { notApplied, runInEditor } from '../runInEditor';
import { chooseHat, pickHatAndRun, resolveHatArg } from './hatPicker';

const noHats = 'There are no hats yet. Activate some resources, then save them as a hat.';

/** Given a hat, it adds it. From the palette it asks how, as the first ContextShare did. */
export async function applyHat(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const named = await resolveHatArg(host, argument, isDefined);
  if (named) return wear(host, named, false);
  const hat = await chooseHat(host, undefined, {
    fits: isDefined,
    placeholder: 'Choose a hat to apply',
    otherwise: noHats,
  });
  if (!hat) return notApplied;
  const removes = 'deactivates everything else, except edited and personal resources';
  const modes = [
    { label: 'Add', description: 'keeps what is active', exclusive: false },
    { label: 'Switch', description: removes, exclusive: true },
  ];
  const title = escapeUiText(`Apply the hat "${hat.name}"`);
  const mode = await vscode.window.showQuickPick(modes, { title });
  return mode ? wear(host, hat, mode.exclusive) : notApplied;
}

export async function switchHat(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const { hats } = await host.model.hats();
  const question = { fits: isDefined, placeholder: 'Choose the hat to switch to' };
  return pickHatAndRun(host, argument, question, (hat) => wear(host, hat, true), [
    ...hats.filter(isWorn).map(({ id, name }) => ({
      label: `$(close) ${escapeUiText(`Take off "${name}"`)}`,
      run: () => takeOffHat(host, id),
    })),
    { label: '$(save) Save what is active as a hat…', run: () => createWorkspaceHat(host) },
  ]);
}

export async function takeOffHat(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const hat = await chooseHat(host, argument, {
    fits: isWorn,
    placeholder: 'Choose a hat to take off',
    otherwise: 'No hat is worn here.',
  });
  if (!hat) return notApplied;
  return runInEditor(host, (repository, reviewer) =>
    host.hats.removeHat(repository, hat.id, reviewer),
  );
}

export function createWorkspaceHat(host: Host, name?: unknown): Promise<CommandResult> {
  return save(host, { source: 'workspace', name: asText(name) });
}

export function createUserHat(host: Host, name?: unknown): Promise<CommandResult> {
  return save(host, { source: 'user', name: asText(name) });
}

export async function deleteHat(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const hat = await chooseHat(host, argument, {
    fits: isEditable,
    placeholder: 'Choose a hat to delete. Its resources stay active.',
    otherwise: 'There is no workspace or user hat to delete.',
  });
  if (!hat) return notApplied;
  return runInEditor(host, (repository, reviewer) =>
    host.hats.deleteHat(repository, hat.id, reviewer),
  );
}

export async function openHat(host: Host, argument?: unknown): Promise<void> {
  const hat = await chooseHat(host, argument, {
    fits: isDefined,
    placeholder: 'Choose a hat to open its file',
    otherwise: noHats,
  });
  if (!hat) return;
  const { name, file, line } = hat;
  await host.notifier.reveal(
    problem('info', 'hat', `The file of the hat "${name}" was not found.`, { file, line }),
  );
}

export function addToHat(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return editHat(host, 'include', args);
}

export function removeFromHat(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return editHat(host, 'exclude', args);
}

export async function importHats(host: Host, given?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const old = findLegacyUserHats(host);
  const options = {
    title: 'Import User Hats',
    filters: { Hats: ['json'] },
    defaultUri: old ? vscode.Uri.file(old) : undefined,
  };
  const file = asText(given) ?? (await vscode.window.showOpenDialog(options))?.[0]?.fsPath;
  if (file === undefined) return notApplied;
  return runInEditor(host, (repository, reviewer) =>
    host.hats.importUserHats(repository, file, reviewer),
  );
}

function wear(host: Host, { id }: Hat, exclusive: boolean): Promise<CommandResult> {
  return runInEditor(host, (repository, reviewer) =>
    host.hats.applyHat(repository, id, reviewer, { exclusive }),
  );
}

async function save(
  host: Host,
  { source, resources, ...given }: Omit<SaveOptions, 'name'> & { name?: string },
): Promise<CommandResult> {
  host.resources.assertMayChange();
  const { hats } = await host.model.hats();
  const takenIds = hats.filter(isDefined).map(({ id }) => foldName(id));
  const isTaken = (name: string): boolean =>
    takenIds.includes(foldName(hatId({ source, name: name.trim() })));
  const replaces = {
    message: 'This replaces the hat of that name.',
    severity: vscode.InputBoxValidationSeverity.Warning,
  };
  const name =
    given.name ??
    (await vscode.window.showInputBox({
      title: `${resources ? 'New' : 'Save as'} ${source === 'user' ? 'User' : 'Workspace'} Hat`,
      prompt: 'The name of the hat',
      validateInput: (text) =>
        hatNameFault(text) ??
        (isTaken(text) ? (resources ? 'A hat has that name already.' : replaces) : undefined),
    }));
  if (name === undefined) return notApplied;
  return runInEditor(host, (repository, reviewer) =>
    host.hats.createHatFromActive(repository, { name, source, resources }, reviewer),
  );
}

async function editHat(
  host: Host,
  verb: 'include' | 'exclude',
  args: unknown[],
): Promise<CommandResult> {
  host.resources.assertMayChange();
  const adds = verb === 'include';
  const { hats } = await host.model.hats();
  const inHats = new Set(hats.filter(isEditable).flatMap(({ resources }) => resources));
  const chosen = await chooseResources(host, args, {
    fits: (resource) => (adds ? !isPersonal(resource) : inHats.has(resource.id)),
    isWhole: true,
    placeholder: `Choose a resource to ${adds ? 'add to' : 'remove from'} a hat`,
    otherwise: adds
      ? 'The catalogs offer no resources.'
      : 'No workspace or user hat includes a resource.',
  });
  const resources = chosen.map(({ id }) => id);
  if (resources.length === 0) return notApplied;
  const edit = ({ id }: Hat): Promise<CommandResult> =>
    runInEditor(host, (repository, reviewer) =>
      host.hats.editHat(repository, id, verb, resources, reviewer),
    );

  // A plain string is the resource here, and no hat.
  const argument = isRecord(args[0]) ? args[0] : undefined;
  const fits = (hat: Hat): boolean =>
    isEditable(hat) && resources.some((id) => hat.resources.includes(id) !== adds);
  if (adds) {
    const newHats = (['workspace', 'user'] as const).map((source) => ({
      label: `$(add) New ${source} hat…`,
      run: () => save(host, { source, resources }),
    }));
    const question = { fits, placeholder: 'Choose the hat to add it to' };
    return pickHatAndRun(host, argument, question, edit, newHats);
  }
  const hat = await chooseHat(host, argument, {
    fits,
    placeholder: 'Choose the hat to remove it from',
    otherwise: 'No workspace or user hat includes this resource.',
  });
  return hat ? edit(hat) : notApplied;
}
