import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { readTree, tempFolder, writeTree } from '../../support/folders';
import { createGitCatalog } from '../../support/gitServer';
import { everyKind, hookJson, json, png, promptFile } from '../../support/samples';
import { activated, all, assertExecutable, codesOf, lockFile } from '../../support/workspace';
import {
  assertFailure,
  assertOk,
  closeServers,
  gitServer,
  onePrompt,
  pathsOf,
  prompt,
  refresh,
  reviewId,
  reviewPath,
  takeRequests,
  workspaceOn,
} from './scene';

describe('a git catalog', () => {
  afterEach(closeServers);

  it('installs what its folder would, and pins the commit', async () => {
    const catalog = {
      ...everyKind,
      'prompts/café au lait.prompt.md': prompt(),
      'skills/deploy/my logo.png': png,
      'hooks/guard.json': hookJson({ command: 'tools/guard.sh' }),
      'tools/guard.sh': '#!/bin/sh\necho guard\n',
      'hats/reviewer.json': json({ name: 'Reviewer', resources: [reviewPath] }),
    };
    const repository = createGitCatalog(catalog, { name: 'my team' });
    const workspace = await workspaceOn(repository.source);
    await workspace.activate(all);
    assert.deepEqual(workspace.content(), (await activated({ catalog })).content());
    assertExecutable(workspace.path('.github/skills/deploy/scripts/run.sh'));
    const { hats } = workspace.services.hats.discoverHats(await workspace.scan());
    assert.equal(hats[0].name, 'Reviewer');
    const { catalogs, resources } = workspace.json(lockFile);
    assert.deepEqual(catalogs, { team: { source: repository.source } });
    assert.equal(resources[reviewId].revision, repository.head());
  });

  it('fetches nothing while unchanged, and shows on Refresh what was added or changed', async () => {
    const server = await gitServer();
    const repository = server.add('team', { ...onePrompt, 'old.prompt.md': prompt('old') });
    const workspace = await workspaceOn(repository.source);
    await workspace.activate(all);
    takeRequests(server);
    assertOk(await refresh(workspace));
    // The server's abilities, and its refs.
    assert.equal(takeRequests(server).length, 2);

    repository.commit({
      [reviewPath]: prompt('revised'),
      'old.prompt.md': null,
      'new.prompt.md': prompt('new'),
    });
    assert.deepEqual(pathsOf(await workspace.scan()), ['old.prompt.md', reviewPath]);
    await refresh(workspace);
    assert.deepEqual(await workspace.states(), {
      [reviewId]: 'outdated',
      'team:old.prompt.md': 'orphaned',
      'team:new.prompt.md': 'inactive',
    });
  });

  it("follows a branch, a tag, a commit, a folder, a file and a browser's link", async () => {
    const server = await gitServer();
    const repository = server.add('acme/kit', { 'a/first.prompt.md': prompt() });
    const first = repository.head();
    repository.git('tag', '--annotate', '--message', 'Tag', 'v1');
    repository.git('push', 'origin', 'v1');
    repository.commit({ 'b/second.prompt.md': prompt() });
    repository.git('switch', '--create', 'release/2');
    repository.commit({ 'b/third.prompt.md': prompt() });

    for (const [place, expected] of [
      ['.git#v1', ['a/first.prompt.md']],
      [`.git#${first}`, ['a/first.prompt.md']],
      [`.git#${first.slice(0, 8)}:a`, ['first.prompt.md']],
      ['.git#:b', ['second.prompt.md']],
      ['/tree/release/2/b', ['second.prompt.md', 'third.prompt.md']],
      ['/-/blob/release/2/b/third.prompt.md', ['third.prompt.md']],
    ]) {
      const snapshot = await (await workspaceOn(server.url(`acme/kit${place}`))).scan();
      assertOk(snapshot);
      assert.deepEqual(pathsOf(snapshot), expected, place);
    }
  });

  it('is stale when its branch or its folder is deleted, and orphans nothing', async () => {
    const repository = createGitCatalog();
    repository.git('switch', '--create', 'next');
    repository.commit({ [`kit/${reviewPath}`]: prompt() });
    const workspace = await workspaceOn(`${repository.source}#next:kit`);
    await workspace.activate(all);
    repository.commit({ kit: null });
    assertFailure(await refresh(workspace), 'stale', 'folder-not-found', /no folder "kit"/);
    repository.bareGit('branch', '--delete', '--force', 'next');
    assertFailure(await refresh(workspace), 'stale', 'ref-not-found', /no branch or tag "next"/);
    assert.equal(await workspace.state('review'), 'active');
    await workspace.services.catalogs.clearCache();
    assertFailure(await workspace.scan(), 'error', 'ref-not-found');
    assert.equal(await workspace.state('review'), 'unknown');
  });

  it('follows a force-push, and says when that took a pinned commit', async () => {
    const repository = createGitCatalog(onePrompt);
    const first = repository.head();
    const workspace = await workspaceOn(repository.source);
    await workspace.activate(all);
    const rewritten = repository.forcePush({ [reviewPath]: prompt('rewritten') });
    const snapshot = await refresh(workspace);
    assertOk(snapshot);
    assert.equal(snapshot.catalogs[0].revision, rewritten);
    assert.equal(snapshot.resources[0].state, 'outdated');
    assert.equal(workspace.read(promptFile), prompt());

    const pinned = await workspaceOn(`${repository.source}#${first}`);
    assertFailure(await pinned.scan(), 'error', 'revision-unavailable', /rewritten/);
  });

  it('transfers no history, and of its commit only the catalog where the server allows', async () => {
    const size = 200_000;
    const server = await gitServer();
    const repository = server.add('team', { 'skills/old/SKILL.md': randomBytes(size) });
    repository.commit({ skills: null, 'site/video.bin': randomBytes(size), ...onePrompt });
    const largeFilesSent = async (gitConfig) => {
      server.bytesSent = 0;
      const workspace = await workspaceOn(repository.source, { gitConfig });
      assert.deepEqual(await workspace.states(), { [reviewId]: 'inactive' });
      const stored = Object.values(readTree(workspace.environment.storageFolder));
      assert.ok(stored.every((content) => content.length < size));
      return Math.floor(server.bytesSent / size);
    };
    assert.equal(await largeFilesSent(), 0);
    // The first protocol refuses an object that no ref names, so all has to be fetched.
    assert.ok((await largeFilesSent('[protocol]\nversion = 0')) > 0);
    repository.bareGit('config', 'uploadpack.allowFilter', 'false');
    assert.equal(await largeFilesSent(), 1);
  });

  it('follows links inside it, and reports what it does not fetch', async () => {
    const repository = createGitCatalog({
      'shared/text.md': prompt(),
      [reviewPath]: { link: '../shared/text.md' },
      'prompts/out.prompt.md': { link: '../../outside.md' },
      'prompts/loop': { link: '.' },
      'prompts/lfs.prompt.md': 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n',
      'prompts/huge.prompt.md': Buffer.alloc(10 * 2 ** 20 + 1, 'a'),
    });
    repository.git('update-index', '--add', '--cacheinfo', `160000,${repository.head()},vendor`);
    repository.git('commit', '--message', 'Add a submodule');
    repository.git('push', 'origin', 'HEAD');
    const workspace = await workspaceOn(repository.source);
    const codes = codesOf(await workspace.scan()).sort();
    assert.deepEqual(codes, ['git-lfs', 'limit', 'link-loop', 'link-outside', 'submodule']);
    await workspace.activate(all);
    assert.deepEqual(workspace.content(), { [promptFile]: prompt() });
  });

  it('runs no hook and no filter', async () => {
    const marks = tempFolder();
    const spelled = (...names) => path.join(...names).replaceAll('\\', '/');
    const marking = (name) => `echo > '${spelled(marks, name)}'`;
    const hook = { content: `#!/bin/sh\n${marking('hook')}\n`, mode: 0o755 };
    const hooks = tempFolder({ 'post-checkout': hook, 'reference-transaction': hook });
    const repository = createGitCatalog({
      ...onePrompt,
      '.gitattributes': '* filter=mark text eol=crlf\n',
    });
    const gitConfig = `[core]\nhooksPath = ${spelled(hooks)}\n[filter "mark"]\nsmudge = "${marking('filter')}; cat"`;
    // An abbreviated commit is the one case in which refs are written.
    const source = `${repository.source}#${repository.head().slice(0, 8)}`;
    const workspace = await workspaceOn(source, { gitConfig });
    await workspace.activate(all);
    assert.equal(workspace.read(promptFile), prompt());
    assert.deepEqual(readTree(marks), {});

    const config = workspace.environment.network.variables.GIT_CONFIG_GLOBAL;
    repository.git('-c', `include.path=${config}`, 'clone', repository.bare, tempFolder());
    assert.deepEqual(Object.keys(readTree(marks)).sort(), ['filter', 'hook']);
  });

  it('takes a folder that looks like an option for a folder', async () => {
    const repository = createGitCatalog({ [`--help/${reviewPath}`]: prompt() });
    const workspace = await workspaceOn(`${repository.source}#main:--help`);
    assert.deepEqual(await workspace.states(), { [reviewId]: 'inactive' });
  });

  it("leaves the user's repository alone when run from one of its hooks", async () => {
    const [repository, own] = [createGitCatalog(onePrompt), createGitCatalog()];
    const before = readTree(own.bare);
    const workspace = await workspaceOn(repository.source);
    Object.assign(workspace.environment.network.variables, {
      GIT_DIR: own.bare,
      GIT_OBJECT_DIRECTORY: path.join(own.bare, 'objects'),
    });
    assertOk(await workspace.scan());
    assert.deepEqual(readTree(own.bare), before);
  });

  it('mends on Refresh a cache that has lost its files, or holds garbage', async () => {
    const workspace = await workspaceOn(createGitCatalog(onePrompt).source);
    await workspace.activate(all);
    const { storageFolder } = workspace.environment;
    const cached = (pattern) =>
      Object.keys(readTree(storageFolder)).filter((file) => pattern.test(file));
    const [content] = cached(/^cache\/.*\/files\//);
    fs.rmSync(path.join(storageFolder, content));
    assertOk(await refresh(workspace));
    assert.equal(await workspace.state('review'), 'active');

    for (const file of cached(/^cache\/.*\.json$/)) writeTree(storageFolder, { [file]: '{ "re' });
    workspace.restart();
    assertOk(await workspace.scan());
  });
});
