import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { hashContent } from '../../../src/base/text/contentHash';
import { readTree, writeTree } from '../../support/folders';
import {
  everyKind,
  hookJson,
  mcpFile,
  mcpJson,
  promptFile,
  tasksFile,
} from '../../support/samples';
import {
  activated,
  all,
  assertRefused,
  codesOf,
  lockFile,
  Workspace,
} from '../../support/workspace';

/** Beside the workspace lies `outside`, which nothing may read, write or delete. */
function start() {
  const workspace = new Workspace({ catalog: everyKind, files: { 'src/': '', '.git/hooks/': '' } });
  writeTree(workspace.base, { 'outside/file': '{ "private": 1 }' });
  return workspace;
}
const linkTo = (workspace, target) => ({ link: path.join(workspace.base, target) });

describe('A link that leads outside', () => {
  it('in the catalog is named, and nothing behind it reaches the workspace', async () => {
    const workspace = start();
    workspace.writeCatalog({
      'prompts/leak.prompt.md': linkTo(workspace, 'outside/file'),
      'skills/deploy/leak': linkTo(workspace, 'outside'),
      'hooks/audit/leak.sh': linkTo(workspace, 'outside/file'),
    });
    const { applied, problems } = await workspace.activate(all);
    const named = problems
      .filter(({ code }) => code === 'link-outside')
      .map(({ file }) => path.basename(file));
    assert.deepEqual([applied, named.sort()], [true, ['leak', 'leak.prompt.md', 'leak.sh']]);
    assert.doesNotMatch(JSON.stringify(workspace.tree()), /private|leak/);
  });

  const links = [
    ['.github', 'outside', 'link-outside'],
    ['.github', 'work/.git', 'link-outside'],
    ['.github/prompts', 'outside', 'link-outside'],
    ['.github/prompts', 'work/src', 'link-outside'],
    ['.github/hooks', 'work/.git/hooks', 'link-outside'],
    ['.github/skills/deploy', 'outside', 'link-outside'],
    ['.github/skills/deploy/scripts', 'work/src', 'destination-blocked'],
    [promptFile, 'outside/file', 'destination-blocked'],
    [promptFile, 'outside/absent', 'destination-blocked'],
    ['.vscode', 'outside', 'link-outside'],
    [mcpFile, 'outside/file', 'link-outside'],
    [tasksFile, 'outside/absent', 'link-outside'],
    [lockFile, 'outside/file', 'invalid-lock'],
  ];
  for (const [link, target, code] of links) {
    it(`at ${link}, to ${target}, is named, and nothing is written`, async () => {
      const workspace = start();
      workspace.write({ [link]: linkTo(workspace, target) });
      const refusal = await assertRefused(
        workspace,
        () => workspace.activate(all, { edits: 'discard' }),
        code,
      );
      assert.equal(refusal.file, link);
    });
  }

  const moveOutside = (workspace) => {
    fs.renameSync(workspace.path('.github/prompts'), path.join(workspace.base, 'moved'));
    workspace.write({ '.github/prompts': linkTo(workspace, 'moved') });
  };

  it('put there after activation stops deactivation and undo', async () => {
    const workspace = await activated({ catalog: everyKind });
    moveOutside(workspace);
    assert.equal(await workspace.state('review'), 'unknown');
    await assertRefused(workspace, () => workspace.deactivate(all), 'link-outside');
    await assertRefused(workspace, () => workspace.undo(), 'link-outside');
  });

  it('put there while the user reads the plan stops it', async () => {
    const workspace = await activated({ catalog: everyKind });
    const confirm = () => !moveOutside(workspace);
    await assert.rejects(
      workspace.deactivate('review', { confirm }),
      /is a link that leads outside/,
    );
    assert.deepEqual(fs.readdirSync(path.join(workspace.base, 'moved')), ['review.prompt.md']);
  });
});

