import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { npm, run } from '../../scripts/run';
import { readTree, tempFolder } from '../support/folders';
import { copySources, filesIn } from './checkout';

const isWindows = process.platform === 'win32';

// npm packs its clone as `npm pack` would, so this also covers the tarball.
describe('the command line, installed with npm install --global git+file://…', () => {
  let prefix, installed, env;

  before(function () {
    // With an empty cache, npm fetches all that the build needs.
    this.timeout(600_000);
    prefix = tempFolder();
    installed = path.join(prefix, isWindows ? '' : 'lib', 'node_modules', 'contextshare');
    env = throwawayEnvironment();
    const repository = tempFolder();
    copySources(repository);
    for (const args of [['init'], ['add', '.'], ['commit', '--message', 'Working tree']]) {
      run('git', args, { cwd: repository, env });
    }
    const flags = ['--global', '--prefix', prefix, '--prefer-offline', '--no-audit', '--no-fund'];
    npm(['install', ...flags, `git+${pathToFileURL(repository)}`], { cwd: tempFolder(), env });
    fs.rmSync(repository, { recursive: true, maxRetries: 5 });
  });

  function contextshare(args, options = {}) {
    const command = path.join(prefix, isWindows ? 'contextshare.cmd' : 'bin/contextshare');
    return run(command, args, { cwd: tempFolder(), env, ...options });
  }

  it("holds what it needs and nothing else, and is no link to npm's temporary clone", () => {
    assert.equal(fs.realpathSync.native(installed), installed);
    assert.deepEqual(
      Object.keys(readTree(installed)).sort(),
      [
        'dist/cli.js',
        'dist/cli.notices.txt',
        'dist/core.js',
        'dist/mcpServer.js',
        'dist/xmlParser.js',
        'LICENSE',
        'package.json',
        'README.md',
        ...filesIn('resources/starter'),
        ...filesIn('resources/template'),
      ].sort(),
    );
  });

  it('has the notices of what it bundles, and of nothing else', () => {
    const notices = fs.readFileSync(path.join(installed, 'dist/cli.notices.txt'), 'utf8');
    assert.match(notices, /^commander \S+ \(MIT\)$/m);
    assert.match(notices, /^yaml /m);
    assert.match(notices, /^@modelcontextprotocol\/sdk /m);
    assert.match(notices, /^ajv /m);
    assert.doesNotMatch(notices, /^vscode-languageclient /m);
  });

  it('lists the starter catalog', () => {
    const { catalogs, resources, problems } = JSON.parse(contextshare(['list', '--json']));
    assert.deepEqual(
      catalogs.map(({ source, status }) => ({ source, status })),
      [{ source: 'builtin:starter', status: 'ok' }],
    );
    assert.deepEqual(problems, []);
    assert.deepEqual([...new Set(resources.map(({ kind }) => kind))].sort(), [
      'agent',
      'hook',
      'instruction',
      'mcp',
      'prompt',
      'skill',
      'task',
    ]);
  });

  it('activates a starter resource', () => {
    const cwd = tempFolder();
    contextshare(['activate', 'code-reviewer'], { cwd });
    assert.equal(
      readTree(cwd)['.github/agents/code-reviewer.agent.md'],
      readTree(installed)['resources/starter/agents/code-reviewer.agent.md'],
    );
    assert.ok(fs.existsSync(path.join(cwd, 'contextshare.lock.json')));
  });

  it('loads the XML parser for a JUnit report', () => {
    const cwd = tempFolder({
      'specs/001-cart/spec.md': '# Cart\n\n- **FR-001**: The cart has a total.\n',
      'tests/test_cart.py': '# @spec FR-001\ndef test_total():\n    pass\n',
      'junit.xml':
        '<testsuite><testcase classname="tests.test_cart" name="test_total"/></testsuite>',
    });
    const args = ['knowledge', 'coverage', '--results', 'junit.xml', '--json'];
    assert.match(contextshare(args, { cwd }), /"outcome": "passed"/);
  });

  it('answers as an MCP server', () => {
    const params = { name: 'catalog_search', arguments: { query: 'code-reviewer' } };
    const call = { jsonrpc: '2.0', id: 1, method: 'tools/call', params };
    const { result } = JSON.parse(contextshare(['mcp'], { input: `${JSON.stringify(call)}\n` }));
    const { resources } = JSON.parse(result.content.at(-1).text);
    assert.ok(resources.some(({ name }) => name === 'code-reviewer'));
  });
});

/** A home of its own. npm keeps the developer's cache and settings, which name the registry. */
function throwawayEnvironment() {
  const npmSettings = npm(['config', 'get', 'cache', 'userconfig', 'globalconfig'])
    .trim()
    .split(/\r?\n/)
    .map((line) => `npm_config_${line}`.split(/=(.*)/, 2));
  const home = tempFolder({ '.gitconfig': '[user]\nname = Test\nemail = test@example.com\n' });
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(GIT_|XDG_|npm_config_(cache|userconfig|globalconfig)$)/i.test(name),
  );
  return {
    ...Object.fromEntries([...inherited, ...npmSettings]),
    HOME: home,
    USERPROFILE: home,
    CONTEXTSHARE_HOME: path.join(home, 'storage'),
    GIT_CONFIG_NOSYSTEM: '1',
  };
}
