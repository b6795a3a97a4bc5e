import assert from 'node:assert/strict';
import { parseStrictJson } from '../../../src/base/json/strictJson';
import {
  everyKind,
  hookJson,
  json,
  markdown,
  mcpFile,
  png,
  promptFile,
  tasksFile,
} from '../../support/samples';
import {
  activated,
  all,
  assertExecutable,
  assertRefused,
  codesOf,
  Workspace,
} from '../../support/workspace';

const filesOf = (workspace) => Object.keys(workspace.content()).sort();
const filesUnder = (root) =>
  [
    'agents/planner.agent.md',
    'hooks/audit.json',
    'hooks/audit/log.sh',
    'instructions/style.instructions.md',
    'prompts/review.prompt.md',
    'skills/deploy/SKILL.md',
    'skills/deploy/scripts/run.sh',
  ]
    .map((file) => `${root}/${file}`)
    .concat(mcpFile, tasksFile)
    .sort();

describe('Activating and deactivating everything', () => {
  it('leaves an empty workspace empty again, folders and lock included', async () => {
    const workspace = await activated({ catalog: everyKind });
    assert.deepEqual(filesOf(workspace), filesUnder('.github'));
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), {});
  });

  it('does so one resource at a time as well', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const ids = Object.keys(await workspace.states());
    for (const id of ids) await workspace.activate(id);
    for (const id of ids) await workspace.deactivate(id);
    assert.deepEqual([ids.length, workspace.tree()], [7, {}]);
  });

  it("keeps the user's folders, empty ones too", async () => {
    const files = { '.github/prompts/': '', '.github/workflows/ci.yml': 'x', '.vscode/': '' };
    const workspace = await activated({ catalog: everyKind, files });
    workspace.write({ '.github/agents/mine.agent.md': 'mine' });
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), { ...files, '.github/agents/mine.agent.md': 'mine' });
  });

  it('leaves no folder when the user has deleted the files first', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.write(Object.fromEntries(filesOf(workspace).map((file) => [file, null])));
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), {});
  });

  it('takes the starter catalog when none is configured', async () => {
    const workspace = await activated({ catalogs: {} });
    const { catalogs, resources } = await workspace.scan();
    assert.deepEqual([catalogs[0].source, catalogs.length], ['builtin:starter', 1]);
    assert.equal(new Set(resources.map(({ kind }) => kind)).size, 7);
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), {});
  });
});

