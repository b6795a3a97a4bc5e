import path from 'node:path';
import * as vscode from 'vscode';
import {
  describeLint,
  filterLocalCatalogs,
  parseScaffoldKind,
  scaffoldKinds,
  scaffoldNounOf,
  validateNewName,
  type PathRename,
} from '../../../../api/authoring';
import { problem, type Problem } from '../../../../api/problems';
import { asText, isRecord } from '../../../../api/runtime';
import { capitalize, formatList, relativeIfInside } from '../../../../api/text';
import { isCatalogOrHatFile } from '../../authoring/liveLinting';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { catalogArg, catalogItem, givenOrPicked } from '../quickPicks';
import { notApplied, runInEditor } from '../runInEditor';

/** By a catalog's name, its row or a folder's `Uri`, or else by asking. */
export async function lintCatalog(host: Host, given?: unknown): Promise<Problem[]> {
  const chosen = await chooseOwnCatalog(host, given, 'Choose the catalog to lint');
  if (chosen === undefined) return [];
  const result = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: 'Linting the catalog' },
    () => host.linting.lint(chosen),
  );
  // Below the folder as it was opened, or the editor would take it for a second file.
  const problems = result.problems.map((each) => ({
    ...each,
    file: path.join(chosen, relativeIfInside(result.folder, each.file ?? '') ?? ''),
  }));
  host.lintResults.show(chosen, problems, (uri) => isCatalogOrHatFile(host, uri));
  host.notifier.notify([problem('info', 'linted', describeLint(result))]);
  if (problems.length > 0) await vscode.commands.executeCommand('workbench.actions.view.problems');
  return problems;
}

/** By a catalog's row, or by `{ catalog, kind, name, description }`; it asks for what is missing. */
export async function newResource(host: Host, given?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const known = isRecord(given) ? given : {};
  const title = 'New Resource';
  const kinds = scaffoldKinds.map((value) => ({ value, label: capitalize(scaffoldNounOf(value)) }));
  const kind =
    parseScaffoldKind(asText(known.kind) ?? '') ??
    (await vscode.window.showQuickPick(kinds, { title, placeHolder: 'Choose its kind' }))?.value;
  const folder = kind && (await chooseOwnCatalog(host, given, 'Choose the catalog to put it in'));
  if (!kind || folder === undefined) return notApplied;
  const name =
    asText(known.name) ??
    (await vscode.window.showInputBox({
      title,
      prompt: `The name of the ${scaffoldNounOf(kind)}, such as api-review`,
      validateInput: validateNewName,
    }));
  if (name === undefined) return notApplied;

  let file = '';
  const scaffold = { kind, name, folder, description: asText(known.description) };
  const result = await runInEditor(host, async (repository, reviewer) => {
    const outcome = await host.authoring.createResource(repository, scaffold, reviewer);
    ({ file } = outcome);
    return outcome;
  });
  if (result.applied)
    await vscode.window.showTextDocument(vscode.Uri.file(file), { preview: false });
  return result;
}

export function offerHatUpdates(host: Host): vscode.Disposable {
  return vscode.workspace.onDidRenameFiles(({ files }) => {
    const renames = files
      .filter(({ oldUri, newUri }) => oldUri.scheme === 'file' && newUri.scheme === 'file')
      .map(({ oldUri, newUri }) => ({ from: oldUri.fsPath, to: newUri.fsPath }));
    if (vscode.workspace.isTrusted && host.model.state.status === 'ready')
      host.notifier.runInBackground(offerFor(host, renames));
  });
}

async function offerFor(host: Host, renames: PathRename[]): Promise<void> {
  const { model, authoring, notifier } = host;
  const startedIn = model.folders.selected?.uri.fsPath;
  const update = await authoring.hatUpdateFor(await model.snapshot(), renames);
  if (update.files.length === 0) return notifier.notify(update.notes);
  const names = formatList(update.files.map(({ location }) => path.basename(location)));
  const [question, answer] = update.files.every(({ holds }) => holds === 'hats')
    ? [`Hats in ${names} still use the old name. Update them?`, 'Update Hats']
    : [`The old name is still used in ${names}. Update it there?`, 'Update Names'];
  const isRenamed = (): boolean => renames.some(({ to }) => host.environment.files.pathExists(to));
  if (!(await notifier.ask(question, { severity: 'info', answers: [answer] }, isRenamed))) return;
  await runInEditor({ ...host, startedIn }, (repository, reviewer) =>
    authoring.updateHats(repository, update, reviewer),
  );
}

/** Returns the catalog's folder. The workspace itself is offered too: it may be a catalog. */
async function chooseOwnCatalog(
  { model }: Host,
  given: unknown,
  placeHolder: string,
): Promise<string | undefined> {
  if (given instanceof vscode.Uri) return given.fsPath;
  const { catalogs, folder: workspace } = await model.snapshot();
  const local = filterLocalCatalogs(catalogs);
  const items = local.map((each) => catalogItem(each, each.folder));
  const isListed = local.some(({ folder }) => folder === workspace);
  if (!isListed) items.push({ label: 'This workspace', value: workspace });
  const name = catalogArg(given);
  const named = local.find((each) => each.name === name)?.folder;
  return givenOrPicked(items, named ?? (name === '.' && !isListed && workspace), placeHolder);
}

export async function writeIndex(host: Host, given?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const placeHolder = 'Choose the catalog to write an index.json for';
  const folder = await chooseOwnCatalog(host, given, placeHolder);
  if (folder === undefined) return notApplied;
  return runInEditor(host, (repository, reviewer) =>
    host.catalogs.writeIndex(repository, folder, reviewer),
  );
}