describe("A link between the assistants' own places", () => {
  const links = [
    [
      '.github/skills',
      '.claude/skills',
      { '.claude/skills/': '' },
      '.claude/skills/deploy/SKILL.md',
    ],
    ['.github', '.agents', { '.agents/': '' }, '.agents/prompts/review.prompt.md'],
    [mcpFile, '.cursor/mcp.json', { '.cursor/mcp.json': '{}' }, '.cursor/mcp.json'],
  ];
  for (const [link, target, files, written] of links) {
    it(`from ${link} to ${target} is followed, and stays a link`, async () => {
      const workspace = new Workspace({ catalog: everyKind, files });
      workspace.write({ [link]: linkTo(workspace, `work/${target}`) });
      const before = workspace.tree();
      await workspace.activate(all);
      assert.match(workspace.read(written), /original/);
      assert.deepEqual(new Set(Object.values(await workspace.states())), new Set(['active']));
      await workspace.deactivate(all);
      assert.deepEqual(workspace.tree(), before);
    });
  }

  it('to the workspace itself gives the same history as its real path', async () => {
    const workspace = await activated({ catalog: everyKind });
    writeTree(workspace.base, { alias: linkTo(workspace, 'work') });
    workspace.folder = path.join(workspace.base, 'alias');
    await workspace.undo();
    assert.deepEqual(workspace.tree(), {});
  });
});

describe('Something else in the way', () => {
  for (const [what, files, file] of [
    ['a file where a folder is needed', { '.github': 'x' }, '.github'],
    ['a folder where a file is needed', { [`${promptFile}/mine`]: 'x' }, promptFile],
  ]) {
    it(`${what} is named, and never replaced`, async () => {
      const workspace = new Workspace({ catalog: everyKind, files });
      const activate = () => workspace.activate('review', { edits: 'discard' });
      assert.equal((await assertRefused(workspace, activate, 'destination-blocked')).file, file);
    });
  }
});

describe('A lock', () => {
  const id = 'team:prompts/review.prompt.md';
  const hash = hashContent(Buffer.from('precious'));
  const tampered = async (change) => {
    const workspace = await activated({ catalog: everyKind });
    const files = ['../x', '.git/hooks/x', '.git/hooks/x.json', 'src/x', '.github/workflows/x.yml'];
    workspace.write(Object.fromEntries(files.map((file) => [file, 'precious'])));
    workspace.editJson(lockFile, (lock) => change(lock.resources[id], workspace, lock));
    return workspace;
  };
  const owning = (file, more) => (record) =>
    Object.assign(record, { files: { [file]: { hash } }, ...more });

  // prettier-ignore
  const cases = {
    '../x': owning('../x'),
    '.git/hooks/x': owning('.git/hooks/x'),
    'src/x': owning('src/x'),
    '.github/workflows/x.yml': owning('.github/workflows/x.yml'),
    'a way up from a skill': owning('.github/skills/a/../../../../x'),
    'a way up with backslashes': owning('.github/skills/a/..\\..\\..\\..\\x'),
    'an absolute path': (record, { base }) => owning(path.join(base, 'x'))(record),
    '.git as its runtime directory': owning('.git/hooks/x.json', { runtimeDirectory: '.git' }),
    'an entry in ../x': (record) => (record.entries = [{ file: '../x', section: 'servers', name: 'a', hash }]),
  };
  for (const [what, change] of Object.entries(cases)) {
    it(`naming ${what} has the problem named, and nothing is written or deleted`, async () => {
      const workspace = await tampered(change);
      const resource = await workspace.resource('review');
      assert.deepEqual([resource.state, codesOf(resource)], ['unknown', ['path-outside']]);
      for (const verb of ['activate', 'deactivate']) {
        await assertRefused(
          workspace,
          () => workspace[verb]('review', { edits: 'discard' }),
          'path-outside',
        );
      }
    });
  }

  it('with .. in a name cannot redirect a write', async () => {
    const workspace = await tampered((record) => (record.name = '../../../x'));
    await assertRefused(workspace, () => workspace.activate(id), 'path-outside');
  });

  it('cannot have other folders removed as created by us', async () => {
    const workspace = await tampered((_record, _workspace, lock) =>
      lock.createdFolders.push('../empty', 'empty'),
    );
    workspace.write({ '../empty/': '', 'empty/': '' });
    await workspace.deactivate(all);
    const tree = readTree(workspace.base);
    assert.deepEqual([tree['empty/'], tree['work/empty/']], ['', '']);
  });
});

