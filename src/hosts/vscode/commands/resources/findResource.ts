import * as vscode from 'vscode';
import {
  findResources,
  isPersonal,
  sortByTitleSync,
  type Resource,
} from '../../../../api/resources';
import { SearchIndex } from '../../../../api/text';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { commandId } from '../../contributionIds';
import { MultiSelectList } from '../../display/multiSelectList';
import { closeDocuments } from '../../display/reviewPrompts';
import { openDocuments } from '../../display/tabTracker';
import { createSearchPicker, describeMatches, maxMatches } from '../quickPicks';
import { notApplied, runInEditor } from '../runInEditor';
import { resourcePickItem } from './resourcePicker';

type Item = ReturnType<typeof resourcePickItem>;

/** More than this were probably ticked all at once. */
const maxUnconfirmed = 10;

/** Searches all catalogs, whatever the filter says, and activates what is ticked. */
export async function findResource(host: Host, query?: unknown): Promise<CommandResult> {
  const { resources } = await host.model.snapshot();
  const offered = sortByTitleSync(resources.filter((each) => each.source ?? isPersonal(each)));
  await keepWalkthrough();
  const openBefore = new Set(openDocuments().map(String));
  const chosen = await pickAmong(host, offered, query);
  // Left open, the read-only original would be taken for the copy. After Escape it stays, to be read.
  const previews = chosen.flatMap(({ source }) =>
    source ? host.documents.originalUri(source) : [],
  );
  await closeDocuments(previews.filter((uri) => !openBefore.has(uri.toString())));
  // States may have changed while the user was looking.
  const ids = chosen.map(({ id }) => id);
  const names = findResources(await host.model.snapshot(), ids)
    .filter(({ state }) => state === 'inactive' || state === 'missing')
    .map(({ id }) => id);
  if (names.length > 0) {
    const isBulk = names.length > maxUnconfirmed;
    return runInEditor(host, (repository, reviewer) =>
      host.resources.activateResource(repository, { names, isBulk }, reviewer),
    );
  }
  // All the chosen resources are installed already, so open them instead.
  if (ids.length > 0)
    await vscode.commands.executeCommand(commandId('editActivatedCopy'), ids[0], ids);
  return notApplied;
}

/** A preview would replace the walkthrough, whose tab has no input that the API knows. */
async function keepWalkthrough(): Promise<void> {
  const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
  if (tab?.isPreview && tab.input === undefined)
    await vscode.commands.executeCommand('workbench.action.keepEditor');
}

function pickAmong(
  { documents, notifier }: Host,
  resources: Resource[],
  query: unknown,
): Promise<Resource[]> {
  const search = new SearchIndex(resources);
  const items = new Map(
    resources.map((each) => [each, { ...resourcePickItem(each), alwaysShow: true }]),
  );
  const placeholder =
    'Search names, descriptions and tags. Tick several, or press Enter to activate one.';
  const picker = createSearchPicker<Item>(placeholder, query);
  picker.canSelectMany = true;

  const list = new MultiSelectList(picker, () => {
    const found = search.search(picker.value);
    picker.title = `Find a Resource: ${describeMatches(found.length)}`;
    return found.slice(0, maxMatches).flatMap((each) => items.get(each) ?? []);
  });
  const preview = ([item]: readonly Item[]): void => {
    const source = item?.value.source;
    if (!source) return;
    const options = { preview: true, preserveFocus: true };
    notifier.runInBackground(
      vscode.commands.executeCommand('vscode.open', documents.originalUri(source), options),
    );
  };

  return new Promise((resolve) => {
    picker.onDidChangeActive(preview);
    picker.onDidAccept(() => {
      const { ticked } = list;
      resolve((ticked.length > 0 ? ticked : picker.activeItems).map(({ value }) => value));
      picker.hide();
    });
    picker.onDidHide(() => {
      resolve([]);
      list.dispose();
      picker.dispose();
    });
    picker.show();
  });
}
