import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { loadedResources } from '../../scripts/editor/loadedResources';
import { openEditor } from '../../scripts/editor/openEditor';
import { cartProject } from '../support/cartProject';
import { readTree, tempFolder, writeTree } from '../support/folders';
import { everyKind, json } from '../support/samples';
import { withScene } from './scene';
import { noTooltips, Window } from './window';

describe('an untrusted workspace', () => {
  const scene = withScene(everyKind, { trust: false });

  it('can be browsed, and cannot be changed', async () => {
    const { window } = scene;
    await window.row('Catalog', 'Style').click();
    const details = await window.details();
    await details.says(/Restricted Mode/);
    assert.deepEqual(await details.frame.locator('.button').allInnerTexts(), ['Open Original']);
    assert.deepEqual(await window.actions('Catalog', 'Style'), []);
    assert.match((await window.labels('Overview'))[0], /^Restricted Mode/);

    assert.equal((await window.palette()).includes('Activate All'), false);
    await scene.run('activateAll');
    await window
      .notification('not trusted')
      .getByRole('button', { name: 'Manage Trust' })
      .waitFor();
    await window.runFromPalette('Filter by Catalog');
    await window.pick('team');
    await window.view('Catalog').getByText('only team').waitFor();
    assert.deepEqual(scene.tree(), {});
  });

  it('has nothing touched in folders that VS Code missed', async () => {
    const checkout = tempFolder({ '.github/agents/mine.agent.md': 'Mine\n' });
    const modified = (base) => fs.statSync(path.join(base, '.github/agents')).mtimeMs;
    const before = modified(checkout);
    await scene.settle();
    fs.renameSync(path.join(checkout, '.github'), path.join(scene.folder, '.github'));
    await scene.window.row('Overview', 'Agents').getByText('1 personal').waitFor();
    await scene.settle();
    assert.equal(modified(scene.folder), before);
  });

  it('shows project knowledge, and puts a ticked box back', async () => {
    const { window } = scene;
    scene.write(cartProject);
    await scene.run('refresh');
    await scene.run('copilotCatalogKnowledge.focus');
    await window.toggle('work');
    const box = window.row('Project Knowledge', 'T001 Set up').getByRole('checkbox');
    await box.waitFor();
    await window.whenIdle();
    await box.click();
    await window.notification('not trusted').waitFor();
    await window.expect(() => box.isChecked(), true);
    assert.deepEqual(scene.tree(), cartProject);
    assert.equal(await scene.editor.evaluate(({ lm }) => lm.mcpServerDefinitions.length), 0);
  });
});

describe('an editor from before the agents folder', () => {
  const scene = withScene(everyKind, { version: 'oldest' });

  it('does not migrate chat modes out of the folder that it reads', async () => {
    const files = { '.github/chatmodes/old.chatmode.md': 'Old\n' };
    scene.write(files);
    const { applied, problems } = await scene.run('migrate');
    assert.deepEqual([applied, problems[0].setting], [false, 'copilotCatalog.chatModeTarget']);
    assert.deepEqual(scene.tree(), files);
  });

  it('offers to put agents where it reads them', async () => {
    const { window } = scene;
    await window.whenIdle();
    await window.row('Catalog', 'Planner').click();
    await (await window.details()).button('Activate').click();
    await window
      .notification('before 1.106')
      .getByRole('button', { name: 'Use chatmodes' })
      .click();
    await window.expect(
      () => Object.keys(scene.tree()),
      ['.github/chatmodes/planner.chatmode.md', 'contextshare.lock.json'],
    );
  });
});

