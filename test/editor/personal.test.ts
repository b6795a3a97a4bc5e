import assert from 'node:assert/strict';
import { readTree, writeTree } from '../support/folders';
import { markdown } from '../support/samples';
import {
  expectLoaded,
  expectState,
  resources,
  root,
  run,
  setSetting,
  withCatalog,
} from './session';

const skill = markdown('name: deploy\ndescription: Deploys');

describe('personal resources', () => {
  withCatalog({ 'review.prompt.md': 'Review\n', 'skills/deploy/SKILL.md': skill });
  // Activating first makes the folders in a way that VS Code watches.
  beforeEach(async () => {
    await run('activate', 'review');
    await run('activate', 'deploy');
  });

  it('appear unasked, and VS Code drops one while it is disabled', async () => {
    const [mine, ours] = ['mine', 'review'].map((name) => `.github/prompts/${name}.prompt.md`);
    writeTree(root, { [mine]: 'Mine\n' });
    await expectState('mine', 'active');
    assert.equal((await resources()).find(({ name }) => name === 'mine').origin, 'user');
    await expectLoaded({ prompts: [mine, ours] });

    await run('user.disable', { id: `user:${mine}` });
    assert.equal(readTree(root)[`${mine}.disabled`], 'Mine\n');
    await expectLoaded({ prompts: [ours] });
    await run('user.enable', { id: `user:${mine}` });
    await expectLoaded({ prompts: [mine, ours] });
  });

  it('are what an edit becomes, unasked, without showModificationWarnings', async () => {
    await setSetting('showModificationWarnings', false);
    const [ours, kept] = ['deploy', 'user.deploy'].map((name) => `.github/skills/${name}/SKILL.md`);
    writeTree(root, { [ours]: `${skill}Mine\n` });
    assert.equal((await run('restore', 'deploy')).applied, true);
    assert.deepEqual([readTree(root)[ours], readTree(root)[kept]], [skill, `${skill}Mine\n`]);
    await expectLoaded({ skills: [ours, kept] });
  });
});
