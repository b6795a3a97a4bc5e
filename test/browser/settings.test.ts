import assert from 'node:assert/strict';
import path from 'node:path';
import { loadedResources } from '../../scripts/editor/loadedResources';
import { until } from '../../scripts/until';
import { readTree } from '../support/folders';
import { json, markdown } from '../support/samples';
import { withScene } from './scene';

describe('settings', () => {
  const scene = withScene({
    'agents/zebra.agent.md': markdown('description: Looks over a review'),
    'prompts/review.prompt.md': markdown('description: Checks a change'),
    'prompts/apple.prompt.md': markdown('description: Fruit'),
    'instructions/rules.instructions.md': markdown("applyTo: '**'", 'Long. '.repeat(100)),
  });
  const configure = (settings) => {
    const entries = Object.entries(settings).map(([name, value]) => [
      `copilotCatalog.${name}`,
      value,
    ]);
    scene.write({ '.vscode/settings.json': json(Object.fromEntries(entries)) });
  };

  it('shows a catalog that is added in the Settings editor', async () => {
    const { window } = scene;
    const { page } = window;
    scene.write({ '../extra/lone.prompt.md': 'Alone\n' });
    await window.clickTitleAction('Overview', 'Open Settings');
    // The editor redraws its list when its search ends, which drops a row that is being added.
    await until(async () => {
      const briefly = { timeout: 2_000 };
      const [key, value] = ['key', 'value'].map((part) =>
        page.locator(`.setting-list-object-input-${part} input`),
      );
      if (!(await key.isVisible()))
        await page.getByRole('button', { name: 'Add Item' }).first().click(briefly);
      await key.fill('../extra', briefly);
      await value.fill('Extra', briefly);
      await page.getByRole('button', { name: 'OK', exact: true }).click(briefly);
    });
    await window.row('Catalog', 'Lone').waitFor();
    await window.row('Overview', 'Extra').waitFor();
    await scene.run('workbench.action.closeActiveEditor');
  });

  it('groups in four ways', async () => {
    await scene.run('activate', 'review');
    const groupings = {
      state: ['Active', 'Review', 'Inactive', 'Apple', 'Rules', 'Zebra'],
      repository: ['team', 'Apple', 'Review', 'Rules', 'Zebra'],
      flat: ['Apple', 'Review', 'Rules', 'Zebra'],
      category: ['Agents', 'Zebra', 'Instructions', 'Rules', 'Prompts', 'Apple', 'Review'],
    };
    for (const [grouping, labels] of Object.entries(groupings)) {
      await scene.window.runFromPalette('Change a Setting');
      await scene.window.pick('Default Grouping');
      await scene.window.pick(grouping);
      await scene.window.expect(() => scene.window.labels('Catalog'), labels);
    }
  });

  it('falls back from an invalid value, with a message that opens the setting', async () => {
    const { window } = scene;
    configure({ taskMergeStrategy: 'fuse' });
    await window
      .notification('taskMergeStrategy must be')
      .getByRole('button', { name: 'Open Setting' })
      .click();
    await window.page.locator('.settings-editor').getByText('Task Merge Strategy').waitFor();
    await scene.run('workbench.action.closeActiveEditor');
  });

  it('offers to register a new runtime directory, and to move what is active', async () => {
    const { window } = scene;
    await scene.run('activate', 'review');
    configure({ runtimeDirectory: 'ai' });
    await window
      .notification('does not look in ai/agents')
      .getByRole('button', { name: 'Register It' })
      .click();
    await window.expect(
      () => /"ai\/prompts": true/.test(scene.tree()['.vscode/settings.json']),
      true,
    );
    await window.notification('not yet in ai').getByRole('button', { name: 'Move Them' }).click();
    await window.row('Overview', 'Problems').waitFor({ state: 'detached' });
    assert.ok('ai/prompts/review.prompt.md' in scene.tree());
  });

  it('warns above the context budget', async () => {
    const { window } = scene;
    await scene.run('activate', 'rules');
    configure({ contextBudget: 100 });
    await window.statusBar.getByRole('button', { name: /over budget/ }).waitFor();
  });

  it("asks once before writing where the workspace's settings point outside it", async () => {
    const { window } = scene;
    const target = path.join(scene.folder, '..', 'target');
    scene.write({ '../target/': '' });
    configure({ targetWorkspace: '../target' });
    await window.row('Overview', 'Target').waitFor();
    const first = scene.run('activate', 'review');
    // Where the folder's path is too long for a dialog, the question is on the review page.
    await window.dialog.or(window.page.getByRole('tab', { name: /^Review/ })).waitFor();
    assert.deepEqual(readTree(target), {});
    const text = await ((await window.dialog.isVisible())
      ? window.answer('Activate')
      : window.apply());
    assert.match(text, /outside the open folders/);
    await first;
    assert.equal((await scene.run('activate', 'apple')).applied, true);
    assert.equal(Object.keys(readTree(target)).length, 3);
  });

  it('offers to move a stranded chat mode to where VS Code loads it', async () => {
    const { window, editor } = scene;
    await scene.run('activate', 'zebra');
    scene.write({ '.github/chatmodes/old.chatmode.md': markdown('description: Old') });
    await window
      .notification('has not read since 1.106')
      .getByRole('button', { name: 'Migrate' })
      .click();
    await window.answer('Migrate');
    await window.expect(
      async () => (await loadedResources(editor, ['agents'])).agents,
      ['.github/agents/old.agent.md', '.github/agents/zebra.agent.md'],
    );
  });
});
