import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { listLoaded } from '../../scripts/editor/loadedResources';
import { until } from '../../scripts/until';
import { readTree, tempFolder, writeTree } from '../support/folders';
import { everyKind, promptFile, revised } from '../support/samples';
import { expectState, resources, root, run, setSetting, settle, withCatalog } from './session';

const style = 'instructions/style.instructions.md';
const settingsFile = '.vscode/settings.json';
const stored = (folder) => readTree(path.join(process.env.CONTEXTSHARE_HOME, folder));

describe('settings', () => {
  const catalog = withCatalog(everyKind);

  it('backupBeforeOverwrite keeps a copy of what is replaced', async () => {
    await setSetting('backupBeforeOverwrite', true);
    await run('activate', 'style');
    catalog.write(revised(style));
    await run('restore', 'style');
    assert.deepEqual(Object.values(stored('backups')), [everyKind[style]]);
  });

  it('enableFileLogging writes what happens to a file', async () => {
    await run('activate', 'review');
    await setSetting('enableFileLogging', true);
    await run('activate', 'style');
    const log = stored('logs')['contextshare.log'];
    assert.match(log, /Activate "Style"/);
    assert.doesNotMatch(log, /Review/);
  });

  it("targetWorkspace, as the user's own setting, redirects everything", async () => {
    const target = tempFolder();
    await setSetting('targetWorkspace', `\${workspaceFolder}/${path.relative(root, target)}`);
    await run('activate', 'style');
    assert.deepEqual(readTree(root), {});
    assert.equal(readTree(target)[`.github/${style}`], everyKind[style]);
    await settle(target);
    writeTree(target, { [`.github/${style}`]: 'Mine\n' });
    await expectState('style', 'modified');
  });

  it('runtimeDirectory is read by VS Code once it is registered', async () => {
    await setSetting('runtimeDirectory', 'assistant');
    await catalog.cli('config', 'runtimeDirectory', 'assistant');
    await catalog.cli('activate', 'planner', 'style', 'review', 'deploy', 'audit', '--yes');
    const loaded = async () => Object.values(await listLoaded(vscode)).flat();
    assert.deepEqual(await loaded(), []);
    await run('registerRuntime');
    const files = [
      'agents/planner.agent.md',
      style,
      'prompts/review.prompt.md',
      'skills/deploy/SKILL.md',
      'hooks/audit.json',
    ];
    await until(async () =>
      assert.deepEqual(
        await loaded(),
        files.map((file) => `assistant/${file}`),
      ),
    );
  });

  it('remoteCacheTtlSeconds rereads an outside catalog that sends no events', async () => {
    // A write through a second name of the file is reported only in that name's folder.
    const otherName = path.join(tempFolder(), 'other');
    fs.linkSync(path.join(catalog.folder, style), otherName);
    await setSetting('remoteCacheTtlSeconds', 2);
    for (const name of ['style', 'review']) await run('activate', name);
    await settle();
    fs.writeFileSync(otherName, revised(style)[style]);
    // Edits of another resource do not put it off.
    await until(async () => {
      fs.appendFileSync(path.join(root, promptFile), 'Mine\n');
      await settle();
      assert.equal((await resources()).find(({ name }) => name === 'style').state, 'outdated');
    });
  });

  it("accepts the first ContextShare's other two ways to name a catalog", async () => {
    await setSetting('catalogDirectory', tempFolder({ 'plain.prompt.md': 'A' }));
    await setSetting('source.rootCatalogPath', tempFolder({ 'rooted.prompt.md': 'B' }));
    await run('refresh');
    assert.deepEqual(
      (await resources()).map(({ name }) => name),
      ['plain', 'rooted'],
    );
  });
});

describe('setting up', () => {
  withCatalog(everyKind);

  it('adds and removes a catalog and changes a setting, keeping the comments @smoke', async () => {
    const text =
      '{\n  "copilotCatalog.catalogDirectory": {\n    // Shared\n    "builtin:starter": ""\n  }\n}\n';
    await run('addCatalogDirectory', 'builtin:starter');
    await expectState('debugger', 'inactive');
    writeTree(root, { [settingsFile]: text, 'extra/lone.prompt.md': 'Alone\n' });
    await run('addCatalogDirectory', vscode.Uri.file(path.join(root, 'extra')), 'Extra');
    assert.equal(readTree(root)[settingsFile], text.replace('""', '"",\n    "extra": "Extra"'));
    await expectState('lone', 'inactive');
    await run('removeCatalog', 'Extra');
    assert.equal(readTree(root)[settingsFile], text);

    await run('dev.configureSettings', 'taskMergeStrategy', 'skip');
    assert.match(readTree(root)[settingsFile], /\/\/ Shared/);
    const configured = () =>
      vscode.workspace.getConfiguration('copilotCatalog', vscode.Uri.file(root));
    assert.equal(configured().taskMergeStrategy, 'skip');
  });

  it('creates a template catalog, and lists it', async () => {
    await run('dev.createTemplateCatalog', 'ours');
    await expectState('release-notes', 'inactive');
    assert.equal((await run('activate', 'conventions')).applied, true);
  });

  it('opens diagnostics without a secret or the home path', async () => {
    const catalogs = {
      'https://me:hunter2@example.invalid/c': '',
      [path.join(os.homedir(), 'gone')]: '',
    };
    await setSetting('catalogDirectory', catalogs);
    const report = await run('diagnostics');
    assert.equal(vscode.window.activeTextEditor.document.getText(), report);
    assert.ok(report.includes(vscode.version) && report.includes('catalog-not-found'));
    assert.ok(!report.includes('hunter2') && !report.includes(os.homedir() + path.sep), report);
  });
});
