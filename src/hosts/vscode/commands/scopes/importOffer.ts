import * as vscode from 'vscode';
import { tryOrUndefined } from '../../../../api/problems';
import { formatList } from '../../../../api/text';
import type { Host } from '../../commandHost';
import { commandId, setContext } from '../../contributionIds';

const neverKey = 'importOfferDeclined';

/**
 * Until a folder has a lock, the empty views lead to Import if there is something to import. The
 * first look at a folder also offers it in a notification, once.
 */
export function offerImport(host: Host): vscode.Disposable {
  const { model, importing, notifier, context } = host;
  const seen = new Set<string>();
  let files: string[] = [];

  const offer = async (folder: string): Promise<void> => {
    const key = `importOffered ${folder}`;
    if (context.globalState.get(neverKey) || context.workspaceState.get(key)) return;
    await context.workspaceState.update(key, true);
    const [accept, never] = ['Preview Import', "Don't Offer Again"];
    const answer = await notifier.ask(
      `This folder has ${formatList(files, 2)}. Import can share that with all your assistants, from one catalog.`,
      { severity: 'info', answers: [accept, never], fades: true },
      () => files.length > 0 && model.folders.selected?.uri.fsPath === folder,
    );
    if (answer === never) await context.globalState.update(neverKey, true);
    if (answer === accept) await vscode.commands.executeCommand(commandId('import'));
  };

  return model.onDidRefresh(({ isFullScan }) => {
    const { state, folders } = model;
    if (!isFullScan || state.status !== 'ready' || !vscode.workspace.isTrusted) return;
    const { snapshot } = state;
    const had = files.length > 0;
    const isFirstRun = snapshot.lock.hash === undefined && !snapshot.legacy;
    // What cannot be read is reported by the scan, or by the import itself.
    files = (isFirstRun && tryOrUndefined(() => importing.findImportable(snapshot))) || [];
    if (had !== files.length > 0) setContext('canImport', !had);
    const folder = folders.selected?.uri.fsPath;
    // A file that the user writes later is no reason to interrupt.
    if (folder === undefined || seen.has(folder)) return;
    seen.add(folder);
    if (files.length > 0) notifier.runInBackground(offer(folder));
  });
}
