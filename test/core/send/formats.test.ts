import assert from 'node:assert/strict';
import path from 'node:path';
import { readTree } from '../../support/folders';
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
  task,
  taskJson,
  tasksFile,
} from '../../support/samples';
import { lines } from '../../support/team';
import {
  activated,
  all,
  assertExecutable,
  assertRefused,
  codesOf,
  lockFile,
  Workspace,
} from '../../support/workspace';

const catalogOf = (workspace, name = 'team') => readTree(path.join(workspace.base, name));

describe('Sending an edited copy to a folder', () => {
  for (const { kind, name, source, installed } of kindRows) {
    it(`changes only the edited word of the kind ${kind}, and the lock learns of it`, async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.edit(installed, 'original', 'mine');
      const [before, copy] = [catalogOf(workspace), workspace.content()];
      await workspace.propose(name);
      assert.deepEqual(catalogOf(workspace), before);

      assert.equal((await workspace.send(name)).applied, true);
      assert.deepEqual(catalogOf(workspace), {
        ...before,
        [source]: everyKind[source].replace('original', 'mine'),
      });
      assert.deepEqual(workspace.content(), copy);
      assert.equal(await workspace.state(name), 'active');
      assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
    });
  }

  const windows = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  // prettier-ignore
  const formats = {
    "Cursor's rule": ['rules/style.mdc', markdown('globs: *.ts,*.tsx\nalwaysApply: false', 'original\n'), '.github/instructions/style.instructions.md'],
    'a list in applyTo': ['style.instructions.md', markdown("applyTo:\n  - '*.ts'\n  - '*.tsx'", 'original\n'), '.github/instructions/style.instructions.md'],
    'a chat mode': ['chatmodes/style.chatmode.md', markdown('description: Old', 'original\n'), '.github/agents/style.agent.md'],
    'CRLF and a byte-order mark': ['style.prompt.md', windows(markdown('description: A', 'original\n')), '.github/prompts/style.prompt.md'],
    "a skill whose name is not its folder's": ['skills/style/SKILL.md', markdown('name: Other Name\ndescription: A', 'original\n'), '.github/skills/style/SKILL.md'],
    'mcpServers, with comments': ['style.mcp.json', '{\n\t// Why\n\t"mcpServers": {"style": {"command": "original", "env": {"A": "${A}"}}, "b": {"command": "b"},}\n}', mcpFile],
    'a bare task': ['style.task.json', '// Why\n{ "label": "style", "command": "original ${input:a}", "inputs": [{ "id": "a", "type": "promptString" }] }', tasksFile],
  };
  for (const [format, [source, text, installed]] of Object.entries(formats)) {
    it(`keeps the catalog's own format: ${format}`, async () => {
      const workspace = await activated({ catalog: { [source]: text } });
      workspace.edit(installed, 'original', 'mine');
      await workspace.send('style');
      assert.deepEqual(catalogOf(workspace), { [source]: text.replace('original', 'mine') });
      assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
    });
  }

  it("gives a changed scope back under Cursor's key", async () => {
    const [source, text, installed] = formats["Cursor's rule"];
    const workspace = await activated({ catalog: { [source]: text } });
    workspace.edit(installed, '*.tsx', '*.js');
    await workspace.send('style');
    assert.equal(catalogOf(workspace)[source], text.replace('*.tsx', '*.js'));
  });

  it('does not pass on the encoding and line ends of the copy', async () => {
    const workspace = await activated({ catalog: { 'review.prompt.md': lines() } });
    workspace.write({ [promptFile]: Buffer.from(windows(lines({ 1: 'café' })), 'utf16le') });
    await workspace.send('review');
    assert.deepEqual(catalogOf(workspace), { 'review.prompt.md': lines({ 1: 'café' }) });
  });

  it("sends a renamed server under the catalog's names, and none of the user's own", async () => {
    const files = { [mcpFile]: mcpJson({ search: { command: 'own' } }, [input('key', 'Own')]) };
    const workspace = await activated({ catalog: everyKind, files });
    workspace.edit(mcpFile, 'original', 'mine');
    await workspace.send('team:search');
    assert.equal(
      catalogOf(workspace)['mcp/search.mcp.json'],
      everyKind['mcp/search.mcp.json'].replace('original', 'mine'),
    );
  });

  it('takes along an input that the edit has begun to use', async () => {
    const workspace = await activated({
      catalog: { 'db.mcp.json': mcpJson({ db: { command: 'db' } }) },
    });
    const servers = { db: { command: 'db', args: ['${input:host}'] } };
    workspace.write({ [mcpFile]: mcpJson(servers, [input('host'), input('unused')]) });
    await workspace.send('db');
    assert.deepEqual(JSON.parse(catalogOf(workspace)['db.mcp.json']), {
      servers,
      inputs: [input('host')],
    });
    assert.equal(await workspace.state('db'), 'active');
  });

  it('keeps a comment in a server to the copy, as an edit that passes', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.edit(mcpFile, '"original"', '"mine" /* Why */');
    await workspace.send('search');
    assert.doesNotMatch(catalogOf(workspace)['mcp/search.mcp.json'], /Why/);
    assert.equal(await workspace.state('search'), 'modified');
    assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
  });

  it("adds and deletes a skill's files", async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.write({
      '.github/skills/deploy/scripts/run.sh': null,
      '.github/skills/deploy/logo.png': png,
      '.github/skills/deploy/scripts/new.sh': { content: 'New\n', mode: 0o755 },
      '.github/skills/deploy/.DS_Store': png,
    });
    await workspace.send('deploy');
    assert.deepEqual(catalogOf(workspace, 'team/skills/deploy'), {
      'SKILL.md': everyKind['skills/deploy/SKILL.md'],
      'logo.png': png,
      'scripts/new.sh': 'New\n',
    });
    assertExecutable(path.join(workspace.base, 'team/skills/deploy/scripts/new.sh'));
    assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
  });

  it('leaves no record of a kept edit once the catalog has it', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.edit(promptFile, 'original', 'mine');
    await workspace.keep('review');
    await workspace.send('review');
    assert.doesNotMatch(workspace.read(lockFile), /accepted/);
  });

  it("is refused where it would take back the catalog's change, or has nothing to say", async () => {
    const workspace = await activated({ catalog: { 'review.prompt.md': lines() } });
    const send = () => workspace.send('review');
    await assertRefused(workspace, send, 'nothing-to-send');
    workspace.write({ [promptFile]: null });
    await assertRefused(workspace, send, 'not-present');
    workspace.write({ [promptFile]: lines({ 1: 'mine' }) });
    const proposal = await workspace.propose('review');
    workspace.writeCatalog({ 'review.prompt.md': lines({ 9: 'theirs' }) });
    await assertRefused(
      workspace,
      () => workspace.services.sending.send(workspace.repository, proposal),
      'catalog-changed',
    );
    await assertRefused(workspace, send, 'update-first');
  });

  it('puts an orphaned resource back', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.writeCatalog({ prompts: null });
    await workspace.send('review');
    assert.equal(await workspace.state('review'), 'active');
  });
});

