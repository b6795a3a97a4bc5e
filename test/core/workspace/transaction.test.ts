import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fileError, FileService } from '../../../src/base/disk/fileService';
import { writeTree } from '../../support/folders';
import { everyKind, mcpFile, promptFile, revised } from '../../support/samples';
import {
  activated,
  all,
  assertExecutable,
  assertRefused,
  codesOf,
  lockFile,
  Workspace,
} from '../../support/workspace';

const changing = [
  'writeFile',
  'rename',
  'deleteFile',
  'createDirectory',
  'deleteDirectoryIfEmpty',
  'deleteTree',
];

/** Permissions stop neither root nor Windows, so `fault` names the error for each change, if any. */
function useDisk(workspace, fault = () => undefined) {
  const files = new FileService();
  for (const method of changing) {
    files[method] = (...args) => {
      const file = method === 'rename' ? args[1] : args[0];
      const code = fault(method, file);
      if (code) throw fileError('write', file, Object.assign(new Error(code), { code }));
      FileService.prototype[method].apply(files, args);
    };
  }
  workspace.environment.files = files;
  workspace.restart();
}

describe('When a write fails', () => {
  const catalog = { 'a.prompt.md': 'a', 'b.prompt.md': 'b', 'c.prompt.md': 'c' };

  for (const failing of ['writeFile', 'rename']) {
    it(`the second of three (${failing}): the workspace is unchanged, and the file is named`, async () => {
      const workspace = new Workspace({ catalog });
      let count = 0;
      useDisk(
        workspace,
        (method, file) =>
          method === failing && file.startsWith(workspace.folder) && ++count === 2 && 'ENOSPC',
      );
      const { message, file } = await assertRefused(
        workspace,
        () => workspace.activate(all),
        'file-access',
      );
      assert.match(
        message,
        /b\.prompt\.md: the disk is full\. Free some space.* Nothing was changed\.$/,
      );
      assert.equal(path.basename(file), 'b.prompt.md');
      await assertRefused(workspace, () => workspace.undo(), 'nothing-to-undo');
    });
  }

  /** One plan that creates, replaces and deletes files, and makes and removes folders. */
  const beforeUpdate = async () => {
    const skill = { 's/SKILL.md': 'one', 's/old/run.sh': { content: 'true', mode: 0o755 } };
    const workspace = await activated({ catalog: skill, files: { '.github/skills/': '' } });
    workspace.writeCatalog({ 's/SKILL.md': 'two', 's/old': null, 's/new/a.md': 'a' });
    return workspace;
  };

  for (const action of ['activate', 'undo']) {
    for (const lasting of [false, true]) {
      const what = lasting
        ? 'every change from any point on, and the next start'
        : 'any one change';
      it(`${action} is all or nothing after ${what}`, async () => {
        const workspace = await beforeUpdate();
        const old = workspace.tree();
        await workspace.activate('s');
        const updated = workspace.tree();
        const [forth, back] = [() => workspace.activate('s'), () => workspace.undo()];
        const [act, revert, before, after] =
          action === 'undo' ? [back, forth, updated, old] : [forth, back, old, updated];
        if (action === 'activate') await back();

        let refusals = 0;
        for (let point = 1, count = Infinity; count >= point - 1; point++) {
          count = 0;
          useDisk(workspace, () => (++count === point || (lasting && count > point)) && 'EIO');
          const failure = await act().then(
            () => undefined,
            (error) => error,
          );
          assert.ok(!failure || failure.problem, failure?.stack);
          useDisk(workspace);
          if (lasting) await workspace.scan();
          assert.deepEqual(workspace.tree(), failure ? before : after, `change ${point}`);
          if (failure) refusals++;
          else await revert();
        }
        assert.ok(refusals > 10, `${refusals} refusals`);
        if (action === 'undo') await back();
        assertExecutable(workspace.path('.github/skills/s/old/run.sh'));
      });
    }
  }

  it('for a moment, as under a virus scanner, it is tried again', async () => {
    const workspace = new Workspace({ catalog });
    const codes = ['EBUSY', 'EPERM'];
    useDisk(workspace, (_method, file) => file.endsWith('b.prompt.md') && codes.shift());
    await workspace.activate(all);
    assert.deepEqual([codes, Object.values(workspace.content())], [[], ['a', 'b', 'c']]);
  });

  it('in per-user storage, the workspace is not touched', async () => {
    const workspace = new Workspace({ catalog });
    writeTree(workspace.base, { storage: 'a file' });
    assert.equal(await workspace.state('a'), 'inactive');
    await assertRefused(workspace, () => workspace.activate(all), 'file-access');
  });

  describe('and the rollback fails too', () => {
    const earlier = { '.github/agents/z.agent.md': 'z' };
    const interrupted = async () => {
      const workspace = new Workspace({ catalog: { ...catalog, 'z.agent.md': 'z' } });
      await workspace.activate('z');
      let broken = false;
      useDisk(workspace, (_method, file) => (broken ||= file.endsWith('c.prompt.md')) && 'EIO');
      await assert.rejects(workspace.activate(all), /tried again at the next start/);
      useDisk(workspace);
      return workspace;
    };

    it('the next start finishes it, and keeps a file edited meanwhile', async () => {
      const workspace = await interrupted();
      workspace.write({ '.github/prompts/a.prompt.md': 'mine' });
      assert.deepEqual(codesOf(await workspace.scan()), ['recovered', 'edited-since']);
      assert.deepEqual(workspace.content(), { ...earlier, '.github/prompts/a.prompt.md': 'mine' });
      assert.deepEqual(codesOf(await workspace.scan()), []);
    });

    it('the next action says that it finished it, also when that action fails', async () => {
      const workspace = await interrupted();
      await assert.rejects(workspace.activate('typo'), /No resource is named .* was rolled back/);
      assert.deepEqual(workspace.content(), earlier);
    });

    it('undo takes back the interrupted action, and not the one before it as well', async () => {
      const workspace = await interrupted();
      await assert.rejects(workspace.undo(), /was rolled back.* Nothing else was undone/);
      assert.deepEqual(workspace.content(), earlier);
    });

    it('an untrusted workspace only gets a warning', async () => {
      const workspace = await interrupted();
      const tree = workspace.tree();
      workspace.environment.mayChange = () => false;
      assert.deepEqual(
        [codesOf(await workspace.scan()), workspace.tree()],
        [['recovery-pending'], tree],
      );
    });
  });
});

