import assert from 'node:assert/strict';
import { loadedResources } from '../../scripts/editor/loadedResources';
import { until } from '../../scripts/until';
import { everyKind, mcpFile, task, taskJson, tasksFile } from '../support/samples';
import { withScene } from './scene';

const style = 'instructions/style.instructions.md';
const installed = `.github/${style}`;

const manyTasks = Array.from({ length: 12 }, (_, index) => task(`t${index}`, `make goal${index}`));
const selfStarting = task('watch', 'make watch', { runOptions: { runOn: 'folderOpen' } });

describe('activating by hand', () => {
  const scene = withScene({
    ...everyKind,
    'tasks/many.task.json': taskJson([...manyTasks, selfStarting]),
  });

  it('has VS Code load one resource of each kind, and none after deactivation', async () => {
    const { window, editor } = scene;
    const consents = {
      Deploy: '.github/skills/deploy/scripts/run.sh',
      Audit: '.github/hooks/audit/log.sh original',
      Build: 'make original ${input:goal}',
      Search: 'node original',
    };
    const titles = ['Planner', 'Style', 'Review', ...Object.keys(consents)];
    for (const title of titles) {
      await window.clickAction('Catalog', title, 'Activate');
      if (consents[title]) assert.ok((await window.answer('Activate')).includes(consents[title]));
      await window.row('In This Workspace', title).waitFor();
    }
    const loaded = {
      agents: ['.github/agents/planner.agent.md'],
      instructions: [installed],
      prompts: ['.github/prompts/review.prompt.md'],
      skills: ['.github/skills/deploy/SKILL.md'],
      hooks: ['.github/hooks/audit.json'],
      mcpServers: ['search'],
      tasks: ['build'],
    };
    await window.expect(() => loadedResources(editor), loaded);
    await window.expectStatus('7 active');

    for (const title of titles) {
      await window.runFromMenu('In This Workspace', title, 'Deactivate');
      await window.row('In This Workspace', title).waitFor({ state: 'detached' });
    }
    const none = Object.fromEntries(Object.keys(loaded).map((kind) => [kind, []]));
    await window.expect(() => loadedResources(editor), none);
    assert.deepEqual(scene.tree(), {});
  });

  it('asks with a quick pick when run from the palette', async () => {
    const { window } = scene;
    await window.runFromPalette('Activate');
    await window.pick('Style');
    await window.expect(() => scene.tree()[installed], everyKind[style]);
    await window.runFromPalette('Deactivate');
    await window.expect(() => window.choices(), ['Style']);
    await window.pick('Style');
    await window.expect(() => scene.tree(), {});
  });

  it('writes nothing when consent is refused', async () => {
    const { window } = scene;
    const result = scene.run('activate', 'search');
    await window.answer('Cancel');
    assert.equal((await result).applied, false);
    assert.deepEqual(scene.tree(), {});
  });

  it('opens a long plan on the review page, and confirms everything once', async () => {
    const { window } = scene;
    await window.clickTitleAction('Catalog', 'Activate All');
    const review = await window.review();
    await review.says(/^Activate 8 resources\?.*1 task starts automatically\./);
    await review.says(/Starts automatically when the folder is opened make watch/, 'What can run');
    await review.says(/make goal11/, 'What can run');
    assert.deepEqual(scene.tree(), {});

    await review.answer('Apply');
    await window.expectStatus('8 active');
    await window.expect(() => window.tabs(), []);
    await window.clickTitleAction('In This Workspace', 'Deactivate All');
    assert.match(await window.apply(), /^Deactivate 8 resources\?/);
    await window.expect(() => scene.tree(), {});
  });

  it('leads from a dialog to the page, which outlasts another question', async () => {
    const { window } = scene;
    const first = scene.run('activate', 'search');
    assert.match(await window.answer('Show Details'), /Add \.vscode\/mcp\.json/);
    await window.review('Activate "Search"');
    await window.clickActionNow('Catalog', 'Many', 'Activate');
    await (await window.review('Activate "Many"')).answer('Cancel');
    await window.apply();
    assert.equal((await first).applied, true);
    assert.deepEqual(Object.keys(scene.tree()), [mcpFile, 'contextshare.lock.json']);
  });

  it('shows the commands that an undo would bring back', async () => {
    const { window } = scene;
    await window.clickAction('Catalog', 'Search', 'Activate');
    await window.answer('Activate');
    await window.clickAction('In This Workspace', 'Search', 'Deactivate');
    await window.expect(() => scene.tree(), {});
    await window.clickTitleAction('In This Workspace', 'Undo Last Action');
    assert.match(await window.answer('Undo'), /Undo: Deactivate "Search"\?[^]*node original/);
    await window.row('In This Workspace', 'Search').waitFor();
  });

  it('activates one kind from its row', async () => {
    const { window } = scene;
    await window.clickAction('Catalog', 'Prompts', 'Activate All in Group');
    await window.answer('Activate');
    await window.expect(() => window.labels('In This Workspace'), ['Prompts', 'Review']);
  });

  it('says that a task was renamed', async () => {
    const { window } = scene;
    scene.write({ [tasksFile]: taskJson([task('build', 'mine')]) });
    await scene.run('refresh');
    await window.clickAction('Catalog', 'Build', 'Activate');
    await window.answer('Activate');
    await window.notification(/"build"/).waitFor();
    const labels = JSON.parse(scene.tree()[tasksFile]).tasks.map(({ label }) => label);
    assert.equal(labels.length, 2);
    assert.ok((await window.notification(/"build"/).innerText()).includes(labels[1]));
  });

  describe('over a local edit', () => {
    beforeEach(async () => {
      await scene.run('activate', 'style');
      scene.write({ [installed]: 'Mine\n' });
      await scene.window.expect(
        () => scene.window.actions('In This Workspace', 'Style'),
        ['Show Diff', 'Use Catalog Version', 'Deactivate'],
      );
    });

    it('offers no diff once the catalog has dropped the resource', async () => {
      scene.writeCatalog({ [style]: null });
      await scene.window.row('In This Workspace', 'Style').getByText('orphaned · edited').waitFor();
      await scene.window.clickAction('In This Workspace', 'Style', 'Deactivate');
      const text = await (await scene.window.review()).answer('Cancel');
      assert.ok(text.includes(`${installed} was edited here`));
      assert.doesNotMatch(text, /Compare/);
    });

    it('changes nothing when the page is closed', async () => {
      const before = scene.tree();
      const result = scene.run('deactivate', 'style');
      await scene.window.review();
      await scene.run('workbench.action.closeActiveEditor');
      assert.equal((await result).applied, false);
      assert.deepEqual(scene.tree(), before);
    });

    it('shows the diff, and keeps mine unless told otherwise', async () => {
      const { window } = scene;
      await window.clickAction('In This Workspace', 'Style', 'Deactivate');
      const review = await window.review();
      await review.frame.getByText('Compare').click();
      await review.frame.locator('del', { hasText: 'Mine' }).waitFor();
      await review.answer('Apply');
      const kept = { '.github/instructions/user.style.instructions.md': 'Mine\n' };
      await window.expect(() => scene.tree(), kept);
      await window.expect(() => window.tabs(), []);
    });

    it('discards mine, and Undo brings it back', async () => {
      const { window } = scene;
      const before = scene.tree();
      await window.clickAction('In This Workspace', 'Style', 'Use Catalog Version');
      await (await window.review()).choose('Discard mine');
      await window.apply();
      await until(() => assert.equal(scene.tree()[installed], everyKind[style]));
      await window.clickTitleAction('In This Workspace', 'Undo Last Action');
      await window.expect(() => scene.tree(), before);
    });
  });
});
