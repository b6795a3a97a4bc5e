import assert from 'node:assert/strict';
import {
  everyKind,
  hookJson,
  kindRows,
  mcpFile,
  promptFile,
  revised,
  tasksFile,
} from '../../support/samples';
import {
  activated,
  all,
  assertExecutable,
  assertRefused,
  codesOf,
  lockFile,
  Workspace,
} from '../../support/workspace';

const original = everyKind['prompts/review.prompt.md'];

/** The text of the user's kept version. */
function keptVersion(workspace, { kind, name, installed }) {
  if (kind === 'mcp') return JSON.stringify(workspace.json(mcpFile).servers[`user.${name}`]);
  if (kind !== 'task') return workspace.read(installed.replace(`/${name}`, `/user.${name}`));
  const { tasks } = workspace.json(tasksFile);
  return JSON.stringify(tasks.find(({ label }) => label === `user.${name}`));
}

for (const row of kindRows) {
  describe(`An edited ${row.kind}`, () => {
    for (const [verb, state] of [
      ['activate', 'active'],
      ['deactivate', 'inactive'],
    ]) {
      let workspace, unedited;
      const act = async (edits) => {
        workspace = new Workspace({ catalog: everyKind });
        await workspace.activate(row.name);
        unedited = workspace.tree();
        workspace.edit(row.installed, 'original', 'edited');
        return workspace[verb](row.name, { edits });
      };

      it(`${verb}, cancel: nothing changes`, async () => {
        const { applied, plan } = await act('cancel');
        assert.deepEqual(
          [applied, plan.edits.map(({ file, foreign }) => [file, foreign])],
          [false, [[row.installed, false]]],
        );
        const edited = unedited[row.installed].replace('original', 'edited');
        assert.deepEqual(workspace.tree(), { ...unedited, [row.installed]: edited });
      });

      it(`${verb}, discard: the edit goes, and undo brings it back`, async () => {
        await act('discard');
        assert.deepEqual(workspace.tree(), verb === 'activate' ? unedited : {});
        await workspace.undo();
        assert.match(workspace.read(row.installed), /edited/);
      });

      it(`${verb}, keep mine: it becomes user.${row.name}, and is never ours again`, async () => {
        assert.ok(codesOf(await act('keep')).includes('edit-kept'));
        assert.equal(await workspace.state(row.name), state);
        await workspace.deactivate(all);
        assert.match(keptVersion(workspace, row), /edited/);
        assert.doesNotMatch(JSON.stringify(workspace.tree()), /original|lockVersion/);
      });
    }
  });
}

describe('Keeping my version', () => {
  it('never overwrites an earlier kept one', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    for (const text of ['first', 'second', 'third']) {
      workspace.write({ [promptFile]: text });
      await workspace.activate('review', { edits: 'keep' });
    }
    assert.deepEqual(workspace.content(), {
      [promptFile]: original,
      '.github/prompts/user.review.prompt.md': 'first',
      '.github/prompts/user.0.review.prompt.md': 'second',
      '.github/prompts/user.1.review.prompt.md': 'third',
    });
  });

  it('keeps the comments of an entry, and the input that it uses', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.edit(mcpFile, '"node",', '"node", // why');
    const before = workspace.read(mcpFile);
    await workspace.deactivate('search', { edits: 'keep' });
    assert.equal(workspace.read(mcpFile), before.replace('"search"', '"user.search"'));
  });

  it('keeps a skill whole, with an added file and the mode of its script', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await workspace.activate('deploy');
    workspace.write({ '.github/skills/deploy/notes/mine.md': 'mine' });
    const before = JSON.stringify(workspace.content());
    await workspace.deactivate('deploy', { edits: 'keep' });
    assert.deepEqual(workspace.tree(), JSON.parse(before.replaceAll('/deploy/', '/user.deploy/')));
    assertExecutable(workspace.path('.github/skills/user.deploy/scripts/run.sh'));
  });

  // prettier-ignore
  const handlers = [
    ['a path', { command: '.github/hooks/a/run.sh' }, { command: '.github/hooks/user.a/run.sh' }],
    ['a Windows path', { command: 'sh .github\\hooks\\a\\run.sh' }, { command: 'sh .github\\hooks\\user.a\\run.sh' }],
    ['a working folder', { command: './run.sh', cwd: 'hooks/a' }, { command: './run.sh', cwd: '.github/hooks/user.a' }],
    ['a path beside a namesake', { command: 'hooks/a/run.sh src/hooks/a .github/hooks/ab' }, { command: '.github/hooks/user.a/run.sh src/hooks/a .github/hooks/ab' }],
  ];
  for (const [what, handler, kept] of handlers) {
    it(`points a hook with ${what} at its kept scripts`, async () => {
      const catalog = { 'hooks/a/hooks.json': hookJson(handler), 'hooks/a/run.sh': 'original' };
      const workspace = await activated({ catalog });
      workspace.write({ '.github/hooks/a/run.sh': 'edited' });
      await workspace.deactivate('a', { edits: 'keep' });
      assert.deepEqual(workspace.tree(), {
        '.github/hooks/user.a.json': hookJson(kept),
        '.github/hooks/user.a/run.sh': 'edited',
      });
    });
  }

  it('asks anew when the edit has changed since the question', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.write({ [promptFile]: 'first' });
    const answers = ['discard', 'cancel'];
    const edits = () => {
      workspace.write({ [promptFile]: 'second' });
      return answers.shift();
    };
    assert.equal((await workspace.deactivate('review', { edits })).applied, false);
    assert.deepEqual([answers, workspace.read(promptFile)], [[], 'second']);
  });
});

