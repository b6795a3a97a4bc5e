import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { readTree } from '../../support/folders';
import {
  input,
  json,
  mcpFile,
  mcpJson,
  promptFile,
  task,
  taskJson,
  tasksFile,
} from '../../support/samples';
import { all, codesOf, lockFile, Workspace } from '../../support/workspace';
import {
  build,
  catalog,
  chatMode,
  firstWorkspace,
  ids,
  leftBehind,
  mcpSidecar,
  migrate,
  ownServer,
  ownTask,
  present,
  recognised,
  search,
  sidecar,
  taskCopy,
  tasksSidecar,
} from './firstWorkspace';

const searchId = ids.unlabelled('mcp/search.mcp.json');
const serversOf = (workspace) => workspace.json(mcpFile).servers;
const inside = Object.fromEntries(
  Object.entries(catalog).map(([file, text]) => [`copilot_catalog/${file}`, text]),
);
const labelled = (label) => ({ catalog, settings: { catalogDirectory: { '../team': label } } });

describe('what the first ContextShare activated', () => {
  for (const [mode, idOf, setup] of [
    ['in default mode', ids.default, { catalogs: {}, files: inside }],
    ['in a folder since renamed', (file) => `old:${file}`, { catalogs: {}, files: inside }],
    ['from a labelled catalog', ids.labelled, labelled('Team')],
    ['from a catalog since relabelled', ids.labelled, labelled('Platform: shared')],
    ['from an unlabelled catalog', ids.unlabelled, { catalog }],
  ]) {
    for (const windows of [false, true]) {
      it(`is ours ${mode}, as left on ${windows ? 'Windows' : 'Linux'}`, async () => {
        const files = { ...setup.files, ...leftBehind(idOf, windows) };
        const workspace = new Workspace({ ...setup, files });
        const before = readTree(workspace.base);
        assert.deepEqual(await present(workspace), recognised);
        assert.deepEqual(readTree(workspace.base), before);

        await workspace.activate(['search', 'build']);
        assert.equal(workspace.read(mcpFile), files[mcpFile]);
        assert.equal(workspace.read(tasksFile), files[tasksFile]);

        await workspace.deactivate(all);
        assert.deepEqual(serversOf(workspace), { mine: ownServer });
        assert.deepEqual(workspace.json(tasksFile).tasks, [ownTask]);
        const left = Object.keys(workspace.tree()).filter((file) => !/^copilot_|\/$/.test(file));
        assert.deepEqual(left.sort(), [mcpFile, tasksFile]);
      });
    }
  }

  it('is ours in another runtime directory', async () => {
    const moved = Object.entries(leftBehind()).map(([file, text]) => [
      file.replace('.github', 'ai'),
      text,
    ]);
    const files = Object.fromEntries(moved);
    const workspace = new Workspace({ catalog, files, settings: { runtimeDirectory: 'ai' } });
    await migrate(workspace);
    assert.deepEqual(await present(workspace), { ...recognised, planner: 'active' });
    assert.ok('ai/agents/planner.agent.md' in workspace.tree());
  });

  it('keeps its edits: in files, servers, tasks and task copies', async () => {
    const workspace = firstWorkspace({ [promptFile]: 'edited\n', [taskCopy]: '{}' });
    workspace.edit(mcpFile, 'npx', 'bunx');
    workspace.edit(tasksFile, 'make', 'ninja');
    const edited = { review: 'modified', search: 'modified', build: 'modified' };
    assert.deepEqual(await present(workspace), {
      ...recognised,
      ...edited,
      'user:build': 'active',
    });
    await workspace.deactivate(all, { edits: 'keep' });
    assert.equal(workspace.read('.github/prompts/user.review.prompt.md'), 'edited\n');
    assert.equal(workspace.read(taskCopy), '{}');
    assert.equal(serversOf(workspace)['user.search'].command, 'bunx');
    assert.deepEqual(workspace.json(tasksFile).tasks, [ownTask, task('user.build', 'ninja')]);
  });

  it('is told by a copy that only it would make, when there is no sidecar', async () => {
    const edited = { [promptFile]: 'edited\n' };
    const plain = { 'prompts/plain.md': 'Plain\n' };
    for (const file of ['chatmodes/planner.chatmode.md', 'prompts/plain.md']) {
      const whole = { ...catalog, ...plain };
      const files = { ...edited, [`.github/${file}`]: whole[file] };
      assert.equal(await new Workspace({ catalog: whole, files }).state('review'), 'modified');
    }
    const files = { ...edited, [chatMode]: 'edited\n' };
    assert.deepEqual(await present(new Workspace({ catalog, files })), {
      'user:planner': 'active',
      'user:review': 'active',
    });
  });

  it('includes a task file that it could only copy', async () => {
    const steps = json({ name: 'Steps', steps: ['one'] });
    const workspace = firstWorkspace({ '.github/tasks/steps.task.json': steps });
    workspace.writeCatalog({ 'tasks/steps.task.json': steps });
    await migrate(workspace);
    assert.equal(await workspace.state('steps'), 'active');
    assert.deepEqual(readTree(workspace.path('.github/tasks')), { 'steps.task.json': steps });
  });
});