describe('a window without a folder', () => {
  const catalog = path.join(tempFolder({ 'team/': '' }), 'team');
  let editor, window;
  const run = (command, ...args) =>
    editor.evaluate(
      (vscode, all) => vscode.commands.executeCommand(...all),
      [`copilotCatalog.${command}`, ...args],
    );
  before(async () => {
    writeTree(catalog, everyKind);
    // No variable may lead an editor under test out of its own home folder.
    const astray = path.join(catalog, '..', 'astray');
    const env = { HOME: astray, XDG_CONFIG_HOME: astray, CLAUDE_CONFIG_DIR: astray };
    editor = await openEditor({ lean: true, height: 2000, settings: noTooltips, env });
    window = new Window(editor);
    await window.showSideBar();
  });
  after(() => editor?.close());

  it('works on the user scope, and says what needs a folder', async () => {
    await window.view('In the User Scope').getByText('open a folder', { exact: true }).waitFor();
    assert.match(await window.statusBar.innerText(), /0 active\s+user/);
    const palette = await window.palette();
    for (const title of ['Activate', 'Import User Folders…', 'Open Policy', 'Sync with the Lock'])
      assert.ok(palette.includes(title), title);
    for (const title of ['Choose Scope…', 'Import…', 'New Resource', 'Save as Workspace Hat'])
      assert.ok(!palette.includes(title), title);
    await run('knowledge.init');
    await window.notification('Open one first').waitFor();
    assert.equal(fs.existsSync(path.join(editor.profile.home, '.config/contextshare')), false);
  });

  it('has VS Code load one resource of each kind that is installed for the user', async () => {
    await run('addCatalogDirectory', catalog);
    await run('filterCatalog', 'team');
    const activation = run('activateAll');
    assert.match(await window.apply(), /Activate 7 resources in the user scope\?/);
    await activation;
    // This build hears of no change in its profile's tasks, and reads them with its settings.
    await editor.evaluate(({ workspace }) =>
      workspace.getConfiguration().update('editor.tabSize', 3, true),
    );
    await window.expect(() => loadedResources(editor), {
      agents: ['User/prompts/planner.agent.md'],
      instructions: ['User/prompts/style.instructions.md'],
      prompts: ['User/prompts/review.prompt.md'],
      skills: ['~/.copilot/skills/deploy/SKILL.md'],
      hooks: ['~/.copilot/hooks/audit.json'],
      mcpServers: ['search'],
      tasks: ['build'],
    });
  });

  it("has it load them from the other assistants' folders too", async () => {
    const expectFor = async (assistant, loaded) => {
      const choice = run('chooseAssistants', ['copilot', assistant]);
      await window.apply();
      await choice;
      await window.expect(() => loadedResources(editor, Object.keys(loaded)), loaded);
    };
    await expectFor('claude', {
      agents: ['~/.claude/agents/planner.md'],
      instructions: ['~/.claude/rules/style.md'],
      skills: ['~/.claude/skills/deploy/SKILL.md', '~/.claude/skills/review/SKILL.md'],
    });
    await expectFor('copilot-cli', {
      agents: ['~/.copilot/agents/planner.agent.md'],
      instructions: ['~/.copilot/instructions/style.instructions.md'],
    });
    await expectFor('codex', {
      skills: ['~/.agents/skills/deploy/SKILL.md', '~/.agents/skills/review/SKILL.md'],
    });
  });

  it("asks before an undo, since the action may be another window's", async () => {
    await run('deactivate', 'planner');
    for (const options of [{}, { skip: true }]) {
      const undoing = run('undo', options);
      await window.expect(() => window.dialog.count(), 1);
      await window.answer('Cancel');
      assert.equal((await undoing).applied, false);
    }
  });
});

