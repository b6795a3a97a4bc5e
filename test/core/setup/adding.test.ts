import assert from 'node:assert/strict';
import { createGitCatalog } from '../../support/gitServer';
import { assertRefused, codesOf, reviewer } from '../../support/workspace';
import {
  answering,
  closeServers,
  gitServer,
  indexedServer,
  onePrompt,
  prompt,
  reviewId,
  reviewPath,
  workspaceOn,
} from '../remote/scene';
import { Configured, settingsFile, settingsOf } from './onDisk';

const catalogsOf = (workspace) => workspace.json(settingsFile)['copilotCatalog.catalogDirectory'];
const namesIn = async (workspace) => (await workspace.scan()).catalogs.map(({ name }) => name);
const add = ({ services, repository }, source, { label, overridden, offline, ...answers } = {}) => {
  repository.settings.remoteAccess = !offline;
  return services.setup.addCatalog(repository, source, label, reviewer(answers), overridden);
};
const local = (files) =>
  new Configured({ catalogs: { team: onePrompt, more: onePrompt, empty: {} }, files });

/** It trusts the test certificate, and nobody agrees to a source. */
async function connected(files) {
  const workspace = local(files);
  const { network } = (await workspaceOn('', { network: { agreesTo: async () => false } }))
    .environment;
  Object.assign(workspace.environment.network, network);
  return workspace;
}

describe('adding a catalog only adds', () => {
  it('keeps the starter catalog that only the default named', async () => {
    const workspace = local();
    assert.deepEqual(codesOf(await add(workspace, '../team')), ['starter-kept']);
    assert.deepEqual(await namesIn(workspace), ['team', 'starter']);
  });

  it('keeps the starter catalog that the lock named, after its last resource has gone', async () => {
    for (const act of [
      (each) => add(each, '../team'),
      (each) => each.setup('createTemplateCatalog', 'copilot_catalog'),
    ]) {
      const workspace = local();
      await workspace.activate('debugger');
      await act(workspace);
      await workspace.deactivate('debugger');
      assert.equal((await namesIn(workspace)).at(-1), 'starter');
    }
  });

  it('does not bring back a starter catalog that was removed, or is not allowed', async () => {
    for (const settings of [
      { catalogDirectory: { '../more': '' } },
      { allowedSources: ['../*'] },
    ]) {
      const workspace = local(settingsOf(settings));
      await add(workspace, '../team');
      assert.ok(!(await namesIn(workspace)).includes('starter'));
    }
  });

  it('takes the starter catalog as a source, once', async () => {
    const workspace = local();
    for (const source of ['builtin:starter', 'Builtin:Starter']) await add(workspace, source);
    assert.deepEqual(catalogsOf(workspace), { 'builtin:starter': '' });
    const create = () => workspace.setup('createTemplateCatalog', 'builtin:starter');
    await assertRefused(workspace, create, 'usage');
  });

  it("does not take the place of a namesake in the lock, unless it is given that one's name", async () => {
    const { source } = createGitCatalog(onePrompt);
    for (const [label, sources, codes] of [
      [undefined, [source, '../team'], []],
      ['team', ['../team'], ['catalog-replaced']],
    ]) {
      const workspace = await connected(
        settingsOf({ catalogDirectory: { 'builtin:starter': '' } }),
      );
      await add(workspace, source);
      await workspace.activate(reviewId);
      workspace.write({ [settingsFile]: '{}' });
      assert.deepEqual(codesOf(await add(workspace, '../team', { label })), codes);
      const { catalogs } = await workspace.scan();
      assert.deepEqual(
        catalogs.map((each) => each.source),
        sources,
      );
      assert.equal(catalogs[0].name, 'team');
    }
  });

  it("keeps a source of the user's settings that the new setting would hide", async () => {
    const workspace = local();
    const { services, repository } = workspace;
    repository.settings.catalogDirectory = [{ source: '../more', label: '' }];
    await add({ services, repository }, '../team', { overridden: '../more' });
    assert.deepEqual(await namesIn(workspace), ['more', 'team']);
  });
});

