import assert from 'node:assert/strict';
import path from 'node:path';
import { version } from '../../../package.json';
import { git, runCli, runJson } from '../../support/processes';
import { everyKind, json, promptFile } from '../../support/samples';
import { activated, codesOf, lockFile, Workspace } from '../../support/workspace';

const bare = { bare: true };
const settingsFile = '.vscode/settings.json';
const catalogsOf = ({ data }) => data.catalogs.map(({ name, source }) => `${name}=${source}`);

describe('Help', () => {
  const pages = {
    '--help':
      /Find resources:\n {2}list\|search [^]*Use resources:\n {2}activate\|install [^]*Options:[^]*Examples:[^]*Exit codes/,
    'activate --help': /--all[^]*--dry-run[^]*--force[^]*--keep-mine[^]*--cwd[^]*--yes[^]*Examples/,
    'help undo': /--dry-run[^]*even with --force/,
    '--version': new RegExp(`^${version}\n$`),
  };
  for (const [words, text] of Object.entries(pages)) {
    it(`${words} goes to standard output, with exit code 0`, async () => {
      const { code, stdout, stderr } = await runCli(new Workspace(), words, bare);
      assert.match(stdout, text);
      assert.deepEqual([code, stderr], [0, '']);
    });
  }
});

describe('Without a verb', () => {
  it('a terminal learns where the workspace stands, and what to do first', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await workspace.activate(['review', 'planner', 'style']);
    workspace.write({ [promptFile]: null, '.github/agents/planner.agent.md': 'Edited' });
    const { code, stdout, stderr } = await runCli(workspace, [], { isTTY: true });
    assert.match(stdout, /^Catalogs +team \(7 resources\)$/m);
    assert.match(stdout, /^Resources +1 active, 1 modified, 1 missing$/m);
    assert.match(stdout, /Next:\n.* sync +restore 1 resource .*\n.* diff +see your edits of 1 /);
    assert.deepEqual([code, stderr], [0, '']);
  });

  it('a script gets that too, and still exit code 2', async () => {
    const { code, stdout, stderr } = await runCli(new Workspace(), [], bare);
    assert.match(stdout, /none active[^]*contextshare catalog add/);
    assert.match(stderr, /^error: Name a verb/);
    assert.equal(code, 2);
  });
});

describe('The other names of verbs', () => {
  it('search, install and uninstall work, and fail with the keys of their verbs', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    assert.equal((await runJson(workspace, 'search planner')).data.resources[0].name, 'planner');
    await runCli(workspace, 'install review');
    assert.equal(await workspace.state('review'), 'active');
    await runCli(workspace, 'uninstall review');
    assert.equal(await workspace.state('review'), 'inactive');
    const [{ data }, own] = [
      await runJson(workspace, 'install'),
      await runJson(workspace, 'activate'),
    ];
    assert.deepEqual([data.applied, data], [false, own.data]);
  });
});

describe('Wrong usage', () => {
  const mistakes = [
    ['activte review', /unknown command 'activte'[^]*Did you mean activate/],
    ['list --colour', /unknown option '--colour'/],
    ['list --kind tool', /Use one of agent, /],
    ['list --state on', /is invalid\. Use one of inactive, /],
    ['list --state activ', /Did you mean "active"\?/],
    ['list --kind skil', /Did you mean "skill"\?/],
    ['list --for cluade', /Did you mean "claude"\?/],
    ['list --from taem', /Did you mean "team"\?/],
    ['new skill a --to taem', /Did you mean "team"\?/],
    ['config taskMergStrategy', /Did you mean "taskMergeStrategy"\?/],
    ['completion zhs', /Did you mean "zsh"\?/],
    ['help activte', /Did you mean "activate"\?/],
    ['rm review', /Did you mean deactivate\?/],
    ['undo --dryrun', /Did you mean --dry-run\?\nhint: Run "contextshare undo --help"/],
    ['hat aply', /Did you mean apply\?\nhint: Run "contextshare hat --help"/],
    ['hat', /^Usage: contextshare hat <verb>[^]*\n {2}apply \[hat\] /],
    ['hat apply', /^error: missing required argument 'name'\n/],
    ['install', /^error: Name at least one resource, or pass --all\.\n/],
    ['undo 2', /too many arguments/],
    ['activate review --all', /not both/],
    ['activate review --kind prompt', /write prompt\/<name>/],
    ['activate review --force --keep-mine', /cannot be used with/],
    ['activate revie', /Did you mean team:prompts\/review\.prompt\.md/],
    ['list --assistant other', /"other" is not supported/],
    ['list --catalog name=', /--catalog needs a source/],
    ['list --cwd absent', /absent is not an existing folder/],
    [['activate', 'review', '--cwd', ''], /--cwd needs a folder/],
    [['deactivate', ''], /No resource is named ""/],
  ];
  for (const [words, message] of mistakes) {
    it(`${JSON.stringify(words)} exits 2, and says why on standard error`, async () => {
      const workspace = new Workspace({ catalog: everyKind });
      const { code, stdout, stderr } = await runCli(workspace, words);
      assert.match(stderr, message);
      assert.deepEqual([code, stdout, workspace.tree()], [2, '', {}]);
    });
  }

  for (const [words, keys] of [
    ['', {}],
    ['nonsense', {}],
    ['list --colour', { resources: [], catalogs: [], cost: null, total: 0, fullMatches: 0 }],
    ['diff --colour', { diffs: [] }],
  ]) {
    it(`"${words}" with --json prints one object and nothing else`, async () => {
      const { code, data, stderr } = await runJson(new Workspace(), words);
      assert.deepEqual(
        [code, stderr, { ...data, problems: codesOf(data) }],
        [2, '', { ...keys, problems: ['usage'] }],
      );
    });
  }
});

