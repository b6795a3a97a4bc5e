import assert from 'node:assert/strict';
import path from 'node:path';
import { readTree, tempFolder, writeTree } from '../../support/folders';
import { promptFile } from '../../support/samples';
import { all, assertRefused, codesOf, lockFile, reviewer } from '../../support/workspace';
import {
  answering,
  assertFailure,
  assertOk,
  closeServers,
  gitServer,
  indexedServer,
  onePrompt,
  pathsOf,
  prompt,
  refresh,
  reviewId,
  reviewPath,
  stall,
  takeRequests,
  workspaceOn,
} from './scene';

const statusesOf = ({ catalogs }) => catalogs.map(({ status }) => status);

/** Moves the last check into the past, and starts a new process. */
function age(workspace, seconds) {
  const { storageFolder } = workspace.environment;
  const [file, text] = Object.entries(readTree(storageFolder)).find(([name]) =>
    /^cache\/.*state\.json$/.test(name),
  );
  const state = { ...JSON.parse(text), checkedAt: Date.now() - seconds * 1000 };
  writeTree(storageFolder, { [file]: JSON.stringify(state) });
  workspace.restart();
}

/** Looks again on each piece of news, as the editor does. */
async function scanUntil(workspace, statuses) {
  for (;;) {
    const news = new Promise((resolve) => (workspace.environment.network.onNews = resolve));
    const snapshot = await workspace.scan();
    if (statusesOf(snapshot).join() === statuses.join()) return snapshot;
    await news;
  }
}

describe('when a source is asked', () => {
  afterEach(closeServers);

  it('not within remoteCacheTtlSeconds, unless on Refresh', async () => {
    const server = await indexedServer();
    const workspace = await workspaceOn(server.url(), { settings: { remoteCacheTtlSeconds: 600 } });
    await workspace.scan();
    takeRequests(server);
    for (const [seconds, expected] of [
      [500, []],
      [700, ['304 /index.json']],
      [-3600, ['304 /index.json']],
    ]) {
      age(workspace, seconds);
      assertOk(await workspace.scan());
      assert.deepEqual(takeRequests(server), expected, `${seconds} s`);
    }
    await refresh(workspace);
    assert.deepEqual(takeRequests(server), ['304 /index.json']);
  });

  it('with a lifetime of 0 by each process, but not by each scan', async () => {
    const server = await indexedServer();
    const workspace = await workspaceOn(server.url(), { settings: { remoteCacheTtlSeconds: 0 } });
    await workspace.scan();
    await workspace.scan();
    workspace.restart();
    await workspace.scan();
    assert.deepEqual(takeRequests(server), ['200 /index.json', '304 /index.json']);
  });

  it("at once when a teammate's lock is ahead of the cache, which orphans nothing", async () => {
    const server = await indexedServer();
    const [mine, theirs] = [await workspaceOn(server.url()), await workspaceOn(server.url())];
    await mine.scan();
    await server.publish({ 'new.prompt.md': prompt('new') });
    await theirs.activate('new');
    mine.write(theirs.tree());
    mine.environment.network.waits = false;
    const { release } = stall(server);
    assert.equal(await mine.state('new'), 'unknown');
    const news = new Promise((resolve) => (mine.environment.network.onNews = resolve));
    release();
    await news;
    assert.equal(await mine.state('new'), 'active');
  });

  it('after the user agrees, who is asked once per source', async () => {
    const [server, other] = [await indexedServer(), await indexedServer()];
    const questions = [];
    let answer = false;
    const agreesTo = async (source) => (questions.push(source), answer);
    const workspace = await workspaceOn(server.url(), { network: { agreesTo } });
    assertFailure(await refresh(workspace), 'error', 'source-not-agreed', /Agree\./);
    assert.deepEqual([questions, server.requests], [[server.url()], []]);

    answer = true;
    workspace.restart();
    await workspace.activate(all);
    answer = false;
    await workspace.services.catalogs.clearCache();
    workspace.restart();
    workspace.settings.catalogDirectory[other.url()] = 'other';
    assert.deepEqual(statusesOf(await workspace.scan()), ['ok', 'error']);
    assert.deepEqual([questions, other.requests], [[server.url(), server.url(), other.url()], []]);
  });

  it('not for a lock alone, until the user agrees', async () => {
    const server = await indexedServer();
    const first = await workspaceOn(server.url());
    await first.activate(all);
    takeRequests(server);
    const network = { agreesTo: async () => false };
    const clone = await workspaceOn(server.url(), { files: first.tree(), network });
    clone.settings.catalogDirectory = {};
    assertFailure(await clone.scan(), 'error', 'source-not-agreed');
    assert.deepEqual([await clone.states(), server.requests], [{ [reviewId]: 'unknown' }, []]);
  });

  it('without a question once the user has added it, and without its login', async () => {
    const server = await indexedServer();
    const workspace = await workspaceOn(server.url(), {
      network: { agreesTo: () => assert.fail('Asked') },
    });
    const given = server.url().replace('//', '//hunter2@');
    const bare = { ...workspace.repository };
    bare.settings.catalogDirectory = [];
    const outcome = await workspace.services.setup.addCatalog(bare, given, 'team', reviewer());
    assert.deepEqual(codesOf(outcome), ['secret-left-out', 'starter-kept']);
    assert.deepEqual(workspace.json('.vscode/settings.json'), {
      'copilotCatalog.catalogDirectory': { [server.url()]: 'team', 'builtin:starter': '' },
    });
    assertOk(await workspace.scan());
  });

  it('never while remoteAccess is off', async () => {
    const server = await indexedServer({ ...onePrompt, 'other.prompt.md': prompt('other') });
    const workspace = await workspaceOn(server.url());
    await workspace.activate('review');
    takeRequests(server);
    workspace.settings.remoteAccess = false;
    assertFailure(await refresh(workspace), 'stale', 'remote-access-off', /remoteAccess/);
    await assertRefused(workspace, () => workspace.activate('other'), 'remote-access-off');
    await workspace.services.catalogs.clearCache();
    assertFailure(await refresh(workspace), 'error', 'remote-access-off');
    assert.deepEqual(server.requests, []);
  });
});

