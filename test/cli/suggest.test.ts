import assert from 'node:assert/strict';
import { runCli, runJson } from '../support/processes';
import { markdown } from '../support/samples';
import { Workspace } from '../support/workspace';

describe('contextshare suggest', () => {
  const catalog = {
    'rust.instructions.md': markdown("description: Conventions\napplyTo: '**/*.rs'"),
    'python.instructions.md': markdown("description: Conventions\napplyTo: '**/*.py'"),
  };
  const files = { 'Cargo.toml': '[package]\nname = "shop"\n', 'src/main.rs': '' };

  it('prints what fits with its reasons, and writes nothing', async () => {
    const workspace = new Workspace({ catalog, files });
    const before = workspace.tree();
    const { code, stdout, stderr } = await runCli(workspace, 'suggest');
    assert.match(
      stdout,
      /^ID +KIND +ALWAYS +ON DEMAND +BECAUSE\nteam:rust\.instructions\.md +instruction +~\d+ +~\d+ +Cargo\.toml, 1 \.rs file\n$/,
    );
    assert.deepEqual([code, stderr, workspace.tree()], [0, '', before]);
  });

  it('prints each resource as list does, with because', async () => {
    const workspace = new Workspace({ catalog, files });
    const [listed] = (await runJson(workspace, 'list rust')).data.resources;
    assert.deepEqual((await runJson(workspace, 'suggest')).data, {
      resources: [{ ...listed, because: ['Cargo.toml', '1 .rs file'] }],
      problems: [],
    });
  });

  it('says when nothing fits, and fails only if a catalog cannot be read', async () => {
    const workspace = new Workspace({ catalog });
    const { code, stdout } = await runCli(workspace, 'suggest');
    assert.deepEqual([code, stdout], [0, 'Nothing to suggest for this project.\n']);
    const failed = await runJson(workspace, 'suggest --catalog ../gone');
    assert.deepEqual(
      [failed.code, failed.data.resources, failed.data.problems[0].code],
      [1, [], 'catalog-not-found'],
    );
  });
});
