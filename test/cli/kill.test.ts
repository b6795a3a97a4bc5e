import assert from 'node:assert/strict';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import { runCli, runJson } from '../support/processes';
import { mcpFile } from '../support/samples';
import { codesOf, lockFile } from '../support/workspace';
import {
  beforeSwitch,
  comingFile,
  interceptWrites,
  leavingFile,
  undisturbedSwitch,
} from '../support/writeSteps';

/** A script with which the command line kills itself at the first step for which `when` holds. */
const killing = (when) => `let step = 0; const __name = (each) => each;
  (${interceptWrites})(require('fs'), (file) => {
    step++;
    if (${when}) { process.kill(process.pid, 'SIGKILL'); for (;;); }
  });`;

async function killedSwitch(when) {
  const workspace = await beforeSwitch();
  const { code } = await runCli(workspace, 'hat apply New --exclusive --yes', {
    preload: killing(when),
  });
  return { workspace, isKilled: code !== 0 };
}

describe('A hat switch that is killed', function () {
  this.timeout(240_000);

  it('at any write is wholly undone or wholly done after the next start', async () => {
    const { before, after, steps } = await undisturbedSwitch(fs);
    const limit = pLimit(availableParallelism());
    // One more than there are steps, to show that none is left out.
    const numbers = Array.from({ length: steps.length + 1 }, (_, index) => index + 1);
    const outcomes = await Promise.all(
      numbers.map(async (number) => {
        const { workspace, isKilled } = await limit(() => killedSwitch(`step === ${number}`));
        const place = `step ${number}, at ${steps[number - 1]}`;
        assert.equal(isKilled, number <= steps.length, place);
        const left = workspace.tree();
        const isTorn = ![before, after].some((tree) => isDeepStrictEqual(left, tree));

        workspace.restart();
        const codes = codesOf(await workspace.look());
        const isDone = isDeepStrictEqual(workspace.tree(), after) && !codes.includes('recovered');
        if (!isDone) assert.deepEqual(workspace.tree(), before, place);
        if (isTorn) assert.deepEqual(codes, ['recovered'], place);

        // What it has left in storage is no obstacle either.
        await (isDone ? workspace.undo() : workspace.switchTo('New'));
        assert.deepEqual(workspace.tree(), isDone ? before : after, place);
        return isTorn ? 'rolled back' : isDone ? 'done' : 'not begun';
      }),
    );
    assert.deepEqual([...new Set(outcomes)].sort(), ['done', 'not begun', 'rolled back']);
  });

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
