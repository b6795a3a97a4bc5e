import assert from 'node:assert/strict';
import fs from 'node:fs';
import { executablesIn, incomingDiffs } from '../../../src/engine/plan/preview';
import {
  everyKind,
  hookJson,
  input,
  kindRows,
  markdown,
  mcpFile,
  mcpJson,
  png,
  promptFile,
  revised,
  task,
  taskJson,
  tasksFile,
} from '../../support/samples';
import { lines } from '../../support/team';
import {
  activated,
  assertExecutable,
  assertRefused,
  codesOf,
  lockFile,
} from '../../support/workspace';

const source = 'prompts/review.prompt.md';

async function diverged(ours, theirs, base = lines()) {
  const workspace = await activated({ catalog: { [source]: base } });
  workspace.write({ [promptFile]: ours });
  workspace.writeCatalog({ [source]: theirs });
  return workspace;
}

describe('An update', () => {
  it('happens only when asked for, and then for every kind', async () => {
    const workspace = await activated({ catalog: everyKind });
    const before = workspace.tree();
    for (const row of kindRows) workspace.writeCatalog(revised(row.source));
    await workspace.services.catalogs.refresh(workspace.repository);
    await workspace.check({ outdated: true });
    await workspace.sync();
    await workspace.update({ confirm: () => false });
    assert.deepEqual(new Set(Object.values(await workspace.states())), new Set(['outdated']));
    assert.deepEqual(workspace.tree(), before);

    await workspace.update();
    for (const { installed } of kindRows) assert.match(workspace.read(installed), /revised/);
    assert.deepEqual(new Set(Object.values(await workspace.states())), new Set(['active']));
  });

  it('takes only the resource that is named, and refuses one that is not active', async () => {
    const workspace = await activated({ catalog: everyKind });
    await workspace.deactivate('style');
    for (const row of kindRows) workspace.writeCatalog(revised(row.source));
    await workspace.update({ names: ['review'] });
    assert.equal(await workspace.state('review'), 'active');
    assert.equal(await workspace.state('planner'), 'outdated');
    await assertRefused(workspace, () => workspace.update({ names: ['style'] }), 'not-active');
  });

  it("shows the catalog's changes, and not the local edit", async () => {
    const workspace = await diverged(lines({ 1: 'mine' }), lines({ 9: 'theirs' }));
    const { plan } = await workspace.update({ confirm: () => false });
    const [{ patch }] = incomingDiffs(plan);
    assert.deepEqual(patch.match(/^[-+]\w.*/gm), ['-line 9', '+theirs']);
  });

  it('is undone to the byte, and can be made again', async () => {
    const workspace = await diverged(lines({ 1: 'mine' }), lines({ 9: 'theirs' }));
    const before = workspace.tree();
    await workspace.update();
    const after = workspace.tree();
    await workspace.undo();
    assert.deepEqual(workspace.tree(), before);
    await workspace.update();
    assert.deepEqual(workspace.tree(), after);
    assert.notEqual(after[lockFile], before[lockFile]);
  });

  it('can replace an edit instead, or set it aside', async () => {
    const workspace = await diverged(lines({ 1: 'mine' }), lines({ 9: 'theirs' }));
    await workspace.update({ replaces: true, edits: 'keep' });
    assert.deepEqual(workspace.content(), {
      [promptFile]: lines({ 9: 'theirs' }),
      '.github/prompts/user.review.prompt.md': lines({ 1: 'mine' }),
    });
  });

  it('leaves a deleted copy deleted, and says so', async () => {
    const workspace = await diverged(null, lines({ 9: 'theirs' }));
    assert.deepEqual(codesOf(await workspace.update()), ['missing']);
    assert.equal(await workspace.state('review'), 'missing');
  });

  describe('asks for consent again', () => {
    const agent = (command) =>
      markdown(`hooks:\n  SessionStart:\n    - type: command\n      command: ${command}`);
    const asking = (more) =>
      taskJson([task('build', 'make original ${input:goal}')], [{ ...input('goal'), ...more }]);
    // prettier-ignore
    const rows = [
      ["a server's arguments", revised('mcp/search.mcp.json'), /revised/],
      ["a task's command", revised('tasks/build.task.json'), /revised/],
      ["what an input puts into a task's command", { 'tasks/build.task.json': asking({ default: '; erase' }) }, /erase/],
      ["a hook's command", revised('hooks/audit/hooks.json'), /revised/],
      ["a hook's script", { 'hooks/audit/log.sh': 'echo other\n' }, /log\.sh/],
      ["a skill's script", { 'skills/deploy/scripts/run.sh': 'echo other\n' }, /run\.sh/],
      ["an agent's front matter", { 'agents/planner.agent.md': agent('erase') }, /erase/],
    ];
    for (const [what, change, shown] of rows) {
      it(`for ${what}`, async () => {
        const workspace = await activated({ catalog: everyKind });
        workspace.writeCatalog(change);
        const { plan } = await workspace.update({ confirm: () => false });
        assert.ok(plan.approvals.includes('executables'));
        assert.match(JSON.stringify(executablesIn(plan).map((each) => each.executables)), shown);
      });
    }

    it('but not for prose', async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.writeCatalog({ ...revised(source), ...revised('skills/deploy/SKILL.md') });
      const { plan } = await workspace.update();
      assert.equal(plan.steps.length, 2);
      assert.equal(plan.approvals.includes('executables'), false);
    });

    it('with the command as the merge has it', async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.edit(mcpFile, '"node"', '"bunx"');
      workspace.writeCatalog(revised('mcp/search.mcp.json'));
      const { plan } = await workspace.update();
      assert.match(JSON.stringify(executablesIn(plan)[0].executables), /bunx revised/);
    });
  });
});

