import assert from 'node:assert/strict';
import { json, mcpFile, mcpJson } from '../../support/samples';
import { teammateOf } from '../../support/team';
import { activated, all, codesOf, lockFile } from '../../support/workspace';
import { switchTo } from './scene';

const [source, rootFile] = ['x.mcp.json', '.mcp.json'];
const id = `team:${source}`;
const plain = { command: 'npx', args: ['one'], env: {} };

/** Moves the server as VS Code's migration does. */
async function migrated(server = plain, change = {}) {
  const workspace = await activated({ catalog: { [source]: mcpJson({ x: server }) } });
  const spelled = JSON.stringify(server).replaceAll(
    '${workspaceFolder}',
    JSON.stringify(workspace.folder).slice(1, -1),
  );
  const filled = Object.entries(JSON.parse(spelled)).filter(
    ([, value]) => Object.keys(value).length > 0,
  );
  const x = {
    type: server.url ? 'http' : 'stdio',
    ...Object.fromEntries(filled),
    tools: ['*'],
    ...change,
  };
  workspace.editJson(mcpFile, ({ servers }) => delete servers.x);
  workspace.write({ [rootFile]: json({ mcpServers: { x } }) });
  return workspace;
}

const serversIn = (workspace, file) =>
  workspace.tree()[file] === undefined ? {} : (Object.values(workspace.json(file))[0] ?? {});

describe('A server that VS Code has moved to .mcp.json', () => {
  for (const server of [
    { command: 'npx', args: [], env: {} },
    { command: 'node', args: ['${workspaceFolder}/x.js'] },
    { url: 'https://example.invalid/mcp' },
  ]) {
    it(`is still ours, and is not added again: ${JSON.stringify(server)}`, async () => {
      const workspace = await migrated(server);
      const moved = workspace.read(rootFile);
      assert.deepEqual(await workspace.states(), { [id]: 'active' });
      assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
      await workspace.sync();
      await workspace.activate('x');
      assert.deepEqual([workspace.read(rootFile), serversIn(workspace, mcpFile)], [moved, {}]);
      await workspace.deactivate(all);
      assert.deepEqual(
        [Object.keys(workspace.tree()), serversIn(workspace, rootFile)],
        [[rootFile], {}],
      );
    });
  }

  it('is updated where it is, and a teammate gets it there', async () => {
    const workspace = await migrated();
    workspace.writeCatalog({ [source]: mcpJson({ x: { ...plain, args: ['two'] } }) });
    assert.equal(await workspace.state('x'), 'outdated');
    await workspace.update();
    const teammate = teammateOf(workspace);
    await teammate.sync();
    for (const each of [workspace, teammate]) {
      assert.deepEqual([serversIn(each, rootFile).x.args, serversIn(each, mcpFile)], [['two'], {}]);
      assert.equal(await each.state('x'), 'active');
    }
  });

  it('keeps the type that Copilot CLI and Claude Code need, through an update', async () => {
    const workspace = await migrated({ url: 'https://example.invalid/one' });
    workspace.writeCatalog({ [source]: mcpJson({ x: { url: 'https://example.invalid/two' } }) });
    await workspace.update();
    const { type, url } = serversIn(workspace, rootFile).x;
    assert.deepEqual([type, url], ['http', 'https://example.invalid/two']);
    assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
  });

  it('goes back when its new version needs what only the old file fills in', async () => {
    const workspace = await migrated();
    const next = { ...plain, env: { A: '${env:A}' } };
    workspace.writeCatalog({ [source]: mcpJson({ x: next }) });
    await workspace.update();
    assert.deepEqual(
      [serversIn(workspace, rootFile), serversIn(workspace, mcpFile)],
      [{}, { x: next }],
    );
  });

  it('is there once when Copilot CLI is added', async () => {
    const workspace = await migrated();
    await switchTo(workspace, ['copilot', 'copilot-cli']);
    assert.deepEqual(
      [Object.keys(serversIn(workspace, rootFile)), serversIn(workspace, mcpFile)],
      [['x'], {}],
    );
    assert.equal(await workspace.state('x'), 'active');
  });

  it('is modified when edited there, and only that edit is sent', async () => {
    const workspace = await migrated(
      { ...plain, cwd: '${workspaceFolder}' },
      { args: ['one', '--mine'] },
    );
    assert.deepEqual(await workspace.states(), { [id]: 'modified' });
    await workspace.send('x');
    assert.deepEqual(workspace.json(`../team/${source}`).servers.x, {
      ...plain,
      cwd: '${workspaceFolder}',
      args: ['one', '--mine'],
    });
  });

  it("is not taken for a namesake of the user's", async () => {
    const workspace = await migrated(plain, { args: ['other'] });
    const mine = workspace.read(rootFile);
    assert.equal((await workspace.states())[id], 'missing');
    await workspace.sync();
    assert.doesNotMatch(workspace.read(lockFile), /movedFrom/);
    await workspace.deactivate(all);
    assert.equal(workspace.read(rootFile), mine);
  });
});
