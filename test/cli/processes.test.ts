import assert from 'node:assert/strict';
import { once } from 'node:events';
import { runCli, runJson, startCli } from '../support/processes';
import { everyKind, mcpFile, mcpJson } from '../support/samples';
import { activated, codesOf, lockFile, Workspace } from '../support/workspace';
import { Person } from './scopes/scene';

/** A script that runs `code` just before the command line puts `file` in place. */
const before = (file, code) => `const fs = require('fs'), { renameSync } = fs;
  fs.renameSync = (from, to) => {
    if (to.endsWith(${JSON.stringify(file)})) { ${code} }
    renameSync(from, to);
  };`;

describe('After a kill in the middle of an action', () => {
  const kill = "process.kill(process.pid, 'SIGKILL'); for (;;);";

  // Together, since each has to wait until the dead process's mutex is stale.
  it('the next start rolls the workspace back, says so, and continues', async () => {
    const files = { [mcpFile]: '{ /* mine */ }' };
    const cases = [
      [new Workspace({ catalog: everyKind, files }), 'activate --all --yes', 'run.sh'],
      [await activated({ catalog: everyKind, files }), 'deactivate --all', 'mcp.json'],
      [await activated({ catalog: everyKind, files }), 'undo', 'mcp.json', 'diff'],
    ];
    const check = async ([workspace, words, file, next = 'status']) => {
      const tree = workspace.tree();
      const killed = await runCli(workspace, words, { preload: before(file, kill) });
      assert.notEqual(killed.code, 0);
      assert.notDeepEqual(workspace.tree(), tree);

      const { code, data } = await runJson(workspace, next);
      assert.deepEqual([code, codesOf(data), workspace.tree()], [0, ['recovered'], tree], words);
      const again = await runJson(workspace, words);
      const notes = words.startsWith('activate') ? ['newer-engine'] : [];
      assert.deepEqual([again.data.applied, codesOf(again.data)], [true, notes], words);
    };
    await Promise.all(cases.map(check));
  });
});

describe('Several processes at once', () => {
  it('lose none of their files and servers, and leave one undo step each', async () => {
    const names = [...'abcdefgh'];
    const catalog = Object.fromEntries(
      names.map((name, index) =>
        index < 5
          ? [`${name}.mcp.json`, mcpJson({ [name]: { command: name } })]
          : [`${name}.agent.md`, name],
      ),
    );
    const workspace = new Workspace({ catalog });
    const runs = await Promise.all(
      names.map((name) => runJson(workspace, `activate ${name} --yes`, { built: true })),
    );
    assert.deepEqual(
      runs.map(({ code, data }) => [code, data.problems]),
      names.map(() => [0, []]),
    );
    assert.deepEqual(Object.keys(workspace.json(mcpFile).servers).sort(), names.slice(0, 5));
    assert.equal(Object.keys(workspace.json(lockFile).resources).length, 8);
    assert.deepEqual(
      Object.values(await workspace.states()),
      names.map(() => 'active'),
    );
    for (let step = 0; step < names.length; step++) await workspace.undo();
    assert.deepEqual(workspace.tree(), {});
  });

  it('lose nothing in the user scope, nor in the private scopes that share an exclude file', async () => {
    const names = [...'abc'];
    const catalog = Object.fromEntries(
      names.map((name) => [`${name}.mcp.json`, mcpJson({ [name]: { command: name } })]),
    );
    const person = await new Person({
      catalog,
      files: { 'app/a.txt': '' },
      isRepository: true,
    }).setUpUser();
    const team = `--catalog ${person.path('../team')}`;
    const commands = [
      'a -g',
      'b -g',
      ...['a', 'b', 'c --cwd app'].map((each) => `${each} --scope private ${team}`),
    ];
    await Promise.all(
      commands.map((words) => person.do(`activate ${words}`, { built: true, bare: true })),
    );
    assert.deepEqual(Object.keys(JSON.parse(person.readHome('.claude.json')).mcpServers).sort(), [
      'a',
      'b',
    ]);
    assert.deepEqual(Object.keys(person.json(mcpFile).servers).sort(), ['a', 'b']);
    assert.deepEqual(Object.keys(person.json(`app/${mcpFile}`).servers), ['c']);
    assert.equal(person.gitStatus(), '');
  });

  it('that do the same thing do it once', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const runs = await Promise.all(
      [1, 2, 3].map(() => runJson(workspace, 'activate --all --yes', { built: true })),
    );
    assert.deepEqual(
      runs.map(({ code }) => code),
      [0, 0, 0],
    );
    assert.equal(runs.filter(({ data }) => data.changes.length > 0).length, 1);
    await workspace.undo();
    assert.deepEqual(workspace.tree(), {});
  });

  it('wait for an action under way, and do not roll it back', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const pause =
      "fs.writeSync(1, 'paused'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);";
    const { child, finished } = startCli(workspace, 'activate --all --yes', {
      preload: before(lockFile, pause),
    });
    await once(child.stdout, 'data');
    const { resources, problems } = await workspace.scan();
    assert.deepEqual([resources.filter(({ record }) => record).length, problems], [7, []]);
    assert.equal((await finished).code, 0);
  });
});