describe('A mistyped catalog', () => {
  for (const words of ['send review --to taem', 'catalog remove taem'])
    it(`in "${words}" exits 2, with the name that was meant`, async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.edit(promptFile, 'original', 'edited');
      const { code, stderr } = await runCli(workspace, words, bare);
      assert.match(stderr, /Did you mean "team"\?\nhint: .*"contextshare catalog list"/);
      assert.equal(code, 2);
    });
});

describe('The workspace', () => {
  it('is --cwd, where a relative --catalog starts too', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await runCli(workspace, 'activate review --cwd work --assistant copilot', {
      cwd: workspace.base,
    });
    assert.equal(await workspace.state('review'), 'active');
  });

  it('is the nearest folder with a lock in the git repository, and is named', async () => {
    const workspace = await activated({ catalog: everyKind, files: { 'src/deep/': '' } });
    git(workspace.folder, 'init');
    const options = { cwd: workspace.path('src/deep'), bare: true };
    const { stderr } = await runCli(
      workspace,
      'deactivate review --catalog ../../../team',
      options,
    );
    assert.equal(stderr, `Workspace: ${workspace.folder}\n`);
    assert.equal(await workspace.state('review'), 'inactive');
    assert.deepEqual(workspace.json(lockFile).catalogs, { team: { source: '../team' } });
  });

  for (const [when, repository, words] of [
    ['the lock lies above the git repository', 'src', 'status'],
    ['--cwd names it', '.', 'status --cwd .'],
  ]) {
    it(`is the current folder when ${when}`, async () => {
      const workspace = await activated({ catalog: everyKind, files: { 'src/': '' } });
      git(workspace.path(repository), 'init');
      const { data } = await runJson(workspace, words, { cwd: workspace.path('src'), bare: true });
      assert.deepEqual(data.resources, []);
    });
  }
});

describe('Settings', () => {
  const catalogs = { one: { 'a.prompt.md': 'a' }, two: { 'b.prompt.md': 'b' } };
  const settings = `\ufeff{ // mine
    "copilotCatalog.catalogDirectory": { "../one": "First", "../two": "" },
    "copilotCatalog.catalogFilter": "First",
    "copilotCatalog.runtimeDirectory": "ai",
  }`;
  const start = (text = settings) => new Workspace({ catalogs, files: { [settingsFile]: text } });

  it('come from .vscode/settings.json', async () => {
    const workspace = start();
    assert.match(
      (await runCli(workspace, 'list', bare)).stderr,
      /^copilotCatalog.catalogFilter hides 1 resource.\nwarning: VS Code does not look in ai\/.*\n$/,
    );
    await runCli(workspace, 'activate --all', bare);
    assert.deepEqual(workspace.content(), {
      [settingsFile]: settings,
      'ai/prompts/a.prompt.md': 'a',
    });
  });

  it('are overridden by --catalog, which can name a catalog and clears the filter', async () => {
    const workspace = start();
    const absolute = path.join(workspace.base, 'one');
    const result = await runCli(
      workspace,
      ['list', '--json', '--catalog', 'My=../two', '--catalog', absolute],
      bare,
    );
    const data = JSON.parse(result.stdout);
    assert.deepEqual(catalogsOf({ data }), ['My=../two', `one=${absolute}`]);
    assert.deepEqual(
      data.resources.map(({ id }) => id),
      ['one:a.prompt.md', 'My:b.prompt.md'],
    );
  });

  it('are not needed: the starter catalog, or else copilot_catalog, is used', async () => {
    const workspace = new Workspace();
    assert.deepEqual(catalogsOf(await runJson(workspace, 'list', bare)), [
      'starter=builtin:starter',
    ]);
    workspace.write({ 'copilot_catalog/prompts/review.md': 'x' });
    await runCli(workspace, 'activate review', bare);
    assert.equal(workspace.read(promptFile), 'x');
  });

  it('that cannot be parsed exit 2, with the file and the line', async () => {
    const workspace = start('{\n  "a": \n}');
    const { code, data } = await runJson(workspace, 'activate a');
    const [{ file, line }] = data.problems;
    assert.deepEqual(
      [code, codesOf(data), file, line],
      [2, ['invalid-settings'], workspace.path(settingsFile), 3],
    );
  });

  it('with a wrong value are named, also when the command then fails', async () => {
    const { data } = await runJson(
      start(json({ 'copilotCatalog.catalogDirectory': ['../one'] })),
      'activate a',
      bare,
    );
    assert.deepEqual(codesOf(data), ['invalid-setting', 'resource-not-found']);
  });
});