describe('its servers and tasks', () => {
  for (const name of ['search-catalog', 'search-catalog-1']) {
    it(`include a server that it renamed to ${name}`, async () => {
      const servers = { search: ownServer, [name]: search };
      const workspace = firstWorkspace({
        [mcpFile]: mcpJson(servers, [input('key')]),
        [mcpSidecar]: sidecar({ [searchId]: [name] }),
      });
      await workspace.activate(all);
      assert.deepEqual(serversOf(workspace), servers);
      await workspace.deactivate('mcp/search');
      assert.deepEqual(serversOf(workspace), { search: ownServer });
    });
  }

  it('leave the user an equal server and a task whose label was taken', async () => {
    const shared = {
      [mcpFile]: mcpJson({ finder: search }, [input('key')]),
      [tasksFile]: taskJson([task('build', 'mine')]),
    };
    const workspace = firstWorkspace({
      ...shared,
      [mcpSidecar]: sidecar({ [searchId]: [] }),
      [tasksSidecar]: null,
    });
    await workspace.activate('search');
    await workspace.deactivate(all);
    for (const [file, text] of Object.entries(shared)) assert.equal(workspace.read(file), text);
  });

  it('include a task whose label it trimmed', async () => {
    const padded = { ...build, label: 'build ' };
    const workspace = firstWorkspace({ [tasksFile]: taskJson([padded]), [taskCopy]: null });
    workspace.writeCatalog({ 'tasks/build.task.json': json(padded) });
    await workspace.deactivate('build');
    assert.deepEqual(workspace.json(tasksFile).tasks, []);
  });

  it('get the inputs that it never merged', async () => {
    const file = taskJson([build], [input('goal')]);
    const workspace = firstWorkspace({ [taskCopy]: file });
    workspace.writeCatalog({ 'tasks/build.task.json': file });
    assert.equal(await workspace.state('build'), 'outdated');
    await workspace.activate('build');
    assert.deepEqual(workspace.json(tasksFile), {
      version: '2.0.0',
      tasks: [ownTask, build],
      inputs: [input('goal')],
    });
  });

  it('keep a server that two resources share until the last one goes', async () => {
    const claims = { [searchId]: ['search'], [ids.unlabelled('mcp/also.mcp.json')]: [] };
    const workspace = firstWorkspace({ [mcpSidecar]: sidecar(claims) });
    workspace.writeCatalog({ 'mcp/also.mcp.json': mcpJson({ search }) });
    await workspace.deactivate('mcp/search');
    assert.equal(await workspace.state('also'), 'active');
    await workspace.deactivate('also');
    assert.deepEqual(serversOf(workspace), { mine: ownServer });
  });

  it('go to the namesake that holds them, whichever catalog the id suggests', async () => {
    const other = { 'mcp/search.mcp.json': mcpJson({ search: { command: 'other' } }) };
    const workspace = firstWorkspace({}, { catalogs: { team: other, second: catalog } });
    const states = await workspace.states();
    assert.equal(states['team:mcp/search.mcp.json'], 'inactive');
    assert.equal(states['second:mcp/search.mcp.json'], 'active');
  });

  it('go to the nested namesake that it numbered', async () => {
    const nested = { command: 'nested' };
    const workspace = firstWorkspace({
      [mcpFile]: mcpJson({ nested }),
      [mcpSidecar]: sidecar({ 'work:mcp/1_search.mcp.json': ['nested'] }),
    });
    workspace.writeCatalog({ 'more/search.mcp.json': mcpJson({ nested }) });
    assert.equal((await workspace.states())['team:more/search.mcp.json'], 'active');
  });
});

