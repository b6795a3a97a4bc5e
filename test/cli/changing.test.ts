import assert from 'node:assert/strict';
import fs from 'node:fs';
import { converse, runCli, runJson, startCli } from '../support/processes';
import { everyKind, mcpFile, promptFile, revised } from '../support/samples';
import { activated, codesOf, lockFile, Workspace } from '../support/workspace';

const keptFile = '.github/prompts/user.review.prompt.md';
const changesOf = (action) => [promptFile, lockFile].map((file) => ({ action, file }));

async function edited() {
  const workspace = new Workspace({ catalog: everyKind });
  await workspace.activate('review');
  workspace.write({ [promptFile]: 'mine\n' });
  return workspace;
}

describe('contextshare activate, deactivate and undo', () => {
  it('say what they did, each in a process of its own', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const runs = [
      [
        'activate review',
        `  create  ${promptFile}\n  create  ${lockFile}\nActivated "Review".\n`,
        'active',
      ],
      ['activate review', 'Nothing to change.\n', 'active'],
      [
        'deactivate review',
        `  delete  ${promptFile}\n  delete  ${lockFile}\nDeactivated "Review".\n`,
        'inactive',
      ],
      [
        'undo',
        `  create  ${promptFile}\n  create  ${lockFile}\nUndid the last action (Deactivate "Review").\n`,
        'active',
      ],
    ];
    for (const [index, [words, stdout, state]] of runs.entries()) {
      const { stderr, ...result } = await runCli(workspace, words, { built: true });
      assert.deepEqual(result, { code: 0, stdout });
      assert.match(stderr, index === 0 ? /^note: VS Code's newer Copilot engine.*\n$/ : /^$/);
      assert.equal(await workspace.state('review'), state);
    }
  });

  for (const [words, action, isActive] of [
    ['activate review', 'create', false],
    ['deactivate review', 'delete', true],
    ['undo', 'delete', true],
  ]) {
    it(`${words} --dry-run shows the plan of the real run, and writes nothing`, async () => {
      const workspace = new Workspace({ catalog: everyKind });
      if (isActive) await workspace.activate('review');
      const tree = workspace.tree();
      const dry = await runJson(workspace, `${words} --dry-run`);
      assert.deepEqual(
        [dry.code, dry.data.applied, dry.data.changes, codesOf(dry.data)],
        [0, false, changesOf(action), isActive ? [] : ['newer-engine']],
      );
      assert.deepEqual(workspace.tree(), tree);
      assert.deepEqual((await runJson(workspace, words)).data, { ...dry.data, applied: true });
    });
  }

  it('activating and deactivating --all leaves the folder empty; --kind narrows both', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const runs = [
      ['activate --all --kind prompt', 1],
      ['activate --all --yes', 6],
      ['deactivate --all --kind mcp', 1],
      ['deactivate --all', 6],
    ];
    for (const [words, count] of runs) {
      const { code, data } = await runJson(workspace, words);
      assert.deepEqual([code, data.resources.length], [0, count], words);
    }
    assert.deepEqual(workspace.tree(), {});
  });

  const failures = [
    ['activate review search --yes', { [mcpFile]: '{ "servers":' }, 1, 'invalid-json'],
    ['activate review', { [lockFile]: '{ "lockVersion": 3 }' }, 1, 'lock-too-new'],
    ['activate review typo', {}, 2, 'resource-not-found'],
    ['deactivate', {}, 2, 'usage'],
    ['undo', {}, 1, 'nothing-to-undo'],
  ];
  for (const [words, files, exitCode, problem] of failures) {
    it(`${words} fails with ${problem}, exit code ${exitCode} and the same JSON keys`, async () => {
      const workspace = new Workspace({ catalog: everyKind, files });
      const { code, data, stderr } = await runJson(workspace, words);
      assert.deepEqual([code, stderr, workspace.tree()], [exitCode, '', files]);
      assert.deepEqual(Object.keys(data), [
        'applied',
        'changes',
        'resources',
        'offered',
        'missingParameters',
        'staying',
        'cost',
        'support',
        'executables',
        'problems',
      ]);
      assert.deepEqual(
        [data.applied, data.changes, codesOf(data), data.problems[0].severity],
        [false, [], [problem], 'error'],
      );
    });
  }

  // Permissions stop neither root nor Windows, so the error is injected.
  const denying = `const fs = require('fs'), { readdirSync } = fs;
    fs.readdirSync = (folder, ...rest) => {
      if (String(folder).endsWith('denied')) throw Object.assign(new Error('denied'), { code: 'EACCES' });
      return readdirSync(folder, ...rest);
    };`;
  for (const catalog of ['gone', 'denied']) {
    it(`activate --all does what it can, but exits 1, when a catalog is ${catalog}`, async () => {
      const workspace = new Workspace({
        catalog: { 'a.prompt.md': 'a' },
        files: { '../denied/': '' },
      });
      const { code, data } = await runJson(workspace, `activate --all --catalog ../${catalog}`, {
        preload: denying,
      });
      assert.deepEqual([code, data.applied, await workspace.state('a')], [1, true, 'active']);
    });
  }

  it('finish although nobody reads their output', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const { child, finished } = startCli(workspace, 'activate --all --yes');
    child.stdout.destroy();
    child.stderr.destroy();
    assert.deepEqual([(await finished).code, await workspace.state('search')], [0, 'active']);
  });
});