describe('What is copied', () => {
  it('a script with mode 755 and a PNG in a skill: mode and bytes are kept', async () => {
    const script = '#!/bin/sh\necho \n';
    const catalog = {
      'a/SKILL.md': 'Skill',
      'a/run': { content: script, mode: 0o755 },
      'a/logo.png': png,
      'a/notes.txt': '\ufeffmarked',
    };
    const workspace = await activated({ catalog });
    assert.deepEqual(workspace.content(), {
      '.github/skills/a/SKILL.md': 'Skill',
      '.github/skills/a/run': script,
      '.github/skills/a/logo.png': png,
      '.github/skills/a/notes.txt': '\ufeffmarked',
    });
    assertExecutable(workspace.path('.github/skills/a/run'));
    assertExecutable(workspace.path('.github/skills/a/logo.png'), false);
  });

  it('activating again gives a script its executable bit back', async () => {
    const workspace = await activated({ catalog: everyKind });
    const scripts = ['.github/skills/deploy/scripts/run.sh', '.github/hooks/audit/log.sh'];
    for (const file of scripts)
      workspace.write({ [file]: { content: workspace.read(file), mode: 0o644 } });
    await workspace.activate(['deploy', 'audit']);
    for (const file of scripts) assertExecutable(workspace.path(file));
  });

  it('undo takes back an action that changed only that bit', async () => {
    const workspace = await activated({ catalog: everyKind });
    const file = '.github/hooks/audit/log.sh';
    workspace.write({ [file]: { content: workspace.read(file), mode: 0o644 }, [promptFile]: null });
    await workspace.activate(all);
    await workspace.undo();
    assertExecutable(workspace.path(file), false);
  });

  const asFile = { 'a/docs': 'file' };
  const asFolder = { 'a/docs/deep/one.md': 'one' };
  for (const [what, from, to] of [
    ['a file into a folder', asFile, asFolder],
    ['a folder into a file', asFolder, asFile],
  ]) {
    it(`a skill whose catalog turned ${what} says how to get there`, async () => {
      const workspace = await activated({ catalog: { 'a/SKILL.md': 'Skill', ...from } });
      workspace.writeCatalog({ 'a/docs': null });
      workspace.writeCatalog(to);
      const resource = await workspace.resource('a');
      const differences = workspace.service.getDifferences(await workspace.scan(), resource);
      assert.deepEqual([resource.state, differences.length], ['outdated', 2]);
      const { message } = await assertRefused(
        workspace,
        () => workspace.activate('a'),
        'layout-changed',
      );
      assert.match(message, /Deactivate it, then activate it again/);
      await workspace.deactivate('a');
      await workspace.activate('a');
      const [[file, text]] = Object.entries(to);
      assert.equal(workspace.read(`.github/skills/${file}`), text);
    });
  }

  const scoped = markdown("description: Use when testing\napplyTo: '**/*.ts'");
  const invalid = scoped.replace('when', 'when:');
  // prettier-ignore
  const markdownCases = [
    ['invalid YAML', invalid, 'Use when: testing', ['front-matter'], invalid],
    ['a byte-order mark before ---', `\ufeff${scoped}`, 'Use when testing', [], scoped],
    ['UTF-16', Buffer.from(`\ufeff${scoped}`, 'utf16le'), 'Use when testing', [], scoped],
    ['a list in applyTo', scoped.replace("'**/*.ts'", "['**/*.ts']"), 'Use when testing', [], scoped],
    ["Cursor's globs", scoped.replace('applyTo', 'globs'), 'Use when testing', [], scoped],
  ];
  for (const [what, content, description, warnings, installed] of markdownCases) {
    it(`an instruction with ${what} is listed with its description and scope`, async () => {
      const workspace = await activated({ catalog: { 'a.instructions.md': content } });
      const resource = await workspace.resource('a');
      assert.deepEqual(
        [resource.description, resource.source.scope, codesOf(resource), resource.state],
        [description, '**/*.ts', warnings, 'active'],
      );
      assert.equal(workspace.read('.github/instructions/a.instructions.md'), installed);
    });
  }
});

