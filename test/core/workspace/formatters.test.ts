import assert from 'node:assert/strict';
import path from 'node:path';
import { format } from 'prettier';
import { hookJson, json, markdown, mcpFile, mcpJson } from '../../support/samples';
import { activated, codesOf, lockFile, reviewer } from '../../support/workspace';

const dataFile = '.github/skills/art/data.json';
const data = (size) => `{"colours":["red","green"],\n"id":12345678901234567890,"size":${size}}`;
const servers = (version) => mcpJson({ db: { command: 'npx', args: ['-y', version], cwd: '.' } });
const catalog = {
  'hooks/audit.json': hookJson({ command: 'echo one' }),
  'skills/art/SKILL.md': markdown('name: art\ndescription: Draws'),
  'skills/art/data.json': data(1),
  'skills/art/plain.json': json({ sizes: ['small', 'large'], name: 'one', other: 'one' }),
  'mcp/db.mcp.json': servers('db@1'),
};

for (const options of [{}, { tabWidth: 4 }, { useTabs: true }]) {
  describe(`After Prettier with ${JSON.stringify(options)}`, () => {
    const formatted = async (workspace) => {
      const files = Object.entries(workspace.tree()).filter(([file]) => file.endsWith('.json'));
      const pretty = async ([file, text]) => [
        file,
        await format(text, { parser: 'json', ...options }),
      ];
      return Object.fromEntries(await Promise.all(files.map(pretty)));
    };
    async function start() {
      const workspace = await activated({ catalog });
      workspace.write(await formatted(workspace));
      return workspace;
    }

    it('nothing is edited, for a check without any storage too, and undo works', async () => {
      const workspace = await start();
      assert.deepEqual(Object.values(await workspace.states()), ['active', 'active', 'active']);
      assert.deepEqual((await workspace.sync()).plan.changes, []);
      const { storageFolder } = workspace.environment;
      workspace.environment.storageFolder = path.join(workspace.base, 'empty');
      workspace.restart();
      assert.deepEqual(codesOf(await workspace.check()), []);
      workspace.environment.storageFolder = storageFolder;
      workspace.restart();
      await workspace.undo();
      assert.deepEqual(workspace.tree(), {});
    });

    it('an update and an activation leave the formatter nothing to do', async () => {
      const workspace = await start();
      workspace.writeCatalog({
        'hooks/audit.json': hookJson({ command: 'echo two' }),
        'skills/art/plain.json': json({ sizes: ['small', 'huge'], name: 'two', other: 'one' }),
        'mcp/db.mcp.json': servers('db@2'),
        'mcp/web.mcp.json': mcpJson({ web: { command: 'web', args: ['serve'] } }),
      });
      await workspace.update();
      await workspace.activate('web');
      const tree = workspace.tree();
      assert.deepEqual({ ...tree, ...(await formatted(workspace)) }, tree);
      assert.deepEqual(workspace.json(mcpFile).servers.db.args, ['-y', 'db@2']);
      assert.deepEqual(codesOf(await workspace.check()), []);
    });

    it('an edit still merges, and stays kept through the next formatting', async () => {
      const workspace = await start();
      const file = '.github/skills/art/plain.json';
      workspace.editJson(file, (value) => (value.name = 'mine'));
      workspace.writeCatalog({
        'skills/art/plain.json': json({ sizes: ['small', 'large'], name: 'one', other: 'two' }),
      });
      assert.deepEqual((await workspace.update()).conflicts, []);
      workspace.write(await formatted(workspace));
      assert.deepEqual(workspace.json(file), {
        sizes: ['small', 'large'],
        name: 'mine',
        other: 'two',
      });
      assert.deepEqual(codesOf(await workspace.check()), []);
    });
  });
}

describe("A formatter's spelling of a number", () => {
  it('is no edit, and another number or a lost fraction is one', async () => {
    const numbers = '[0.50,1.00,1E+05,2.10e-07,5e0,100,"0.50"]';
    const workspace = await activated({ catalog: { ...catalog, 'skills/art/data.json': numbers } });
    const pretty = await format(numbers, { parser: 'json' });
    assert.equal(pretty, '[0.5, 1.0, 1e5, 2.1e-7, 5, 100, "0.50"]\n');
    workspace.write({ [dataFile]: pretty });
    assert.deepEqual(codesOf(await workspace.check()), []);
    for (const [from, to] of [
      ['1.0', '1'],
      ['100', '10'],
      ['e-7', 'e7'],
      ['"0.50"', '"0.5"'],
    ]) {
      workspace.write({ [dataFile]: pretty.replace(from, to) });
      assert.equal(await workspace.state('art'), 'modified', to);
    }
  });
});

describe('More than layout', () => {
  for (const [what, from, to] of [
    ['a comment', '{', '{ // mine\n'],
    ['the last digit of a long number', '890', '891'],
    ['a space in a string', 'red', 'red '],
  ]) {
    it(`is ${what}`, async () => {
      const workspace = await activated({ catalog });
      workspace.edit(dataFile, from, to);
      assert.equal(await workspace.state('art'), 'modified');
    });
  }
});

describe('A formatted file that the lock knows only by its text', () => {
  it('is outdated, since a check without the catalog fails, until an update records it', async () => {
    const workspace = await activated({ catalog });
    workspace.editJson(lockFile, ({ resources }) => delete resources['team:skills/art'].jsonHashes);
    workspace.edit(dataFile, '{', '{\n  ');
    assert.equal(await workspace.state('art'), 'outdated');
    assert.deepEqual(
      (await workspace.update()).plan.changes.map(({ file }) => file),
      [lockFile],
    );
    assert.deepEqual(codesOf(await workspace.check()), []);
  });
});

describe('A formatted index', () => {
  it('is up to date', async () => {
    const workspace = await activated({ catalog });
    const folder = path.join(workspace.base, 'team');
    const write = () =>
      workspace.services.catalogs.writeIndex(workspace.repository, folder, reviewer());
    await write();
    const index = await format(workspace.read('../team/index.json'), {
      parser: 'json',
      tabWidth: 4,
    });
    workspace.writeCatalog({ 'index.json': index });
    assert.deepEqual((await write()).plan.changes, []);
  });
});
