import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import { name, publisher } from '../../package.json';
import { until } from '../../scripts/until';
import { tempFolder, writeTree } from '../support/folders';

export const root = vscode.workspace.workspaceFolders[0].uri.fsPath;
export const extension = vscode.extensions.getExtension(`${publisher}.${name}`);

export const run = (command, ...args) =>
  vscode.commands.executeCommand(`copilotCatalog.${command}`, ...args);

const changedSettings = new Set();

/** As a user setting, so that the workspace stays empty. */
export async function setSetting(setting, value) {
  changedSettings.add(setting);
  await vscode.workspace.getConfiguration('copilotCatalog').update(setting, value, true);
}

export async function resources() {
  return (await extension.activate()).getResources();
}

/** Waits, without asking for a refresh, until the model gives a resource this state. */
export function expectState(resourceName, state) {
  return until(async () => {
    const found = (await resources()).find((each) => each.name === resourceName);
    assert.equal(found?.state, state);
  });
}

/** Moves whole folders into the workspace. On Linux, VS Code hears of nothing that is in them. */
export function arrive(tree) {
  const from = tempFolder(tree);
  for (const name of fs.readdirSync(from))
    fs.renameSync(path.join(from, name), path.join(root, name));
}

export const activeTab = () => vscode.window.tabGroups.activeTabGroup.activeTab;

export const textOf = async (uri) => (await vscode.workspace.openTextDocument(uri)).getText();

/** Gives each test of a suite the catalog `team`, outside the workspace, and cleans up after it. */
export function withCatalog(tree) {
  const catalog = {
    folder: '',
    write: (files) => writeTree(catalog.folder, files),
    /** The command line, with the editor's per-user storage. It can consent where a test cannot. */
    cli: (...words) =>
      promisify(execFile)(
        process.execPath,
        [process.env.CONTEXTSHARE_TEST_CLI, '--cwd', root, '--catalog', catalog.folder, ...words],
        { env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } },
      ),
  };
  beforeEach(async () => {
    catalog.folder = path.join(tempFolder(), 'team');
    catalog.write(tree);
    await setSetting('catalogDirectory', { [catalog.folder]: '' });
    await run('refresh');
  });
  afterEach(async () => {
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
    await vscode.commands.executeCommand('workbench.action.closeAllEditors');
    for (const entry of fs.readdirSync(root)) {
      fs.rmSync(path.join(root, entry), { recursive: true, force: true, maxRetries: 5 });
    }
    // The next test sets its catalog anyway, and the editor takes a while over each setting.
    changedSettings.delete('catalogDirectory');
    for (const setting of [...changedSettings]) await setSetting(setting, undefined);
    changedSettings.clear();
  });
  after(() => setSetting('catalogDirectory', undefined));
  return catalog;
}
