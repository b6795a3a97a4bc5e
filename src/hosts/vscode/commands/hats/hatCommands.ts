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
import { scopeIn, type Scope } from '../../../../api/scopes';
import { foldName } from '../../../../api/text';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { escapeUiText } from '../../display/escapeUiText';
import { inScopeSuffix } from '../../display/scopeLabels';
import { findLegacyUserHats } from '../../legacyExtension';
import type { ScopedHat } from '../../model/allScopes';
import { keyOf } from '../../model/scopeKeys';
import { chooseResources } from '../resources/resourcePicker';
import { notApplied, runInEditor } from '../runInEditor';
import { inInstallScope, inOwnScope } from '../scopes/acrossScopes';
import { chooseHat, noHats, pickHatAndRun, resolveHatArg } from './hatPicker';

/** Given a hat, it adds it. From the palette it asks how, as the first ContextShare did. */
export async function applyHat(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const named = await resolveHatArg(host, argument, isDefined);
  if (named) return wear(host, named, { exclusive: false });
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
  const title = escapeUiText(`Apply the hat "${hat.name}"${inScopeSuffix(scopeToWear(host, hat))}`);
  const mode = await vscode.window.showQuickPick(modes, { title });
  return mode ? wear(host, hat, { exclusive: mode.exclusive }) : notApplied;
}

export async function switchHat(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const { hats } = await host.model.allScopes();
  const question = { fits: isDefined, placeholder: 'Choose the hat to switch to' };
  return pickHatAndRun(host, argument, question, (hat) => wear(host, hat, { exclusive: true }), [
    ...hats.filter(isWorn).map((hat) => ({
      label: `$(close) ${escapeUiText(`Take off "${hat.name}"${inScopeSuffix(hat.scope)}`)}`,
      run: () => takeOffHat(host, keyOf(hat)),
    })),
    {
      label: '$(save) Save what is active as a hat…',
      run: () => (host.model.installScope === 'project' ? createWorkspaceHat : createUserHat)(host),
    },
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
  return runInEditor({ ...host, scope: hat.scope }, (repository, reviewer) =>
    host.hats.removeHat(repository, hat.id, reviewer),
  );
}

export function createWorkspaceHat(host: Host, name?: unknown): Promise<CommandResult> {
  return save({ ...host, scope: 'project' }, { source: 'workspace', name: asText(name) });
}

/** It holds what is active in the chosen scope. */
export function createUserHat(host: Host, name?: unknown): Promise<CommandResult> {
  return save(inInstallScope(host), { source: 'user', name: asText(name) });
}

export async function deleteHat(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const hat = await chooseHat(host, argument, {
    fits: isEditable,
    placeholder: 'Choose a hat to delete. Its resources stay active.',
    otherwise: 'There is no workspace or user hat to delete.',
  });
  if (!hat) return notApplied;
  return runInEditor({ ...host, scope: hat.scope }, (repository, reviewer) =>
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
  return runInEditor(inOwnScope(host), (repository, reviewer) =>
    host.hats.importUserHats(repository, file, reviewer),
  );
}

/** By default in the chosen scope. A hat that is worn already is completed where it is. */
export function wear(
  host: Host,
  hat: ScopedHat,
  { exclusive, to = scopeToWear(host, hat) }: { exclusive: boolean; to?: Scope },
): Promise<CommandResult> {
  const { hats, scopes, model } = host;
  return runInEditor({ ...host, scope: to }, (repository, reviewer) =>
    to === hat.scope
      ? hats.applyHat(repository, hat.id, reviewer, { exclusive })
      : scopes.applyHatFrom(model.repository(hat.scope), repository, hat.id, reviewer, {
          exclusive,
        }),
  );
}

function scopeToWear({ model }: Host, hat: ScopedHat): Scope {
  return isWorn(hat) ? hat.scope : model.installScope;
}

async function save(
  host: Host,
  { source, resources, ...given }: Omit<SaveOptions, 'name'> & { name?: string },
): Promise<CommandResult> {
  host.resources.assertMayChange();
  const { hats } = await host.model.hats(host.scope);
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
      title: `${resources ? 'New' : 'Save as'} ${source === 'user' ? 'User' : 'Workspace'} Hat${resources ? '' : inScopeSuffix(host.scope, 'from')}`,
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
  const all = await host.model.allScopes();
  const inHats = new Set(all.hats.filter(isEditable).flatMap(({ resources }) => resources));
  const chosen = await chooseResources(host, args, {
    fits: (resource) => (adds ? !isPersonal(resource) : inHats.has(resource.id)),
    isWhole: true,
    among: 'browsed',
    placeholder: `Choose a resource to ${adds ? 'add to' : 'remove from'} a hat`,
    otherwise: adds
      ? 'The catalogs offer no resources.'
      : 'No workspace or user hat includes a resource.',
  });
  // A hat names resources as a scope knows them. The main one knows the most hats.
  const scope = all.states
    .map(({ snapshot }) => scopeIn(snapshot))
    .find((each) => chosen.every((resource) => all.counterpartIn(each, resource)));
  const resources = chosen.map((each) => ((scope && all.counterpartIn(scope, each)) ?? each).id);
  if (resources.length === 0) return notApplied;
  const scoped = inOwnScope({ ...host, scope });
  const edit = ({ id }: Hat): Promise<CommandResult> =>
    runInEditor(scoped, (repository, reviewer) =>
      host.hats.editHat(repository, id, verb, resources, reviewer),
    );

  // A plain string is the resource here, and no hat.
  const argument = isRecord(args[0]) ? args[0] : undefined;
  // The user scope knows no workspace hat.
  const known = new Set((await host.model.hats(scoped.scope)).hats.map(({ id }) => id));
  const fits = (hat: Hat): boolean =>
    isEditable(hat) &&
    known.has(hat.id) &&
    resources.some((id) => hat.resources.includes(id) !== adds);
  if (adds) {
    const newHats = (['workspace', 'user'] as const)
      .filter((source) => source === 'user' || scoped.scope === 'project')
      .map((source) => ({
        label: `$(add) New ${source} hat…`,
        run: () => save(scoped, { source, resources }),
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
