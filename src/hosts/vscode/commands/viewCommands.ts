import * as vscode from 'vscode';
import type { Problem } from '../../../api/problems';
import { filteredCatalogs } from '../../../api/resources';
import { isRecord } from '../../../api/runtime';
import {
  legacyCatalogSetting,
  policyTemplate,
  settingNames,
  settingsSection,
} from '../../../api/workspace';
import type { Host } from '../commandHost';
import { viewIds } from '../contributionIds';
import { describeSize } from '../display/countLabels';
import { escapeUiText } from '../display/escapeUiText';
import { checkMark } from '../display/icons';
import { groupingTitles } from '../display/settingLabels';
import { givenOrPicked } from './quickPicks';

export async function refresh({ model, knowledgeModel, catalogs }: Host): Promise<void> {
  await vscode.window.withProgress({ location: { viewId: viewIds.catalog } }, async () => {
    // What is on this machine shows at once, and each remote catalog as it answers.
    const shown = new Set([...model.scopesInUse(), model.installScope]);
    const asked = [...shown].map(async (scope) => catalogs.refresh(model.repository(scope)));
    // What is wrong with another scope is a problem of the scan, and stops nothing.
    await Promise.all([model.refresh(), asked[0], Promise.allSettled(asked)]);
    const { states } = await model.allScopes();
    if (states.some(({ snapshot }) => snapshot.catalogs.some(({ address }) => address)))
      await model.refresh();
    await knowledgeModel.whenIdle();
  });
}

/** By a catalog's name, which is empty for all, or else by asking. */
export async function filterCatalog({ model }: Host, given?: unknown): Promise<void> {
  const snapshot = await model.snapshot();
  const isFiltered = snapshot.settings.catalogFilter !== '';
  const current = isFiltered ? filteredCatalogs(snapshot) : [];
  const items = [
    { label: `${checkMark(!isFiltered)} All catalogs`, value: '' },
    ...snapshot.catalogs.map((catalog) => ({
      label: `${checkMark(current.includes(catalog))} ${escapeUiText(catalog.label)}`,
      description: catalog.status === 'error' ? 'cannot be read' : describeSize(catalog),
      value: catalog.name,
    })),
  ];
  const placeHolder = 'Choose the catalog to show. Activate All and Deactivate All follow it.';
  const filter = await givenOrPicked(items, given, placeHolder);
  if (filter !== undefined) await model.setViewPreference('catalogFilter', filter);
}

/** By a value of `defaultGrouping`, or else by asking. */
export async function groupResources({ model }: Host, given?: unknown): Promise<void> {
  const { defaultGrouping: current } = model.folders.settings().settings;
  const items = (Object.keys(groupingTitles) as (typeof current)[]).map((grouping) => ({
    value: grouping,
    label: `${checkMark(grouping === current)} ${groupingTitles[grouping]}`,
  }));
  const grouping = await givenOrPicked(items, given, 'Choose how your views group resources');
  if (grouping) await model.setViewPreference('defaultGrouping', grouping);
}

/** By a folder's name or `Uri`, or else by asking. */
export async function selectRepository({ model }: Host, wanted?: unknown): Promise<void> {
  const { folders } = model;
  // Throws while no folder is open.
  model.repository();
  const items = folders.all.map((folder) => ({
    value: folder,
    label: `${checkMark(folder === folders.selected)} ${escapeUiText(folder.name)}`,
    description: escapeUiText(folder.uri.fsPath),
  }));
  const named = folders.all.find(({ name, uri }) =>
    wanted instanceof vscode.Uri ? uri.fsPath === wanted.fsPath : name === wanted,
  );
  const placeHolder = 'Choose the folder that the views show and the commands change';
  const folder = await givenOrPicked(items, named, placeHolder);
  if (!folder) return;
  await folders.select(folder);
  await model.refresh();
}

/** Opens the tab (User, Workspace or Folder) that holds the effective value. */
export async function openSettings(host: Host, name?: unknown): Promise<void> {
  const { all, selected, configuration } = host.model.folders;
  const own = settingsFileOf(host, name);
  if (own) return void (await vscode.window.showTextDocument(vscode.Uri.file(own)));
  const setting = [...settingNames, legacyCatalogSetting].find((each) => each === name);
  const { globalValue, workspaceValue, workspaceFolderValue } =
    (setting && configuration.inspect(setting)) || {};
  const isUsers =
    globalValue !== undefined && (workspaceFolderValue ?? workspaceValue) === undefined;
  const isFolders = all.length > 1 && workspaceFolderValue !== undefined;
  const scope = !selected || isUsers ? 'Global' : isFolders ? 'Folder' : 'Workspace';
  const query = `${settingsSection}.${setting ?? ''}`;
  await vscode.commands.executeCommand(`workbench.action.open${scope}Settings`, { query });
}

/** The private and the user scope have files of their own, and those are not the editor's settings. */
function settingsFileOf(
  { scope, scopes, model, environment }: Host,
  name: unknown,
): string | undefined {
  const isOwn =
    scope === 'user' ||
    (scope === 'private' && ['catalogDirectory', 'assistants'].some((each) => each === name));
  const file = isOwn ? scopes.ownFiles(scope, model.repository(scope))?.settings : undefined;
  return file && environment.files.pathExists(file) ? file : undefined;
}

/** If there is no policy file, this opens a draft. Nothing is written until the user saves. */
export async function openPolicy({ setup }: Host): Promise<void> {
  const { file, exists } = setup.policy();
  const uri = vscode.Uri.file(file);
  const opened = await vscode.workspace.openTextDocument(
    exists ? uri : uri.with({ scheme: 'untitled' }),
  );
  // The manifest knows the file only in its usual folders.
  const document = await vscode.languages.setTextDocumentLanguage(opened, 'jsonc');
  const editor = await vscode.window.showTextDocument(document, { preview: false });
  if (!exists && document.getText() === '')
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), policyTemplate));
}

export async function diagnostics(host: Host): Promise<string> {
  const { model, diagnose, documents, notifier, context } = host;
  const { version } = context.extension.packageJSON as { version: string };
  const { all, selected } = model.folders;
  const facts = {
    ContextShare: version,
    Editor: `${vscode.env.appName} ${vscode.version}`,
    Remote: vscode.env.remoteName ? 'yes' : 'no',
    Trusted: vscode.workspace.isTrusted ? 'yes' : 'no',
    'Open folders': String(all.length),
  };
  const { repository, problems = [] } = selected ? model.folders.open('project') : {};
  const report = await diagnose(facts, repository, problems);
  await documents.show('ContextShare diagnostics', report);
  const message = 'Read the report before you share it.';
  const offer = vscode.window.showInformationMessage(message, 'Copy');
  notifier.runInBackground(offer.then((yes) => yes && vscode.env.clipboard.writeText(report)));
  return report;
}

export async function showProblem({ notifier }: Host, problem?: unknown): Promise<void> {
  if (isProblem(problem)) await notifier.reveal(problem);
}

function isProblem(value: unknown): value is Problem {
  return isRecord(value) && ['severity', 'code', 'message'].every((key) => key in value);
}
