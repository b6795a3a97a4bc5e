import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { openScope } from '../../../src/engine/scope/scopeRepositories';
import { readFolderSettings } from '../../../src/engine/scope/settings';
import { readTree, writeTree } from '../../support/folders';
import { hatList, HatWorkspace, promptId, prompts } from '../../support/hats';
import { git } from '../../support/processes';
import { assertRefused, codesOf } from '../../support/workspace';

const installed = '.github/prompts/a.prompt.md';
const mine = { resources: [promptId('a')], catalogs: { team: '~/team' } };

/** A repository whose settings are those on its disk. `~/team` is a catalog that it may not know. */
class Elsewhere extends HatWorkspace {
  scope = 'project';

  constructor({ hat = mine, sources = {}, ...setup } = {}) {
    super({ catalogs: { team: prompts('a', 'b'), other: prompts('a', 'c') }, ...setup });
    this.writeCatalog({ 'prompts/a.prompt.md': 'other\n' }, 'other');
    this.write({
      '.vscode/settings.json': JSON.stringify({ 'copilotCatalog.catalogDirectory': sources }),
    });
    this.writeUserHats(hatList({ Mine: hat }));
  }

  get repository() {
    const { settings } = readFolderSettings(this.environment.files, this.folder);
    return openScope(this.scope, { folder: this.folder, settings }, this.environment).repository;
  }

  userHat(name = 'Mine') {
    const text = fs.readFileSync(path.join(this.base, 'storage/hats.json'), 'utf8');
    return JSON.parse(text).find((each) => each.name === name);
  }
}

describe("A user's hat", () => {
  it('records its sources, from the home folder and without a login', async () => {
    const hat = { resources: ['far:x'], catalogs: { far: 'https://me:hunter2@example.com/a.git' } };
    const workspace = new Elsewhere({ hat, sources: { '../team': '', '../other': '' } });
    await workspace.save('New', { source: 'user', resources: [promptId('a')] });
    assert.deepEqual(workspace.userHat('New').catalogs, { team: '~/team' });

    await workspace.include('Mine', 'c');
    const far = 'https://example.com/a.git';
    assert.deepEqual(workspace.userHat().catalogs, { far, other: '~/other' });
    await workspace.exclude('Mine', 'c');
    assert.deepEqual(workspace.userHat().catalogs, { far });
  });

  it('gets its sources at its next edit, if it has none', async () => {
    const workspace = new Elsewhere({ hat: [promptId('a')], sources: { '../team': '' } });
    await workspace.include('Mine', 'b');
    assert.deepEqual(workspace.userHat().catalogs, { team: '~/team' });
  });

  it('adds its catalog in the plan that puts it on, which one undo takes back', async () => {
    const workspace = new Elsewhere();
    const hat = await workspace.hat('Mine');
    assert.deepEqual([hat.unmatched, hat.pending], [[], [promptId('a')]]);
    assert.deepEqual(codesOf(hat), ['hat-brings-catalogs']);

    const before = workspace.tree();
    assert.equal((await workspace.apply('Mine')).plan.label, 'Apply the hat "Mine"');
    assert.equal(workspace.read(installed), 'a\n');
    assert.deepEqual(await workspace.worn(), { 'user:Mine': 'fully' });
    await workspace.undo();
    assert.deepEqual(workspace.tree(), before);
  });

  for (const [how, remote, expected] of [
    ['another clone', 'git@example.com:acme/shop.git', []],
    ['another repository', 'https://example.com/acme/blog', ['team']],
  ])
    it(`tells the catalog of ${how} by its remote`, async () => {
      const hat = { ...mine, catalogs: { team: '~/first/ai' } };
      const files = { 'ai/prompts/a.prompt.md': 'a\n' };
      const workspace = new Elsewhere({ hat, files, sources: { ai: '' } });
      const first = path.join(workspace.base, 'first');
      writeTree(first, files);
      for (const [folder, url] of [
        [first, 'https://example.com/acme/shop'],
        [workspace.folder, remote],
      ]) {
        git(folder, 'init');
        git(folder, 'remote', 'add', 'origin', url);
      }
      const { catalogsToAdd } = await workspace.hat('Mine');
      assert.deepEqual(
        catalogsToAdd.map(({ name }) => name),
        expected,
      );
    });

  for (const scope of ['private', 'user']) {
    it(`adds its catalog to the ${scope} scope alone`, async () => {
      const workspace = new Elsewhere();
      const settings = workspace.read('.vscode/settings.json');
      workspace.scope = scope;
      assert.ok((await workspace.apply('Mine')).applied);
      assert.deepEqual(await workspace.worn(), { 'user:Mine': 'fully' });
      assert.equal(workspace.read('.vscode/settings.json'), settings);
    });
  }

  it('finds its catalog under another name, also when it is edited there', async () => {
    const workspace = new Elsewhere({ sources: { '../other': 'team', '../team': 'ours' } });
    const settings = workspace.read('.vscode/settings.json');
    await workspace.apply('Mine');
    assert.equal(workspace.read(installed), 'a\n');
    assert.equal(workspace.read('.vscode/settings.json'), settings);

    await workspace.include('Mine', 'b', 'c');
    assert.deepEqual(workspace.userHat(), {
      name: 'Mine',
      resources: [promptId('a'), promptId('b'), promptId('c', 'team-2')],
      catalogs: { team: '~/team', 'team-2': '~/other' },
    });
  });

  it('does not take a namesake for its catalog', async () => {
    const workspace = new Elsewhere({ sources: { '../other': 'team' } });
    await workspace.apply('Mine');
    assert.equal(workspace.read(installed), 'a\n');
    assert.equal((await workspace.resource('c')).catalog, 'team');
  });

  it("brings the catalog of a catalog's hat that it extends", async () => {
    const hat = { extends: ['team:Base'], catalogs: mine.catalogs };
    const workspace = new Elsewhere({ hat });
    workspace.writeCatalog({ 'hats/base.json': hatList({ Base: ['a'] }) });
    assert.deepEqual(codesOf(await workspace.hat('Mine')), ['hat-brings-catalogs']);
    await workspace.apply('Mine');
    assert.equal(workspace.read(installed), 'a\n');
  });

  it('changes nothing without consent, against the policy, or if its catalog is gone', async () => {
    const apply = (workspace, code) =>
      assertRefused(workspace, () => workspace.apply('Mine'), code);
    const remote = new Elsewhere({ hat: { ...mine, catalogs: { team: 'git+file:///none.git' } } });
    remote.environment.network.agreesTo = async () => false;
    await apply(remote, 'source-not-agreed');

    const forbidden = new Elsewhere();
    writeTree(forbidden.base, {
      'storage/policy.json': '{ "allowedSources": ["builtin:starter"] }',
    });
    await apply(forbidden, 'source-not-allowed');

    await apply(
      new Elsewhere({ hat: { ...mine, catalogs: { team: '~/gone' } } }),
      'catalog-not-found',
    );
  });

  it('is the only kind that brings a source', async () => {
    const workspace = new Elsewhere({ hats: { Theirs: mine, Child: { extends: ['user:Mine'] } } });
    const before = readTree(workspace.folder);
    for (const name of ['Theirs', 'Child']) {
      assert.deepEqual((await workspace.hat(name)).unmatched, [promptId('a')]);
      await workspace.apply(name);
      assert.deepEqual(readTree(workspace.folder), before);
    }
  });
});
