import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { readTree } from '../../support/folders';
import { runCli, runJson } from '../../support/processes';
import { everyKind, mcpFile, promptFile, revised } from '../../support/samples';
import { inUse, lines, withGit } from '../../support/team';
import { activated, codesOf, lockFile } from '../../support/workspace';

const source = 'prompts/review.prompt.md';
const id = `team:${source}`;

async function diverged(ours, theirs) {
  const workspace = await activated({ catalog: { [source]: lines() } });
  workspace.write({ [promptFile]: ours && lines(ours) });
  workspace.writeCatalog({ [source]: lines(theirs) });
  return workspace;
}

const shared = (workspace) => [workspace.tree(), readTree(path.join(workspace.base, 'team'))];

describe('The verbs of a team', () => {
  // prettier-ignore
  const rows = {
    update: [[{ 1: 'mine' }, { 9: 'theirs' }], [promptFile, lockFile], /^\+theirs$/m],
    sync: [[null], [promptFile], /create +\.github\/prompts\/review/],
    'keep review': [[{ 1: 'mine' }], [lockFile], /Keep your version of "Review"/],
    'send review --yes': [[{ 1: 'mine' }], [`../team/${source}`, lockFile], /^\+mine$/m],
  };
  for (const [words, [sides, files, preview]] of Object.entries(rows)) {
    it(`${words}: shows a dry run without writing, and lists its changes as JSON`, async () => {
      const workspace = await diverged(...sides);
      const before = shared(workspace);
      const dry = await runCli(workspace, `${words} --dry-run`);
      assert.equal(dry.code, 0);
      assert.match(dry.stdout, preview);
      assert.match(dry.stdout, /Dry run: nothing was/);
      assert.deepEqual(shared(workspace), before);

      const { code, data } = await runJson(workspace, words);
      assert.deepEqual([code, data.applied, data.problems], [0, true, []]);
      assert.deepEqual(
        data.changes.map(({ file }) => path.resolve(workspace.folder, file)),
        files.map((file) => workspace.path(file)),
      );
      assert.deepEqual(codesOf(await workspace.check()), []);
    });
  }
});

describe('contextshare update', () => {
  it('exits 1 on a conflict, and offers --ours and --theirs', async () => {
    const workspace = await diverged({ 5: 'mine' }, { 5: 'theirs' });
    const before = workspace.tree();
    const { code, data } = await runJson(workspace, 'update');
    assert.deepEqual([code, data.applied], [1, false]);
    assert.deepEqual(data.conflicts, [{ resource: id, file: promptFile, cause: 'overlap' }]);
    assert.match(data.problems[0].message, /--ours or --theirs/);
    assert.equal((await runCli(workspace, 'update --ours --theirs')).code, 2);
    assert.deepEqual(workspace.tree(), before);

    for (const [flag, fifth] of Object.entries({ '--ours': 'mine', '--theirs': 'theirs' })) {
      assert.equal((await runCli(workspace, `update ${flag}`)).code, 0);
      assert.equal(workspace.read(promptFile), lines({ 5: fifth }));
      await workspace.undo();
    }
  });

  it('shows the diff and the new command, and needs --yes for it', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.writeCatalog(revised('mcp/search.mcp.json'));
    const refused = await runCli(workspace, 'update');
    assert.equal(refused.code, 1);
    assert.match(refused.stderr, /^\+ +"revised"$[^]*node revised[^]*--yes/m);
    assert.match(workspace.read(mcpFile), /original/);
    assert.equal((await runCli(workspace, 'update --yes')).code, 0);
    assert.match(workspace.read(mcpFile), /revised/);
  });
});

describe('contextshare sync', () => {
  it('exits 1 for an edit that it leaves, until --force', async () => {
    const workspace = await diverged({ 1: 'mine' });
    const { code, stderr } = await runCli(workspace, 'sync');
    assert.equal(code, 1);
    assert.match(stderr, /review\.prompt\.md differs.*sync --force/);
    assert.equal((await runCli(workspace, 'sync --force')).code, 0);
    assert.equal(workspace.read(promptFile), lines());
  });
});

