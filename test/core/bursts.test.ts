import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { Debouncer } from '../../src/hosts/vscode/debouncer';

/** What is reported for portions of events, each followed by a pause, on a clock of our own. */
function reportsFor(portions) {
  const reports = [];
  mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  try {
    const bursts = new Debouncer((files) => reports.push(files?.length ?? 'all'));
    for (const [events, pause] of [...portions, [0, 10_000]]) {
      for (let event = 0; event < events; event++) bursts.add(`file${event}`);
      for (let passed = 0; passed < pause; passed += 50) mock.timers.tick(50);
    }
  } finally {
    mock.timers.reset();
  }
  return reports;
}

describe('bursts of file events', () => {
  const repeated = (count, portion) => Array.from({ length: count }, () => portion);

  it('names a few files, once', () => assert.deepEqual(reportsFor(repeated(3, [1, 100])), [3]));

  it('reports edits with a pause between them apart', () =>
    assert.deepEqual(reportsFor(repeated(2, [1, 200])), [1, 1]));

  it('waits through the pauses of a flood', () =>
    assert.deepEqual(reportsFor(repeated(10, [100, 400])), ['all']));

  it('reports 1,000 files twice when a few come ahead', () =>
    assert.deepEqual(reportsFor([[2, 300], ...repeated(2, [499, 500])]), [2, 'all']));

  it('reports every five seconds while a flood lasts', () =>
    assert.deepEqual(reportsFor(repeated(30, [100, 400])), ['all', 'all', 'all']));
});
