import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { readTree, writeTree } from '../support/folders';
import { createGitCatalog } from '../support/gitServer';
import { promptFile } from '../support/samples';
import { lockFile } from '../support/workspace';
import {
  expectLoaded,
  expectState,
  resources,
  root,
  run,
  setSetting,
  withCatalog,
} from './session';

const prompt = 'prompts/review.prompt.md';
const names = async () => (await resources()).map(({ name }) => name);
const findings = async () => (await run('check')).map(({ code, file }) => [code, file]);

describe('a git catalog', () => {
  withCatalog({ [prompt]: 'Local\n' });
  let remote;
  beforeEach(async () => {
    remote = createGitCatalog({ [prompt]: 'First\n' });
    await setSetting('catalogDirectory', { [remote.source]: '' });
    await expectState('review', 'inactive');
    await run('refresh');
  });

  it('shows a new file on Refresh, and syncs to the pinned commit without a cache @smoke', async () => {
    await run('activate', 'review');
    assert.equal((await resources())[0].origin, 'remote');
    const activated = readTree(root);
    remote.commit({ [prompt]: 'Second\n', 'prompts/new.prompt.md': 'New\n' });
    await run('refresh');
    assert.deepEqual(await names(), ['new', 'review']);
    await expectState('review', 'outdated');
    assert.deepEqual(readTree(root), activated);

    writeTree(root, { [promptFile]: null });
    assert.deepEqual(await findings(), [['missing', promptFile]]);
    await run('clearCache');
    fs.rmSync(path.join(process.env.CONTEXTSHARE_HOME, 'baselines'), { recursive: true });
    assert.equal((await run('sync')).applied, true);
    assert.deepEqual(readTree(root), activated);
  });

  it("is not contacted with the user's remoteAccess off, whatever the workspace says", async () => {
    await setSetting('remoteAccess', false);
    await run('dev.configureSettings', 'remoteAccess', true);
    remote.commit({ 'prompts/new.prompt.md': 'New\n' });
    await run('refresh');
    assert.deepEqual(await names(), ['review']);
    assert.equal((await run('activate', 'review')).applied, true);

    await run('clearCache');
    await expectState('review', 'unknown');
    await setSetting('remoteAccess', true);
    await expectState('new', 'inactive');
  });
});

describe('keeping', () => {
  const catalog = withCatalog({ [prompt]: 'Review\n', 'prompts/other.prompt.md': 'Other\n' });
  beforeEach(() => run('activate', 'review'));

  it('an edit makes it pass the check, until it is edited again', async () => {
    writeTree(root, { [promptFile]: 'Mine\n' });
    assert.deepEqual(await findings(), [['modified', promptFile]]);
    assert.equal((await run('keep', 'review')).applied, true);
    assert.deepEqual(await findings(), []);
    await expectState('review', 'modified');
    writeTree(root, { [promptFile]: 'Mine, again\n' });
    assert.deepEqual(await findings(), [['modified', promptFile]]);
  });

  it('an orphan makes it personal, and VS Code still loads it', async () => {
    catalog.write({ [prompt]: null });
    await expectState('review', 'orphaned');
    await run('keepAsPersonal', 'review');
    assert.deepEqual(readTree(root), { [promptFile]: 'Review\n' });
    assert.equal((await resources()).find(({ name }) => name === 'review').origin, 'user');
    await expectLoaded({ prompts: [promptFile] });
  });
});

describe("a lock with git's conflict markers", () => {
  withCatalog({ [prompt]: 'Review\n', 'prompts/other.prompt.md': 'Other\n' });

  it('is merged by Sync', async () => {
    await run('activate', 'other');
    const theirs = readTree(root)[lockFile];
    await run('undo');
    await run('activate', 'review');
    const ours = readTree(root)[lockFile];
    writeTree(root, { [lockFile]: `<<<<<<< HEAD\n${ours}=======\n${theirs}>>>>>>> topic\n` });
    assert.equal((await run('sync')).applied, true);
    await expectState('other', 'active');
    assert.deepEqual(await findings(), []);
  });
});
