import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { npm, projectRoot, run } from '../../scripts/run';
import { readTree, tempFolder } from '../support/folders';
import { copySources, filesIn } from './checkout';

describe('the command line, installed outside the checkout', function () {
  // Installing from git fetches every development dependency, in order to build.
  this.timeout(600_000);

  it('runs from the tarball of npm pack', () => {
    const folder = tempFolder();
    const printed = npm(['pack', '--json', '--pack-destination', folder], { cwd: projectRoot });
    const [{ filename }] = Object.values(JSON.parse(printed));
    checkInstallation(path.join(folder, filename));
  });

  it('runs from a git+file:// URL', () => {
    const repository = tempFolder();
    copySources(repository);
    // The developer's own git settings could ask for a signature or run hooks.
    const config = '[user]\nname = Test\nemail = test@example.com\n';
    const env = {
      PATH: process.env.PATH,
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_CONFIG_GLOBAL: path.join(tempFolder({ config }), 'config'),
    };
    for (const args of [['init'], ['add', '.'], ['commit', '--message', 'Working tree']]) {
      run('git', args, { cwd: repository, env });
    }
    checkInstallation(`git+${pathToFileURL(repository)}`);
  });
});

function checkInstallation(source) {
  const project = tempFolder({ 'package.json': '{ "private": true }' });
  npm(['install', '--prefer-offline', '--no-audit', '--no-fund', source], { cwd: project });

  const modules = path.join(project, 'node_modules');
  assert.deepEqual(
    Object.keys(readTree(path.join(modules, 'contextshare'))).sort(),
    [
      'dist/cli.js',
      'dist/cli.notices.txt',
      'dist/core.js',
      'dist/mcpServer.js',
      'LICENSE',
      'package.json',
      'README.md',
      ...filesIn('resources/starter'),
      ...filesIn('resources/template'),
    ].sort(),
  );

  const notices = fs.readFileSync(path.join(modules, 'contextshare/dist/cli.notices.txt'), 'utf8');
  assert.match(notices, /^commander \S+ \(MIT\)$/m);
  assert.match(notices, /^@modelcontextprotocol\/sdk /m);
  assert.doesNotMatch(notices, /^vscode-languageclient /m);

  const command = process.platform === 'win32' ? 'contextshare.cmd' : 'contextshare';
  const printed = run(path.join(modules, '.bin', command), ['list', '--json'], {
    cwd: tempFolder(),
    env: { ...process.env, CONTEXTSHARE_HOME: tempFolder() },
  });
  const ping = { jsonrpc: '2.0', id: 1, method: 'ping' };
  const answer = run(path.join(modules, '.bin', command), ['mcp'], {
    cwd: tempFolder(),
    input: `${JSON.stringify(ping)}\n`,
  });
  assert.deepEqual(JSON.parse(answer), { jsonrpc: '2.0', id: 1, result: {} });

  const { catalogs, resources, problems } = JSON.parse(printed);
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
}