describe('Merging text', () => {
  const windows = (text) => text.replaceAll('\n', '\r\n');
  const savings = {
    'as it was installed': (text) => Buffer.from(text),
    'with CRLF': (text) => Buffer.from(windows(text)),
    'with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
    'as UTF-16': (text) => Buffer.from(`\ufeff${windows(text)}`, 'utf16le'),
    'as Windows-1252': (text) => Buffer.from(text, 'latin1'),
  };
  for (const [how, saved] of Object.entries(savings)) {
    it(`keeps local line 1 and upstream line 9, in a copy saved ${how}`, async () => {
      const workspace = await diverged(saved(lines({ 1: 'café' })), lines({ 9: 'thé' }));
      assert.deepEqual((await workspace.update()).conflicts, []);
      assert.deepEqual(
        fs.readFileSync(workspace.path(promptFile)),
        saved(lines({ 1: 'café', 9: 'thé' })),
      );
      assert.equal(await workspace.state('review'), 'modified');
    });
  }

  it('does not take a final line end that an editor added or dropped for a conflict', async () => {
    const added = await diverged(
      lines({ 1: 'mine' }),
      lines({ 10: 'theirs' }).trim(),
      lines().trim(),
    );
    await added.update();
    assert.equal(added.read(promptFile), lines({ 1: 'mine', 10: 'theirs' }));

    const padded = await diverged(`${lines()}\n  \n`, lines({ 10: 'theirs' }));
    await padded.update();
    assert.equal(padded.read(promptFile), `${lines({ 10: 'theirs' })}\n  \n`);

    const dropped = await diverged(lines({ 1: 'mine' }).trim(), `${lines()}more\n`);
    await dropped.update();
    assert.equal(dropped.read(promptFile), `${lines({ 1: 'mine' })}more`);
  });

  it('preserves an edit through several updates', async () => {
    const workspace = await diverged(lines({ 1: 'mine' }), lines({ 9: 'theirs' }));
    await workspace.update();
    workspace.writeCatalog({ [source]: lines({ 5: 'later' }) });
    await workspace.update();
    assert.equal(workspace.read(promptFile), lines({ 1: 'mine', 5: 'later' }));
  });

  it('is no edit any more once the catalog has made the same', async () => {
    const workspace = await diverged(lines({ 1: 'mine' }), lines({ 1: 'mine', 9: 'theirs' }));
    await workspace.update();
    assert.equal(await workspace.state('review'), 'active');
    assert.doesNotMatch(workspace.read(lockFile), /accepted/);
  });

  it("never leaves a hook's file unreadable, though its lines merge", async () => {
    const hook = (first, last) =>
      `{\n${first}\n"hooks": {\n"SessionStart": [{ "type": "command", "command": "a" }]\n}\n${last}\n}\n`;
    const workspace = await activated({ catalog: { 'hooks/audit.json': hook('', '') } });
    workspace.write({ '.github/hooks/audit.json': hook('/* half a comment', '') });
    workspace.writeCatalog({ 'hooks/audit.json': hook('', ', "version": 1') });
    assert.deepEqual(
      (await workspace.update()).conflicts.map(({ cause }) => cause),
      ['overlap'],
    );
  });

  it("merges a hook's file and its script", async () => {
    const catalog = {
      'hooks/audit/hooks.json': hookJson({ command: 'hooks/audit/log.sh' }),
      'hooks/audit/log.sh': lines(),
    };
    const workspace = await activated({ catalog });
    workspace.edit('.github/hooks/audit/log.sh', 'line 1', 'mine');
    workspace.writeCatalog({
      'hooks/audit/log.sh': lines({ 9: 'theirs' }),
      'hooks/audit/hooks.json': hookJson({ command: 'hooks/audit/log.sh -v' }),
    });
    await workspace.update();
    assert.equal(workspace.read('.github/hooks/audit/log.sh'), lines({ 1: 'mine', 9: 'theirs' }));
    assert.match(workspace.read('.github/hooks/audit.json'), /\.github\/hooks\/audit\/log\.sh -v/);
  });
});

