import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { beginActivity, trackActivity, whenIdle } from '../../src/hosts/vscode/activity';
import { CoalescingQueue } from '../../src/hosts/vscode/coalescingQueue';
import { Debouncer } from '../../src/hosts/vscode/debouncer';

describe('the idle signal', () => {
  it('waits for every activity, also for one that begins meanwhile', async () => {
    let isIdle = false;
    const endFirst = beginActivity();
    const idle = whenIdle(async () => {}).then(() => (isIdle = true));
    const endSecond = beginActivity();
    endFirst();
    await nextTurn();
    assert.equal(isIdle, false);
    endSecond();
    await idle;
  });

  it('flushes again after an activity that a flush has caused', async () => {
    let flushes = 0;
    await whenIdle(async () => ++flushes < 3 && beginActivity()());
    assert.equal(flushes, 3);
  });

  it('comes after work that fails, and leaves the failure to its caller', async () => {
    const work = trackActivity(nextTurn().then(() => assert.fail('Broken')));
    await whenIdle(nextTurn);
    await assert.rejects(work, /Broken/);
  });

  it('waits for a debouncer, and for the queued run that it starts', async () => {
    let runs = 0;
    const queue = new CoalescingQueue(async () => {
      for (let turn = 0; turn < 5; turn++) await nextTurn();
      runs++;
    });
    new Debouncer(() => queue.enqueue()).add();
    await whenIdle(nextTurn);
    assert.equal(runs, 1);
  });

  it('does not wait for a debouncer that is disposed', async () => {
    const reports = [];
    const debouncer = new Debouncer((files) => reports.push(files));
    debouncer.add('file');
    debouncer.dispose();
    await whenIdle(nextTurn);
    assert.deepEqual(reports, []);
  });
});
