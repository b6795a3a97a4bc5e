import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import path from 'node:path';
import { commitAll, git } from '../../support/processes';
import { everyKind, json, mcpJson, promptFile } from '../../support/samples';
import {
  activated,
  all,
  assertRefused,
  codesOf,
  lockFile,
  Workspace,
} from '../../support/workspace';

const catalog = { 'review.prompt.md': 'Review\n', 'other.prompt.md': 'Other\n' };

describe('The lock', () => {
  it('records what is active, from where, and what we created', async () => {
    const workspace = new Workspace({ catalog });
    await workspace.activate('review');
    const hash = `sha256:${createHash('sha256').update('Review\n').digest('hex')}`;
    const expected = {
      assistants: ['copilot'],
      catalogs: { team: { source: '../team' } },
      createdFolders: ['.github', '.github/prompts'],
      lockVersion: 1,
      resources: {
        'team:review.prompt.md': {
          files: { [promptFile]: { hash } },
          kind: 'prompt',
          name: 'review',
          sourceHash: hash,
          wantedBy: ['direct'],
        },
      },
      sharedFiles: {},
    };
    assert.equal(workspace.read(lockFile), json(expected));
  });

  it('has sorted keys, and the same bytes in any folder and for any order of activation', async () => {
    const first = await activated({ catalog: everyKind });
    const second = new Workspace({ catalog: everyKind });
    for (const id of Object.keys(await second.states()).reverse()) await second.activate(id);
    assert.equal(second.read(lockFile), first.read(lockFile));
    JSON.parse(first.read(lockFile), (_key, value) => {
      if (value.constructor === Object)
        assert.deepEqual(Object.keys(value), Object.keys(value).sort());
      return value;
    });
  });

  it('holds no secret of a server, nor the path of a catalog on this machine', async () => {
    const secret = mcpJson({
      a: { url: 'https://ada:hunter2@example.invalid', env: { TOKEN: 'hunter2' } },
    });
    const workspace = new Workspace({ catalog: { 'a.mcp.json': secret } });
    workspace.settings.catalogDirectory = { [path.join(workspace.base, 'team')]: 'Ours' };
    await workspace.activate(all);
    assert.deepEqual(workspace.json(lockFile).catalogs, { Ours: { folder: 'team' } });
    assert.doesNotMatch(workspace.read(lockFile), /hunter2|contextshare-test/);

    workspace.settings = {};
    const { catalogs, resources } = await workspace.scan();
    assert.deepEqual(
      [catalogs.map(({ status }) => status), resources[0].state],
      [['error'], 'unknown'],
    );
  });

  it('names the catalog for a teammate without settings, who gets no starter catalog', async () => {
    const workspace = await activated({ catalog });
    workspace.settings = {};
    assert.deepEqual(await workspace.states(), {
      'team:other.prompt.md': 'active',
      'team:review.prompt.md': 'active',
    });
  });

  it("keeps a later release's keys, and its own line ends", async () => {
    const workspace = await activated({ catalog });
    const later = (lock) => [lock, lock.catalogs.team, lock.resources['team:review.prompt.md']];
    workspace.editJson(lockFile, (lock) => later(lock).forEach((each) => (each.later = 1)));
    workspace.edit(lockFile, /\n/g, '\r\n');
    await workspace.deactivate('other');
    assert.deepEqual(
      later(workspace.json(lockFile)).map((each) => each.later),
      [1, 1, 1],
    );
    assert.doesNotMatch(workspace.read(lockFile), /[^\r]\n/);
  });

  it('keeps the source of a catalog that this release cannot read', async () => {
    const workspace = await activated({ catalog });
    const remote = { revision: 'abc', source: 'https://example.invalid/team.git' };
    workspace.editJson(lockFile, (lock) => (lock.catalogs.team = remote));
    workspace.settings.catalogDirectory = { [remote.source]: '' };
    await workspace.deactivate('other');
    assert.deepEqual(workspace.json(lockFile).catalogs, { team: remote });
  });

  it('merges in git when two branches activate different resources', async () => {
    const names = ['a', 'm', 'z'];
    const workspace = new Workspace({
      catalog: Object.fromEntries(names.map((name) => [`${name}.prompt.md`, name])),
    });
    const commit = async (name) => {
      await workspace.activate(name);
      commitAll(workspace.folder);
    };
    git(workspace.folder, 'init', '--initial-branch', 'main');
    await commit('m');
    git(workspace.folder, 'branch', 'side');
    await commit('a');
    git(workspace.folder, 'switch', 'side');
    await commit('z');
    git(workspace.folder, 'merge', '--no-edit', 'main');
    assert.deepEqual(Object.values(await workspace.states()), ['active', 'active', 'active']);
  });

  // prettier-ignore
  const unusable = [
    ['of a newer format', (text) => text.replace('"lockVersion": 1', '"lockVersion": 3'), 'lock-too-new', /version 3.*untouched; update/],
    ['with conflict markers', (text) => `<<<<<<< HEAD\n${text}`, 'lock-conflict', /git conflict markers/],
    ['cut off', (text) => text.slice(0, 60), 'invalid-json', /line \d+, column \d+/],
    ['in a legacy code page', (text) => Buffer.from(text.replace('other', 'caf\xe9'), 'latin1'), 'invalid-lock', /is not UTF-8/],
    ['without bytes', () => '', 'invalid-lock', /is not a valid lock file\. Restore/],
    ['with a file called __proto__', (text) => text.replace('"files": {', '$& "__proto__": null,'), 'invalid-lock', /other\.prompt\.md > files/],
    ['with a wrong value', (text) => text.replace('"prompt"', '7'), 'invalid-lock', /other\.prompt\.md > kind/],
  ];
  for (const [what, spoil, code, message] of unusable) {
    it(`${what} is refused, and left untouched`, async () => {
      const workspace = await activated({ catalog });
      workspace.write({ [lockFile]: spoil(workspace.read(lockFile)) });
      const actions = [
        () => workspace.scan(),
        () => workspace.activate(all),
        () => workspace.deactivate(all),
      ];
      for (const action of actions) {
        const refusal = await assertRefused(workspace, action, code);
        assert.match(refusal.message, message);
        assert.equal(refusal.file, lockFile);
      }
    });
  }

  it('is read after an editor saved it as UTF-16, with a comment', async () => {
    const workspace = await activated({ catalog });
    workspace.write({
      [lockFile]: Buffer.from(`\ufeff// note\n${workspace.read(lockFile)}`, 'utf16le'),
    });
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), {});
  });

  it('can be deleted: the files are recognised, and the entries stay', async () => {
    const workspace = await activated({ catalog: everyKind });
    const content = workspace.content();
    workspace.write({ [lockFile]: null });
    assert.deepEqual(new Set(codesOf(await workspace.activate(all))), new Set(['entry-present']));
    assert.deepEqual(workspace.content(), content);
  });
});
