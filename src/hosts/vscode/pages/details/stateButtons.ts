import * as vscode from 'vscode';
import { hasChangeableParameters, isDependency } from '../../../../api/dependencies';
import { isDefined, isWorn, type Hat } from '../../../../api/hats';
import {
  isEdited,
  isInstalled,
  isKept,
  isPersonal,
  isUnsupported,
  type Resource,
} from '../../../../api/resources';
import type { CommandName } from '../../contributionIds';

/** The first of a list is the main one. */
export interface StateButton {
  label: string;
  command: CommandName;
  /** It changes nothing, and so is offered in Restricted Mode too. */
  onlyReads?: boolean;
}

type Offer = StateButton | false | undefined;

/** Only Activate, Update and the like are drawn as the main button. */
export const mainCommands: CommandName[] = ['activate', 'update', 'hats.apply', 'user.enable'];

export function resourceButtons(resource: Resource): StateButton[] {
  return allowed(isPersonal(resource) ? personalOffers(resource) : catalogOffers(resource));
}

export function hatButtons(hat: Hat): StateButton[] {
  return allowed([
    hat.change && { label: 'Update All', command: 'updateAll' },
    isDefined(hat) && hat.worn !== 'fully' && { label: 'Apply Hat', command: 'hats.apply' },
    isDefined(hat) && { label: 'Switch to Hat', command: 'hats.switch' },
    isWorn(hat) && { label: 'Take Off Hat', command: 'hats.takeOff' },
    isDefined(hat) && { label: 'Open Hat File', command: 'hats.open', onlyReads: true },
  ]);
}

/** Whether Activate would put it into the workspace. */
export function isActivatable(resource: Resource): boolean {
  const { state, source, blocked } = resource;
  const isAbsent = state === 'inactive' || state === 'missing';
  return isAbsent && source !== undefined && !blocked && !isUnsupported(resource);
}

function personalOffers({ state, parts }: Resource): Offer[] {
  return [
    state === 'disabled' && { label: 'Enable', command: 'user.enable' },
    { label: 'Edit', command: 'editActivatedCopy', onlyReads: true },
    state === 'active' && !parts[0]?.entry && { label: 'Disable', command: 'user.disable' },
    { label: 'Send to Catalog', command: 'send' },
  ];
}

function catalogOffers(resource: Resource): Offer[] {
  const { state, source, blocked, inPlace } = resource;
  const isCopy = isInstalled(resource) && !inPlace;
  const mayInstall = source !== undefined && !blocked;
  const hasUpdate = state === 'outdated' || state === 'conflict';
  const differs = hasUpdate || state === 'modified';
  const hasOwnEdit = state === 'modified' || state === 'conflict';
  return [
    isActivatable(resource) && { label: 'Activate', command: 'activate' },
    isUnsupported(resource) && { label: 'Choose Assistants', command: 'chooseAssistants' },
    hasUpdate && mayInstall && { label: 'Update', command: 'update' },
    differs && source && { label: 'Show Diff', command: 'showDiff', onlyReads: true },
    hasOwnEdit && mayInstall && { label: 'Use Catalog Version', command: 'restore' },
    hasOwnEdit && !isKept(resource) && { label: 'Keep My Version', command: 'keep' },
    state === 'modified' && isEdited(resource) && { label: 'Send to Catalog', command: 'send' },
    state === 'orphaned' && { label: 'Keep as Personal', command: 'keepAsPersonal' },
    isCopy && { label: 'Deactivate', command: 'deactivate' },
    state === 'active' && isDependency(resource) && { label: 'Keep Active', command: 'activate' },
    hasChangeableParameters(resource) && {
      label: 'Change Parameters',
      command: 'changeParameters',
    },
    isInstalled(resource) &&
      state !== 'missing' && { label: 'Edit', command: 'editActivatedCopy', onlyReads: true },
    source && !inPlace && { label: 'Open Original', command: 'openResource', onlyReads: true },
    source && { label: 'Add to Hat', command: 'hats.addResource' },
  ];
}

function allowed(offers: Offer[]): StateButton[] {
  return offers.flatMap((each) =>
    each && (each.onlyReads ?? vscode.workspace.isTrusted) ? each : [],
  );
}
