import assert from 'node:assert/strict';
import path from 'node:path';
import { agent, firstWorkspace } from '../core/legacy/firstWorkspace';
import { settingsFile, settingsOf } from '../core/setup/onDisk';
import { readTree, writeTree } from '../support/folders';
import { runCli, runJson } from '../support/processes';
import { everyKind, mcpFile, mcpJson, promptFile } from '../support/samples';
import { codesOf, lockFile, Workspace } from '../support/workspace';

const token = `ghp_${'a1'.repeat(18)}`;
const changeKeys = [
  'applied',
  'changes',
  'resources',
  'offered',
  'missingParameters',
  'staying',
  'cost',
  'support',
  'executables',
];

/** Catalogs come from the settings, and the home folder is the test's own. */
const atHome = ({ base }, more) => ({ bare: true, home: base, ...more });
const run = (workspace, words, more) => runJson(workspace, words, atHome(workspace, more));
const verdict = ({ code, data }) => [code, ...codesOf(data)];

function configured(settings = {}, files = {}) {
  return new Workspace({
    catalog: everyKind,
    files: { ...settingsOf({ catalogDirectory: '../team', ...settings }), ...files },
  });
}

describe('contextshare catalog, config and init', () => {
  it('add, list and remove a catalog, from a folder below the workspace too', async () => {
    const workspace = new Workspace({ catalog: everyKind, files: { '.git/': '', 'src/': '' } });
    await workspace.activate('review');
    const cwd = workspace.path('src');
    const added = await run(workspace, 'catalog add ../../team --name Ours', { cwd });
    assert.deepEqual(Object.keys(added.data), [...changeKeys, 'problems']);
    assert.deepEqual(added.data.changes, [{ action: 'create', file: settingsFile }]);
    assert.deepEqual((await run(workspace, 'catalog list')).data, {
      catalogs: [{ name: 'team', label: 'Ours', source: '../team', status: 'ok' }],
      problems: [],
    });
    const removed = await run(workspace, 'catalog remove ../../team', { cwd });
    assert.deepEqual(verdict(removed), [0, 'catalog-in-use']);
  });

  it('give advice on an empty catalog, and lint the starter catalog', async () => {
    const workspace = new Workspace({ files: settingsOf({ catalogDirectory: { '../team': '' } }) });
    assert.deepEqual(verdict(await run(workspace, 'catalog list')), [0, 'catalog-empty']);
    // Each step of a workflow names the next, which it does not need.
    const linted = verdict(await run(workspace, 'lint builtin:starter'));
    assert.deepEqual([...new Set(linted)], [0, 'requires-undeclared']);
  });

  it('show and change settings, each in its own type', async () => {
    const workspace = configured();
    const before = workspace.tree();
    assert.equal((await run(workspace, 'config autoRefresh false --dry-run')).data.applied, false);
    assert.deepEqual(workspace.tree(), before);
    await run(workspace, 'config copilotCatalog.autoRefresh false');
    await run(workspace, 'config contextBudget 500');
    const { settings } = (await run(workspace, 'config')).data;
    assert.deepEqual([settings.autoRefresh, settings.contextBudget], [false, 500]);
  });

  it('refuse wrong input with the promised keys, and write nothing', async () => {
    const workspace = configured();
    const before = workspace.tree();
    const cases = [
      ['config absent', 2, 'usage'],
      ['config contextBudget many', 2, 'usage'],
      ['config catalogDirectory ../team', 2, 'usage'],
      ['catalog add ../team --catalog ../team', 2, 'usage'],
      ['catalog add ../absent', 1, 'catalog-not-found'],
      ['catalog remove absent', 2, 'unknown-catalog'],
    ];
    const results = await Promise.all(cases.map(([words]) => run(workspace, words)));
    assert.deepEqual(
      results.map(verdict),
      cases.map(([, ...expected]) => expected),
    );
    for (const { data } of results) assert.ok(changeKeys.every((key) => key in data));
    assert.deepEqual(workspace.tree(), before);
  });

  it('leave an unparsable settings.json as it is', async () => {
    const workspace = configured({}, { [settingsFile]: '{ "a": }' });
    assert.deepEqual(verdict(await run(workspace, 'catalog add ../team')), [2, 'invalid-settings']);
    assert.equal(workspace.read(settingsFile), '{ "a": }');
  });

  it('create a catalog, and say how to use one that is not listed', async () => {
    const workspace = new Workspace({ catalogs: {} });
    assert.deepEqual(verdict(await run(workspace, 'init')), [0]);
    assert.deepEqual(verdict(await run(workspace, 'hat apply Planning')), [0]);
    assert.ok(agent in workspace.tree());
    const { problems } = (await run(workspace, 'init kit')).data;
    assert.match(problems[0].message, /contextshare catalog add "kit"$/);
  });
});

