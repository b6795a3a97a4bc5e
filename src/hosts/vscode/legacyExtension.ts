import path from 'node:path';
import * as vscode from 'vscode';
import { ContextShareError } from '../../api/problems';
import { legacyExtensionId, legacyUserHatsPath } from '../../api/workspace';
import type { Host } from './commandHost';
import { commandId, setContext } from './contributionIds';

const offeredKey = 'hatImportOffered';

const clash = `The first ContextShare (${legacyExtensionId}) is enabled too, and both use the same command ids. Disable or uninstall it, then restart the extensions. Your settings, hats and activated files carry over.`;

/** True when the first ContextShare is enabled. Whichever registers a command second would fail. */
export function warnIfLegacyEnabled(): boolean {
  if (!vscode.extensions.getExtension(legacyExtensionId)) return false;
  setContext('status', 'clash');
  void vscode.window.showWarningMessage(clash, 'Show That Extension').then((answer) => {
    if (answer) void vscode.commands.executeCommand('extension.open', legacyExtensionId);
  });
  return true;
}

export function rejectLegacyClash(): Promise<never> {
  return Promise.reject(new ContextShareError('extension-clash', clash));
}

/** Its user hats in this editor's profile, if it left any. */
export function findLegacyUserHats({ context, environment }: Host): string | undefined {
  const file = legacyUserHatsPath(path.dirname(context.globalStorageUri.fsPath));
  return environment.files.pathExists(file) ? file : undefined;
}

export async function offerHatImport(host: Host): Promise<void> {
  const { globalState } = host.context;
  const canImport = host.model.folders.selected && vscode.workspace.isTrusted;
  if (!canImport || globalState.get(offeredKey) || !findLegacyUserHats(host)) return;
  await globalState.update(offeredKey, true);
  const question = 'You have user hats from the first ContextShare. Import them?';
  if (await vscode.window.showInformationMessage(question, 'Import')) {
    await vscode.commands.executeCommand(commandId('hats.import'), findLegacyUserHats(host));
  }
}
