import assert from 'node:assert/strict';
import path from 'node:path';
import * as vscode from 'vscode';
import { until } from '../../scripts/until';
import { readTree } from '../support/folders';
import { extension, resources, root, run, withCatalog } from './session';

// No other suite opens it, so VS Code keeps no earlier text of it.
const promptFile = '.github/prompts/idle.prompt.md';
const whenIdle = async () => (await extension.activate()).whenIdle();
const states = async () => (await resources()).map(({ state }) => state);

describe('whenIdle', () => {
  withCatalog({ 'idle.prompt.md': 'Review\n' });

  it('waits for a command that nobody awaits @smoke', async () => {
    void run('activate', 'idle');
    await whenIdle();
    assert.equal(readTree(root)[promptFile], 'Review\n');
    assert.deepEqual(await states(), ['active']);
  });

  it('waits for the refresh that follows a saved file', async () => {
    await run('activate', 'idle');
    const editor = await vscode.window.showTextDocument(
      vscode.Uri.file(path.join(root, promptFile)),
    );
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), 'My '));
    await editor.document.save();
    await whenIdle();
    assert.deepEqual(await states(), ['modified']);
  });

  it('waits for a command that asks a question', async () => {
    const order = [];
    const asking = run('activate').then(() => order.push('command'));
    const idle = whenIdle().then(() => order.push('idle'));
    await until(async () => {
      await vscode.commands.executeCommand('workbench.action.closeQuickOpen');
      assert.notDeepEqual(order, []);
    });
    await Promise.all([asking, idle]);
    assert.deepEqual(order, ['command', 'idle']);
  });
});
