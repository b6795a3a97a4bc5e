import assert from 'node:assert/strict';
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import stringWidth from 'fast-string-width';
import { findResources } from '../../../src/api/resources';
import { shortNamesIn } from '../../../src/hosts/cli/shortNames';
import { progressOf } from '../../../src/hosts/terminal/progress';
import { askYesNo } from '../../../src/hosts/terminal/terminal';
import { runCli, runJson } from '../../support/processes';
import { everyKind, json, markdown } from '../../support/samples';
import { codesOf, Workspace } from '../../support/workspace';

const escape = '\u001b';
const numbered = (count, entry) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)));

describe('Colour', () => {
  // Each: whether the streams are a terminal, the variables, and whether there is colour.
  const cases = {
    'is on in a terminal': [true, {}, true],
    'is off in a pipe': [false, {}, false],
    'is off with NO_COLOR': [true, { NO_COLOR: '1' }, false],
    'ignores an empty NO_COLOR': [true, { NO_COLOR: '' }, true],
    'is off with TERM=dumb': [true, { TERM: 'dumb' }, false],
    'is on in a pipe with FORCE_COLOR': [false, { FORCE_COLOR: '1' }, true],
    'is off with FORCE_COLOR=0': [true, { FORCE_COLOR: '0' }, false],
  };
  const colour = new RegExp(`${escape}\\[\\d+m`, 'g');
  const start = () => new Workspace({ catalog: { 'a.prompt.md': 'a', 'bad.mcp.json': '{' } });
  const hasColour = ({ stdout, stderr }) =>
    [stdout, stderr].map((each) => each.search(colour) >= 0);

  for (const [title, [isTTY, given, expected]] of Object.entries(cases))
    it(title, async () => {
      const options = { isTTY, variables: { TERM: 'xterm', ...given } };
      assert.deepEqual(hasColour(await runCli(start(), 'list', options)), [expected, expected]);
      assert.equal(hasColour(await runCli(start(), '--help', options))[0], expected);
    });

  it('is decided for each stream', async () => {
    const options = { isTTY: ['stderr'], variables: { TERM: 'xterm' } };
    assert.deepEqual(hasColour(await runCli(start(), 'list', options)), [false, true]);
  });

  it('adds nothing that the text does not say, and never enters JSON', async () => {
    const [workspace, variables] = [start(), { FORCE_COLOR: '1' }];
    for (const words of ['list', 'show a', 'activate a --dry-run']) {
      const { stdout } = await runCli(workspace, words, { variables });
      assert.equal(stdout.replace(colour, ''), (await runCli(workspace, words)).stdout);
    }
    assert.deepEqual(hasColour(await runJson(workspace, 'list', { variables })), [false, false]);
  });
});

describe('The width', () => {
  const long = 'a-name-that-is-much-longer-than-any-column-could-be-made';
  const description = `${'日本語の説明🎉👨‍👩‍👧 '.repeat(9)}${'漢'.repeat(70)} the end`;
  let workspace;

  before(async () => {
    const text = markdown(`description: ${description}\napplyTo: '**/*.ts, **/*.tsx, **/*.mts'`);
    workspace = new Workspace({
      catalog: {
        ...everyKind,
        ...numbered(6, (index) => [`p${index}.prompt.md`, 'x']),
        [`${long}.prompt.md`]: 'x',
        '日本語.instructions.md': text,
        'hats/a.json': json({
          name: '帽子 🎩',
          description,
          resources: ['日本語.instructions.md'],
        }),
      },
    });
    await workspace.activate([long, '日本語']);
  });

  for (const columns of [60, 80, 120])
    it(`of ${columns} columns is kept, and no name is cut`, async () => {
      const run = (words) => runCli(workspace, words, { isTTY: true, columns });
      for (const words of [
        'list',
        'status',
        'hat list',
        'show 日本語',
        'show reviw',
        'lint ../team',
        '--help',
      ]) {
        const { stdout, stderr } = await run(words);
        const tooWide = `${stdout}${stderr}`
          .split('\n')
          .filter((line) => stringWidth(line) > columns);
        assert.deepEqual(tooWide, [], words);
      }
      const lines = (await run('list')).stdout.split('\n');
      assert.ok(lines.some((line) => line.split(' ')[0] === long));
      const kindAt = (start, kind) =>
        stringWidth(lines.find((line) => line.startsWith(start)).split(`  ${kind}`)[0]);
      assert.equal(kindAt('日本語', 'instruction'), kindAt('NAME', 'KIND'));
    });

  it('does not matter in a pipe, which gets each row whole on one line', async () => {
    const { stdout } = await runCli(workspace, 'list --kind instruction', { columns: 60 });
    const rows = stdout.trimEnd().split('\n');
    assert.deepEqual([rows.length, rows[2].split(/ {2,}/).at(-1)], [3, description]);
  });
});

