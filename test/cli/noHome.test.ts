import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { settingsOf } from '../core/setup/onDisk';
import { readTree, tempFolder, writeTree } from '../support/folders';
import { createGitCatalog, gitEnvironment } from '../support/gitServer';
import { activated, codesOf } from '../support/workspace';

const cli = process.env.CONTEXTSHARE_TEST_CLI ?? path.join(__dirname, '../../dist/cli.js');
const catalog = { 'prompts/one.prompt.md': 'One\n', 'prompts/two.prompt.md': 'Two\n' };
const locating = /^(HOME|USERPROFILE|LOCALAPPDATA|XDG_\w+|CONTEXTSHARE_HOME)$/i;

/** No test can count on a user without an entry in passwd, and permissions do not stop root. */
const oddMachine = `
  const [fs, os] = [require('node:fs'), require('node:os')];
  os.homedir = () => {
    if (process.env.HOME === undefined) throw new Error('uv_os_homedir returned ENOENT');
    return process.env.HOME;
  };
  const { accessSync } = fs;
  fs.accessSync = (file, mode) => {
    if (file.includes('read-only')) throw new Error('EROFS');
    accessSync(file, mode);
  };`;

describe('a machine without a usable home folder', () => {
  let workspace, outside, inherited;
  beforeEach(async () => {
    workspace = await activated({
      catalog,
      files: settingsOf({ catalogDirectory: { '../team': '' } }),
    });
    outside = tempFolder({ 'preload.cjs': oddMachine, 'tmp/': '', 'home/': '', 'read-only/': '' });
    inherited = Object.entries(await gitEnvironment()).filter(([name]) => !locating.test(name));
  });
  const at = (name) => path.join(outside, name);
  function start(script, words, variables, input) {
    const temporary = { TMPDIR: at('tmp'), TEMP: at('tmp') };
    const env = { ...Object.fromEntries(inherited), ...temporary, ...variables };
    const args = ['--require', at('preload.cjs'), script, ...words];
    return spawnSync(process.execPath, args, {
      cwd: workspace.folder,
      env,
      input,
      encoding: 'utf8',
    });
  }
  function run(words, variables) {
    const { status, stdout } = start(cli, ['--json', ...words.split(' ')], variables);
    return [status, ...codesOf(JSON.parse(stdout))];
  }

  for (const [title, variables] of Object.entries({
    unset: () => ({}),
    empty: () => ({ HOME: '' }),
    relative: () => ({ HOME: 'me', XDG_DATA_HOME: 'data', LOCALAPPDATA: 'data' }),
    missing: () => ({ HOME: at('absent') }),
    'read-only': () => ({ HOME: at('read-only') }),
    'unset, and CONTEXTSHARE_HOME starts there': () => ({ CONTEXTSHARE_HOME: '~/mine' }),
  })) {
    it(`checks, says so, and changes nothing when HOME is ${title}`, () => {
      const before = [workspace.tree(), readTree(outside)];
      assert.deepEqual(run('check', variables()), [0, 'no-user-storage']);
      assert.deepEqual(run('deactivate one', variables()), [1, 'no-user-storage']);
      assert.deepEqual([workspace.tree(), readTree(outside)], before);
    });
  }

  it('previews, and reads a remote catalog through a cache that is deleted at exit', () => {
    assert.deepEqual(run('deactivate one --dry-run', {}), [0, 'no-user-storage']);
    const { source } = createGitCatalog(catalog, { name: 'kit' });
    assert.deepEqual(run(`list --catalog ${source}`, {}), [0, 'no-user-storage']);
    assert.deepEqual(fs.readdirSync(at('tmp')), []);
  });

  it('needs no home beside CONTEXTSHARE_HOME, except for a source that starts with ~', () => {
    const variables = { CONTEXTSHARE_HOME: at('storage') };
    assert.deepEqual(run('deactivate one', variables), [0]);
    assert.deepEqual(run('catalog add ~', variables), [1, 'no-home-folder']);
    assert.deepEqual(run('list --catalog ~/kit', variables), [1, 'no-home-folder']);
  });

  it('follows a relative CONTEXTSHARE_HOME, as the cache of a CI job needs', () => {
    assert.deepEqual(run('deactivate one', { CONTEXTSHARE_HOME: '../cache' }), [0]);
    assert.deepEqual(run('undo', { CONTEXTSHARE_HOME: workspace.path('../cache') }), [0]);
  });

  it('ignores a relative XDG_DATA_HOME', () => {
    const variables = { HOME: at('home'), XDG_DATA_HOME: 'data', LOCALAPPDATA: 'data' };
    assert.deepEqual(run('deactivate one', variables), [0]);
    assert.ok(!fs.existsSync(workspace.path('data')));
    assert.ok(Object.keys(readTree(at('home'))).some((file) => file.includes('contextshare/')));
  });

  it('obeys the policy in a storage that is read-only', () => {
    writeTree(at('read-only'), { 'policy.json': '{ "forbiddenKinds": ["prompt"] }' });
    const verdict = run('check', { CONTEXTSHARE_HOME: at('read-only') });
    assert.deepEqual(verdict, [1, 'no-user-storage', 'kind-forbidden', 'kind-forbidden']);
  });

  it('starts the MCP server, which says so too', () => {
    const clientInfo = { name: 'test', version: '1' };
    const input = [
      {
        method: 'initialize',
        params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo },
      },
      { method: 'tools/call', params: { name: 'catalog_search', arguments: {} } },
    ].map((each, id) => `${JSON.stringify({ jsonrpc: '2.0', id, ...each })}\n`);
    const { status, stdout, stderr } = start(cli, ['mcp'], {}, input.join(''));
    assert.deepEqual([status, stderr], [0, '']);
    assert.match(stdout, /There is no home folder/);
    assert.match(stdout, /one\.prompt\.md/);
  });

  it('starts the language server', () => {
    const params = { processId: null, rootUri: null, capabilities: {}, initializationOptions: {} };
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'initialize', params });
    const script = path.join(path.dirname(cli), 'languageServer.js');
    const { stderr } = start(
      script,
      ['--stdio'],
      {},
      `Content-Length: ${body.length}\r\n\r\n${body}`,
    );
    assert.equal(stderr, '');
  });
});
