import assert from 'node:assert/strict';
import path from 'node:path';
import * as vscode from 'vscode';
import { until } from '../../scripts/until';
import { whenIdle } from '../host/settle';
import { readTree, writeTree } from '../support/folders';
import { markdown, promptFile } from '../support/samples';
import { activeTab, expectState, root, run, setSetting, withCatalog } from './session';

const mine = '.github/instructions/mine.instructions.md';

const open = (file, options) =>
  vscode.window.showTextDocument(vscode.Uri.file(path.join(root, file)), {
    preview: false,
    ...options,
  });
const fileOf = (tab) => vscode.workspace.asRelativePath(tab.input.uri);
const expectTabs = (...groups) =>
  until(() =>
    assert.deepEqual(
      vscode.window.tabGroups.all.map(({ tabs }) => tabs.map(fileOf).sort()),
      groups,
    ),
  );

describe('an open tab', () => {
  const catalog = withCatalog({
    'review.prompt.md': 'Review\n',
    'skills/deploy/SKILL.md': markdown('name: deploy\ndescription: Deploys'),
  });
  beforeEach(async () => {
    await run('activate', 'review');
    writeTree(root, { [mine]: 'One\nTwo\n' });
    await run('refresh');
  });

  it('follows Disable, Enable and Undo, so that saving makes no second copy @smoke', async () => {
    await open(mine, { selection: new vscode.Range(1, 1, 1, 1) });
    await run('user.disable', `user:${mine}`);
    await expectTabs([`${mine}.disabled`]);
    await until(() => assert.equal(vscode.window.activeTextEditor.selection.start.line, 1));
    await vscode.commands.executeCommand('workbench.action.files.save');
    assert.equal(readTree(root)[mine], undefined);
    await run('user.enable', `user:${mine}`);
    await expectTabs([mine]);
    await run('undo');
    await expectTabs([`${mine}.disabled`]);
  });

  it('keeps its group, and stays behind the active tab', async () => {
    await open(mine);
    await open(mine, { viewColumn: 2, preview: true });
    await open(promptFile, { viewColumn: 1 });
    await run('user.disable', `user:${mine}`);
    await expectTabs([`${mine}.disabled`, promptFile], [`${mine}.disabled`]);
    assert.equal(fileOf(activeTab()), promptFile);
  });

  it('follows an edit that is kept aside, and closes with a deactivation', async () => {
    await setSetting('showModificationWarnings', false);
    writeTree(root, { [promptFile]: 'Mine\n' });
    await open(promptFile);
    await run('restore', 'review');
    await expectTabs(['.github/prompts/user.review.prompt.md']);
    await run('undo');
    await expectTabs([promptFile]);

    await run('activate', 'deploy');
    await open('.github/skills/deploy/SKILL.md');
    await run('deactivate', 'deploy');
    await expectTabs([promptFile]);
  });

  it('follows the command line', async () => {
    const chatMode = '.github/chatmodes/old.chatmode.md';
    writeTree(root, { [chatMode]: 'Old\n' });
    await run('refresh');
    for (const file of [mine, promptFile, chatMode]) await open(file);
    await catalog.cli('disable', 'mine');
    await catalog.cli('deactivate', 'review');
    await catalog.cli('migrate', '--yes');
    await expectTabs(['.github/agents/old.agent.md', `${mine}.disabled`]);
  });

  it('stays where it has the last copy of a text, or the lock still names its file', async () => {
    await open(promptFile);
    await open(mine);
    writeTree(root, { [mine]: null, [promptFile]: null });
    await expectState('mine', undefined);
    await expectState('review', 'missing');
    await whenIdle();
    await expectTabs([mine, promptFile]);
  });

  it('stays with its unsaved changes', async () => {
    const editor = await open(mine);
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), 'Unsaved '));
    await catalog.cli('disable', 'mine');
    await expectState('mine', 'disabled');
    await whenIdle();
    await expectTabs([mine]);
    assert.equal(editor.document.getText(), 'Unsaved One\nTwo\n');
  });
});