describe('its sidecars', () => {
  for (const [what, content] of [
    ['cut short', '{"byResourceId": {'],
    ['of another shape', '{"byResourceId": []}'],
    ['a list', '[1]'],
  ]) {
    it(`are reported and left untouched when ${what}`, async () => {
      const workspace = firstWorkspace({ [mcpSidecar]: content });
      const warning = (await workspace.scan()).problems.find(({ file }) => file === mcpSidecar);
      assert.equal(warning?.severity, 'warning');
      await workspace.activate(all);
      assert.equal(workspace.read(mcpSidecar), content);
      assert.deepEqual(serversOf(workspace), { mine: ownServer, search });
      assert.ok(!(tasksSidecar in workspace.tree()));
    });
  }

  it('never claim a server that the user has renamed since', async () => {
    const workspace = firstWorkspace({ [mcpFile]: mcpJson({ Search: search }) });
    await migrate(workspace);
    await workspace.deactivate(all);
    assert.deepEqual(serversOf(workspace), { Search: search });
  });

  it('are read in UTF-16', async () => {
    const content = Buffer.from(`\ufeff${leftBehind()[mcpSidecar]}`, 'utf16le');
    assert.deepEqual(await present(firstWorkspace({ [mcpSidecar]: content })), recognised);
  });

  it('outlast an mcp.json that cannot be parsed', async () => {
    const workspace = firstWorkspace({ [mcpFile]: '{ broken' });
    await migrate(workspace);
    workspace.write({ [mcpFile]: leftBehind()[mcpFile] });
    assert.equal(await workspace.state('search'), 'active');
  });

  it('go when they are empty, or name only what is gone', async () => {
    const files = {
      [mcpSidecar]: sidecar({ [searchId]: ['search'] }),
      [tasksSidecar]: sidecar({}),
    };
    const workspace = new Workspace({ catalog, files });
    await migrate(workspace);
    assert.deepEqual(workspace.tree(), {});
  });

  it('keep what no catalog offers, and say so', async () => {
    const gone = { 'team::mcp/mcp/gone.mcp.json': ['mine'] };
    const workspace = firstWorkspace({
      [mcpSidecar]: sidecar({ [searchId]: ['search'], ...gone }),
    });
    await migrate(workspace);
    assert.deepEqual(workspace.json(mcpSidecar), { byResourceId: gone });
    const { problems } = await workspace.scan();
    assert.deepEqual(codesOf({ problems }), ['sidecar-unsettled']);
    assert.match(problems[0].message, /gone\.mcp\.json/);
    assert.deepEqual((await migrate(workspace)).plan.changes, []);
  });

  it('wait for a catalog that is away, even while another has a namesake', async () => {
    const other = {
      'prompts/x.prompt.md': 'x\n',
      'mcp/search.mcp.json': mcpJson({ other: { command: 'other' } }),
    };
    const catalogs = { team: catalog, other };
    const workspace = firstWorkspace({ [promptFile]: 'edited\n' }, { catalogs });
    const [here, away] = ['team', 'away'].map((name) => path.join(workspace.base, name));
    fs.renameSync(here, away);
    await workspace.activate('x');
    assert.ok(lockFile in workspace.tree());
    fs.renameSync(away, here);
    assert.deepEqual(await present(workspace), { ...recognised, review: 'modified', x: 'active' });
  });
});
