import assert from 'node:assert/strict';
import path from 'node:path';
import * as vscode from 'vscode';
import { until } from '../../scripts/until';
import { tempFolder, writeTree } from '../support/folders';
import { markup } from '../support/hazards';
import { markdown } from '../support/samples';
import { extension, root, run, setSetting, settle, withCatalog } from './session';

const ask = (provider, ...args) =>
  vscode.commands.executeCommand(`vscode.execute${provider}Provider`, ...args);
const ours = ({ uri }) =>
  vscode.languages.getDiagnostics(uri).filter(({ source }) => source === 'ContextShare');
const expectCodes = (document, codes) =>
  until(() =>
    assert.deepEqual(
      ours(document).map(({ code }) => code),
      codes,
    ),
  );
const after = (document, text) =>
  document.positionAt(document.getText().indexOf(text) + text.length);

async function open(folder, file) {
  return (await vscode.window.showTextDocument(vscode.Uri.file(path.join(folder, file)))).document;
}

async function replace({ uri }, range, text) {
  const edit = new vscode.WorkspaceEdit();
  edit.replace(uri, range, text);
  await vscode.workspace.applyEdit(edit);
}

async function quickFix(document, title, range = ours(document)[0].range) {
  const actions = await ask('CodeAction', document.uri, range);
  await vscode.workspace.applyEdit(actions.find((each) => each.title === title).edit);
}

describe('authoring', () => {
  const tree = {
    'prompts/review.prompt.md': markdown(`description: ${JSON.stringify(markup)}`),
    'agents/plan.agent.md': markdown('description: Plans'),
    'instructions/style.instructions.md': markdown(
      "description: Style\napplyTo: ['*.ts']",
      'A\u202eB\n',
    ),
    'rules/bare.mdc': markdown('description: Bare\nalwaysApply: "yes"\n'),
    'hats/broken.json': '{ "name": "Broken", "resources": ["prompts/reviw.prompt.md", "agents/"] }',
  };
  const catalog = withCatalog(tree);

  it('starts with a broken hat, shows its faults, completes a path and applies a fix @smoke', async () => {
    const client = path.join(extension.extensionPath, 'dist/languageClient.js');
    writeTree(root, { 'README.md': 'Ours', '.github/prompts/own.prompt.md': 'Own' });
    writeTree(root, { 'cart.py': '# @spec FR-001\n' });
    await open(root, 'cart.py');
    await open(root, 'README.md');
    await open(root, '.github/prompts/own.prompt.md');
    await run('refresh');
    assert.equal(client in require.cache, false);

    const hat = await open(catalog.folder, 'hats/broken.json');
    await expectCodes(hat, ['hat-entry-unmatched', 'hat-entry-unmatched']);
    assert.equal(client in require.cache, true);
    assert.equal(hat.getText(ours(hat)[0].range), '"prompts/reviw.prompt.md"');

    const { items } = await ask('CompletionItem', hat.uri, after(hat, '"agents/'));
    const { range, insertText } = items.find(({ label }) => label === 'agents/plan.agent.md');
    await replace(hat, range.replacing ?? range, insertText);
    await expectCodes(hat, ['hat-entry-unmatched']);
    await quickFix(hat, 'Change to "prompts/review.prompt.md"');
    await expectCodes(hat, []);
    assert.deepEqual(JSON.parse(hat.getText()).resources, [
      'prompts/review.prompt.md',
      'agents/plan.agent.md',
    ]);

    const [{ targetUri }] = await ask('Definition', hat.uri, after(hat, '"agents/'));
    assert.equal(targetUri.fsPath, path.join(catalog.folder, 'agents/plan.agent.md'));

    const { documentation } = items.find(({ label }) => label === 'prompts/review.prompt.md');
    assert.equal(documentation, '[run](command:evil) <img src=x> \\u{1b}[31mred');
  });

  it('helps in front matter, and does not repeat VS Code', async () => {
    const rule = await open(catalog.folder, 'rules/bare.mdc');
    await expectCodes(rule, ['wrong-type']);
    const { items } = await ask('CompletionItem', rule.uri, new vscode.Position(3, 0));
    assert.ok(items.some(({ label }) => label === 'globs'));
    await quickFix(rule, 'Change to true');
    await expectCodes(rule, []);
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');

    const style = await open(catalog.folder, 'instructions/style.instructions.md');
    await until(() => {
      const onScope = vscode.languages
        .getDiagnostics(style.uri)
        .filter(({ range }) => range.start.line === 2);
      assert.deepEqual(
        [onScope.length, onScope.some((each) => ours(style).includes(each))],
        [1, false],
      );
      assert.deepEqual(
        ours(style).map(({ code }) => code),
        ['invisible-text'],
      );
    });
    await quickFix(style, 'Turn this list into a string', new vscode.Range(2, 0, 2, 0));
    assert.equal(style.lineAt(2).text, "applyTo: '*.ts'");
  });

  it('completes, checks and fixes requires and parameters', async () => {
    const file = 'prompts/ship.prompt.md';
    const yaml = 'description: Ships\nrequires: [prompt/rev]\nparameters: { jiraKey: The key }';
    writeTree(catalog.folder, { [file]: markdown(yaml, 'Ask @agent-plan about {{param.j}}.\n') });
    const ship = await open(catalog.folder, file);
    await expectCodes(ship, [
      'requires-undeclared',
      'requires-unmatched',
      'parameter-unused',
      'parameter-undeclared',
    ]);
    for (const [typed, wanted] of [
      ['prompt/rev', 'prompt/review'],
      ['{{param.j', 'jiraKey'],
    ]) {
      const { items } = await ask('CompletionItem', ship.uri, after(ship, typed));
      const { range, insertText } = items.find(({ label }) => (label.label ?? label) === wanted);
      await replace(ship, range.replacing ?? range, insertText);
    }
    await expectCodes(ship, ['requires-undeclared']);
    await quickFix(ship, 'Add "agent/plan" to "requires"');
    await expectCodes(ship, []);
    assert.equal(ship.lineAt(2).text, 'requires: [prompt/review, agent/plan]');
    const [{ targetUri }] = await ask('Definition', ship.uri, after(ship, 'agent/pl'));
    assert.equal(targetUri.fsPath, path.join(catalog.folder, 'agents/plan.agent.md'));
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  });

  it('lints the files that are not open', async () => {
    // A catalog of its own: VS Code keeps the files that an earlier test had open.
    const folder = tempFolder(tree);
    await setSetting('catalogDirectory', { [folder]: 'closed' });
    await settle(folder);
    const problems = await run('lintCatalog', 'closed');
    assert.equal(problems.length, 5);
    const uri = vscode.Uri.file(path.join(folder, 'rules/bare.mdc'));
    await expectCodes({ uri }, ['wrong-type']);
    writeTree(folder, { 'rules/bare.mdc': 'Mended' });
    await expectCodes({ uri }, []);
    await vscode.commands.executeCommand('workbench.action.closePanel');
  });
});