describe('Merging a skill', () => {
  const under = (folder, tree) =>
    Object.fromEntries(Object.entries(tree).map(([file, value]) => [`${folder}/${file}`, value]));
  const here = (tree) => under('.github/skills/deploy', tree);
  const there = (tree) => under('skills/deploy', tree);
  const main = (changes) => markdown('name: deploy\ndescription: Deploys', lines(changes));
  const picture = (byte) => Buffer.concat([png, Buffer.from([byte])]);
  const script = (content) => ({ content, mode: 0o755 });
  const catalog = there({
    'SKILL.md': main(),
    'run.sh': script(lines()),
    'a.md': 'A\n',
    'b.md': 'B\n',
    'logo.png': png,
    'icon.png': png,
  });

  it('goes file by file', async () => {
    const workspace = await activated({ catalog });
    workspace.write(
      here({
        'SKILL.md': main({ 1: 'mine' }),
        'run.sh': lines({ 1: 'mine' }),
        'a.md': null,
        'mine.md': 'Mine\n',
        'logo.png': picture(1),
      }),
    );
    workspace.writeCatalog(
      there({
        'SKILL.md': main({ 9: 'theirs' }),
        'run.sh': lines({ 9: 'theirs' }),
        'b.md': null,
        'new/tool.sh': script('New\n'),
        'icon.png': picture(2),
      }),
    );
    await workspace.update();
    const both = { 1: 'mine', 9: 'theirs' };
    assert.deepEqual(
      workspace.content(),
      here({
        'SKILL.md': main(both),
        'run.sh': lines(both),
        'mine.md': 'Mine\n',
        'new/tool.sh': 'New\n',
        'logo.png': picture(1),
        'icon.png': picture(2),
      }),
    );
    assertExecutable(workspace.path('.github/skills/deploy/run.sh'));
    assertExecutable(workspace.path('.github/skills/deploy/new/tool.sh'));
    assert.equal(await workspace.state('deploy'), 'modified');
    assert.deepEqual(codesOf(await workspace.check()), []);
  });

  // prettier-ignore
  const rows = [
    ['binary', 'logo.png', picture(1), picture(2)],
    ['deleted', 'a.md', null, 'Theirs\n'],
    ['removed', 'a.md', 'Mine\n', null],
    ['overlap', 'added.md', 'Mine\n', 'Theirs\n'],
  ];
  for (const [cause, file, ours, theirs] of rows) {
    it(`leaves all of it for a conflict of the kind "${cause}", until a side is chosen`, async () => {
      const workspace = await activated({ catalog });
      workspace.write(here({ [file]: ours }));
      workspace.writeCatalog(there({ [file]: theirs, 'b.md': 'Newer\n' }));
      const before = workspace.tree();
      assert.deepEqual(
        (await workspace.update()).conflicts.map((each) => each.cause),
        [cause],
      );
      assert.deepEqual(workspace.tree(), before);
      for (const [side, expected] of Object.entries({ ours, theirs })) {
        await workspace.update({ side });
        assert.deepEqual(workspace.tree()[`.github/skills/deploy/${file}`] ?? null, expected);
        assert.equal(workspace.read('.github/skills/deploy/b.md'), 'Newer\n');
        assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
        await workspace.undo();
      }
    });
  }
});