const kinds = {
  web: async () => {
    const server = await indexedServer();
    return { server, source: server.url() };
  },
  git: async () => {
    const server = await gitServer();
    return { server, source: server.add('team', onePrompt).source };
  },
};

for (const [kind, start] of Object.entries(kinds)) {
  describe(`a ${kind} source that does not answer`, () => {
    afterEach(closeServers);

    it('keeps working from its cache, with its age and the cause', async () => {
      const { server, source } = await start();
      const workspace = await workspaceOn(source);
      await workspace.activate(all);
      const lock = workspace.read(lockFile);
      await workspace.deactivate(all);
      await server.close();
      age(workspace, 3 * 3600 + 60);
      assertFailure(await workspace.scan(), 'stale', 'unreachable', /last checked 3 hours ago/);
      await workspace.activate(all);
      assert.deepEqual(workspace.tree(), { [promptFile]: prompt(), [lockFile]: lock });

      // A failure outlasts both the process and the cache's lifetime.
      age(workspace, 0);
      workspace.environment.network.waits = false;
      assertFailure(await workspace.scan(), 'stale', 'unreachable');
      await server.reopen();
      await workspace.services.catalogs.stop();
      assertOk(await refresh(workspace));
    });

    it('is shown from its cache once patience runs out', async () => {
      const { server, source } = await start();
      const workspace = await workspaceOn(source);
      await workspace.scan();
      age(workspace, 3600);
      stall(server);
      Object.assign(workspace.environment.network.timeouts, { patience: 50, silence: 600_000 });
      const snapshot = await workspace.scan();
      assertFailure(snapshot, 'stale', 'timeout', /has not answered in 0\.05 s/);
      assert.deepEqual(pathsOf(snapshot), [reviewPath]);
    });

    it('is loading while the others are usable, in a host that does not wait', async () => {
      const { server, source } = await start();
      const { release } = stall(server);
      const quick = await indexedServer({ 'quick.prompt.md': prompt() });
      const local = tempFolder({ 'local.prompt.md': prompt() });
      const workspace = await workspaceOn(source, {
        network: { waits: false },
        settings: { catalogDirectory: { [quick.url()]: 'quick', [local]: path.basename(local) } },
      });
      await scanUntil(workspace, ['loading', 'ok', 'ok']);
      assert.ok((await workspace.activate(['quick', 'local'])).applied);
      release();
      assert.equal((await scanUntil(workspace, ['ok', 'ok', 'ok'])).resources.length, 3);
    });

    it('shows progress, and hangs up when that is cancelled', async () => {
      const { server, source } = await start();
      const { reached } = stall(server);
      const events = [];
      let cancel;
      const showProgress = (title, stop) => {
        cancel = stop;
        events.push(title);
        return { report() {}, end: () => events.push('ended') };
      };
      const workspace = await workspaceOn(source, { network: { showProgress } });
      const scanning = workspace.scan();
      const { hungUp } = await reached;
      cancel();
      assertFailure(await scanning, 'error', 'cancelled');
      await hungUp;
      assert.deepEqual(events, [`Fetching ${source}`, 'ended']);
    });
  });
}

describe('clearing the cache', () => {
  afterEach(closeServers);

  it('forgets what was fetched, and keeps baselines, agreements and the workspace', async () => {
    const server = await indexedServer();
    const workspace = await workspaceOn(server.url());
    await workspace.activate(all);
    const before = readTree(workspace.base);
    await workspace.services.catalogs.clearCache();
    const kept = Object.entries(before).filter(([file]) => !file.startsWith('storage/cache/'));
    assert.ok(kept.some(([file]) => file.startsWith('storage/baselines/')));
    assert.deepEqual(readTree(workspace.base), {
      ...Object.fromEntries(kept),
      'storage/cache/': '',
    });
    server.intercept = answering(500);
    assertFailure(await workspace.scan(), 'error', 'server-error');
  });
});