describe('Without a terminal', () => {
  it('what can run is shown and refused, also with --force, until --yes', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const refused = await runCli(workspace, 'activate review search --force');
    assert.match(
      refused.stderr,
      /MCP server "search", from team:.*\n +node original\n[^]*pass --yes/,
    );
    assert.deepEqual([refused.code, refused.stdout, workspace.tree()], [1, '', {}]);

    const { data } = await runJson(workspace, 'activate search');
    assert.deepEqual(
      [data.applied, codesOf(data), data.executables[0].lines[0]],
      [false, ['consent-required'], 'node original'],
    );

    const agreed = await runCli(workspace, 'activate search -y');
    assert.match(agreed.stderr, /node original/);
    assert.deepEqual([agreed.code, await workspace.state('search')], [0, 'active']);
  });

  it('--dry-run shows what can run, and needs no --yes', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const { code, stdout } = await runCli(workspace, 'activate search --dry-run');
    assert.match(
      stdout,
      /create {2}\.vscode\/mcp\.json[^]*node original[^]*Dry run: nothing was changed/,
    );
    assert.deepEqual(
      [code, fs.readdirSync(workspace.base).sort(), workspace.tree()],
      [0, ['team', 'work'], {}],
    );
  });

  it('an edit is refused, also with --yes, and the message names the flags that settle it', async () => {
    const workspace = await edited();
    const { code, stderr } = await runCli(workspace, 'deactivate review --yes');
    assert.match(
      stderr,
      /review\.prompt\.md was edited here.*"contextshare diff team:prompts\/review\.prompt\.md".*--keep-mine or --force/,
    );
    assert.deepEqual([code, workspace.read(promptFile)], [1, 'mine\n']);
  });

  it('--force discards an edit, and undo brings it back', async () => {
    const workspace = await edited();
    await runCli(workspace, 'deactivate review --force');
    assert.deepEqual(workspace.tree(), {});
    await runCli(workspace, 'undo');
    assert.equal(workspace.read(promptFile), 'mine\n');
  });

  it('--keep-mine keeps it, and says where', async () => {
    const workspace = await edited();
    const { stderr } = await runCli(workspace, 'deactivate review --keep-mine');
    assert.equal(stderr, `note: Your version is kept as ${keptFile}.\n`);
    assert.deepEqual(workspace.tree(), { [keptFile]: 'mine\n' });
  });

  it('undo refuses after a later edit, even with --force', async () => {
    const workspace = await edited();
    const { code, data } = await runJson(workspace, 'undo --force');
    assert.deepEqual(
      [code, codesOf(data), workspace.read(promptFile)],
      [1, ['edited-since'], 'mine\n'],
    );
  });

  it('undo --skip drops that step, and changes no file', async () => {
    const workspace = await edited();
    const before = workspace.tree();
    assert.equal((await runCli(workspace, 'undo --skip')).code, 0);
    const { data } = await runJson(workspace, 'undo');
    assert.deepEqual([codesOf(data), workspace.tree()], [['nothing-to-undo'], before]);
  });

  for (const [flag, states] of [
    ['--yes', ['modified', 'outdated']],
    ['--force', ['active', 'active']],
    ['--keep-mine', ['active', 'active']],
  ]) {
    it(`activate --all ${flag} leaves an edited and an outdated copy ${states.join(' and ')}`, async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.write({ [promptFile]: 'mine' });
      workspace.writeCatalog(revised('agents/planner.agent.md'));
      assert.equal((await runCli(workspace, `activate --all ${flag}`)).code, 0);
      assert.deepEqual([await workspace.state('review'), await workspace.state('planner')], states);
      assert.equal(keptFile in workspace.tree(), flag === '--keep-mine');
    });
  }
});

describe('In a terminal', () => {
  it('the built program asks on its own standard streams', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const preload = 'process.stdin.isTTY = process.stderr.isTTY = true;';
    const { child, finished } = startCli(workspace, 'activate search', { preload });
    child.stdin.end('y\r');
    const { code, stderr } = await finished;
    assert.match(stderr, /\[y\/N\]/);
    assert.deepEqual([code, await workspace.state('search')], [0, 'active']);
  });

  for (const [answer, code, state] of [
    ['y', 0, 'active'],
    ['', 1, 'inactive'],
    [null, 1, 'inactive'],
  ]) {
    it(`consent is asked for, and ${JSON.stringify(answer)} leaves the server ${state}`, async () => {
      const workspace = new Workspace({ catalog: everyKind });
      const result = await converse(workspace, 'activate search', [answer]);
      assert.match(result.stderr, /node original[^]*Activate "Search"\?/);
      assert.deepEqual([result.code, await workspace.state('search')], [code, state]);
    });
  }

  it('--all is confirmed with a count', async () => {
    const workspace = await activated({ catalog: everyKind });
    const { stderr } = await converse(workspace, 'deactivate --all', ['YES']);
    assert.match(stderr, /Deactivate 7 resources\? \[y\/N\]/);
    assert.deepEqual(workspace.tree(), {});
  });

  const choices = [
    [['s', 'k'], { [keptFile]: 'mine\n' }],
    [['kep', 'd'], {}],
    [[''], { [promptFile]: 'mine\n' }],
  ];
  for (const [answers, content] of choices) {
    it(`an edit is asked about: ${JSON.stringify(answers)}`, async () => {
      const workspace = await edited();
      const { stderr } = await converse(workspace, 'deactivate review', answers);
      assert.deepEqual(
        [workspace.content(), stderr.includes('+mine')],
        [content, answers[0] === 's'],
      );
    });
  }

  it('--json never asks', async () => {
    const { stdout } = await converse(
      new Workspace({ catalog: everyKind }),
      'activate search --json',
      [],
    );
    assert.deepEqual(codesOf(JSON.parse(stdout)), ['consent-required']);
  });
});
