import assert from 'node:assert/strict';
import { json, mcpJson } from '../../support/samples';
import { withFolder, withGit } from '../../support/team';
import { codesOf } from '../../support/workspace';

const inJson = (key) => (server) => json({ [key]: { db: server } });
const places = {
  copilot: ['.vscode/mcp.json', inJson('servers')],
  claude: ['.mcp.json', inJson('mcpServers')],
  'copilot-cli': ['.mcp.json', inJson('mcpServers')],
  cursor: ['.cursor/mcp.json', inJson('mcpServers')],
  gemini: ['.gemini/settings.json', inJson('mcpServers')],
  codex: ['.codex/config.toml', (lines) => `[mcp_servers.db]\n${lines}\n`],
};

/** To a folder, or through a branch that is then merged. */
const ways = { folder: withFolder, branch: withGit };
async function send({ workspace, origin }) {
  const { commit } = await workspace.send('db');
  if (!origin) return;
  origin.git('pull', '--ff-only', 'origin', commit);
  origin.git('push', 'origin', 'HEAD');
  await workspace.update();
}

describe('A personal server that was sent', () => {
  // prettier-ignore
  const servers = [
    ['copilot', 'folder', { type: 'local', command: 'original' }],
    ['claude', 'folder', { command: 'original' }],
    ['claude', 'branch', { command: 'original', alwaysAllow: ['read'] }],
    ['claude', 'folder', { type: 'stdio', command: 'original', args: [], env: {} }],
    ['copilot-cli', 'folder', { type: 'local', command: 'original', tools: ['*'] }],
    ['cursor', 'branch', { command: 'original' }],
    ['cursor', 'folder', { type: 'http', url: 'https://db.example/original' }],
    ['gemini', 'folder', { command: 'original', timeout: 5_000 }],
    ['gemini', 'folder', { httpUrl: 'https://original.example/sse' }],
    ['codex', 'folder', 'command = "original"\nstartup_timeout_sec = 20\nenv_vars = ["A"]'],
  ];
  for (const [assistant, way, server] of servers) {
    it(`is the resource's own entry: ${assistant}, to a ${way}, ${JSON.stringify(server)}`, async () => {
      const [file, textOf] = places[assistant];
      const files = { [file]: textOf(server) };
      const scene = await ways[way]({ 'README.md': 'Read\n' }, files);
      const { workspace } = scene;
      workspace.settings.assistants = [assistant];
      await send(scene);
      await workspace.activate('team:db');
      assert.deepEqual(workspace.content(), files);
      assert.equal((await workspace.states())['team:mcp/db.mcp.json'], 'active');
      assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
    });
  }

  it("follows the catalog's next version, and keeps the user's own keys", async () => {
    const [file, textOf] = places.claude;
    const scene = await withFolder(
      {},
      { [file]: textOf({ command: 'db@1', alwaysAllow: ['read'] }) },
    );
    const { workspace, publish } = scene;
    workspace.settings.assistants = ['claude'];
    await send(scene);
    await publish({ 'mcp/db.mcp.json': mcpJson({ db: { command: 'db@2' } }) });
    await workspace.update();
    assert.deepEqual(workspace.json(file).mcpServers, {
      db: { command: 'db@2', alwaysAllow: ['read'] },
    });
    assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
  });

  it("is said to stand twice where it is installed into the editor's other file", async () => {
    const [file, textOf] = places.copilot;
    const scene = await withFolder({}, { [file]: textOf({ command: 'db' }) });
    scene.workspace.settings.assistants = ['copilot', 'claude'];
    await send(scene);
    assert.deepEqual(codesOf(await scene.workspace.activate('team:db')), ['entry-duplicate']);
  });
});

describe('An edited server that was sent', () => {
  const url = 'https://db.example/mcp';
  // prettier-ignore
  const edits = [
    ['copilot', 'folder', '"original"', '"mine"', 'active'],
    ['claude', 'branch', '"original"', '"mine", "env": {}', 'active'],
    ['copilot-cli', 'folder', '"original"', '"mine"', 'active'],
    ['cursor', 'branch', /"stdio"[^]*"original"/, `"http", "url": "${url}"`, 'modified'],
    ['gemini', 'folder', '"command": "original"', `"httpUrl": "${url}"`, 'active'],
    ['codex', 'folder', '"original"', '"mine"\nstartup_timeout_sec = 20\nenv_vars = ["A"]', 'active'],
  ];
  for (const [assistant, way, from, to, state] of edits) {
    it(`stays as it is written, and is ${state}: ${assistant}, to a ${way}`, async () => {
      const scene = await ways[way]({
        'db.mcp.json': mcpJson({ db: { type: 'stdio', command: 'original' } }),
      });
      const { workspace } = scene;
      workspace.settings.assistants = [assistant];
      await workspace.activate('db');
      workspace.edit(places[assistant][0], from, to);
      const before = workspace.content();
      await send(scene);
      assert.deepEqual(workspace.content(), before);
      assert.equal(await workspace.state('db'), state);
      assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
    });
  }
});