describe('Merging a server or a task', () => {
  const server = (more) => ({
    'mcp/db.mcp.json': mcpJson({
      db: { command: 'db', args: ['v1', '--quiet'], env: { HOST: 'shared' }, ...more },
    }),
  });
  const files = {
    [mcpFile]:
      '// Top\n{\n\t"servers": {\n\t\t// Mine\n\t\t"own": { "command": "own" }, // Beside\n\t},\n}\n',
  };

  it('keeps a local env value and every comment when upstream changes args', async () => {
    const workspace = await activated({ catalog: server(), files });
    workspace.edit(mcpFile, '"shared"', '"localhost" // My machine');
    const before = workspace.read(mcpFile);
    workspace.writeCatalog(server({ args: ['v2', '--quiet'] }));
    await workspace.update();
    assert.equal(workspace.read(mcpFile), before.replace('v1', 'v2'));
    assert.equal(await workspace.state('db'), 'modified');
    assert.deepEqual(codesOf(await workspace.check()), []);
    assert.doesNotMatch(workspace.read(lockFile), /localhost/);
  });

  it('adds and removes keys from both sides, in a file saved as UTF-16', async () => {
    const workspace = await activated({ catalog: server({ cwd: '.' }) });
    workspace.editJson(mcpFile, ({ servers }) => (servers.db.env = { MINE: '1' }));
    workspace.write({
      [mcpFile]: Buffer.from(
        `\ufeff${workspace.read(mcpFile).replaceAll('\n', '\r\n')}`,
        'utf16le',
      ),
    });
    workspace.writeCatalog(server({ env: { HOST: 'shared', THEIRS: '2' } }));
    await workspace.update();
    assert.deepEqual(workspace.json(mcpFile).servers.db, {
      command: 'db',
      args: ['v1', '--quiet'],
      env: { MINE: '1', THEIRS: '2' },
    });
    assert.doesNotMatch(fs.readFileSync(workspace.path(mcpFile), 'utf16le'), /[^\r]\n/);
  });

  it('takes a list as one value, and a side only for the key in conflict', async () => {
    const workspace = await activated({ catalog: server() });
    workspace.edit(mcpFile, '--quiet', '--loud');
    workspace.edit(mcpFile, 'shared', 'localhost');
    workspace.writeCatalog(server({ args: ['v2', '--quiet'], command: 'db2' }));
    const [conflict] = (await workspace.update()).conflicts;
    assert.deepEqual(conflict.entry, { section: 'servers', name: 'db' });
    for (const [side, args] of Object.entries({
      ours: ['v1', '--loud'],
      theirs: ['v2', '--quiet'],
    })) {
      await workspace.update({ side });
      assert.deepEqual(workspace.json(mcpFile).servers.db, {
        command: 'db2',
        args,
        env: { HOST: 'localhost' },
      });
      await workspace.undo();
    }
  });

  it('merges a task that had to be renamed, and brings a new one', async () => {
    const own = task('build', 'mine');
    const workspace = await activated({
      catalog: { 'tasks/build.task.json': taskJson([task('build', 'make')]) },
      files: { [tasksFile]: taskJson([own]) },
    });
    workspace.editJson(tasksFile, ({ tasks }) => (tasks[1].group = 'build'));
    workspace.writeCatalog({
      'tasks/build.task.json': taskJson([task('lint', 'lint'), task('build', 'make all')]),
    });
    await workspace.update();
    assert.deepEqual(workspace.json(tasksFile).tasks, [
      own,
      task('build-team', 'make all', { group: 'build' }),
      task('lint', 'lint'),
    ]);
  });

  it('keeps an edit of an input that two resources share, when one of them is updated', async () => {
    const using = (name, command) => ({
      [`mcp/${name}.mcp.json`]: mcpJson({ [name]: { command, env: { KEY: '${input:key}' } } }, [
        input('key'),
      ]),
    });
    const workspace = await activated({ catalog: { ...using('a', 'a'), ...using('b', 'b') } });
    workspace.edit(mcpFile, 'Asked once', 'My words');
    workspace.writeCatalog(using('a', 'newer'));
    await workspace.update();
    assert.deepEqual(workspace.json(mcpFile).inputs, [input('key', 'My words')]);
    assert.equal(workspace.json(mcpFile).servers.a.command, 'newer');
    assert.deepEqual(codesOf(await workspace.check()), []);
  });
});