describe('While the user reads the plan', () => {
  const meanwhile = (change) => ({
    confirm: async () => {
      await change();
      return true;
    },
  });

  it('an edit of a file in it stops the plan', async () => {
    const workspace = await activated({ catalog: everyKind });
    const edit = meanwhile(() => workspace.write({ [promptFile]: 'mine' }));
    await assert.rejects(
      workspace.deactivate(all, edit),
      /review\.prompt\.md changed after the preview/,
    );
    assert.deepEqual(
      [await workspace.state('review'), await workspace.state('planner')],
      ['modified', 'active'],
    );
  });

  it('a server that the user adds is kept, and ours joins it', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await workspace.activate(
      'search',
      meanwhile(() => workspace.write({ [mcpFile]: '{"servers":{"mine":{}}}' })),
    );
    assert.deepEqual(Object.keys(workspace.json(mcpFile).servers), ['mine', 'search']);
  });

  it('a command that changes in the catalog is not installed unseen', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const revise = () => workspace.writeCatalog(revised('mcp/search.mcp.json'));
    await workspace.activate('search', meanwhile(revise));
    assert.match(workspace.read(mcpFile), /original/);
  });

  it('nor is it when another action has the plan made anew', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const both = meanwhile(async () => {
      workspace.writeCatalog(revised('mcp/search.mcp.json'));
      await workspace.activate('review');
    });
    await assert.rejects(workspace.activate('search', both), /changed after the preview/);
    assert.deepEqual(Object.keys(workspace.content()), [promptFile]);
  });

  it('an unrelated action is no obstacle, and both can be undone', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await workspace.activate(
      'planner',
      meanwhile(() => workspace.activate('review')),
    );
    assert.equal(Object.keys(workspace.json(lockFile).resources).length, 2);
    await workspace.undo();
    await workspace.undo();
    assert.deepEqual(workspace.tree(), {});
  });

  it('an undo elsewhere does not make this one take back a second action', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await workspace.activate('review');
    await workspace.activate('planner');
    await assert.rejects(
      workspace.undo(meanwhile(() => workspace.undo())),
      /changed after the preview/,
    );
    assert.equal(await workspace.state('review'), 'active');
  });
});

