import assert from 'node:assert/strict';
import { readTree } from '../../support/folders';
import {
  everyKind,
  kindRows,
  mcpFile,
  promptFile,
  revised,
  task,
  taskJson,
  tasksFile,
} from '../../support/samples';
import { inUse, teammateOf, withFolder, withGit, withWeb } from '../../support/team';
import { activated, assertExecutable, codesOf, lockFile } from '../../support/workspace';

const source = 'prompts/review.prompt.md';
const id = `team:${source}`;

describe('Sync', () => {
  it("brings a fresh clone to the lock's revisions after a git catalog has moved on", async () => {
    const { workspace, publish } = await inUse(withGit(everyKind));
    await publish(revised(source));
    await workspace.update();
    const revisions = Object.values(workspace.json(lockFile).resources).map(
      (each) => each.revision,
    );
    assert.equal(new Set(revisions).size, 2);
    await publish(
      Object.assign({}, ...kindRows.map((row) => revised(row.source)), {
        [source]: null,
        'skills/deploy/new.md': 'New\n',
      }),
    );

    const other = teammateOf(workspace);
    const outcome = await other.sync();
    assert.equal(outcome.incomplete, false);
    assert.ok(outcome.plan.approvals.includes('executables'));
    assert.deepEqual(other.tree(), workspace.tree());
    assertExecutable(other.path('.github/skills/deploy/scripts/run.sh'));
    assert.deepEqual((await other.sync()).plan.changes, []);
  });

  const losses = {
    'a folder has moved on': [withFolder, ({ publish }) => publish(revised(source))],
    'a web catalog has moved on': [withWeb, ({ publish }) => publish(revised(source))],
    'a force-push': [
      withGit,
      ({ origin }) => origin.forcePush({ ...everyKind, ...revised(source) }),
    ],
  };
  for (const [when, [setup, lose]] of Object.entries(losses)) {
    it(`restores what is still there and names what is gone, after ${when}`, async () => {
      const scene = await inUse(setup(everyKind));
      await lose(scene);
      const other = teammateOf(scene.workspace);
      const { problems, incomplete } = await other.sync();
      assert.equal(incomplete, true);
      assert.deepEqual(
        problems.map(({ code, file }) => [code, file]),
        [['content-unavailable', promptFile]],
      );
      assert.ok(problems[0].message.includes(id));
      const expected = scene.workspace.tree();
      delete expected[promptFile];
      assert.deepEqual(other.tree(), expected);
    });
  }

  it("restores a web catalog's earlier version from the cache", async () => {
    const { workspace, publish } = await inUse(withWeb(everyKind));
    await publish(revised(source));
    await workspace.services.catalogs.refresh(workspace.repository);
    workspace.write({ [promptFile]: null });
    await workspace.sync();
    assert.equal(workspace.read(promptFile), everyKind[source]);
  });

  it('restores from its baselines what this clone had, when the catalog has lost it', async () => {
    const workspace = await activated({ catalog: everyKind });
    const installed = workspace.tree();
    for (const row of kindRows) workspace.writeCatalog(revised(row.source));
    workspace.write({ '.github': null, '.vscode': null });
    const outcome = await workspace.sync();
    assert.deepEqual(codesOf(outcome), []);
    assert.ok(outcome.plan.approvals.includes('executables'));
    assert.deepEqual(workspace.tree(), installed);
  });

  it('reports an unreachable source once, and does not say that its content is gone', async () => {
    const { workspace, server } = await inUse(withWeb(everyKind));
    await server.close();
    const { problems, incomplete } = await teammateOf(workspace).sync();
    assert.equal(incomplete, true);
    assert.equal(problems.length, 1);
    assert.match(problems[0].message, /could not be restored.*127\.0\.0\.1/);
  });

  it('does not contact a source that only the lock names, until the user agrees', async () => {
    const { workspace, server } = await inUse(withWeb(everyKind));
    const other = teammateOf(workspace);
    other.settings = {};
    other.environment.network.agreesTo = async () => false;
    server.requests.length = 0;
    assert.deepEqual(codesOf(await other.sync()), ['source-not-agreed']);
    assert.deepEqual(server.requests, []);
  });

  it('leaves an edit and reports it, unless it is to replace it', async () => {
    const workspace = await activated({ catalog: everyKind });
    const clean = workspace.tree();
    workspace.edit(mcpFile, 'original', 'mine');
    workspace.write({
      '.github/skills/deploy/SKILL.md': 'Mine\n',
      '.github/skills/deploy/mine.md': 'Mine\n',
    });
    const edited = workspace.tree();
    workspace.write({ '.github/skills/deploy/scripts': null });
    assert.deepEqual(codesOf(await workspace.sync()), ['modified', 'modified', 'modified']);
    assert.deepEqual(workspace.tree(), edited);
    await workspace.sync({ replaces: true, edits: 'discard' });
    assert.deepEqual(workspace.tree(), clean);
  });

  it('sets an executable bit that is missing, which is no edit', async () => {
    const workspace = await activated({ catalog: everyKind });
    const script = '.github/skills/deploy/scripts/run.sh';
    workspace.write({ [script]: { content: workspace.read(script), mode: 0o644 } });
    assert.equal(await workspace.state('deploy'), 'active');
    await workspace.sync();
    assertExecutable(workspace.path(script));
  });

  it("follows a teammate's update where only the lock is shared", async () => {
    const workspace = await activated({ catalog: everyKind });
    const other = teammateOf(workspace);
    await other.sync();
    for (const row of kindRows) workspace.writeCatalog(revised(row.source));
    workspace.writeCatalog({ 'skills/deploy/scripts': null });
    await workspace.update();
    other.write({ [lockFile]: workspace.read(lockFile) });
    assert.deepEqual(codesOf(await other.sync()), []);
    assert.deepEqual(other.tree(), workspace.tree());
  });

  it('leaves a kept edit, even when it replaces others, and cannot supply one', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.edit(promptFile, 'original', 'mine');
    await workspace.keep('review');
    assert.deepEqual((await workspace.sync({ replaces: true })).plan.changes, []);

    const other = teammateOf(workspace);
    assert.deepEqual(codesOf(await other.sync()), ['kept-edit-missing']);
    assert.deepEqual(codesOf(await other.check()), ['kept-edit-missing']);
    assert.equal(other.tree()[promptFile], undefined);
  });

  it("warns when it puts the catalog's version in the place of a kept edit", async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.edit(promptFile, 'original', 'mine');
    await workspace.keep('review');
    workspace.edit(promptFile, 'mine', 'more of mine');
    assert.deepEqual(codesOf(await workspace.sync({ replaces: true, edits: 'discard' })), [
      'kept-edit-replaced',
    ]);
    assert.equal(workspace.read(promptFile), everyKind[source]);
  });

  it("gives a task the lock's name, whatever else stands in the file", async () => {
    const files = { [tasksFile]: taskJson([task('build', 'mine')]) };
    const workspace = await activated({ catalog: everyKind, files });
    const other = teammateOf(workspace);
    await other.sync();
    assert.deepEqual(
      other.json(tasksFile).tasks.map(({ label }) => label),
      ['build-team'],
    );
    assert.deepEqual(codesOf(await other.check()), []);
  });

  describe('with a hostile lock', () => {
    const naming = (file) => (record) => (record.files = { [file]: record.files[promptFile] });
    const attacks = {
      'a file above the workspace': naming('../victim.prompt.md'),
      'a file of git': naming('.git/hooks/pre-commit'),
      'a workflow': naming('.github/workflows/ci.yml'),
      'a name that climbs out': (record) => (record.name = '../../../victim'),
      'a runtime directory outside': (record) => (record.runtimeDirectory = '..'),
      'a runtime directory in git': (record) => (record.runtimeDirectory = '.git'),
      'an entry in another file': (record) =>
        (record.entries = [{ file: 'package.json', section: 'tasks', name: 'a', hash: 'a' }]),
    };
    for (const [what, attack] of Object.entries(attacks)) {
      it(`refuses ${what}`, async () => {
        const files = {
          '../victim.prompt.md': 'Mine\n',
          '.git/hooks/pre-commit': 'Mine\n',
          '.github/workflows/ci.yml': 'Mine\n',
          'package.json': '{}',
        };
        const workspace = await activated({ catalog: { [source]: 'Hostile\n' }, files });
        workspace.write({ [promptFile]: null });
        workspace.editJson(lockFile, ({ resources }) => attack(resources[id]));
        const outside = () =>
          Object.entries(readTree(workspace.base)).filter(([file]) => !file.startsWith('storage/'));
        const before = outside();
        const { problems } = await workspace.sync({ replaces: true, edits: 'discard' });
        assert.ok(
          problems.some(({ severity }) => severity === 'error'),
          JSON.stringify(problems),
        );
        assert.deepEqual(outside(), before);
      });
    }
  });
});
