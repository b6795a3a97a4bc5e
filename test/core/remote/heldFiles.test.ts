import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { readTree } from '../../support/folders';
import { createGitCatalog } from '../../support/gitServer';
import { promptFile } from '../../support/samples';
import { all } from '../../support/workspace';
import {
  assertFailure,
  assertOk,
  closeServers,
  indexedServer,
  onePrompt,
  prompt,
  workspaceOn,
} from './scene';

/** A scanner of Windows cannot be had on every machine, so its refusals are injected. */
describe('A file of the cache that a scanner holds open', () => {
  const calls = ['renameSync', 'unlinkSync', 'rmSync'];
  const real = { ...fs };
  const cacheOf = (workspace) => path.join(workspace.environment.storageFolder, 'cache');

  /** Refuses so many attempts on each path, and gives the calls that it has refused. */
  function hold(workspace, attempts, held = calls) {
    const counts = new Map();
    const refused = new Set();
    for (const call of held) {
      fs[call] = (file, ...rest) => {
        counts.set(file, (counts.get(file) ?? 0) + 1);
        if (!String(file).startsWith(cacheOf(workspace)) || counts.get(file) > attempts)
          return real[call](file, ...rest);
        refused.add(call);
        throw Object.assign(new Error('held'), { code: 'EBUSY' });
      };
    }
    return refused;
  }
  afterEach(() => {
    for (const call of calls) fs[call] = real[call];
    return closeServers();
  });

  const sources = {
    git: async () => createGitCatalog(onePrompt).source,
    web: async () => (await indexedServer()).url(''),
  };
  for (const [type, source] of Object.entries(sources)) {
    it(`is waited for, to fill the cache of a ${type} catalog and to clear it`, async () => {
      const workspace = await workspaceOn(await source());
      const refused = hold(workspace, 2);
      assertOk(await workspace.scan());
      await workspace.activate(all);
      assert.equal(workspace.read(promptFile), prompt());
      const left = Object.keys(readTree(cacheOf(workspace)));
      assert.deepEqual(
        left.filter((file) => /\.tmp$|errand-|git-/.test(file)),
        [],
      );

      await workspace.services.catalogs.clearCache();
      assert.deepEqual(readTree(cacheOf(workspace)), {});
      assert.deepEqual(refused, new Set(calls));
    });
  }

  it('is reported if it stays held', async () => {
    const workspace = await workspaceOn(await sources.git());
    hold(workspace, Infinity, ['renameSync']);
    assertFailure(await workspace.scan(), 'error', 'file-access', /has it open/);
  });

  it('does not fail the work if it is only a temporary repository', async () => {
    const workspace = await workspaceOn(await sources.git());
    hold(workspace, Infinity, ['rmSync']);
    assertOk(await workspace.scan());
  });
});