describe('While a plan is being written', () => {
  it('a file that the user saves is kept, and the rest is rolled back', async () => {
    const workspace = await activated({ catalog: everyKind });
    const tree = workspace.tree();
    useDisk(workspace, (_method, file) => {
      if (file.endsWith('planner.agent.md')) workspace.write({ [promptFile]: 'mine' });
    });
    await assert.rejects(
      workspace.deactivate(['planner', 'review']),
      /changed while it was being written/,
    );
    assert.deepEqual(workspace.tree(), { ...tree, [promptFile]: 'mine' });
  });

  it("another window does not take its temporary files for a user's", async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.write({ '.github/skills/deploy/.contextshare-0a1b2c3d-7.tmp': 'half' });
    assert.equal(await workspace.state('deploy'), 'active');
  });
});

describe('An open, unsaved editor', () => {
  for (const file of [promptFile, mcpFile, lockFile]) {
    it(`on ${file} stops deactivation and undo`, async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.environment.unsavedFiles = () => [workspace.path(file)];
      for (const action of [() => workspace.deactivate(all), () => workspace.undo()]) {
        assert.equal((await assertRefused(workspace, action, 'unsaved-changes')).file, file);
      }
    });
  }

  it('on any other file does not', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.environment.unsavedFiles = () => [workspace.path(mcpFile)];
    assert.equal((await workspace.deactivate('review')).applied, true);
  });

  it('is noticed when the typing starts during the confirmation', async () => {
    const workspace = await activated({ catalog: everyKind });
    const confirm = () => (workspace.environment.unsavedFiles = () => [workspace.path(mcpFile)]);
    await assertRefused(
      workspace,
      () => workspace.deactivate('search', { confirm }),
      'unsaved-changes',
    );
  });

  it('is noticed for a file not yet on disk, in a workspace opened through a link', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    writeTree(workspace.base, { alias: { link: workspace.folder } });
    workspace.environment.unsavedFiles = () => [path.join(workspace.base, 'alias', promptFile)];
    await assertRefused(workspace, () => workspace.activate('review'), 'unsaved-changes');
  });
});

describe('An untrusted workspace', () => {
  it('can be browsed and compared, but not changed', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.write({ [promptFile]: 'mine' });
    workspace.environment.mayChange = () => false;
    const [snapshot, resource] = [await workspace.scan(), await workspace.resource('review')];
    assert.equal(String(workspace.service.getDifferences(snapshot, resource)[0].workspace), 'mine');
    for (const verb of ['activate', 'deactivate', 'undo']) {
      await assertRefused(workspace, () => workspace[verb](all), 'untrusted-workspace');
    }
  });
});

describe('A scan, and a plan that is declined', () => {
  it('write nothing, not even into per-user storage', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await workspace.scan();
    assert.equal((await workspace.activate(all, { confirm: () => false })).applied, false);
    assert.deepEqual(
      [workspace.tree(), fs.readdirSync(workspace.base).sort()],
      [{}, ['team', 'work']],
    );
  });
});
