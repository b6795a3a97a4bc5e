import { isDefined } from '../../../../api/hats';
import { isPersonal } from '../../../../api/resources';
import { isRecord } from '../../../../api/runtime';
import { scopes, type Scope } from '../../../../api/scopes';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { wear } from '../hats/hatCommands';
import { chooseHat, noHats } from '../hats/hatPicker';
import { activateIn, maxUnconfirmed } from '../resources/activationCommands';
import { chooseResources, isSelectionOfGroups, namedByIds } from '../resources/resourcePicker';
import { notApplied, runInEditor } from '../runInEditor';
import { inTheirScopes } from './acrossScopes';
import { pickScope } from './scopePicker';

/** By a scope's name, or else by asking. It needs no trust, since nothing is written. */
export async function chooseScope(host: Host, given?: unknown): Promise<void> {
  await chooseInstallScope(host, given, 'Choose where Activate and Apply Hat install');
}

/** As Activate, after asking for the scope unless the argument has one as its `to`. */
export async function activateInScope(host: Host, ...args: unknown[]): Promise<CommandResult> {
  host.resources.assertMayChange();
  const chosen =
    namedByIds(args[0]) ??
    (await chooseResources(host, args, {
      fits: (each) => each.source !== undefined,
      isWhole: true,
      among: 'browsed',
      placeholder: 'Choose a resource to activate',
      otherwise: 'The catalogs offer no resources.',
    }));
  const placeholder = 'Choose where to activate it. The choice is remembered';
  const to = chosen.length > 0 && (await chooseInstallScope(host, targetOf(args[0]), placeholder));
  const isBulk = isSelectionOfGroups(args[1]) || chosen.length > maxUnconfirmed;
  return to ? activateIn(host, to, chosen, isBulk) : notApplied;
}

export async function applyHatInScope(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const question = { fits: isDefined, placeholder: 'Choose a hat to apply', otherwise: noHats };
  const hat = await chooseHat(host, argument, question);
  const placeholder = 'Choose where to apply it. The choice is remembered';
  const to = hat && (await chooseInstallScope(host, targetOf(argument), placeholder));
  return to ? wear(host, hat, { to, exclusive: false }) : notApplied;
}

/** It asks for the other scope, unless the argument has one as its `to`. */
export async function moveToScope(host: Host, ...args: unknown[]): Promise<CommandResult> {
  host.resources.assertMayChange();
  const chosen = await chooseResources(host, args, {
    fits: (each) => each.record !== undefined && !isPersonal(each),
    isWhole: true,
    placeholder: 'Choose a resource to move to another scope',
    otherwise: 'Nothing from a catalog is active, so there is nothing to move.',
  });
  if (chosen.length === 0) return notApplied;
  const to = await pickScope(host, targetOf(args[0]), {
    placeholder: 'Choose the scope to move it to. Your edits move with it',
    among: scopes.filter((each) => chosen.some(({ scope }) => scope !== each)),
  });
  if (!to) return notApplied;
  const moving = chosen.filter(({ scope }) => scope !== to);
  return inTheirScopes(host, moving, (scoped, ids) =>
    runInEditor(scoped, (from, reviewer) =>
      host.scopes.move(from, host.model.repository(to), ids, reviewer),
    ),
  );
}

async function chooseInstallScope(
  host: Host,
  given: unknown,
  placeholder: string,
): Promise<Scope | undefined> {
  const { model } = host;
  const scope = await pickScope(host, given, { placeholder, current: model.installScope });
  if (scope) await model.setInstallScope(scope);
  return scope;
}

function targetOf(argument: unknown): unknown {
  return isRecord(argument) ? argument.to : undefined;
}