describe("A user's own file at the destination", () => {
  const start = () => new Workspace({ catalog: everyKind, files: { [promptFile]: 'mine' } });
  const results = {
    cancel: { [promptFile]: 'mine' },
    discard: { [promptFile]: original },
    keep: { [promptFile]: original, '.github/prompts/user.review.prompt.md': 'mine' },
  };
  for (const [edits, expected] of Object.entries(results)) {
    it(`gets the same choice as an edit: ${edits}`, async () => {
      const workspace = start();
      const { plan } = await workspace.activate('review', { edits });
      assert.deepEqual([plan.edits[0].foreign, workspace.content()], [true, expected]);
    });
  }

  it('is inactive, and no deactivation touches it', async () => {
    const workspace = start();
    assert.equal(await workspace.state('review'), 'inactive');
    await workspace.deactivate('review');
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), { [promptFile]: 'mine' });
  });

  it("is asked about when it lies in a skill's folder under another name", async () => {
    const files = { '.github/skills/deploy/mine.md': 'mine' };
    const workspace = new Workspace({ catalog: everyKind, files });
    await workspace.activate('deploy', { edits: 'keep' });
    assert.equal(workspace.read('.github/skills/user.deploy/mine.md'), 'mine');
    assert.equal(await workspace.state('deploy'), 'active');
  });
});

describe("A user's file identical to the catalog's", () => {
  for (const { kind, name } of kindRows.filter(({ installed }) => /^\.github/.test(installed))) {
    for (const recorded of [false, true]) {
      const when = recorded ? 'after it was activated' : 'without a lock';
      it(`${kind}: is active only in the lock, and removed only by name, ${when}`, async () => {
        const first = new Workspace({ catalog: everyKind });
        await first.activate(name);
        const workspace = new Workspace({ catalog: everyKind, files: first.content() });
        if (recorded) await workspace.activate(name);
        assert.equal(await workspace.state(name), recorded ? 'active' : 'inactive');

        const notes = recorded ? ['left-in-place'] : [];
        assert.deepEqual(codesOf(await workspace.deactivate(all)), notes);
        assert.deepEqual(workspace.tree(), first.content());
        if (recorded) await workspace.activate(name);
        await workspace.deactivate(name);
        assert.deepEqual(workspace.tree(), { [`.github/${kind}s/`]: '' });
      });
    }
  }
});

describe('Activating everything', () => {
  const start = async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.edit(promptFile, 'original', 'edited');
    workspace.writeCatalog(revised('agents/planner.agent.md'));
    workspace.write({ [tasksFile]: null });
    return workspace;
  };
  const statesOf = (workspace) =>
    Promise.all(['review', 'planner', 'build'].map((name) => workspace.state(name)));

  it('restores what is missing, and leaves edited and outdated copies alone', async () => {
    const workspace = await start();
    assert.deepEqual(codesOf(await workspace.activate(all)), ['left-alone']);
    assert.deepEqual(await statesOf(workspace), ['modified', 'outdated', 'active']);
  });

  it('resets them when asked to', async () => {
    const workspace = await start();
    await workspace.activate(all, { reset: true, edits: 'discard' });
    assert.deepEqual(await statesOf(workspace), ['active', 'active', 'active']);
  });
});

describe('A read-only file', () => {
  const cases = [
    ['replaced', promptFile, (workspace) => workspace.activate('review')],
    ['deleted', promptFile, (workspace) => workspace.deactivate('review')],
    ['changed when it is the lock', lockFile, (workspace) => workspace.deactivate('planner')],
  ];
  for (const [what, file, action] of cases) {
    it(`is not ${what}`, async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.writeCatalog(revised('prompts/review.prompt.md'));
      workspace.write({ [file]: { content: workspace.read(file), mode: 0o444 } });
      const refusal = await assertRefused(workspace, () => action(workspace), 'read-only');
      assert.equal(refusal.file, file);
    });
  }
});