describe('Sending a personal resource', () => {
  const own = {
    agent: { '.github/agents/mine.agent.md': markdown('description: Mine') },
    instruction: { '.github/instructions/mine.instructions.md': markdown("applyTo: '**'") },
    prompt: { '.github/prompts/mine.prompt.md': 'Mine\n' },
    skill: {
      '.github/skills/mine/SKILL.md': markdown('name: mine\ndescription: Mine'),
      '.github/skills/mine/data/logo.png': png,
    },
    hook: {
      '.github/hooks/mine.json': hookJson({ command: '.github/hooks/mine/go.sh' }),
      '.github/hooks/mine/go.sh': 'echo\n',
    },
    task: { [tasksFile]: taskJson([task('mine', 'make ${input:goal}')], [input('goal')]) },
    mcp: {
      [mcpFile]: mcpJson({ mine: { command: 'db', args: ['${input:host}'] } }, [input('host')]),
    },
  };
  for (const { kind, name, source } of kindRows) {
    it(`of the kind ${kind} goes beside its like, and gives a teammate the same`, async () => {
      const workspace = new Workspace({ catalog: everyKind, files: own[kind] });
      await workspace.send('mine');
      assert.ok(source.replace(name, 'mine') in catalogOf(workspace));
      const other = new Workspace({ catalog: catalogOf(workspace) });
      await other.activate('mine');
      const valuesOf = (each) =>
        Object.keys(each.content()).map((file) => [
          file,
          file.endsWith('.json') ? each.json(file) : each.tree()[file],
        ]);
      assert.deepEqual(valuesOf(other), valuesOf(workspace));
    });
  }

  it('gets the usual places in an empty catalog, under a new name', async () => {
    const workspace = new Workspace({ files: Object.assign({}, ...Object.values(own)) });
    for (const kind of Object.keys(own)) await workspace.send(`${kind}/mine`, { name: 'ours' });
    const catalog = catalogOf(workspace);
    assert.deepEqual(Object.keys(catalog).sort(), [
      'agents/ours.agent.md',
      'hooks/ours.json',
      'hooks/ours/go.sh',
      'instructions/ours.instructions.md',
      'mcp/ours.mcp.json',
      'prompts/ours.prompt.md',
      'skills/ours/SKILL.md',
      'skills/ours/data/logo.png',
      'tasks/ours.task.json',
    ]);
    const other = await activated({ catalog });
    assert.match(other.read('.github/skills/ours/SKILL.md'), /^name: 'ours'$/m);
    assert.equal(
      other.json('.github/hooks/ours.json').hooks.SessionStart[0].command,
      '.github/hooks/ours/go.sh',
    );
    assert.equal(other.json(tasksFile).tasks[0].label, 'ours');
  });

  it("follows a catalog of Cursor's rules", async () => {
    const catalog = { 'rules/a.mdc': markdown('globs: *.js') };
    const workspace = new Workspace({
      catalog,
      files: { '.github/instructions/mine.instructions.md': markdown("applyTo: '*.ts'") },
    });
    await workspace.send('mine');
    assert.deepEqual(catalogOf(workspace), {
      ...catalog,
      'rules/mine.mdc': markdown('globs: *.ts'),
    });
  });

  it('needs to be told which of several catalogs', async () => {
    const workspace = new Workspace({ catalogs: { a: {}, b: {} }, files: own.prompt });
    const { message } = await assertRefused(
      workspace,
      () => workspace.send('mine'),
      'unknown-catalog',
    );
    assert.match(message, /"a".*"b"/);
    await workspace.send('mine', { to: 'b' });
    assert.deepEqual(
      [catalogOf(workspace, 'a'), catalogOf(workspace, 'b')],
      [{}, { 'prompts/mine.prompt.md': 'Mine\n' }],
    );
  });

  it('never goes to the built-in catalog', async () => {
    const workspace = new Workspace({ catalogs: {}, files: own.prompt });
    await assertRefused(workspace, () => workspace.send('mine'), 'unknown-catalog');
  });

  it('replaces a namesake only when told to', async () => {
    const workspace = new Workspace({
      catalog: { 'old/taken.prompt.md': 'Theirs\n' },
      files: own.prompt,
    });
    await assertRefused(workspace, () => workspace.send('mine', { name: 'Taken' }), 'name-taken');
    await workspace.send('mine', { name: 'taken', replaces: true });
    assert.deepEqual(catalogOf(workspace), { 'old/taken.prompt.md': 'Mine\n' });
  });

  it('does not take the place of a file that the catalog could not read', async () => {
    const workspace = new Workspace({
      catalog: { 'mcp/mine.mcp.json': '{ broken' },
      files: own.mcp,
    });
    const { message } = await assertRefused(
      workspace,
      () => workspace.propose('mine'),
      'name-taken',
    );
    assert.match(message, /mcp\/mine\.mcp\.json/);
  });

  it('refuses a name that is no file name, or under which the catalog would not list it', async () => {
    const workspace = new Workspace({ files: own.prompt });
    for (const name of ['../out', 'a/b', '..', '', 'con', 'README'])
      await assertRefused(workspace, () => workspace.send('mine', { name }), 'usage');
  });

  it('takes an edit that was set aside as user.<name> back to where it came from', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.edit(promptFile, 'original', 'mine');
    await workspace.deactivate(all, { edits: 'keep' });
    await workspace.send('user.review');
    assert.match(catalogOf(workspace)['prompts/review.prompt.md'], /mine/);
  });
});
