import assert from 'node:assert/strict';
import { stripVTControlCharacters } from 'node:util';
import { runCli, startInProcess } from '../../support/processes';
import { everyKind, json, markdown } from '../../support/samples';
import { Workspace } from '../../support/workspace';

const terminal = { isTTY: true, columns: 80, variables: { TERM: 'xterm' } };
const [enter, down] = ['\r', '\u001b[B'];

function start() {
  const hat = (name, file) => json({ name, resources: [file] });
  return new Workspace({
    catalog: {
      ...everyKind,
      'agents/aaa.agent.md': markdown('description: "Knows a little about style \\e[5m"'),
      'hats/a.json': hat('Planning', 'agents/planner.agent.md'),
      'hats/b.json': hat('Code Review', 'prompts/review.prompt.md'),
    },
  });
}

/** Presses the keys once the picker is there. */
async function pick(workspace, words, keys) {
  const { stdin, stderr, finished } = startInProcess(workspace, words, terminal);
  const press = (text) => {
    if (!text.includes('Search:')) return;
    stderr.off('data', press);
    setImmediate(() => stdin.write(keys));
  };
  stderr.on('data', press);
  const result = await finished;
  const { resources } = await workspace.scan();
  const active = resources.flatMap(({ name, state }) => (state === 'active' ? name : [])).sort();
  return { ...result, active };
}

describe('The picker', () => {
  it('shows cost and scope, and Enter takes the best match, not the row highlighted before', async () => {
    const { code, stderr, active } = await pick(start(), 'activate', `style${enter}`);
    assert.match(
      stripVTControlCharacters(stderr),
      /style +instruction +~\d+ \+ ~\d+ +\*\*\/\*\.ts/,
    );
    assert.ok(stderr.includes('\\u{1b}[5m') && !stderr.includes('\u001b[5m'));
    assert.deepEqual([code, active], [0, ['style']]);
  });

  it('keeps what Tab has ticked across queries', async () => {
    const { active, stderr } = await pick(
      start(),
      'install',
      `planner\t\u0015reviews\t${down}${enter}`,
    );
    assert.match(stderr, /Enter takes the 2 ticked: planner, review/);
    assert.deepEqual(active, ['planner', 'review']);
  });

  it('types a space also after an arrow key, and ticks nothing with it', async () => {
    const { active } = await pick(start(), 'activate', `style${down} \u0015plans work${enter}`);
    assert.deepEqual(active, ['planner']);
  });

  it('is narrowed by --kind, and for deactivate to what is installed', async () => {
    const workspace = start();
    assert.deepEqual((await pick(workspace, 'activate --kind prompt', enter)).active, ['review']);
    const { stderr, active } = await pick(workspace, 'deactivate', enter);
    assert.deepEqual([stderr.includes('planner'), active], [false, []]);
  });

  it('applies a hat and takes it off', async () => {
    const workspace = start();
    assert.deepEqual((await pick(workspace, 'hat apply --yes', `plan${enter}`)).active, [
      'planner',
    ]);
    assert.deepEqual((await pick(workspace, 'hat remove --yes', enter)).active, []);
  });

  for (const [how, words, keys] of [
    ['Escape', 'activate', '\t\u001b'],
    ['Ctrl+D', 'activate', '\u0004'],
    ['Ctrl+C after Enter on no match', 'activate', `qqqq${enter}\u0003`],
    ['Ctrl+C after Enter on no hat', 'hat apply --yes', `qqqq${enter}\u0003`],
  ])
    it(`changes nothing on ${how}`, async () => {
      const { code, stderr, active } = await pick(start(), words, keys);
      assert.match(stderr, /Cancelled\. Nothing was changed\.\n$/);
      assert.deepEqual([code, active], [1, []]);
    });

  it('does not open with --json, in a dumb terminal, or with nothing to pick', async () => {
    for (const [words, options, message] of [
      ['activate --json', terminal, /Name at least one resource/],
      ['hat apply --json', terminal, /missing required argument/],
      ['activate', { isTTY: true }, /Name at least one resource/],
      ['deactivate', terminal, /There is no resource to deactivate/],
    ]) {
      const { code, stdout, stderr } = await runCli(start(), words, options);
      assert.match(stdout + stderr, message);
      assert.equal(code, 2);
    }
  });
});
