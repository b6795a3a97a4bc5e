import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mcpFile, tasksFile } from '../../support/samples';
import { assertRefused, lockFile } from '../../support/workspace';
import {
  actions,
  allRoots,
  beforeSwitch,
  interceptWrites,
  leavingFile,
  undisturbed,
} from '../../support/writeSteps';

/** Each gives the error for a write from the faulty step on, by how many have failed before it. */
const faults = {
  'a disk that stays full': { code: () => 'ENOSPC', says: /the disk is full/ },
  'a permission that is denied': {
    code: (_count, isSameFile) => isSameFile && 'EACCES',
    says: /permission was denied/,
  },
  'a file that is held for a moment': { code: (count) => ['EBUSY', 'EPERM'][count] },
};

for (const [title, action] of Object.entries(actions))
  describe(`${title} that meets`, function () {
    this.timeout(240_000);

    for (const [name, { code: codeFor, says }] of Object.entries(faults)) {
      it(`${name} at any write ${says ? 'is all or nothing, and says why' : 'goes through'}`, async () => {
        const { before, after, steps } = await undisturbed(fs, action);
        const workspaces = await Promise.all(steps.map(action.prepare));
        // All at once, each failing at another step, since retries are mostly waiting.
        const runs = workspaces.map((workspace, index) => ({
          workspace,
          stepsLeft: index,
          failed: 0,
        }));
        const restore = interceptWrites(fs, (file) => {
          const run = runs.find(({ workspace }) => file.startsWith(workspace.base));
          if (!run || run.stepsLeft-- > 0) return;
          run.file ??= file;
          const code = codeFor(run.failed, file === run.file);
          if (!code) return;
          run.failed++;
          throw Object.assign(new Error(code), { code });
        });
        const results = await Promise.allSettled(workspaces.map(action.run)).finally(restore);

        const check = async ({ workspace, failed }, index) => {
          const { value, reason } = results[index];
          const place = `step ${index + 1}, at ${steps[index]}: ${reason?.stack}`;
          assert.ok(failed > 0, place);
          if (says && reason) assert.match(reason.problem?.message, says, place);
          else assert.deepEqual([value?.applied, says ? [] : value?.problems], [true, []], place);
          workspace.restart();
          await workspace.scan();
          assert.deepEqual(allRoots(workspace), reason ? before : after, place);
        };
        await Promise.all(runs.map(check));
        if (says) assert.ok(results.filter(({ reason }) => reason).length > 20);
      });
    }
  });

describe('A hat switch that meets', () => {
  for (const file of [leavingFile, mcpFile, tasksFile, lockFile]) {
    it(`a read-only ${file} is refused by name`, async () => {
      const workspace = await beforeSwitch();
      fs.chmodSync(workspace.path(file), 0o444);
      const refusal = await assertRefused(workspace, () => workspace.switchTo('New'), 'read-only');
      assert.equal(refusal.file, file);
    });
  }
});
