import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { redact } from '../../../src/base/text/secrets';
import { policySettings, readSettings, settingNames } from '../../../src/engine/scope/settings';
import { readTree, tempFolder, writeTree } from '../../support/folders';
import { everyKind, mcpFile, mcpJson, promptFile, revised } from '../../support/samples';
import { activated, all, assertRefused, codesOf, Workspace } from '../../support/workspace';

const token = `ghp_${'a1'.repeat(18)}`;
const stored = (workspace, name) => path.join(workspace.environment.storageFolder, name);
const read = (values) => readSettings((name) => values[name]);

/** The content of each backup, oldest first. */
function backupsOf(workspace) {
  const folder = stored(workspace, 'backups');
  const names = fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
  return names.map((name) => readTree(path.join(folder, name)));
}

async function edited(settings) {
  const workspace = new Workspace({ catalog: everyKind, settings });
  await workspace.activate('review');
  workspace.write({ [promptFile]: 'mine\n' });
  return workspace;
}

describe('backupBeforeOverwrite', () => {
  const on = { backupBeforeOverwrite: true };

  for (const verb of ['activate', 'deactivate']) {
    it(`copies an edit that ${verb} discards, outside the workspace`, async () => {
      const workspace = await edited(on);
      const outcome = await workspace[verb]('review', { edits: 'discard' });
      assert.deepEqual(codesOf(outcome), ['backed-up']);
      assert.deepEqual(backupsOf(workspace), [{ [promptFile]: 'mine\n' }]);
      assert.ok(!Object.values(workspace.tree()).includes('mine\n'));
    });
  }

  it('copies an updated file and a merged one, but not an unedited one that goes', async () => {
    const files = { [mcpFile]: mcpJson({}) };
    const workspace = new Workspace({ catalog: everyKind, files, settings: on });
    await workspace.activate('review');
    const first = workspace.read(promptFile);
    workspace.writeCatalog(revised('prompts/review.prompt.md'));
    await workspace.activate(['review', 'search']);
    await workspace.deactivate('review');
    assert.deepEqual(backupsOf(workspace), [{ ...files, [promptFile]: first }]);
  });

  it('copies nothing when it is off, or when the user declines', async () => {
    for (const [settings, agrees] of [
      [{}, true],
      [on, false],
    ]) {
      const workspace = await edited(settings);
      await workspace.activate('review', { edits: 'discard', confirm: () => agrees });
      assert.deepEqual(backupsOf(workspace), []);
    }
  });

  it('overwrites nothing if the copy cannot be made', async () => {
    const workspace = await edited(on);
    fs.writeFileSync(stored(workspace, 'backups'), '');
    const discard = () => workspace.activate('review', { edits: 'discard' });
    await assertRefused(workspace, discard, 'file-access');
  });
});

describe('showModificationWarnings, switched off', () => {
  it('keeps every edit as a user. variant without asking', async () => {
    const settings = { showModificationWarnings: false };
    const workspace = await activated({ catalog: everyKind, settings });
    workspace.write({ [promptFile]: 'first\n' });
    await workspace.activate('review');
    workspace.write({ [promptFile]: 'second\n', '.github/skills/deploy/notes.md': 'notes\n' });
    workspace.edit(mcpFile, 'original', 'mine');
    await workspace.deactivate(all);
    assert.equal(workspace.read('.github/prompts/user.review.prompt.md'), 'first\n');
    assert.equal(workspace.read('.github/prompts/user.0.review.prompt.md'), 'second\n');
    assert.equal(workspace.read('.github/skills/user.deploy/notes.md'), 'notes\n');
    assert.deepEqual(workspace.json(mcpFile).servers['user.search'].args, ['mine']);
  });
});

