import assert from 'node:assert/strict';
import { createGitCatalog } from '../../support/gitServer';
import { json, markdown } from '../../support/samples';
import { activated, all, codesOf, Workspace } from '../../support/workspace';
import { activatedFor } from '../assistants/scene';
import { refresh, workspaceOn } from '../remote/scene';

const agent = 'agents/a.md';
const catalog = { [agent]: markdown('name: a\ndescription: About', 'Body\n') };

describe('a resource that the lock names', () => {
  for (const stray of ['agents/SKILL.md', 'SKILL.md']) {
    it(`stays active when its catalog gains ${stray}, and is orphaned when it goes`, async () => {
      const workspace = await activated({ catalog });
      workspace.writeCatalog({ [stray]: 'Unrelated\n' });
      assert.equal(await workspace.state('a'), 'active');
      assert.deepEqual(codesOf(await workspace.scan()), ['resources-left-out']);
      workspace.writeCatalog({ [agent]: null });
      assert.equal(await workspace.state('a'), 'orphaned');
    });
  }

  it('does so in a git catalog too', async () => {
    const remote = createGitCatalog(catalog);
    const workspace = await workspaceOn(remote.source);
    await workspace.activate(all);
    remote.commit({ 'SKILL.md': 'Unrelated\n' });
    await refresh(workspace);
    assert.equal(await workspace.state('a'), 'active');
  });
});

describe("an edit to a server's switches", () => {
  it("is sent in the catalog's spelling", async () => {
    const server = (keys) => json({ mcpServers: { db: { command: 'node', ...keys } } });
    const workspace = await activatedFor(['codex'], {
      'mcp/db.json': server({ disabled: true, excludeTools: ['drop'] }),
    });
    workspace.edit('.codex/config.toml', 'enabled = false', 'enabled = true');
    workspace.edit('.codex/config.toml', 'drop', 'wipe');
    await workspace.send('db');
    const expected = JSON.parse(server({ disabled: false, excludeTools: ['wipe'] }));
    assert.deepEqual(workspace.json('../team/mcp/db.json'), expected);
  });
});

describe('JSON that lies among hooks and servers', () => {
  it('is counted as left out if it has no key of either, and is an error if it has one', async () => {
    const { catalogs, problems } = await new Workspace({
      catalog: {
        'hooks/page.json': '{ "content": "\\"hooks\\": 1" }',
        'mcp/timeouts.json': '{ "env": {} }',
        'hooks/bad.json': '{ "hook": {} }',
      },
    }).scan();
    assert.deepEqual(
      catalogs[0].leftOut.map(({ path, reason }) => [path, reason]),
      [
        ['hooks/page.json', 'other-data'],
        ['mcp/timeouts.json', 'other-data'],
      ],
    );
    assert.deepEqual(
      problems.map(({ code }) => code),
      ['invalid-hook'],
    );
  });
});