describe('a catalog is read before it is added', () => {
  afterEach(closeServers);
  const listing = settingsOf({ catalogDirectory: { '../more': '' } });

  it('refuses a repository, a ref, a folder or an index that is not there, also in a dry run', async () => {
    const [git, web] = await Promise.all([gitServer(), indexedServer()]);
    const { source } = git.add('team', onePrompt);
    const workspace = await connected(listing);
    for (const [given, code] of [
      [git.url('absent.git'), 'source-not-found'],
      [`${createGitCatalog().source}-absent`, 'source-not-found'],
      [`${source}#absent`, 'ref-not-found'],
      [`${source}#:absent`, 'folder-not-found'],
      [web.url('absent/'), 'source-not-found'],
    ])
      await assertRefused(workspace, () => add(workspace, given, { confirm: () => false }), code);
  });

  it('leaves no agreement after a dry run', async () => {
    const web = await indexedServer();
    const workspace = await connected(listing);
    assert.deepEqual(codesOf(await add(workspace, web.url(), { confirm: () => false })), []);
    workspace.write(settingsOf({ catalogDirectory: { [web.url()]: '' } }));
    assert.deepEqual(codesOf(await workspace.scan()), ['source-not-agreed']);
  });

  it('adds with a warning what cannot be asked, is silent, or wants a login', async () => {
    const web = await indexedServer();
    for (const { intercept, offline, patience } of [
      { offline: true },
      { intercept: answering(401) },
      { intercept: answering(500) },
      { intercept: () => true, patience: 50 },
    ]) {
      const workspace = await connected(listing);
      if (patience) workspace.environment.network.timeouts.patience = patience;
      web.intercept = intercept;
      const outcome = await add(workspace, web.url(), { offline });
      assert.deepEqual([outcome.applied, codesOf(outcome)], [true, ['catalog-not-checked']]);
      if (offline) assert.deepEqual(web.requests, []);
    }
  });

  it('advises on one that holds nothing', async () => {
    const workspace = await connected(listing);
    for (const source of ['../empty', createGitCatalog({ 'notes.md': '' }).source])
      assert.deepEqual(codesOf(await add(workspace, source)), ['catalog-empty']);
  });

  it('moves the ref where it stands, and offers the update', async () => {
    const catalog = createGitCatalog(onePrompt);
    catalog.bareGit('tag', 'v1');
    catalog.commit({ [reviewPath]: prompt('newer') });
    const text = (ref) =>
      `{ "copilotCatalog.catalogDirectory": {\n  // ours\n  "${catalog.source}${ref}": "Kit",\n  "../more": ""\n} }`;
    const workspace = await connected({ [settingsFile]: text('#v1') });
    workspace.environment.network.agreesTo = async () => true;
    const id = `Kit:${reviewPath}`;
    await workspace.activate(id);
    await assertRefused(workspace, () => add(workspace, `${catalog.source}#v9`), 'ref-not-found');
    const { plan, problems } = await add(workspace, `${catalog.source}#main`);
    assert.equal(plan.label, 'Move the catalog "Kit" to main');
    assert.match(problems[0].message, /moves from v1 to main/);
    assert.equal(workspace.read(settingsFile), text('#main'));
    assert.equal((await workspace.states())[id], 'outdated');
  });

  it('moves the one that is named, where several refs are listed', async () => {
    const catalogDirectory = { 'github:acme/kit#v1': 'old', 'github:acme/kit#v2': 'new' };
    const workspace = local(settingsOf({ catalogDirectory }));
    const move = (label) =>
      add(workspace, 'github.com/acme/kit/releases/tag/v3', { label, offline: true });
    await assertRefused(workspace, move, 'usage');
    await move('new');
    assert.deepEqual(catalogsOf(workspace), {
      'github:acme/kit#v1': 'old',
      'https://github.com/acme/kit/releases/tag/v3': 'new',
    });
  });
});
