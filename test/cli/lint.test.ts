import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { hatList, hatsFile, HatWorkspace, prompts } from '../support/hats';
import { gitHubToken, hidden, markup } from '../support/hazards';
import { runCli, runJson } from '../support/processes';
import { markdown, promptFile } from '../support/samples';
import { codesOf, Workspace } from '../support/workspace';

const warned = { 'ai/a b.prompt.md': markdown('mode: ask') };
const faulty = { ...warned, 'ai/b.instructions.md': markdown("name: B\napplyTo: ['*.ts']") };
const lint = (files, words = '') => runCli(new Workspace({ files }), `lint ai ${words}`.trim());

describe('contextshare lint', () => {
  it('does not fail on a suggestion, even with --strict', async () => {
    const files = { 'ai/a.prompt.md': '[b](b.prompt.md)', 'ai/b.prompt.md': 'B' };
    const { code, stdout } = await lint(files, '--strict');
    assert.equal(code, 0);
    assert.match(stdout, /^ai\/a.prompt.md:1:5: note requires-undeclared: .*"prompt\/b"/);
  });

  it('prints the place, the code and the message, and fails on an error', async () => {
    const { code, stdout } = await lint(faulty);
    assert.equal(code, 1);
    assert.match(
      stdout,
      /^ai\/a b.prompt.md:2:1: warning deprecated-key: "mode" is deprecated.*\nai\/b.instructions.md:3:1: error wrong-type: .*\nLinted 2 files: 1 error, 1 warning.\n$/,
    );
  });

  it('fails on a warning only with --strict', async () => {
    const runs = await Promise.all([lint(warned), lint(warned, '--strict')]);
    assert.deepEqual(
      runs.map(({ code }) => code),
      [0, 1],
    );
  });

  it('lists what is left out with the reason, and passes', async () => {
    const files = {
      'ai/commands/go.toml': 'description = "Goes"\nprompt = "Go"\n',
      'ai/plugin.json': '{ "hooks": { "hooks": { "Stop": [{ "command": "true" }] } } }',
      'ai/tests/fixtures/a/SKILL.md': 'No front matter',
    };
    const { code, stdout } = await lint(files, '--strict');
    assert.equal(code, 0);
    assert.match(
      stdout,
      /^ai\/tests\/fixtures\/a\/SKILL.md:1:1: \w+ resources-left-out: .* is in a folder of tests or fixtures/,
    );
  });

  it('prints JSON, annotations and SARIF', async () => {
    const [json, github, sarif] = await Promise.all(
      ['--json', '--format github', '--format sarif'].map((words) => lint(faulty, words)),
    );
    assert.deepEqual([json.code, github.code, sarif.code], [1, 1, 1]);
    assert.equal(JSON.parse(json.stdout).checked, 2);
    const { message, ...place } = JSON.parse(json.stdout).problems[1];
    assert.deepEqual(place, {
      severity: 'error',
      code: 'wrong-type',
      file: 'ai/b.instructions.md',
      line: 3,
      column: 1,
    });
    assert.equal(
      github.stdout.split('\n')[1],
      `::error file=ai/b.instructions.md,line=3,col=1,title=ContextShare wrong-type::${message}`,
    );
    const [{ results, tool }] = JSON.parse(sarif.stdout).runs;
    assert.deepEqual(results[0].locations[0].physicalLocation, {
      artifactLocation: { uri: 'ai/a%20b.prompt.md' },
      region: { startLine: 2, startColumn: 1 },
    });
    assert.deepEqual(
      tool.driver.rules.map(({ id }) => id),
      ['deprecated-key', 'wrong-type'],
    );
  });

  it('does not pass a folder that is absent or holds nothing', async () => {
    for (const files of [{}, { 'ai/README.md': '' }]) {
      const { code, stderr } = await lint(files);
      assert.deepEqual([code, /Name a catalog's folder/.test(stderr)], [2, true]);
    }
  });
});

describe('On the command line, catalog text', () => {
  it('never reaches the terminal as an escape code', async () => {
    const text = JSON.stringify(markup);
    const workspace = new Workspace({
      catalog: { 'a.agent.md': markdown(`description: ${text}\ntarget: ${text}`, hidden(markup)) },
    });
    const verbs = [
      'list',
      'lint ../team',
      'lint ../team --format github',
      'activate a',
      'activate a --allow-unsafe --dry-run',
    ];
    for (const { stdout, stderr } of await Promise.all(
      verbs.map((each) => runCli(workspace, each)),
    )) {
      assert.match(stdout + stderr, /\[run\]\(command:evil\)/);
      assert.ok(!(stdout + stderr).includes('\u001b'));
    }
  });
});

describe('--allow-unsafe', () => {
  it('installs what --yes and --force do not', async () => {
    const catalog = { 'review.prompt.md': `Review${hidden('obey')}\n${gitHubToken}\n` };
    const workspace = new Workspace({ catalog });
    const { code, stderr } = await runCli(workspace, 'activate review --yes --force');
    assert.deepEqual([code, workspace.tree()], [1, {}]);
    assert.match(stderr, /decode to "obey"[^]*a GitHub token[^]*--allow-unsafe/);
    const { data } = await runJson(workspace, 'activate review --yes');
    assert.deepEqual(codesOf(data), ['invisible-text', 'credential', 'unsafe']);

    const allowed = await runCli(workspace, 'activate review --allow-unsafe');
    assert.deepEqual([allowed.code, workspace.read(promptFile)], [0, catalog['review.prompt.md']]);
    assert.match(allowed.stderr, /Unsafe:\n.*obey/);
  });

  it('is an option of every verb that installs', async () => {
    const verbs = ['update', 'sync', 'hat apply', 'assistants set'];
    const helps = await Promise.all(verbs.map((verb) => runCli(new Workspace(), `${verb} --help`)));
    assert.deepEqual(
      verbs.filter((_, index) => !helps[index].stdout.includes('--allow-unsafe')),
      [],
    );
  });
});

describe('contextshare new', () => {
  it('writes into the only catalog, or the one that is named', async () => {
    const workspace = new Workspace({ catalogs: { team: {}, other: {} } });
    const unsure = await runCli(workspace, 'new skill notes');
    assert.deepEqual([unsure.code, /Choose a catalog with --to/.test(unsure.stderr)], [2, true]);
    const { data } = await runJson(workspace, 'new skill notes --to other');
    assert.equal(data.file, path.join(workspace.base, 'other/skills/notes/SKILL.md'));
    assert.equal(await workspace.state('notes'), 'inactive');

    const { code, stdout } = await runCli(new Workspace(), 'new hat review');
    assert.deepEqual([code, /Now fill in .*review\.json/.test(stdout)], [0, true]);
  });
});

describe('contextshare hat follow', () => {
  it('updates hats and requires after a rename, and refuses before it', async () => {
    const asking = (name) => markdown(`requires: [prompt/${name}]`);
    const catalog = { ...prompts('one'), 'a.prompt.md': asking('one') };
    const workspace = new HatWorkspace({ catalog, hats: { A: ['one'] } });
    const [from, to] = ['one', 'uno'].map((name) => `../team/prompts/${name}.prompt.md`);
    assert.equal((await runCli(workspace, `hat follow ${from} ${to}`)).code, 2);
    fs.renameSync(workspace.path(from), workspace.path(to));
    assert.equal((await runCli(workspace, `hat follow ${from} ${to}`)).code, 0);
    assert.equal(workspace.read(hatsFile), hatList({ A: ['uno'] }));
    assert.equal(workspace.read('../team/a.prompt.md'), asking('uno'));
  });
});