describe('contextshare check', () => {
  const inCheckout = (folder) => ({ env: { ...process.env, GITHUB_WORKSPACE: folder } });

  it('exits 0 when clean, and 1 for what is outdated only when asked', async () => {
    const workspace = await diverged({}, { 9: 'theirs' });
    assert.deepEqual(await runCli(workspace, 'check'), {
      code: 0,
      stdout: '1 resource matches the lock.\n',
      stderr: '',
    });
    const { code, data } = await runJson(workspace, 'check --outdated');
    assert.deepEqual([code, Object.keys(data), codesOf(data)], [1, ['problems'], ['outdated']]);
  });

  it('fails without a lock only with --strict', async () => {
    const workspace = await diverged({});
    workspace.write({ [lockFile]: null });
    assert.equal((await runCli(workspace, 'check')).code, 0);
    assert.equal((await runCli(workspace, 'check --strict')).code, 1);
  });

  it("prints GitHub's annotations, escaped, with paths from the root of the checkout", async () => {
    const workspace = await activated({
      catalog: {
        '50%, a.prompt.md': 'A\n',
        'a.mcp.json': JSON.stringify({ servers: { 'a\n::notice::b': { command: 'a' } } }),
      },
    });
    workspace.write({ '.github/prompts': null });
    workspace.edit(mcpFile, '"a"', '"b"');
    const { code, stdout } = await runCli(
      workspace,
      'check --format github',
      inCheckout(workspace.base),
    );
    assert.equal(code, 1);
    const [first, second, ...rest] = stdout.split('\n');
    assert.match(
      first,
      /^::error file=work\/\.github\/prompts\/50%25%2C a\.prompt\.md,title=ContextShare missing::\S+\/50%25, a\.prompt\.md is missing/,
    );
    assert.match(
      second,
      /^::error file=work\/\.vscode\/mcp\.json,line=3,title=ContextShare modified::The server/,
    );
    assert.deepEqual(rest, ['']);
  });

  it('prints SARIF in which every result has a place', async () => {
    const workspace = await activated({ catalog: { 'a b.prompt.md': 'A\n' } });
    workspace.write({ '.github/prompts': null, '../team': null });
    const elsewhere = inCheckout(workspace.environment.storageFolder);
    const { code, stdout } = await runCli(workspace, 'check --outdated --format sarif', elsewhere);
    const { version, runs } = JSON.parse(stdout);
    assert.deepEqual([code, version], [1, '2.1.0']);
    assert.deepEqual(
      runs[0].results.map(({ level, locations }) => [
        level,
        locations[0].physicalLocation.artifactLocation.uri,
      ]),
      [
        ['error', '.github/prompts/a%20b.prompt.md'],
        ['error', lockFile],
      ],
    );
    assert.deepEqual(
      runs[0].tool.driver.rules.map((rule) => rule.id),
      runs[0].results.map(({ ruleId }) => ruleId),
    );
  });

  it("annotates the lock's conflict markers, and says how to recover", async () => {
    const workspace = await diverged({});
    workspace.edit(lockFile, '\n', '\n<<<<<<< HEAD\n=======\n>>>>>>> other\n');
    const { code, stdout } = await runCli(
      workspace,
      'check --format github',
      inCheckout(workspace.folder),
    );
    assert.equal(code, 1);
    assert.match(stdout, /^::error file=contextshare\.lock\.json,line=2,.*"contextshare sync"/);
    assert.match((await runCli(workspace, 'sync')).stdout, /Merged both sides of the lock\./);
    assert.deepEqual(await workspace.check(), { checked: 1, problems: [] });
  });
});

describe('contextshare send', () => {
  it('shows the diff, and changes a catalog only with --yes', async () => {
    const workspace = await diverged({ 1: 'mine' });
    const before = shared(workspace);
    const { code, stdout, stderr } = await runCli(workspace, 'send review');
    assert.equal(code, 1);
    assert.match(stdout, /^-line 1\n\+mine$/m);
    assert.match(stderr, /pass --yes/);
    assert.deepEqual(shared(workspace), before);
  });

  it('says what it leaves out, and takes the choice of files from flags', async () => {
    const workspace = await activated({ catalog: everyKind });
    const added = ['.env', 'a.md', 'b.md', 'run.log'];
    workspace.write(
      Object.fromEntries(added.map((file) => [`.github/skills/deploy/${file}`, 'A\n'])),
    );
    const { stdout } = await runCli(workspace, 'send deploy --dry-run');
    assert.match(stdout, /^Left out: skills\/deploy\/\.env \(looks private\), .*--include/m);
    const { data } = await runJson(workspace, 'send deploy --yes --include run.log --exclude a.md');
    assert.deepEqual(data.leftOut, [
      { file: 'skills/deploy/.env', reason: 'private' },
      { file: 'skills/deploy/a.md', reason: 'excluded' },
    ]);
    const sent = Object.keys(readTree(workspace.path('../team/skills/deploy')));
    assert.deepEqual(
      added.filter((file) => sent.includes(file)),
      ['b.md', 'run.log'],
    );
  });

  it('offers --branch when the server refuses the name', async () => {
    const { workspace, origin } = await inUse(withGit({ [source]: lines() }));
    origin.hook('update', 'case $1 in */feature/*) ;; *) echo "Use feature/"; exit 1;; esac');
    workspace.write({ [promptFile]: lines({ 1: 'mine' }) });
    const options = { env: workspace.environment.network.variables };
    const refused = await runCli(workspace, 'send review --yes', options);
    assert.equal(refused.code, 1);
    assert.match(refused.stderr, /It said: "Use feature\/"[^]*--branch <name>/);
    const { data } = await runJson(workspace, 'send review --yes --branch feature/a', options);
    assert.deepEqual([data.branch, origin.branches()], ['feature/a', ['feature/a', 'main']]);
  });

  it('stops at a secret without printing it, unless --allow-unsafe is given', async () => {
    const token = ['gh', 'p_', 'q7Lm2Xv9', 'Rt4Kb8Zp'].join('');
    const workspace = await diverged({ 1: token });
    const stopped = await runJson(workspace, 'send review --yes --force');
    assert.deepEqual([stopped.code, codesOf(stopped.data)], [1, ['secret-found', 'override']]);
    assert.ok(!(stopped.stdout + stopped.stderr).includes(token));
    const inCatalog = () => fs.readFileSync(workspace.path(`../team/${source}`), 'utf8');
    assert.equal(inCatalog(), lines());
    await runCli(workspace, 'send review --yes --allow-unsafe');
    assert.equal(inCatalog(), lines({ 1: token }));
  });
});