describe("The catalog is the workspace's own .github", () => {
  const files = {
    '.github/agents/planner.md': 'Planner',
    '.github/chatmodes/old.chatmode.md': 'Mode',
    [promptFile]: '\ufeffReview',
    '.github/prompts/deep/nested.prompt.md': 'Nested',
    '.github/instructions/style.instructions.md': '---\napplyTo: [a, b]\n---\n',
    '.github/skills/deploy/SKILL.md': 'Deploy',
    '.github/skills/deploy/run.sh': 'true',
    '.github/hooks/audit/hooks.json': hookJson({ command: '.github/hooks/audit/log.sh' }),
    '.github/hooks/audit/log.sh': 'true',
    '.github/hooks/flat.json': hookJson({ command: 'true' }),
    '.github/tasks/steps.task.json': '{ "steps": [] }',
    '.github/mcp/search.mcp.json': mcpJson({ search: { command: 'x' } }),
  };
  const assertIntact = (workspace) => {
    const tree = workspace.tree();
    assert.deepEqual({ ...tree, ...files }, tree);
  };

  for (const source of ['.github', '.']) {
    const start = (catalogs = {}) => {
      const workspace = new Workspace({ catalogs, files });
      workspace.settings.catalogDirectory[source] = 'own';
      return workspace;
    };

    it(`as "${source}": no action deletes or damages a source, and copies are no sources`, async () => {
      const workspace = start();
      const ids = Object.keys(await workspace.states());
      for (const edits of ['discard', 'keep']) {
        assert.ok((await workspace.activate(all, { edits, reset: true })).applied);
        assertIntact(workspace);
        assert.deepEqual(
          await workspace.states(),
          Object.fromEntries(ids.map((id) => [id, 'active'])),
        );
        await workspace.deactivate(all, { edits });
        assert.deepEqual(workspace.tree(), files);
        for (const id of ids) {
          await workspace.activate(id, { edits });
          await workspace.deactivate(id, { edits });
          assert.deepEqual(workspace.tree(), files, id);
        }
      }
    });

    it(`as "${source}": deactivating a source by name says why it stays`, async () => {
      const workspace = start();
      const refusal = await assertRefused(
        workspace,
        () => workspace.deactivate('review'),
        'catalog-source',
      );
      assert.equal(refusal.file, promptFile);
    });

    it(`as "${source}": resources of the same name in another catalog get other names`, async () => {
      const workspace = start({ team: everyKind });
      assert.ok((await workspace.activate(all, { edits: 'discard' })).applied);
      assertIntact(workspace);
      assert.match(workspace.read('.github/prompts/review-team.prompt.md'), /original/);
      assert.deepEqual(new Set(Object.values(await workspace.states())), new Set(['active']));
      await workspace.deactivate(all);
      assert.deepEqual(workspace.tree(), files);
    });

    it(`as "${source}": a source that cannot be read is not overwritten`, async () => {
      const workspace = start({ team: everyKind });
      workspace.write({ [promptFile]: '\0\0\0' });
      const activate = () =>
        workspace.activate('team:prompts/review.prompt.md', { edits: 'discard' });
      await assertRefused(workspace, activate, 'catalog-source');
    });
  }

  it("a project's own mcp.json is in place, and another catalog's server can join it", async () => {
    const own = { [mcpFile]: mcpJson({ mine: { command: 'x' } }) };
    const workspace = new Workspace({ catalog: everyKind, files: own });
    workspace.settings.catalogDirectory['.'] = 'own';
    await workspace.activate(all);
    assert.deepEqual(Object.keys(workspace.json(mcpFile).servers), ['mine', 'search']);
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), own);
  });
});