describe("A hook's paths", () => {
  // Each row: the handler in the catalog, as installed, whether it starts the script itself.
  // prettier-ignore
  const cases = [
    ['a command', { command: './run.sh -v' }, { command: '.github/hooks/a/run.sh -v' }, true],
    ['a command for each shell', { bash: 'sh hooks/a/run.sh', powershell: 'sh hooks\\a\\run.sh' }, { bash: 'sh .github/hooks/a/run.sh', powershell: 'sh .github/hooks/a/run.sh' }, false],
    ['a working folder', { command: './run.sh', cwd: 'src' }, { command: '../.github/hooks/a/run.sh', cwd: 'src' }, true],
    ['exec', { exec: './run.sh', args: ['-v'] }, { exec: '.github/hooks/a/run.sh', args: ['-v'] }, true],
    ['args', { exec: 'sh', args: ['./run.sh', 1, '--with=hooks/a/run.sh'] }, { exec: 'sh', args: ['.github/hooks/a/run.sh', 1, '--with=.github/hooks/a/run.sh'] }, false],
    ["a plugin's root in args", { command: 'sh', args: ['${CLAUDE_PLUGIN_ROOT}/run.sh'] }, { command: 'sh .github/hooks/a/run.sh' }, false],
    ['a command, into a folder with a space', { command: './run.sh' }, { command: '"my ai/hooks/a/run.sh"' }, true, 'my ai'],
    ['exec and args, into a folder with a space', { exec: './run.sh', args: ['./run.sh'] }, { exec: 'my ai/hooks/a/run.sh', args: ['my ai/hooks/a/run.sh'] }, true, 'my ai'],
    ['a command line in args, into a folder with a space', { exec: 'sh', args: ['-c', 'sh ./run.sh'] }, { exec: 'sh', args: ['-c', 'sh "my ai/hooks/a/run.sh"'] }, false, 'my ai'],
  ];
  for (const [what, handler, installed, started, runtimeDirectory = '.github'] of cases) {
    it(`are adjusted in ${what}`, async () => {
      const catalog = { 'hooks/a/hooks.json': hookJson(handler), 'hooks/a/run.sh': 'true' };
      const workspace = await activated({ catalog, settings: { runtimeDirectory } });
      assert.equal(workspace.read(`${runtimeDirectory}/hooks/a.json`), hookJson(installed));
      assertExecutable(workspace.path(`${runtimeDirectory}/hooks/a/run.sh`), started);
    });
  }

  it('are reported when the catalog lacks the script', async () => {
    const catalog = { 'hooks/a/hooks.json': hookJson({ exec: 'sh', args: ['hooks/a/gone.sh'] }) };
    assert.deepEqual(codesOf(await new Workspace({ catalog }).activate('a')), [
      'hook-script-missing',
    ]);
  });

  it('end up in strict JSON when the catalog has comments', async () => {
    const text = hookJson({ command: 'true' });
    const workspace = await activated({ catalog: { 'hooks/a.json': `// Why\n${text}` } });
    assert.equal(json(parseStrictJson(workspace.read('.github/hooks/a.json'))), text);
  });
});

describe('Namesakes', () => {
  const twins = (file, text = '') => ({
    one: { [file]: `${text}one` },
    two: { [file]: `${text}two` },
  });

  for (const order of [
    ['one', 'two'],
    ['two', 'one'],
  ]) {
    it(`two catalogs each hold review.prompt.md: ${order[0]} is activated first, and keeps the name`, async () => {
      const workspace = new Workspace({ catalogs: twins('review.prompt.md') });
      for (const catalog of order) {
        const outcome = await workspace.activate(`${catalog}:review.prompt.md`);
        assert.deepEqual(codesOf(outcome), catalog === order[1] ? ['name-qualified'] : []);
      }
      assert.deepEqual(workspace.content(), {
        '.github/prompts/review.prompt.md': order[0],
        [`.github/prompts/review-${order[1]}.prompt.md`]: order[1],
      });
    });
  }

  it('keep the names of the lock when the catalogs change places or labels', async () => {
    const workspace = await activated({ catalogs: twins('review.prompt.md') });
    workspace.settings.catalogDirectory = { '../two': 'Second', '../one': 'First' };
    assert.deepEqual((await workspace.activate(all)).plan.changes, []);
    await workspace.deactivate('one:review.prompt.md');
    assert.deepEqual((await workspace.activate('two:review.prompt.md')).plan.changes, []);
  });

  it('in one catalog, in any letter case, get the catalog and then a digest', async () => {
    const catalog = { 'a/x.prompt.md': 'a', 'b/X.prompt.md': 'b', 'c/x.prompt.md': 'c' };
    const content = (await activated({ catalog })).content();
    const fileOf = (text) => Object.keys(content).find((file) => content[file] === text);
    assert.equal(fileOf('a'), '.github/prompts/x.prompt.md');
    assert.equal(fileOf('b'), '.github/prompts/X-team.prompt.md');
    assert.match(fileOf('c'), /\/x-team-[\da-f]{8}\.prompt\.md$/);
  });

  // prettier-ignore
  const renamings = [
    ['skill', 'a/SKILL.md', 'name: a', 'skills/a-two/SKILL.md', "name: 'a-two'"],
    ['agent', 'a.agent.md', 'name: Planner', 'agents/a-two.agent.md', "name: 'Planner-two'"],
    ['prompt in flow style', 'a.prompt.md', '{ name: a, x: 1 }', 'prompts/a-two.prompt.md', "{ name: 'a-two', x: 1 }"],
  ];
  for (const [kind, source, yaml, installed, renamed] of renamings) {
    it(`the second ${kind} gets its own name in its front matter`, async () => {
      const workspace = await activated({ catalogs: twins(source, markdown(yaml, '')) });
      assert.equal(workspace.read(`.github/${installed}`), markdown(renamed, 'two'));
      assert.deepEqual(Object.values(await workspace.states()), ['active', 'active']);
    });
  }

  it('the second hook runs its own script', async () => {
    const hook = {
      'hooks/a/hooks.json': hookJson({ command: '.github/hooks/a/run.sh' }),
      'hooks/a/run.sh': 'x',
    };
    const workspace = await activated({ catalogs: { one: hook, two: hook } });
    assert.equal(
      workspace.read('.github/hooks/a-two.json'),
      hookJson({ command: '.github/hooks/a-two/run.sh' }),
    );
  });
});

