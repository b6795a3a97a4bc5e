import assert from 'node:assert/strict';
import path from 'node:path';
import { readTree, writeTree } from '../../support/folders';
import { everyKind, promptFile } from '../../support/samples';
import { assertRefused, codesOf, lockFile } from '../../support/workspace';
import { Configured, settingsFile, settingsOf } from './onDisk';

function targeting(targetWorkspace, more = {}) {
  const files = settingsOf({ catalogDirectory: '../team', targetWorkspace, ...more });
  const workspace = new Configured({ catalog: everyKind, files });
  writeTree(workspace.base, { 'other/': '', 'work/app/': '' });
  return workspace;
}

const treeOf = (workspace, folder) => readTree(path.join(workspace.base, folder));

describe('targetWorkspace', () => {
  for (const [written, folder, asks] of [
    ['app', 'work/app', false],
    ['${workspaceFolder}\\app', 'work/app', false],
    ['${workspaceFolder}', 'work', false],
    ['${workspaceFolder:Second}', 'other', false],
    ['../other', 'other', true],
    ['~/other', 'other', true],
    ['${userHome}/other', 'other', true],
  ]) {
    it(`follows ${written}${asks ? ', after asking' : ''}`, async () => {
      const workspace = targeting(written);
      if (!asks) workspace.openFolders.set('Second', path.join(workspace.base, 'other'));
      const { plan } = await workspace.activate('review');
      assert.equal(plan.approvals.includes('outside-workspace'), asks);
      const tree = treeOf(workspace, folder);
      assert.equal(tree[promptFile], everyKind['prompts/review.prompt.md']);
      const source = path.posix.relative(`/${folder}`, '/team');
      assert.deepEqual(JSON.parse(tree[lockFile]).catalogs, { team: { source } });
      assert.equal(await workspace.state('review'), 'active');
    });
  }

  it("leaves the settings' own folder untouched, and asks no more once agreed", async () => {
    const workspace = targeting('../other');
    const before = workspace.tree();
    workspace.isTargetAgreed = (target) => target === path.join(workspace.base, 'other');
    assert.equal(
      (await workspace.activate('review')).plan.approvals.includes('outside-workspace'),
      false,
    );
    assert.deepEqual(workspace.tree(), before);
  });

  it("reaches the user's folders as the user's own setting, and not by agreement", async () => {
    const workspace = targeting('~', { assistants: ['claude'] });
    workspace.isTargetAgreed = () => true;
    await assertRefused(workspace, () => workspace.activate('deploy'), 'outside-workspace');
    workspace.isUsersOwnTarget = true;
    await workspace.activate('deploy');
    assert.equal(await workspace.state('deploy'), 'active');
  });

  it('asks about a link that leads out of the open folder', () => {
    const workspace = targeting('door');
    workspace.write({ door: { link: path.join(workspace.base, 'other') } });
    assert.equal(workspace.repository.needsTargetConsent, true);
  });

  it('keeps the folders of this machine out of a distant lock', async () => {
    const distant = new Configured({ catalogs: {} });
    const workspace = targeting(distant.folder);
    await workspace.activate('review');
    assert.deepEqual(distant.json(lockFile).catalogs, { team: { folder: 'team' } });
    assert.equal(await workspace.state('review'), 'active');
  });

  it('is an error where nothing exists, and can still be corrected', async () => {
    const workspace = targeting('../absent');
    await assertRefused(workspace, () => workspace.activate('review'), 'target-not-found');
    await assertRefused(workspace, () => workspace.undo(), 'target-not-found');
    await workspace.setup('setSetting', 'targetWorkspace', '');
    assert.equal(workspace.repository.folder, workspace.folder);
  });

  for (const written of ['${workspaceFolder:Absent}', '${env:HOME}/x', '.git/hooks']) {
    it(`falls back from ${written}, with a message`, () => {
      const workspace = targeting(written);
      const { repository, problems } = workspace.opened;
      assert.equal(repository.folder, workspace.folder);
      assert.equal(problems[0].setting, 'copilotCatalog.targetWorkspace');
    });
  }

  it('undoes edits of the settings and changes of the target, the latest first', async () => {
    const workspace = targeting('');
    const trees = () => [workspace.tree(), treeOf(workspace, 'other')];
    const history = [];
    for (const act of [
      () => workspace.setup('setSetting', 'targetWorkspace', '../other'),
      () => workspace.activate('review'),
      () => workspace.setup('setSetting', 'defaultGrouping', 'flat'),
      () => workspace.activate('style'),
      () => workspace.setup('setSetting', 'targetWorkspace', '../absent'),
    ]) {
      history.unshift(trees());
      await act();
    }
    for (const earlier of history) {
      await workspace.undo();
      assert.deepEqual(trees(), earlier);
    }
  });
});

describe('a runtime directory that VS Code does not read', () => {
  it("is reported until it is registered, beside the user's own locations", async () => {
    const workspace = targeting('', { runtimeDirectory: '.\\ai\\' });
    workspace.editJson(settingsFile, (all) => (all['chat.promptFilesLocations'] = { docs: true }));
    assert.deepEqual(codesOf(workspace.opened), ['runtime-not-read']);
    await workspace.setup('registerRuntime');
    assert.deepEqual(codesOf(workspace.opened), []);
    const { 'chat.promptFilesLocations': prompts, 'chat.agentFilesLocations': agents } =
      workspace.json(settingsFile);
    assert.deepEqual(
      [prompts, agents],
      [{ docs: true, 'ai/prompts': true }, { 'ai/agents': true }],
    );
    assert.deepEqual((await workspace.setup('registerRuntime')).plan.changes, []);
  });

  it('is registered in the target, which ends the warning too', async () => {
    const workspace = targeting('../other', { runtimeDirectory: 'ai' });
    assert.deepEqual(codesOf(workspace.opened), ['runtime-not-read']);
    await workspace.setup('registerRuntime');
    assert.deepEqual(Object.keys(treeOf(workspace, 'other')), [settingsFile]);
    assert.deepEqual(codesOf(workspace.opened), []);
  });

  it('needs no registering when it is .github', async () => {
    assert.deepEqual((await targeting('').setup('registerRuntime')).plan.changes, []);
  });
});