describe('settings on the command line', () => {
  it('order the list by defaultGrouping', async () => {
    const catalogs = {
      one: { 'prompts/b.prompt.md': 'b\n', 'agents/d.agent.md': 'd\n' },
      two: { 'prompts/a.prompt.md': 'a\n', 'agents/c.agent.md': 'c\n' },
    };
    const orders = { category: 'cdab', state: 'bacd', repository: 'acbd', flat: 'abcd' };
    const listed = Object.keys(orders).map(async (defaultGrouping) => {
      const catalogDirectory = { '../two': '', '../one': '' };
      const files = settingsOf({ catalogDirectory, defaultGrouping });
      const workspace = new Workspace({ catalogs, files });
      await workspace.activate('b');
      return (await run(workspace, 'list')).data.resources.map(({ name }) => name).join('');
    });
    assert.deepEqual(await Promise.all(listed), Object.values(orders));
  });

  it('let --force discard an edit that showModificationWarnings would keep', async () => {
    const workspace = configured({ showModificationWarnings: false }, { [promptFile]: 'first\n' });
    assert.deepEqual(verdict(await run(workspace, 'activate review')), [
      0,
      'edit-kept',
      'newer-engine',
    ]);
    workspace.write({ [promptFile]: 'second\n' });
    await run(workspace, 'deactivate review --force');
    assert.deepEqual(readTree(workspace.path('.github/prompts')), {
      'user.review.prompt.md': 'first\n',
    });
  });

  it('need --yes for a target outside the workspace', async () => {
    const workspace = configured({ targetWorkspace: '../other' });
    assert.deepEqual(verdict(await run(workspace, 'status')), [2, 'target-not-found']);
    writeTree(workspace.base, { 'other/': '' });
    const other = () => Object.keys(readTree(path.join(workspace.base, 'other'))).sort();
    assert.deepEqual(verdict(await run(workspace, 'activate review')), [1, 'consent-required']);
    assert.deepEqual(other(), []);
    await run(workspace, 'activate review --yes');
    assert.deepEqual(other(), [promptFile, lockFile]);
  });

  it('warn of what is invalid or not read, until it is fixed', async () => {
    const workspace = configured({ runtimeDirectory: 'ai', autoRefresh: 'yes' });
    const warnings = ['invalid-setting', 'runtime-not-read'];
    assert.deepEqual(verdict(await run(workspace, 'status')), [0, ...warnings]);
    assert.deepEqual(verdict(await run(workspace, 'register-runtime')), [0, 'invalid-setting']);
    assert.deepEqual(verdict(await run(workspace, 'config autoRefresh true')), [0]);
    const moved = await run(workspace, 'config runtimeDirectory elsewhere');
    assert.deepEqual(verdict(moved), [0, 'runtime-not-read']);
  });
});

