import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { gitEnvironment } from '../support/gitServer';
import { json, mcpFile, mcpJson, promptFile } from '../support/samples';
import { lockFile } from '../support/workspace';
import { withScene } from './scene';

const prompt = 'prompts/review.prompt.md';
const planFile = '.github/prompts/plan.prompt.md';
const lines = (first = 'one', last = 'five') => `${first}\ntwo\nthree\nfour\n${last}\n`;
const hat = (...resources) => ({ 'hats/writer.json': json({ name: 'Writer', resources }) });

describe("in a team's ordinary life", () => {
  const scene = withScene({
    [prompt]: lines(),
    'prompts/plan.prompt.md': 'Plan\n',
    'mcp/db.mcp.json': mcpJson({ db: { command: 'serve-db' } }),
    ...hat('review.prompt.md', 'plan.prompt.md'),
  });
  const expectRow = (view, label, text) =>
    scene.window.row(view, label).locator('.label-description').getByText(text).waitFor();
  const press = (text, name) =>
    scene.window.notification(text).getByRole('button', { name, exact: true }).click();
  const git = async (...args) =>
    execFileSync('git', args, { cwd: scene.folder, env: await gitEnvironment() });

  it('a worn hat follows its definition, with a preview and consent', async () => {
    const { window } = scene;
    await window.clickAction('Hats', 'Writer', 'Switch to Hat');
    await window.answer('Switch');
    await window.expect(() => scene.tree()[planFile], 'Plan\n');
    scene.writeCatalog(hat('review.prompt.md', 'db.mcp.json'));
    await scene.run('refresh');
    const update = scene.run('updateAll');
    assert.match(await window.answer('Update'), /serve-db/);
    await update;
    assert.equal(scene.tree()[planFile], undefined);
    assert.deepEqual(Object.keys(JSON.parse(scene.tree()[mcpFile]).servers), ['db']);
  });

  it('an edit that merges cleanly is no conflict, and one that was merged upstream is an update', async () => {
    const { window } = scene;
    await scene.run('activate', 'review');
    scene.write({ [promptFile]: lines('mine') });
    scene.writeCatalog({ [prompt]: lines('one', 'theirs') });
    await scene.run('refresh');
    await expectRow('In This Workspace', 'Review', 'modified, update available');

    scene.writeCatalog({ [prompt]: lines('mine') });
    await scene.run('refresh');
    await expectRow('In This Workspace', 'Review', /^outdated/);
    await window.row('Overview', 'Updates').waitFor();
    await window.clickAction('In This Workspace', 'Review', 'Update');
    await window.row('Overview', 'Updates').waitFor({ state: 'detached' });
    assert.deepEqual(await scene.run('check'), []);
  });

  it('a personal prompt that the catalog has taken can be activated', async () => {
    const { window } = scene;
    scene.write({ [planFile]: 'Plan\n' });
    await scene.run('refresh');
    await expectRow('Catalog', 'Plan', 'same as your file');
    await window.clickAction('Catalog', 'Plan', 'Activate');
    await window.expect(
      () => Object.keys(JSON.parse(scene.tree()[lockFile] ?? '{}').resources ?? {}),
      ['team:prompts/plan.prompt.md'],
    );
  });

  it('a copy that has left the lock is removed by Sync, and its undo step can be skipped', async () => {
    const { window } = scene;
    await git('init', '--quiet', '--template=');
    await scene.run('activate', 'review');
    const pulled = scene.tree()[lockFile];
    await scene.run('activate', 'plan');
    scene.write({ [lockFile]: pulled });
    await git('add', lockFile);
    await scene.run('refresh');
    await expectRow('In This Workspace', 'Plan', 'no longer in the lock');
    await press('no longer', 'Sync');
    await window.expect(() => scene.tree()[planFile], undefined);

    await scene.run('activate', 'plan');
    scene.write({ [lockFile]: pulled, [planFile]: null });
    await scene.run('undo');
    await press('Activate "Plan"', 'Skip This Step');
    await window.notification(/Dropped .* from the undo history/).waitFor();
    await scene.run('undo');
    assert.equal(scene.tree()[planFile], 'Plan\n');
  });
});
