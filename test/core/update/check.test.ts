import assert from 'node:assert/strict';
import fs from 'node:fs';
import { readTree } from '../../support/folders';
import {
  everyKind,
  kindRows,
  mcpFile,
  promptFile,
  revised,
  tasksFile,
} from '../../support/samples';
import { inUse, lines, teammateOf, withFolder, withGit, withWeb } from '../../support/team';
import { activated, assertRefused, codesOf, lockFile, Workspace } from '../../support/workspace';
import { interceptWrites } from '../../support/writeSteps';

const source = 'prompts/review.prompt.md';

describe('Check', () => {
  it('contacts nothing and writes nothing, on a machine that has never seen the catalog', async () => {
    const { workspace, server } = await inUse(withWeb(everyKind));
    const other = teammateOf(workspace);
    fs.cpSync(workspace.folder, other.folder, { recursive: true });
    server.requests.length = 0;
    assert.deepEqual(await other.check(), { checked: 7, problems: [] });
    assert.deepEqual(server.requests, []);
    assert.deepEqual(other.tree(), workspace.tree());
    assert.equal(fs.existsSync(other.environment.storageFolder), false);
  });

  it('waits for an action of its own process, and never reports one as interrupted', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.writeCatalog(revised(source));
    const checks = [];
    // A check begins after each write of the update.
    const restore = interceptWrites(fs, () => queueMicrotask(() => checks.push(workspace.check())));
    await workspace.update().finally(restore);
    assert.ok(checks.length > 5, `${checks.length} steps`);
    assert.deepEqual((await Promise.all(checks)).flatMap(codesOf), []);
  });

  it('names each file and entry that is missing or differs', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.edit(promptFile, 'original', 'mine');
    workspace.edit(mcpFile, 'original', 'mine');
    workspace.editJson(tasksFile, (value) => delete value.inputs);
    workspace.write({
      '.github/skills/deploy/scripts/run.sh': null,
      '.github/skills/deploy/extra.md': '',
    });
    const before = readTree(workspace.base);
    const { problems } = await workspace.check();
    const serverLine =
      workspace
        .read(mcpFile)
        .split('\n')
        .findIndex((line) => line.includes('"search"')) + 1;
    assert.deepEqual(
      problems.map(({ code, file, line }) => [code, file, line]),
      [
        ['modified', mcpFile, serverLine],
        ['modified', promptFile, undefined],
        ['missing', '.github/skills/deploy/scripts/run.sh', undefined],
        ['modified', '.github/skills/deploy/extra.md', undefined],
        ['missing', tasksFile, undefined],
      ],
    );
    assert.match(problems[0].message, /server "search"/);
    assert.match(problems[4].message, /input "goal"/);
    assert.deepEqual(readTree(workspace.base), before);
  });

  it('passes a checkout with CRLF, and personal files beside ours', async () => {
    const workspace = await activated({ catalog: everyKind });
    for (const [file, text] of Object.entries(workspace.tree()))
      workspace.write({ [file]: text.replaceAll('\n', '\r\n') });
    workspace.write({ '.github/prompts/mine.prompt.md': 'Mine\n' });
    assert.deepEqual(await workspace.check(), { checked: 7, problems: [] });
  });

  it('reports a shared file that cannot be parsed, and goes on', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.write({ [mcpFile]: '{ "servers": ', [promptFile]: null });
    assert.deepEqual(codesOf(await workspace.check()), ['invalid-json', 'missing']);
  });

  it('warns where there is no lock', async () => {
    const { problems } = await new Workspace().check();
    assert.deepEqual(
      problems.map(({ code, severity }) => [code, severity]),
      [['no-lock', 'warning']],
    );
  });

  describe('for what is outdated', () => {
    const sources = {
      folder: [withFolder, ({ workspace }) => workspace.write({ '../team': null })],
      'git catalog': [withGit, ({ origin }) => fs.renameSync(origin.bare, `${origin.bare}.moved`)],
      'web catalog': [withWeb, ({ server }) => server.close()],
    };
    for (const [type, [setup, cutOff]] of Object.entries(sources)) {
      it(`asks a ${type} however fresh the cache, and is never clean when it cannot`, async () => {
        const scene = await inUse(
          setup({ [source]: lines(), 'a.prompt.md': 'A\n', 'b.prompt.md': 'B\n' }),
        );
        const { workspace, publish } = scene;
        await publish({ [source]: 'Newer\n', 'a.prompt.md': null });
        assert.deepEqual(codesOf(await workspace.check()), []);
        assert.deepEqual(codesOf(await workspace.check({ outdated: true })).sort(), [
          'orphaned',
          'outdated',
        ]);
        await workspace.update();
        await workspace.deactivate('a');
        assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);

        await cutOff(scene);
        const { problems } = await workspace.check({ outdated: true });
        assert.deepEqual(
          problems.map(({ severity }) => severity),
          ['error'],
        );
        assert.equal((await workspace.update()).incomplete, true);
      });
    }

    it('is not clean with remote access off', async () => {
      const { workspace } = await inUse(withWeb(everyKind));
      workspace.settings.remoteAccess = false;
      assert.deepEqual(codesOf(await workspace.check({ outdated: true })), ['remote-access-off']);
    });
  });
});

describe('A kept edit', () => {
  for (const { kind, name, installed } of kindRows) {
    it(`of the kind ${kind} stays modified and passes, until it is edited again`, async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.edit(installed, 'original', 'mine');
      const before = workspace.content();
      await workspace.keep(name);
      assert.deepEqual(workspace.content(), before);
      assert.equal(await workspace.state(name), 'modified');
      assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
      workspace.edit(installed, 'mine', 'more');
      assert.deepEqual(codesOf(await workspace.check()), ['modified']);
    });
  }

  it('also results from a merged update', async () => {
    const workspace = await activated({ catalog: { [source]: lines() } });
    workspace.edit(promptFile, 'line 1', 'mine');
    workspace.writeCatalog({ [source]: lines({ 9: 'theirs' }) });
    await workspace.update();
    assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
    workspace.edit(promptFile, 'mine', 'more');
    assert.deepEqual(codesOf(await workspace.check()), ['modified']);
  });

  it('does not hide a change in the catalog, and survives the activation of another resource', async () => {
    const workspace = await activated({ catalog: everyKind });
    await workspace.deactivate('planner');
    workspace.edit(promptFile, 'original', 'mine');
    workspace.writeCatalog(revised(source));
    await workspace.keep('review');
    await workspace.activate('planner');
    assert.deepEqual(codesOf(await workspace.check({ outdated: true })), ['outdated']);
  });

  it('is dropped from the lock once the edit is reverted', async () => {
    const workspace = await activated({ catalog: everyKind });
    const lock = workspace.read(lockFile);
    workspace.edit(promptFile, 'original', 'mine');
    await workspace.keep('review');
    workspace.edit(promptFile, 'mine', 'original');
    assert.deepEqual(codesOf(await workspace.keep('review')), ['not-edited']);
    assert.equal(workspace.read(lockFile), lock);
  });

  it('cannot be a deleted or a personal resource', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.write({ [promptFile]: null, '.github/prompts/mine.prompt.md': 'Mine\n' });
    await assertRefused(workspace, () => workspace.keep('review'), 'not-present');
    await assertRefused(workspace, () => workspace.keep('mine'), 'not-active');
  });
});