describe('A name that a terminal is shown', () => {
  it('is the shortest that means that resource alone', async () => {
    const snapshot = await new Workspace({
      catalogs: {
        one: { 'a.prompt.md': '1', 'b.prompt.md': '2', 'B.agent.md': '3', 'c.prompt.md': '4' },
        two: {
          'c.prompt.md': '5',
          'x/d.prompt.md': '6',
          'y/d.prompt.md': '7',
          '-e.prompt.md': '8',
        },
      },
      files: { '.github/prompts/user.a.prompt.md': '9' },
    }).scan();
    const names = snapshot.resources.map(shortNamesIn(snapshot));
    assert.deepEqual(findResources(snapshot, names), snapshot.resources);
    // prettier-ignore
    assert.deepEqual(names.toSorted(), [
      'a', 'agent/B', 'one:c', 'prompt/b', 'two:-e.prompt.md', 'two:c', 'two:x/d.prompt.md',
      'two:y/d.prompt.md', 'user:.github/prompts/user.a.prompt.md',
    ]);
  });
});

describe('A search', () => {
  const start = () =>
    new Workspace({
      catalog: {
        ...numbered(12, (index) => [`p${index}.prompt.md`, markdown('description: Apples')]),
        'both.prompt.md': markdown('description: Apples and pears'),
      },
    });

  it('shows a terminal ten results, and says which match only in part', async () => {
    const { stdout, stderr } = await runCli(start(), 'search apples pears', { isTTY: true });
    assert.deepEqual(
      [stdout.split('\n')[1].split(' ')[0], stdout.match(/Apples/g).length],
      ['both', 10],
    );
    assert.match(
      stderr,
      /The first matches every word, and the rest only some\.\nShowing 10 of 13\./,
    );
  });

  it('gives a pipe and --json all, unless --limit says otherwise', async () => {
    assert.equal((await runCli(start(), 'search apples')).stdout.match(/Apples/g).length, 13);
    const counts = async (words) => {
      const { resources, total, fullMatches } = (await runJson(start(), words, { isTTY: true }))
        .data;
      return [resources.length, total, fullMatches];
    };
    assert.deepEqual(await counts('search apples pears'), [13, 13, 1]);
    assert.deepEqual(await counts('search apples pears --limit 2'), [2, 13, 1]);
  });
});

describe('Long output', () => {
  const start = () =>
    new Workspace({
      catalog: {
        ...numbered(13, (index) => [
          `skills/s${index}/SKILL.md`,
          markdown(`name: s${index}\ndescription: d`, `[a](gone${index}.md)`),
        ]),
        ...numbered(3, (index) => [`bad${index}.mcp.json`, '{']),
      },
    });
  const count = (text, pattern) => text.match(pattern)?.length ?? 0;

  it('counts files by folder, and folds repeated notes into one line', async () => {
    const { stdout, stderr } = await runCli(start(), 'activate --all');
    assert.equal(
      stdout,
      '  create  13 files in .github/skills/\n  create  contextshare.lock.json\nActivated 13 resources.\n',
    );
    assert.match(
      stderr,
      /^note: .* links to gone0\.md.* \(\+12 similar notes\)\n(.*\n)*hint: .*--verbose/m,
    );
    assert.equal(count(stderr, /^note: /gm), 1);
  });

  it('is whole with --verbose and in JSON', async () => {
    const { stdout, stderr } = await runCli(start(), 'activate --all --verbose');
    assert.deepEqual(
      [count(stdout, /SKILL\.md/g), count(stderr, /^note: /gm), count(stderr, /hint/g)],
      [13, 13, 0],
    );
    const { data } = await runJson(start(), 'activate --all');
    assert.equal(codesOf(data).filter((code) => code === 'link-missing').length, 13);
  });

  it('keeps every error, and every file of a dry run', async () => {
    assert.equal(count((await runCli(start(), 'list')).stderr, /^error: /gm), 3);
    assert.equal(
      count((await runCli(start(), 'activate --all --dry-run')).stdout, /SKILL\.md/g),
      13,
    );
  });

  it('ends with how many resources the new assistant got', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await workspace.activate(['review', 'planner', 'style', 'build']);
    const { stdout } = await runCli(workspace, 'assistants set claude');
    assert.match(stdout, /^Reinstall:\n[^]*\nInstalled 3 resources for Claude Code\.\n$/);
  });
});

describe('Progress', () => {
  function start(isTTY, env = {}) {
    const [stdin, stderr] = [new PassThrough(), Object.assign(new PassThrough(), { isTTY })];
    const terminal = { stdin, stderr, env, text: '' };
    stderr.setEncoding('utf8').on('data', (text) => (terminal.text += text));
    return Object.assign(terminal, { task: progressOf(terminal).begin('Working') });
  }

  it('shows only on a terminal, never over a question, and leaves no trace', async () => {
    // Its own timer keeps no process alive.
    const alive = new AbortController();
    setTimeout(60_000, undefined, alive).catch(() => undefined);
    const silent = [start(false), start(true, { TERM: 'dumb' })];
    const asking = start(true);
    const answer = askYesNo(asking, 'Sure?');
    // Begun last, so that the others were due before it.
    const shown = start(true);
    await once(shown.stderr, 'data');
    assert.match(shown.text, /. Working/);
    assert.deepEqual(
      [...silent.map(({ text }) => text), /Working/.test(asking.text)],
      ['', '', false],
    );

    asking.stdin.write('y\r');
    assert.equal(await answer, true);
    while (!asking.text.includes('Working')) await once(asking.stderr, 'data');
    for (const { task } of [...silent, asking, shown]) task.end();
    await once(shown.stderr.end(), 'end');
    assert.ok(shown.text.endsWith(`\r${escape}[2K`));
    alive.abort();
  });
});
