import assert from 'node:assert/strict';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import { settingsFile } from '../core/setup/onDisk';
import { useCompileCache } from '../support/compileCache';
import { tempFolder } from '../support/folders';
import { runCli, runJson } from '../support/processes';
import { mcpFile } from '../support/samples';
import { codesOf, lockFile } from '../support/workspace';
import {
  actions,
  allRoots,
  beforeMove,
  beforeSwitch,
  comingFile,
  interceptWrites,
  leavingFile,
  scopeActions,
  undisturbed,
} from '../support/writeSteps';

const cacheFolder = tempFolder();
const cached = `const __name = (each) => each;
  (${useCompileCache})(require, ${JSON.stringify(cacheFolder)});`;

/** A script with which the command line kills itself at the first step for which `when` holds. */
const killing = (when) => `${cached} let step = 0;
  (${interceptWrites})(require('fs'), (file) => {
    step++;
    if (${when}) { process.kill(process.pid, 'SIGKILL'); for (;;); }
  });`;

// Only a run that ends by itself fills the cache.
async function fillCache() {
  const { prepare, command } = actions['A hat switch'];
  if (fs.readdirSync(cacheFolder).length === 0)
    await runCli(await prepare(), command, { preload: cached });
}

async function killed({ prepare, command }, when) {
  const workspace = await prepare();
  const { code } = await runCli(workspace, command, { preload: killing(when) });
  return { workspace, isKilled: code !== 0 };
}

for (const [name, action] of Object.entries({ ...actions, ...scopeActions })) {
  describe(`${name} that is killed at any write`, function () {
    this.timeout(240_000);
    before(fillCache);

    it('is wholly undone or wholly done after the next start', async () => {
      const { before, after, steps } = await undisturbed(fs, action);
      const limit = pLimit(availableParallelism());
      // One more than there are steps, to show that none is left out.
      const numbers = Array.from({ length: steps.length + 1 }, (_, index) => index + 1).filter(
        (number) => !action.skips?.test(steps[number - 1] ?? ''),
      );
      const outcomes = await Promise.all(
        numbers.map(async (number) => {
          const { workspace, isKilled } = await limit(() => killed(action, `step === ${number}`));
          const place = `step ${number}, at ${steps[number - 1]}`;
          assert.equal(isKilled, number <= steps.length, place);
          const left = allRoots(workspace);
          const isTorn = ![before, after].some((tree) => isDeepStrictEqual(left, tree));

          workspace.restart();
          const codes = codesOf(await workspace.scan());
          const isDone =
            isDeepStrictEqual(allRoots(workspace), after) && !codes.includes('recovered');
          if (!isDone) assert.deepEqual(allRoots(workspace), before, place);
          if (isTorn) assert.equal(codes[0], 'recovered', place);
          // That scan was given the settings from before the rollback.
          const rest = action.changesSettings ? codesOf(await workspace.scan()) : codes.slice(1);
          assert.deepEqual(rest, [], place);

          // What it has left in storage is no obstacle either.
          await (isDone ? workspace.undo() : action.run(workspace));
          assert.deepEqual(allRoots(workspace), isDone ? before : after, place);
          return isTorn ? 'rolled back' : isDone ? 'done' : 'not begun';
        }),
      );
      assert.deepEqual([...new Set(outcomes)].sort(), ['done', 'not begun', 'rolled back']);
    });
  });
}

describe('A change in two roots that is killed between them', () => {
  it('is rolled back in both by an action in the second root alone', async () => {
    const action = actions['A change of assistants in two roots'];
    const before = allRoots(await action.prepare());
    const { workspace } = await killed(action, `file.endsWith('${lockFile}')`);
    assert.notEqual(workspace.read(settingsFile), before[`work/${settingsFile}`]);
    const outcome = await workspace.setup('setSetting', 'contextBudget', 5);
    assert.deepEqual(codesOf(outcome), ['recovered']);
    await workspace.undo();
    assert.deepEqual(allRoots(workspace), before);
  });

  it('does not let the next action follow the settings that it left', async () => {
    const action = actions['A change of assistants in two roots'];
    const before = allRoots(await action.prepare());
    const { workspace } = await killed(action, `file.endsWith('${lockFile}')`);
    await assert.rejects(workspace.activate('old'), /rolled back.* restored the settings/);
    assert.deepEqual(allRoots(workspace), before);
  });
});

describe('An action in the user scope that is killed', () => {
  it("is rolled back by the next one there, and Claude Code's later state stays", async () => {
    const workspace = await beforeMove();
    const before = allRoots(workspace);
    const options = { bare: true, preload: killing(`String(file).endsWith('${lockFile}')`) };
    await runCli(workspace, 'activate db -g --yes --assistant claude', options);
    assert.match(workspace.read('../.claude.json'), /"db"/);
    workspace.edit('../.claude.json', '"numStartups": 1', '"numStartups": 2');
    const { data } = await runJson(workspace, 'status -g', { bare: true });
    assert.deepEqual(codesOf(data), ['recovered']);
    assert.deepEqual(allRoots(workspace), { ...before, '.claude.json': '{ "numStartups": 2 }\n' });
  });
});

describe('An action that is killed after an earlier one in two roots', () => {
  it('is left alone by an action in the root that it did not touch', async () => {
    const action = actions['A change of assistants in two roots'];
    const atLock = `String(file).endsWith('${lockFile}')`;
    const { workspace } = await killed(action, atLock);
    await workspace.scan();
    await runCli(workspace, 'deactivate old --yes', { preload: killing(atLock) });
    assert.deepEqual(codesOf(await workspace.setup('setSetting', 'contextBudget', 5)), []);
    assert.deepEqual(codesOf(await workspace.scan()), ['recovered']);
  });
});

describe('A hat switch that is killed', () => {
  const killedSwitch = (when) => killed(actions['A hat switch'], when);

  it('fails `check`, which changes nothing and so rolls nothing back', async () => {
    const { workspace } = await killedSwitch(`file.endsWith('${lockFile}')`);
    const torn = workspace.tree();
    const { code, data } = await runJson(workspace, 'check');
    assert.deepEqual([code, codesOf(data)[0], workspace.tree()], [1, 'interrupted', torn]);
  });

  it('leaves the files that are edited before the next start, and names them', async () => {
    const { workspace } = await killedSwitch(`file.endsWith('${lockFile}')`);
    const edits = { [comingFile]: 'Mine\n', [leavingFile]: 'Mine too\n', [mcpFile]: '{}' };
    workspace.write(edits);
    const { problems } = (await runJson(workspace, 'status')).data;
    assert.deepEqual(workspace.tree(), { ...(await beforeSwitch()).tree(), ...edits });
    assert.deepEqual(
      problems.flatMap(({ code, file }) => (code === 'edited-since' ? file : [])).sort(),
      Object.keys(edits).sort(),
    );
  });
});
