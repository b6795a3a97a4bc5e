import assert from 'node:assert/strict';
import path from 'node:path';
import { runCli, runJson } from '../../support/processes';
import { everyKind, json } from '../../support/samples';
import { activated, codesOf, lockFile, Workspace } from '../../support/workspace';

const settingsOf = (name, value) => ({
  '.vscode/settings.json': json({ [`copilotCatalog.${name}`]: value }),
});
const setPolicy = (workspace, text) => workspace.writeCatalog({ 'policy.json': text }, 'storage');

describe('the policy on the command line', () => {
  it('is shown, and no flag bypasses it', async () => {
    const workspace = new Workspace({
      catalog: everyKind,
      files: settingsOf('allowedSources', ['../team']),
    });
    setPolicy(workspace, json({ forbiddenKinds: ['hook'] }));
    const before = workspace.tree();
    const [shown, kind, source] = await Promise.all([
      runJson(workspace, 'policy'),
      runJson(workspace, 'activate audit --yes --force'),
      runJson(workspace, 'activate --all --yes --catalog builtin:starter', { bare: true }),
    ]);
    assert.deepEqual(shown.data, {
      file: path.join(workspace.environment.storageFolder, 'policy.json'),
      exists: true,
      limits: [
        { from: 'file', allowedSources: null, forbiddenKinds: ['hook'] },
        { from: 'settings', allowedSources: ['../team'], forbiddenKinds: [] },
      ],
      problems: [],
    });
    assert.deepEqual([kind.code, codesOf(kind.data)], [1, ['kind-forbidden']]);
    assert.deepEqual([source.code, codesOf(source.data)], [1, ['source-not-allowed']]);
    assert.deepEqual(workspace.tree(), before);

    setPolicy(workspace, '{\n"forbiddenKinds": ["hock"] }');
    const broken = await runCli(workspace, 'policy');
    assert.equal(broken.code, 1);
    assert.match(broken.stdout, /Nothing is allowed/);
    assert.match(broken.stderr, /policy\.json, line 2: "hock" is not a kind/);
  });

  it('is tightened by the flags of check', async () => {
    const workspace = await activated({ catalog: everyKind, files: { '.git/': '', 'sub/': '' } });
    const check = (flags, cwd) => runCli(workspace, `check ${flags}`, { bare: true, cwd });
    const [passing, failing, wrong] = await Promise.all([
      check('--allow-source github:acme/* --allow-source ../team'),
      check(
        '--allow-source ../** --forbid-kind hook --forbid-kind mcp --format github',
        workspace.path('sub'),
      ),
      check('--allow-source http://me:hunter2@acme.example/*'),
    ]);
    assert.deepEqual([passing.code, failing.code, wrong.code], [0, 1, 2]);
    const annotation = new RegExp(
      `^::error file=${lockFile},line=\\d+,title=ContextShare (.+?)::`,
      'gm',
    );
    assert.deepEqual(
      [...failing.stdout.matchAll(annotation)].map(([, code]) => code),
      ['source-not-allowed', 'kind-forbidden', 'kind-forbidden'],
    );
    assert.doesNotMatch(wrong.stderr, /hunter2/);
  });
});