describe('contextshare disable, enable and migrate', () => {
  it('switch a personal file, which status shows with its origin', async () => {
    const workspace = configured({}, { [promptFile]: 'mine\n' });
    assert.deepEqual((await run(workspace, 'disable review')).data.changes, [
      { action: 'create', file: `${promptFile}.disabled` },
      { action: 'delete', file: promptFile },
    ]);
    const [{ id, origin, state }] = (await run(workspace, 'status')).data.resources;
    assert.deepEqual([id, origin, state], [`user:${promptFile}`, 'user', 'disabled']);
    await workspace.activate('review');
    assert.deepEqual(verdict(await run(workspace, 'enable review')), [1, 'destination-taken']);
  });

  it('migrate without --yes, since nothing new can run', async () => {
    const workspace = firstWorkspace(settingsOf({ 'source.rootCatalogPath': '../team' }));
    const before = workspace.tree();
    const preview = await run(workspace, 'migrate --dry-run');
    assert.deepEqual(workspace.tree(), before);
    const done = await run(workspace, 'migrate');
    assert.deepEqual(verdict(done), [0, 'taken-over']);
    assert.deepEqual(done.data, { ...preview.data, applied: true });
    await run(workspace, 'undo');
    assert.deepEqual(workspace.tree(), before);
  });
});

describe('contextshare hat import', () => {
  it("finds the first ContextShare's user hats in the editor's storage", async () => {
    const workspace = configured();
    assert.deepEqual(verdict(await run(workspace, 'hat import')), [1, 'hats-not-found']);
    const hats = [{ name: 'Old', resources: ['prompts\\prompts\\review.prompt.md'] }];
    const storage = '.config/Code/User/globalStorage/contextshare.contextshare';
    writeTree(workspace.base, { [`${storage}/hats.json`]: JSON.stringify(hats) });
    await run(workspace, 'hat import');
    const [{ source, resources }] = (await run(workspace, 'hat list')).data.hats;
    assert.deepEqual([source, resources], ['user', ['team:prompts/review.prompt.md']]);
  });
});

describe('contextshare diagnostics', () => {
  async function reportOf(workspace) {
    const { code, stdout, stderr } = await runCli(workspace, 'diagnostics', atHome(workspace));
    assert.deepEqual([code, stderr], [0, '']);
    for (const secret of [token, 'hunter2', path.basename(workspace.base)]) {
      assert.ok(!stdout.includes(secret), stdout);
    }
    return stdout;
  }

  it('describes the workspace without secrets or the home path', async () => {
    const workspace = configured({}, { [mcpFile]: mcpJson({ db: { command: token } }) });
    await workspace.activate('review');
    const catalogDirectory = {
      [path.join(workspace.base, 'team')]: '',
      [`git+nothing://me:hunter2@example.invalid/kit?token=${token}`]: '',
    };
    workspace.write({ [promptFile]: token, ...settingsOf({ catalogDirectory, autoRefresh: 1 }) });
    const report = await reportOf(workspace);
    assert.match(report, /team \(ok\) at ~[\\/]team: /);
    assert.match(report, /modified team:prompts\/review\.prompt\.md/);
    assert.match(report, /Personal: 1 MCP server/);
    assert.match(report, /warning invalid-setting: /);
  });

  for (const [code, files] of Object.entries({
    'invalid-lock': { [lockFile]: `{ "token": "${token}" }` },
    'invalid-json': { [mcpFile]: `{ "servers": ${token} }` },
    'invalid-settings': { [settingsFile]: `{ "token": ${token} }` },
    'target-not-found': settingsOf({ targetWorkspace: '~/absent' }),
  })) {
    it(`still reports, with ${code}`, async () => {
      assert.match(await reportOf(configured({}, files)), new RegExp(`(error|warning) ${code}: `));
    });
  }

  it('has the report under one key in JSON', async () => {
    const { data } = await run(configured(), 'diagnostics');
    assert.deepEqual(Object.keys(data), ['report', 'problems']);
    assert.match(data.report, /^# ContextShare diagnostics\n/);
  });
});
