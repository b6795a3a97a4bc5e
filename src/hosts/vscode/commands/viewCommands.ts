import * as vscode from 'vscode';
import {
  filteredCatalogs,
  isRecord,
  legacyCatalogSetting,
  settingNames,
  settingsSection,
  type Problem,
} from '../../../api/index';
import type { Host } from '../commandHost';
import { viewIds } from '../contributionIds';
import { describeSize } from '../display/countLabels';
import { escapeUiText } from '../display/escapeUiText';
import { checkMark } from '../display/icons';
import { groupingTitles } from '../display/settingLabels';

export async function refresh({ model, knowledgeModel, catalogs }: Host): Promise<void> {
  await vscode.window.withProgress({ location: { viewId: viewIds.catalog } }, async () => {
    // What is on this machine shows at once, and each remote catalog as it answers.
    await Promise.all([model.refresh(), catalogs.refresh(model.repository())]);
    if ((await model.snapshot()).catalogs.some(({ address }) => address)) await model.refresh();
    await knowledgeModel.whenIdle();
  });
}

/** By a catalog's name, which is empty for all, or else by asking. */
export async function filterCatalog({ model }: Host, given?: unknown): Promise<void> {
  const snapshot = await model.snapshot();
  const isFiltered = snapshot.settings.catalogFilter !== '';
  const current = isFiltered ? filteredCatalogs(snapshot) : [];
  const items = [
    { label: `${checkMark(!isFiltered)} All catalogs`, filter: '' },
    ...snapshot.catalogs.map((catalog) => ({
      label: `${checkMark(current.includes(catalog))} ${escapeUiText(catalog.label)}`,
      description: catalog.status === 'error' ? 'cannot be read' : describeSize(catalog),
      filter: catalog.name,
    })),
  ];
  const placeHolder = 'Choose the catalog to show. Activate All and Deactivate All follow it.';
  const picked =
    items.find(({ filter }) => filter === given) ??
    (await vscode.window.showQuickPick(items, { placeHolder }));
  if (picked) await model.setViewPreference('catalogFilter', picked.filter);
}

/** By a value of `defaultGrouping`, or else by asking. */
export async function groupResources({ model }: Host, given?: unknown): Promise<void> {
  const { defaultGrouping: current } = model.repository().settings;
  const items = (Object.keys(groupingTitles) as (typeof current)[]).map((grouping) => ({
    grouping,
    label: `${checkMark(grouping === current)} ${groupingTitles[grouping]}`,
  }));
  const placeHolder = 'Choose how your views group resources';
  const picked =
    items.find(({ grouping }) => grouping === given) ??
    (await vscode.window.showQuickPick(items, { placeHolder }));
  if (picked) await model.setViewPreference('defaultGrouping', picked.grouping);
}

/** By a folder's name or `Uri`, or else by asking. */
export async function selectRepository({ model }: Host, wanted?: unknown): Promise<void> {
  const { folders } = model;
  // Throws while no folder is open.
  model.repository();
  const items = folders.all.map((folder) => ({
    folder,
    label: `${checkMark(folder === folders.selected)} ${escapeUiText(folder.name)}`,
    description: escapeUiText(folder.uri.fsPath),
  }));
  const isWanted = ({ folder: { name, uri } }: (typeof items)[number]): boolean =>
    wanted instanceof vscode.Uri ? uri.fsPath === wanted.fsPath : name === wanted;
  const placeHolder = 'Choose the folder that the views show and the commands change';
  const picked =
    items.find(isWanted) ?? (await vscode.window.showQuickPick(items, { placeHolder }));
  if (!picked) return;
  await folders.select(picked.folder);
  await model.refresh();
}

/** On the tab that holds the value which counts. */
export async function openSettings({ model }: Host, name?: unknown): Promise<void> {
  const { all, selected, configuration } = model.folders;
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

export async function diagnostics({
  model,
  diagnose,
  documents,
  notifier,
  context,
}: Host): Promise<string> {
  const { version } = context.extension.packageJSON as { version: string };
  const { all, selected } = model.folders;
  const host = {
    ContextShare: version,
    Editor: `${vscode.env.appName} ${vscode.version}`,
    Remote: vscode.env.remoteName ? 'yes' : 'no',
    Trusted: vscode.workspace.isTrusted ? 'yes' : 'no',
    'Open folders': String(all.length),
  };
  const { repository, problems = [] } = selected ? model.folders.current() : {};
  const report = await diagnose(host, repository, problems);
  await documents.show('ContextShare diagnostics', report);
  const offer = vscode.window.showInformationMessage(
    'Read the report before you share it.',
    'Copy',
  );
  notifier.runInBackground(
    offer.then((answer) => answer && vscode.env.clipboard.writeText(report)),
  );
  return report;
}

export async function showProblem({ notifier }: Host, problem?: unknown): Promise<void> {
  if (isProblem(problem)) await notifier.reveal(problem);
}

function isProblem(value: unknown): value is Problem {
  return isRecord(value) && ['severity', 'code', 'message'].every((key) => key in value);
}