describe('The setting', () => {
  const catalog = { 'a.chatmode.md': 'Mode' };

  it('chatModeTarget sends chat modes to agents, or to chatmodes, and moves them', async () => {
    const workspace = await activated({ catalog });
    assert.deepEqual(workspace.content(), { '.github/agents/a.agent.md': 'Mode' });
    workspace.settings.chatModeTarget = 'chatmodes';
    assert.equal(await workspace.state('a'), 'outdated');
    await workspace.activate('a');
    assert.deepEqual(workspace.content(), { '.github/chatmodes/a.chatmode.md': 'Mode' });
    await workspace.deactivate('a');
    assert.deepEqual(workspace.tree(), {});
  });

  it('runtimeDirectory takes the files, but not tasks or servers', async () => {
    const workspace = await activated({
      catalog: everyKind,
      settings: { runtimeDirectory: ' tools\\ai/ ' },
    });
    assert.deepEqual(filesOf(workspace), filesUnder('tools/ai'));
    delete workspace.settings.runtimeDirectory;
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), {});
  });

  it('runtimeDirectory, once changed, moves what is activated again', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.settings.runtimeDirectory = 'ai';
    assert.equal(await workspace.state('deploy'), 'outdated');
    await workspace.activate(all, { reset: true });
    assert.deepEqual(filesOf(workspace), filesUnder('ai'));
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), {});
  });

  it('runtimeDirectory, once changed, keeps an edit where it was made', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await workspace.activate('review');
    workspace.write({ [promptFile]: 'mine' });
    workspace.settings.runtimeDirectory = 'ai';
    await workspace.activate('review', { edits: 'keep' });
    assert.deepEqual(filesOf(workspace), [
      '.github/prompts/user.review.prompt.md',
      'ai/prompts/review.prompt.md',
    ]);
  });

  for (const runtimeDirectory of ['../out', '/out', 'C:\\out', '.git', 'a/.GIT/hooks', '.']) {
    it(`runtimeDirectory ${runtimeDirectory} falls back to the default`, async () => {
      const workspace = await activated({ catalog, settings: { runtimeDirectory } });
      assert.deepEqual(filesOf(workspace), ['.github/agents/a.agent.md']);
    });
  }

  const catalogs = { one: { 'a.prompt.md': 'a' }, two: { 'b.prompt.md': 'b' } };

  it('catalogFilter limits "all" in both directions, but not a name', async () => {
    const workspace = await activated({ catalogs, settings: { catalogFilter: 'TWO' } });
    assert.deepEqual(Object.values(await workspace.states()), ['inactive', 'active']);
    await workspace.activate('a');
    await workspace.deactivate(all);
    assert.deepEqual(Object.values(await workspace.states()), ['active', 'inactive']);
  });

  it('catalogFilter that names no catalog selects nothing, and says so', async () => {
    const workspace = new Workspace({ catalogs, settings: { catalogFilter: 'three' } });
    assert.deepEqual(codesOf(await workspace.activate(all)), ['filter-matches-nothing']);
    assert.deepEqual(workspace.tree(), {});
  });
});
