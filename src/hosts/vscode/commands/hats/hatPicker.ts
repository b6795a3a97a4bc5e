import * as vscode from 'vscode';
import {
  asText,
  findHat,
  formatTokens,
  isRecord,
  pluralize,
  problem,
  type Hat,
} from '../../../../api/index';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { escapeUiText } from '../../display/escapeUiText';
import { wornIcons } from '../../display/icons';
import { hatOriginLabel } from '../../tree/hatTreeProvider';
import { notApplied } from '../runInEditor';

export interface HatPickOptions {
  fits: (hat: Hat) => boolean;
  placeholder: string;
  /** Said when none fits. */
  otherwise: string;
}

/** Offered below the hats, such as making a new one. */
export interface ExtraPickItem {
  label: string;
  run: () => Promise<CommandResult>;
}

type HatItem = vscode.QuickPickItem & { hat?: Hat; run?: ExtraPickItem['run'] };

/** The hat that an argument names by its name or id, alone or as its `hat`, as a row does. */
export async function resolveHatArg(
  { model }: Host,
  argument: unknown,
  prefers: (hat: Hat) => boolean,
): Promise<Hat | undefined> {
  const name = asText(isRecord(argument) ? argument.hat : argument);
  if (name === undefined) return undefined;
  await model.refresh();
  return findHat(await model.hats(), name, prefers);
}

export async function chooseHat(
  host: Host,
  argument: unknown,
  { fits, placeholder, otherwise }: HatPickOptions,
): Promise<Hat | undefined> {
  const named = await resolveHatArg(host, argument, fits);
  if (named) return named;
  const items = await hatItems(host, fits);
  if (items.length > 0) return (await pick(items, placeholder))?.hat;
  host.notifier.notify([problem('info', 'nothing-fits', otherwise)]);
  return undefined;
}

export async function pickHatAndRun(
  host: Host,
  argument: unknown,
  { fits, placeholder }: Omit<HatPickOptions, 'otherwise'>,
  act: (hat: Hat) => Promise<CommandResult>,
  alternatives: ExtraPickItem[],
): Promise<CommandResult> {
  const named = await resolveHatArg(host, argument, fits);
  if (named) return act(named);
  const separator = (label: string): HatItem => ({
    label,
    kind: vscode.QuickPickItemKind.Separator,
  });
  const items = await hatItems(host, fits);
  // Last, since a catalog can have dozens.
  const [own = [], plugins = []] = [undefined, true].map((is) =>
    items.filter(({ hat }) => hat?.isPlugin === is),
  );
  const picked = await pick(
    [...own, separator(''), ...alternatives, separator('Plugins'), ...plugins],
    placeholder,
  );
  return picked?.hat ? act(picked.hat) : (picked?.run?.() ?? notApplied);
}

function pick(items: HatItem[], placeHolder: string): Thenable<HatItem | undefined> {
  return vscode.window.showQuickPick(items, { placeHolder, matchOnDetail: true });
}

async function hatItems({ model }: Host, fits: (hat: Hat) => boolean): Promise<HatItem[]> {
  const snapshot = await model.snapshot();
  return (await model.hats()).hats.filter(fits).map((hat) => ({
    hat,
    label: `$(${wornIcons[hat.worn].id}) ${escapeUiText(hat.name)}`,
    description: escapeUiText(
      [
        hatOriginLabel(hat, snapshot),
        pluralize(hat.resources.length, 'resource'),
        `${formatTokens(hat.cost.always)} tokens always loaded`,
      ].join(' · '),
    ),
    detail: escapeUiText(hat.description),
  }));
}