describe('enableFileLogging', () => {
  const on = { enableFileLogging: true };
  const logFile = (workspace) => stored(workspace, 'logs/contextshare.log');
  const logOf = (workspace) => fs.readFileSync(logFile(workspace), 'utf8');

  it('logs actions and failures without secrets or the home path', async () => {
    const catalog = { 'mcp/db.mcp.json': mcpJson({ db: { command: 'db', args: [token] } }) };
    const workspace = await activated({ catalog, settings: on });
    await assert.rejects(workspace.activate(`https://me:hunter2@example.invalid/${token}`));
    const log = logOf(workspace);
    assert.match(log, /^\d{4}-\S+Z info Applied in ~[\\/]work: Activate "Db"$/m);
    assert.match(log, /info create +\.vscode\/mcp\.json$/m);
    assert.match(log, /error resource-not-found: /);
    for (const secret of [token, 'hunter2', workspace.base]) assert.ok(!log.includes(secret));
  });

  it('hides a home folder that is reached through a link', async () => {
    const workspace = new Workspace({ catalog: everyKind, settings: on });
    workspace.environment.homeFolder = path.join(
      tempFolder({ me: { link: workspace.base } }),
      'me',
    );
    await workspace.activate('review');
    assert.match(logOf(workspace), /Applied in ~[\\/]work: /);
  });

  it("writes no file when off, though the host's log still hears", async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const lines = [];
    workspace.environment.log = (_severity, line) => lines.push(line);
    await workspace.activate('review');
    assert.match(lines[0], /^Applied in ~/);
    assert.ok(!fs.existsSync(logFile(workspace)));
  });

  it('starts anew past 1 MiB, and fails no action when it cannot write', async () => {
    const workspace = new Workspace({ catalog: everyKind, settings: on });
    writeTree(workspace.base, { 'storage/logs/contextshare.log': 'x'.repeat(2 ** 20 + 1) });
    await workspace.activate('review');
    assert.match(logOf(workspace), /^\d{4}-/);
    assert.equal(fs.statSync(`${logFile(workspace)}.1`).size, 2 ** 20 + 1);
    writeTree(workspace.base, { 'storage/logs': null });
    writeTree(workspace.base, { 'storage/logs': '' });
    assert.equal((await workspace.deactivate('review')).applied, true);
  });
});

describe('redaction', () => {
  for (const [home, text, expected] of [
    ['/home/me', 'in /home/me/a, /home/me2 and /home/me.old', 'in ~/a, /home/me2 and /home/me.old'],
    ['/home/me', 'Could not read /home/me.', 'Could not read ~.'],
    ['C:\\Users\\Me', 'c:\\users\\me\\a "C:\\\\Users\\\\Me" C:/Users/Me/a', '~\\a "~" ~/a'],
    ['/', '/a/b', '/a/b'],
    ['/h', 'https://me:pw@host/a?sig=1', 'https://***@host/a?***'],
    ['/h', 'API_KEY=abc --token abc Bearer abcd', 'API_KEY=*** --token *** Bearer ***'],
    ['/h', 'about 20 tokens: on demand', 'about 20 tokens: on demand'],
  ]) {
    it(`makes ${expected} of ${text}`, () => assert.equal(redact(text, home), expected));
  }
});

describe('reading settings', () => {
  it('takes the older forms of naming a catalog', () => {
    const sources = (values) => read(values).settings.catalogDirectory.map(({ source }) => source);
    assert.deepEqual(sources({ catalogDirectory: ' ../a ' }), ['../a']);
    assert.deepEqual(sources({ catalogDirectory: '', 'source.rootCatalogPath': '' }), []);
    const both = { catalogDirectory: { '../a': 'A' }, 'source.rootCatalogPath': '../b' };
    assert.deepEqual(sources(both), ['../a', '../b']);
  });

  it('falls back from each invalid value, and names the setting', () => {
    for (const [name, value] of [
      // A limit falls back to its strictest value instead.
      ...[...settingNames, 'source.rootCatalogPath']
        .filter((each) => !policySettings.includes(each))
        .map((each) => [each, ['list']]),
      ['catalogDirectory', { '../a': true }],
      ['showModificationWarnings', 'false'],
      ['defaultGrouping', 'kind'],
      ['remoteCacheTtlSeconds', -1],
      ...['../out', '/abs', 'C:\\abs', '.git/x', '.'].map((each) => ['runtimeDirectory', each]),
    ]) {
      const { settings, problems } = read({ [name]: value });
      assert.deepEqual(settings, read({}).settings);
      assert.deepEqual(
        problems.map(({ code, setting }) => [code, setting]),
        [['invalid-setting', `copilotCatalog.${name}`]],
      );
    }
  });
});
