import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { kinds } from '../../../src/catalog/kinds';
import { readTree, tempFolder } from '../../support/folders';
import { everyKind, json } from '../../support/samples';
import { all, assertRefused, codesOf, reviewer } from '../../support/workspace';
import { Configured, settingsFile, settingsOf } from './onDisk';

const catalogsId = 'copilotCatalog.catalogDirectory';
const open = (files) => new Configured({ catalogs: { team: everyKind, more: {} }, files });
const catalogsOf = (workspace) => workspace.json(settingsFile)[catalogsId];
const add = (workspace, source, label) => workspace.setup('addCatalog', source, label);

const written = (grouping, more) => `// Größe
{
\t"files.exclude": { "src/**/*.js": true }, /* stays */
\t"copilotCatalog.defaultGrouping": "${grouping}", // why
\t"${catalogsId}": {
\t\t// ours
\t\t"../team": "Team", // first${more}
\t},
}
`;

describe('editing settings.json', () => {
  for (const [form, encode] of Object.entries({
    'UTF-8': (text) => Buffer.from(text),
    'UTF-8 with a mark and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  })) {
    it(`changes no other byte in ${form}`, async () => {
      const workspace = open({ [settingsFile]: encode(written('state', '')) });
      const holds = (...parts) =>
        assert.deepEqual(fs.readFileSync(workspace.path(settingsFile)), encode(written(...parts)));
      await add(workspace, '../more', 'Mehr ü');
      // VS Code reads the file as UTF-8, so there an accent is safe only as an escape.
      holds('state', `\n\t\t"../more": "Mehr ${form === 'Windows-1252' ? '\\u00fc' : 'ü'}",`);
      await workspace.setup('removeCatalog', 'mehr Ü');
      await workspace.setup('setSetting', 'defaultGrouping', 'flat');
      holds('flat', '');
      await workspace.undo();
      holds('state', '');
    });
  }

  it('creates the file, and undo leaves no trace of it', async () => {
    const workspace = open();
    await add(workspace, '../team');
    const catalogDirectory = { '../team': '', 'builtin:starter': '' };
    assert.deepEqual(workspace.tree(), settingsOf({ catalogDirectory }));
    await workspace.undo();
    assert.deepEqual(workspace.tree(), {});
  });

  it('edits a setting where it stands, in a nested object too', async () => {
    const workspace = open({ [settingsFile]: json({ copilotCatalog: { autoRefresh: true } }) });
    await workspace.setup('setSetting', 'autoRefresh', false);
    assert.deepEqual(workspace.json(settingsFile), { copilotCatalog: { autoRefresh: false } });
  });

  it('refuses what it cannot parse, though the editor still has settings', async () => {
    for (const content of ['{ "a": 1 "b": 2 }', '[]', `{ "${catalogsId}": ["../more"] }`]) {
      const workspace = open();
      const { repository, services } = workspace;
      workspace.write({ [settingsFile]: content });
      const action = () => services.setup.addCatalog(repository, '../team', '', reviewer());
      const { file, line } = await assertRefused(workspace, action, 'invalid-json');
      assert.deepEqual([file, line], [settingsFile, 1]);
    }
  });

  it('refuses a wrong value, a read-only file and an untrusted workspace', async () => {
    const workspace = open({ [settingsFile]: { content: '{}', mode: 0o444 } });
    const set = (value) => () => workspace.setup('setSetting', 'defaultGrouping', value);
    await assertRefused(workspace, set('kind'), 'usage');
    await assertRefused(workspace, set('flat'), 'read-only');
    workspace.environment.mayChange = () => false;
    await assertRefused(workspace, set('flat'), 'untrusted-workspace');
  });
});

describe('adding a catalog', () => {
  it('writes a path that teammates can share', async () => {
    const workspace = open({ 'inside/': '' });
    const home = tempFolder({ 'kit/': '' });
    await add(workspace, workspace.path('inside'));
    await add(workspace, workspace.path('../team'));
    await add(workspace, '..\\more\\');
    assert.deepEqual(Object.keys(catalogsOf(workspace)), [
      'inside',
      'builtin:starter',
      '../team',
      '../more',
    ]);
    workspace.environment.homeFolder = home;
    await add(workspace, path.join(home, 'kit'));
    assert.equal(Object.keys(catalogsOf(workspace)).at(-1), '~/kit');
  });

  it('keeps the catalog of the string form, and the default folder', async () => {
    for (const [files, first] of [
      [settingsOf({ catalogDirectory: '../more' }), '../more'],
      [{ 'copilot_catalog/': '' }, 'copilot_catalog'],
    ]) {
      const workspace = open(files);
      await add(workspace, '../team');
      assert.deepEqual(catalogsOf(workspace), { [first]: '', '../team': '' });
    }
  });

  it('lists the default folder once, however it is spelled', async () => {
    const workspace = open({ 'copilot_catalog/': '' });
    await add(workspace, './copilot_catalog', 'Ours');
    assert.deepEqual(Object.values(catalogsOf(workspace)), ['Ours']);
  });

  it('only relabels one that is listed, which orphans nothing', async () => {
    const workspace = open(settingsOf({ catalogDirectory: { '../team': 'Old' } }));
    await workspace.activate('review');
    await add(workspace, '../more/../team/', 'New');
    await add(workspace, '../team');
    assert.deepEqual(catalogsOf(workspace), { '../team': 'New' });
    const { id, state, catalogLabel } = await workspace.resource('review');
    assert.deepEqual([id, state, catalogLabel], ['Old:prompts/review.prompt.md', 'active', 'New']);
  });

  it('refuses what is no folder', async () => {
    const workspace = open({ 'file.md': '' });
    for (const source of ['../absent', 'file.md']) {
      await assertRefused(workspace, () => add(workspace, source), 'catalog-not-found');
    }
  });
});

describe('removing a catalog', () => {
  it('takes it out of every place that names it', async () => {
    const catalogDirectory = { '../team': '', '../more': '', '../team/': '' };
    const workspace = open(settingsOf({ catalogDirectory, 'source.rootCatalogPath': '../team' }));
    await workspace.setup('removeCatalog', 'team');
    assert.deepEqual(workspace.tree(), settingsOf({ catalogDirectory: { '../more': '' } }));
  });

  it('takes a filter for it along, and leaves one for another catalog', async () => {
    for (const [catalogFilter, left] of [
      ['Team', {}],
      ['more', { catalogFilter: 'more' }],
    ]) {
      const catalogDirectory = { '../team': '', '../more': '' };
      const workspace = open(settingsOf({ catalogDirectory, catalogFilter }));
      await workspace.setup('removeCatalog', 'team');
      const expected = settingsOf({ catalogDirectory: { '../more': '' }, ...left });
      assert.deepEqual(workspace.tree(), expected);
    }
  });

  it('finds it by any spelling of its path, in the string form too', async () => {
    const workspace = open(settingsOf({ catalogDirectory: '../team' }));
    await workspace.setup('removeCatalog', '..\\team\\');
    assert.deepEqual(workspace.json(settingsFile), {});
  });

  it('leaves what is active, and says that the lock still names it', async () => {
    const workspace = open(settingsOf({ catalogDirectory: { '../team': '' } }));
    await workspace.activate('review');
    const remove = () => workspace.setup('removeCatalog', 'team');
    assert.deepEqual(codesOf(await remove()), ['catalog-in-use']);
    assert.equal(await workspace.state('review'), 'active');
    await assertRefused(workspace, remove, 'catalog-not-listed');
  });

  it('refuses an unknown name, and the default', async () => {
    const workspace = open();
    const remove = (name) => () => workspace.setup('removeCatalog', name);
    await assertRefused(workspace, remove('absent'), 'unknown-catalog');
    await assertRefused(workspace, remove('starter'), 'catalog-not-listed');
  });
});

describe('the template catalog', () => {
  const create = (workspace, folder = 'copilot_catalog') =>
    workspace.setup('createTemplateCatalog', folder);

  it('holds one working resource of each kind, and a hat that applies', async () => {
    const workspace = open();
    await create(workspace);
    const { hats } = workspace.services;
    const snapshot = await workspace.scan();
    assert.deepEqual(snapshot.resources.map(({ kind }) => kind).sort(), [...kinds].sort());
    assert.deepEqual([...snapshot.problems, ...hats.discoverHats(snapshot).problems], []);

    const worn = await hats.applyHat(workspace.repository, 'Planning', reviewer(), {});
    assert.deepEqual(worn.plan.steps.map(({ kind }) => kind).sort(), ['agent', 'instruction']);
    assert.deepEqual([...worn.problems, ...(await workspace.activate(all)).problems], []);
    assert.deepEqual(
      Object.values(await workspace.states()),
      kinds.map(() => 'active'),
    );
  });

  it('overwrites nothing, and is undone to the byte', async () => {
    const files = {
      'copilot_catalog/README.md': 'Mine\n',
      'copilot_catalog/hats/planning.json': '',
    };
    const workspace = open(files);
    assert.deepEqual(codesOf(await create(workspace)), ['left-in-place', 'left-in-place']);
    assert.deepEqual((await create(workspace)).plan.changes, []);
    assert.deepEqual({ ...workspace.tree(), ...files }, workspace.tree());
    await workspace.undo();
    assert.deepEqual(workspace.tree(), files);
  });

  it('can stand outside the workspace, beyond the reach of its undo', async () => {
    const workspace = open();
    assert.deepEqual(codesOf(await create(workspace, '../new/kit')), ['outside-workspace']);
    assert.ok('hats/planning.json' in readTree(workspace.path('../new/kit')));
    assert.deepEqual(workspace.tree(), {});
  });

  it('goes neither into .git nor over a file', async () => {
    const workspace = open({ file: '', '../outer': '' });
    await assertRefused(workspace, () => create(workspace, '.git/kit'), 'usage');
    for (const folder of ['file', 'file/kit', '../outer', '../outer/kit']) {
      await assertRefused(workspace, () => create(workspace, folder), 'destination-blocked');
    }
  });
});