describe('a window with several folders', () => {
  const hats = (name) => json([{ name, resources: ['*'] }]);
  const base = tempFolder({
    'both.code-workspace': json({ folders: [{ path: 'one' }, { path: 'two' }] }),
    'one/copilot_catalog/first.prompt.md': 'First\n',
    'one/CLAUDE.md': 'Prices are in cents.\n',
    'one/.vscode/copilot-hats.json': hats('Of one'),
    'two/docs/adr/0001-use-cents.md': cartProject['docs/adr/0001-use-cents.md'],
    'two/own/second.prompt.md': 'Second\n',
    'two/.vscode/copilot-hats.json': hats('Of two'),
    'two/.vscode/settings.json': json({ 'copilotCatalog.catalogDirectory': { own: '' } }),
  });
  let editor;
  let window;
  before(async () => {
    const oldHats = { 'User/globalStorage/contextshare.contextshare/hats.json': hats('Of old') };
    const prepare = ({ userData }) => writeTree(userData, oldHats);
    editor = await openEditor({
      lean: true,
      workspace: path.join(base, 'both.code-workspace'),
      prepare,
      settings: noTooltips,
    });
    window = new Window(editor);
  });
  after(() => editor?.close());

  it('offers Import on the first run, and writes nothing for that', async () => {
    await editor.evaluate((vscode) => vscode.commands.executeCommand('notifications.showList'));
    const offer = editor.page
      .locator('.notifications-center .monaco-list-row')
      .filter({ hasText: 'This folder has CLAUDE.md' });
    await offer.getByRole('button', { name: 'Preview Import' }).click();
    assert.match(await window.answer('Cancel'), /Import .* in one\?/);
    assert.equal(readTree(base)['one/contextshare.lock.json'], undefined);
  });

  it("offers to import the first ContextShare's user hats", async () => {
    await editor.evaluate((vscode) => vscode.commands.executeCommand('notifications.showList'));
    await editor.page.getByRole('button', { name: 'Import', exact: true }).click();
    await window.showSideBar();
    await window.expect(() => window.labels('Hats'), ['Of one', 'Of old']);
  });

  it('gives each its own settings, hats and lock', async () => {
    const treeOf = (name) => readTree(path.join(base, name));
    const untouched = treeOf('two');
    await window.clickAction('Catalog', 'First', 'Activate');
    await window.row('In This Workspace', 'First').waitFor();
    assert.deepEqual(treeOf('two'), untouched);

    const settled = treeOf('one');
    await window.whenIdle();
    await window.row('Overview', 'one').click();
    await window.pick('two');
    await window.expect(() => window.labels('Catalog'), ['Prompts', 'Second']);
    await window.expect(() => window.labels('Hats'), ['Of two', 'Of old']);
    await window.clickAction('Hats', 'Of two', 'Switch to Hat');
    assert.match(await window.answer('Switch'), /"Of two" in two\?/);
    await window.row('In This Workspace', 'Second').waitFor();
    assert.match(treeOf('two')['contextshare.lock.json'], /own:second\.prompt\.md/);
    assert.deepEqual(treeOf('one'), settled);
  });

  it('changes nothing when the folder is switched during a question', async () => {
    const before = readTree(base);
    await window.runFromPalette('Save as Workspace Hat');
    await window.picker.getByText('The name of the hat').waitFor();
    await editor.evaluate((vscode) =>
      vscode.commands.executeCommand('copilotCatalog.selectRepository', 'one'),
    );
    await window.enter('Astray');
    await window.notification('Another folder has been selected').waitFor();
    assert.deepEqual(readTree(base), before);
  });

  it('shows the knowledge of the selected one', async () => {
    const run = (...args) =>
      editor.evaluate((vscode, all) => vscode.commands.executeCommand(...all), args);
    const view = window.view('Project Knowledge');
    await run('workbench.view.explorer');
    await run('copilotCatalog.selectRepository', 'two');
    await view.waitFor();
    await run('copilotCatalogKnowledge.focus');
    await view.getByText('Use cents').waitFor();
    const { problems } = await editor.evaluate(({ commands, workspace }) =>
      commands.executeCommand('copilotCatalog.knowledge.trace', workspace.workspaceFolders[0].uri),
    );
    assert.match(problems[0].message, /in the folder "one".* Select "one" first/);
    await run('copilotCatalog.selectRepository', 'one');
    await view.waitFor({ state: 'detached' });
  });
});

describe('beside the first ContextShare', () => {
  const manifest = {
    publisher: 'ContextShare',
    name: 'ContextShare',
    version: '0.3.5',
    engines: { vscode: '^1.90.0' },
    main: 'main.js',
    activationEvents: ['onStartupFinished'],
  };
  const standIn = {
    'first/package.json': json(manifest),
    'first/main.js': `exports.activate = () => void require('vscode').commands.registerCommand('copilotCatalog.refresh', () => 'theirs');`,
  };

  let editor;
  after(() => editor?.close());

  it('explains the clash, and leaves its commands working', async () => {
    editor = await openEditor({
      lean: true,
      folder: tempFolder(),
      prepare: ({ extensions }) => writeTree(extensions, standIn),
    });
    const window = new Window(editor);
    await window.showSideBar();
    await window.view('Hats').getByText('both use the same command ids').waitFor();
    const refresh = (vscode) => vscode.commands.executeCommand('copilotCatalog.refresh');
    await window.expect(() => editor.evaluate(refresh), 'theirs');
  });
});
