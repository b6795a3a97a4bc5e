import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { lockFile } from '../support/workspace';
import { startGitServer } from '../support/gitServer';
import { startProxy } from '../support/proxyServer';
import { markdown, mcpFile, mcpJson, promptFile } from '../support/samples';
import { startWebServer } from '../support/webServer';
import { withScene } from './scene';

const prompt = 'prompts/review.prompt.md';
const lines = (first = 'one', last = 'nine') =>
  `${[first, 'two', 'three', 'four', 'five', 'six', 'seven', 'eight', last].join('\n')}\n`;
const server = (args, env = {}) => mcpJson({ db: { command: 'npx', args, env } });

describe('remote catalogs and updates', () => {
  let git, web, proxy;
  let made = 0;
  const scene = withScene({});
  const configure = (settings) =>
    scene.editor.evaluate(async ({ workspace }, all) => {
      for (const [id, value] of Object.entries(all))
        await workspace.getConfiguration().update(id, value ?? undefined, true);
    }, settings);
  before(async () => {
    [git, web] = await Promise.all([startGitServer(), startWebServer()]);
    proxy = await startProxy({ 'catalog.test': web.port, 'github.com': git.port });
    await configure({ 'copilotCatalog.catalogDirectory': {}, 'http.proxy': proxy.url });
    const gitConfig = await scene.editor.evaluate(() => process.env.GIT_CONFIG_GLOBAL);
    fs.appendFileSync(gitConfig, `[http "https://github.com"]\nproxy = ${proxy.url}\n`);
  });
  afterEach(() => {
    web.intercept = git.credentials = undefined;
  });
  after(async () => {
    await configure({ 'copilotCatalog.catalogDirectory': { '../team': '' }, 'http.proxy': null });
    await Promise.all([git, web, proxy].map((each) => each.close()));
  });

  const overview = (label) => scene.window.row('Overview', label).locator('.label-description');
  const expectRow = (label, description) =>
    overview(label).filter({ hasText: description }).waitFor();
  const press = (text, name) =>
    scene.window.notification(text).getByRole('button', { name, exact: true }).click();
  const name = (source) =>
    scene.write({
      '.vscode/settings.json': JSON.stringify({
        'copilotCatalog.catalogDirectory': { [source]: 'team' },
      }),
    });
  async function activeFromGit(tree) {
    const catalog = git.add(`acme/team${++made}`, tree);
    await scene.run('addRemoteCatalog', catalog.source, 'team');
    await scene.run('refresh');
    await scene.run('activate', 'review');
    return catalog;
  }

  it('merges an update after its diff, and sends the edit back on a branch', async () => {
    const { window } = scene;
    const catalog = git.add('acme/shared', { [prompt]: lines() });
    await window.runFromPalette('Add Remote Catalog');
    await window.enter(catalog.source);
    await window.picker.getByText('Its name.').waitFor();
    await window.enter('team');
    await expectRow('team', 'ok');
    await window.expand('Catalog', 'Prompts');
    await window.clickAction('Catalog', 'Review', 'Activate');
    await window.expect(() => scene.tree()[promptFile], lines());

    scene.write({ [promptFile]: lines('mine') });
    catalog.commit({ [prompt]: lines('one', 'theirs'), 'prompts/new.prompt.md': 'New\n' });
    await window.clickTitleAction('Overview', 'Refresh');
    await window.row('Catalog', 'New').waitFor();
    await expectRow('Updates', '1 outdated');
    await window.page.getByRole('tab', { name: /ContextShare.*1 update/ }).waitFor();

    await window.clickAction('In This Workspace', 'Review', 'Update');
    const review = await window.review();
    await review.says(/- nine \+ theirs/, 'Files');
    await review.button('Open in the diff editor').click();
    await window.page.locator('.modified .view-line', { hasText: 'theirs' }).waitFor();
    await scene.run('workbench.action.closeActiveEditor');
    assert.equal(scene.tree()[promptFile], lines('mine'));
    await review.answer('Apply');
    await window.expect(() => scene.tree()[promptFile], lines('mine', 'theirs'));
    await overview('Updates').waitFor({ state: 'detached' });

    const cancelled = scene.run('send', 'review');
    await window.notification('to a new branch').waitFor();
    await scene.run('workbench.action.closeAllEditors');
    assert.equal((await cancelled).applied, false);
    await window.notification('to a new branch').waitFor({ state: 'detached' });

    await window.runFromMenu('In This Workspace', 'Review', 'Send to Catalog');
    await window.expect(() => window.tabs(), ['review.prompt.md (Catalog ↔ Yours)']);
    assert.deepEqual(catalog.branches(), ['main']);
    // The notification fades while one reads.
    await window.page.locator('.statusbar-item', { hasText: 'to a new branch' }).click();
    await window.expect(() => window.choices(), ['Push', 'Cancel']);
    await window.page.keyboard.press('Escape');
    await window.runFromPaletteNow('Answer the Open Question');
    await window.pick('Push');
    await window.notification('Pushed the branch contextshare/review').waitFor();
    assert.equal(catalog.show('contextshare/review', prompt).toString(), lines('mine', 'theirs'));
  });

  it('sends the ticked files, and offers another branch name after a refusal', async () => {
    const { window } = scene;
    const skill = (body) => markdown('name: art\ndescription: Draws', body);
    const catalog = await activeFromGit({ [prompt]: lines(), 'skills/art/SKILL.md': skill('Old') });
    catalog.hook('update', 'case $1 in */feature/*) ;; *) echo "Use feature/"; exit 1;; esac');
    await scene.run('activate', 'art');
    const own = { 'SKILL.md': skill('Mine'), 'notes.md': 'A', '.env': 'A=1', 'sample.log': 'A' };
    for (const [file, text] of Object.entries(own))
      scene.write({ [`.github/skills/art/${file}`]: text });
    await scene.run('refresh');

    const sending = scene.run('send', 'art');
    const listed = ['SKILL.md', 'notes.md', '.env', 'sample.log'].map(
      (file) => `skills/art/${file}`,
    );
    await window.expect(() => window.choices(), listed);
    await window.pick('skills/art/notes.md');
    await window.pick('skills/art/sample.log');
    await window.picker.getByRole('button', { name: 'OK' }).click();
    await press('Left out: skills/art/.env (looks private)', 'Push');
    assert.match(await window.answer('Use Another Branch Name'), /It said: "Use feature\//);
    await expectRow('team', 'stale');
    await window.enter('feature/art');
    assert.equal((await sending).branch, 'feature/art');
    assert.equal(
      catalog.bareGit('diff', '--name-only', 'main', 'feature/art'),
      'skills/art/SKILL.md\nskills/art/sample.log\n',
    );
    await expectRow('team', 'ok');
  });

  it('settles a conflict in a scratch copy, and finishes when that is saved', async () => {
    const { window, editor } = scene;
    const catalog = await activeFromGit({ [prompt]: lines() });
    scene.write({ [promptFile]: lines('mine') });
    catalog.commit({ [prompt]: lines('theirs', 'last') });
    await Promise.all([scene.run('updateAll'), window.apply()]);
    await window.expect(() => window.tabs(), ['merge-review.prompt.md']);
    assert.equal(scene.tree()[promptFile], lines('mine'));

    await window.notification('save it to finish the update').getByText('Start Over').waitFor();

    const autoSave = (vscode, value) =>
      vscode.workspace.getConfiguration('files').update('autoSave', value, true);
    await editor.evaluate(autoSave, 'afterDelay');
    await editor.page.locator('.codelens-decoration').getByText('Accept Both Changes').click();
    await window.notification('save by hand').waitFor();
    assert.equal(scene.tree()[promptFile], lines('mine'));
    await scene.run('workbench.action.files.save');
    await window.expect(() => scene.tree()[promptFile], lines('mine\ntheirs', 'last'));
    await window.expect(() => window.tabs(), []);
    await editor.evaluate(autoSave, 'off');

    await scene.run('undo');
    await Promise.all([scene.run('updateAll'), window.apply()]);
    await window.expect(() => window.tabs(), ['merge-review.prompt.md']);
    assert.equal(scene.tree()[promptFile], lines('mine'));
    await scene.run('workbench.action.files.save');
    await window.expect(() => scene.tree()[promptFile], lines('mine\ntheirs', 'last'));
    assert.equal((await scene.run('check')).length, 0);
  });

  it('asks for consent again when a command changes, and for a side where it cannot merge', async () => {
    const { window } = scene;
    const skill = { 'skills/art/SKILL.md': markdown('name: art\ndescription: Draws') };
    const picture = (last) => Buffer.from([0x89, 0, 0, last]);
    const catalog = await activeFromGit({
      ...{ [prompt]: lines(), 'mcp/db.mcp.json': server(['db@1']) },
      ...{ ...skill, 'skills/art/a.png': picture(1) },
    });
    await scene.run('activate', 'art');
    const activation = scene.run('activate', 'db');
    await window.answer('Activate');
    await activation;
    scene.write({ [mcpFile]: server(['db@1'], { A: 'mine' }) });
    scene.write({ '.github/skills/art/a.png': picture(2) });
    catalog.commit({ 'mcp/db.mcp.json': server(['db@2']), 'skills/art/a.png': picture(3) });

    const update = scene.run('updateAll');
    const review = await window.review('Update 2 resources');
    await review.says(/npx db@2/, 'What can run');
    await review.says(/a\.png.*not text/, 'Your decisions');
    await review.choose("Take the catalog's");
    await review.answer('Apply');
    assert.equal((await update).applied, true);
    assert.equal(scene.tree()[mcpFile], server(['db@2'], { A: 'mine' }));
    assert.deepEqual(scene.tree()['.github/skills/art/a.png'], picture(3));
  });

  it('contacts what a clone names once allowed, and offers to sync it', async () => {
    const { window, editor } = scene;
    const catalog = await activeFromGit({ [prompt]: lines() });
    const lock = scene.tree()[lockFile];
    catalog.commit({ [prompt]: 'Moved on\n' });
    await scene.run('undo');
    await scene.run('undo');
    await window.row('Overview', 'starter').waitFor();
    for (const kept of ['agreed-sources', 'cache']) {
      fs.rmSync(path.join(editor.profile.contextshareHome, kept), { recursive: true });
    }
    git.requests.length = 0;
    await scene.run('notifications.clearAll');
    await window.whenIdle();

    scene.write({ [lockFile]: lock });
    await scene.run('refresh');
    await expectRow('team', 'waiting for you to allow it');
    assert.deepEqual(git.requests, []);
    await press(catalog.source, 'Allow');
    await expectRow('team', 'ok');
    await press('missing here', 'Sync');
    await window.expect(() => scene.tree(), { [lockFile]: lock, [promptFile]: lines() });
  });

  it("leaves an edit in a sync, and then offers the lock's version", async () => {
    const { window } = scene;
    const catalog = await activeFromGit({ [prompt]: lines() });
    catalog.commit({ [prompt]: 'Moved on\n' });
    scene.write({ [promptFile]: lines('mine') });
    await scene.run('sync');
    assert.equal(scene.tree()[promptFile], lines('mine'));
    await press('differs from the locked', "Use the Lock's Version");
    await (await window.review()).choose('Discard mine');
    await window.apply();
    await window.expect(() => scene.tree()[promptFile], lines());
  });

  it("goes through the editor's proxy, takes a token, and is stale when the host fails", async () => {
    const { window, editor } = scene;
    web.write({ [`private/${prompt}`]: lines() });
    const home = path.join(web.folder, 'private');
    await scene.run('addCatalogDirectory', home);
    assert.equal((await scene.run('writeIndex', 'private')).applied, true);
    web.intercept = ({ headers }, response) =>
      headers.authorization !== 'Bearer made-up' && Boolean(response.writeHead(401).end());
    name('https://catalog.test/private/');
    await press('catalog.test', 'Allow');
    await press('answered 401', 'Sign In');
    await window.picker.locator('input[type=password]').fill('made-up');
    await editor.page.keyboard.press('Enter');
    await expectRow('team', 'ok · 1 resource');
    assert.ok(proxy.tunnels.includes('catalog.test:443'));

    const downloads = () => web.requests.filter((each) => each.path.endsWith(prompt)).length;
    assert.equal(downloads(), 0);
    await window.whenIdle();
    await window.row('Catalog', 'Review').click();
    await (await window.details()).says(/eight nine/, 'Text');
    await scene.run('activate', 'review');
    assert.equal(downloads(), 1);

    web.intercept = (_request, response) => Boolean(response.writeHead(500).end());
    await scene.run('refresh');
    await expectRow('team', 'stale · checked less than a minute ago');
    await expectRow('Updates', '1 not checked');
    await window.row('In This Workspace', 'Review').getByText('stale').waitFor();
  });

  it('shows a silent source as loading beside the others, and can cancel it', async () => {
    const { window } = scene;
    web.intercept = () => true;
    await scene.run('addCatalogDirectory', 'builtin:starter');
    await scene.run('addRemoteCatalog', web.url('silent/'));
    await expectRow('silent', 'loading');
    assert.equal((await scene.run('activate', 'code-reviewer')).applied, true);
    await press('Fetching', 'Cancel');
    await expectRow('silent', 'error');
    await window
      .view('Overview')
      .getByText(/was cancelled/)
      .waitFor();
  });

  it('takes the starter catalog in the input box, and asks about a source that is not there', async () => {
    const { window } = scene;
    await window.runFromPalette('Add Remote Catalog');
    await window.enter('builtin:starter');
    await window.expect(() => /builtin:starter/.test(scene.tree()['.vscode/settings.json']), true);
    await window.runFromPalette('Add Remote Catalog');
    await window.enter(git.url('absent.git'));
    await window.picker.getByText('Its name.').waitFor();
    await window.enter('absent');
    await window.answer('Add Anyway');
    await expectRow('absent', 'error');
    await expectRow('starter', 'ok');
  });

  it('offers the GitHub sign-in when git has no credentials', async () => {
    const { window } = scene;
    git.add('acme/secret', { [prompt]: lines() });
    git.credentials = { user: 'x-access-token', password: 'from-account' };
    await scene.run('addRemoteCatalog', 'github:acme/secret');
    await press('denied access', 'Sign In');
    await window.pick('Use my GitHub account');
    await window.answer('Allow');
    await expectRow('secret', 'ok · 1 resource');
  });
});
