import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { listLoaded } from '../../scripts/editor/loadedResources';
import { until } from '../../scripts/until';
import { starterSteps } from '../support/starter';
import { withCatalog } from './session';

/** What a user can type after a slash in the chat, of the workspace's skills. */
async function slashCommands() {
  const commands = await vscode.chat.getSlashCommands(new vscode.CancellationTokenSource().token);
  return commands
    .filter(({ uri }) => vscode.workspace.getWorkspaceFolder(uri) && uri.path.endsWith('SKILL.md'))
    .map(({ name }) => name)
    .sort();
}

describe('the workflows of the starter catalog', () => {
  const catalog = withCatalog({ 'prompts/': '' });

  it('have each step listed by VS Code while their hat is worn, and no other', async () => {
    for (const [hat, steps] of Object.entries(starterSteps)) {
      // The command line, since a task needs consent and a test cannot answer a dialog.
      const flags = ['--exclusive', '--yes', '--catalog', 'builtin:starter'];
      await catalog.cli('hat', 'apply', hat, ...flags);
      await until(async () => {
        const files = steps.map((step) => `.github/skills/${step}/SKILL.md`);
        assert.deepEqual((await listLoaded(vscode, ['skills'])).skills, files.sort());
        assert.deepEqual(await slashCommands(), steps.toSorted());
      });
    }
  });
});
