import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { writeTree } from '../../support/folders';
import { commitAll, git } from '../../support/processes';
import { everyKind, input, kindRows, mcpFile, mcpJson, revised } from '../../support/samples';
import {
  activated,
  all,
  assertRefused,
  codesOf,
  lockFile,
  Workspace,
} from '../../support/workspace';

const edit = (workspace, { installed }) => workspace.edit(installed, 'original', 'edited');
const revise = (workspace, { source }) => workspace.writeCatalog(revised(source));
const remove = (workspace, { installed }) => workspace.write({ [installed]: null });
const withdraw = (workspace, { source }) => workspace.writeCatalog({ [source]: null });
const loseCatalog = (workspace) => writeTree(workspace.base, { team: null });
const breakSource = (workspace, { source }) => workspace.writeCatalog({ [source]: '\0\0\0' });
const copyRevision = (workspace, { installed }) => workspace.edit(installed, 'original', 'revised');

describe('The state of a resource', () => {
  const cases = [
    ['active', 'nothing has changed', []],
    ['outdated', 'both sides made the same change', [revise, copyRevision]],
    ['modified', 'it was edited here', [edit]],
    ['modified', 'it was edited and its catalog cannot be read', [edit, loseCatalog]],
    ['outdated', 'the catalog changed it', [revise]],
    ['conflict', 'both sides changed it', [edit, revise]],
    ['missing', 'it was deleted from disk', [remove]],
    ['orphaned', 'it is gone from its catalog', [withdraw]],
    ['unknown', 'its catalog cannot be read', [loseCatalog]],
    ['unknown', 'its file in the catalog cannot be read', [breakSource]],
  ];
  for (const row of kindRows) {
    for (const [state, when, steps] of cases) {
      it(`${row.kind}: ${state} when ${when}`, async () => {
        const workspace = new Workspace({ catalog: everyKind });
        assert.equal(await workspace.state(row.name), 'inactive');
        await workspace.activate(row.name);
        for (const step of steps) step(workspace, row);
        assert.equal(await workspace.state(row.name), state);

        // Whatever the state, it can be deactivated, with a question only about a real edit.
        await workspace.deactivate(row.name, { edits: steps.includes(edit) && 'discard' });
        assert.deepEqual(workspace.tree(), {});
      });
    }
  }

  it('is reported per entry for a merged resource', async () => {
    const servers = (commands) =>
      Object.fromEntries(Object.entries(commands).map(([name, command]) => [name, { command }]));
    const first = { same: 'a', edited: 'a', revised: 'a', both: 'a', deleted: 'a', dropped: 'a' };
    const catalog = { 'a.mcp.json': mcpJson(servers(first), [input('key')]) };
    const workspace = await activated({ catalog });
    const here = { ...first, edited: 'b', both: 'b', deleted: undefined, mine: 'x' };
    const there = { ...first, revised: 'c', both: 'c', added: 'c' };
    delete here.deleted;
    delete there.dropped;
    workspace.write({ [mcpFile]: mcpJson(servers(here), [input('key', 'Edited')]) });
    workspace.writeCatalog({ 'a.mcp.json': mcpJson(servers(there), [input('key')]) });

    const { state, parts } = await workspace.resource('a');
    assert.equal(state, 'conflict');
    assert.deepEqual(Object.fromEntries(parts.map(({ entry, state }) => [entry.name, state])), {
      same: 'active',
      edited: 'modified',
      revised: 'outdated',
      both: 'conflict',
      deleted: 'missing',
      dropped: 'outdated',
      added: 'outdated',
      key: 'modified',
    });
  });

  const script = '.github/skills/deploy/scripts/run.sh';
  // prettier-ignore
  const details = [
    ['an entry is laid out anew', 'search', 'active', (each) => each.edit(mcpFile, /\n\s*/g, '')],
    ['a comment is put inside an entry', 'search', 'modified', (each) => each.edit(mcpFile, '"node",', '"node", // why')],
    ["a skill's script is edited", 'deploy', 'modified', (each) => each.edit(script, 'echo', 'say')],
    ["a skill's script is deleted", 'deploy', 'missing', (each) => each.write({ [script]: null })],
    ['a file is added to a skill', 'deploy', 'modified', (each) => each.write({ [`${script}.old`]: 'x' })],
    ['a tool leaves clutter in a skill', 'deploy', 'active', (each) => each.write({ '.github/skills/deploy/.DS_Store': 'x' })],
    ['the catalog adds a file to a skill', 'deploy', 'outdated', (each) => each.writeCatalog({ 'skills/deploy/new.md': 'x' })],
    ['an editor adds a byte-order mark', 'review', 'active', (each) => each.edit('.github/prompts/review.prompt.md', /^/, '\ufeff')],
  ];
  for (const [when, name, state, change] of details) {
    it(`is ${state} when ${when}`, async () => {
      const workspace = await activated({ catalog: everyKind });
      change(workspace);
      assert.equal(await workspace.state(name), state);
    });
  }

  it("git turned an active file's LF into CRLF: still active", async () => {
    const workspace = await activated({ catalog: everyKind });
    git(workspace.folder, 'init');
    commitAll(workspace.folder);
    git(workspace.base, 'clone', '--config', 'core.autocrlf=true', 'work', 'clone');
    workspace.folder = path.join(workspace.base, 'clone');
    for (const file of [lockFile, ...kindRows.map(({ installed }) => installed)]) {
      assert.match(workspace.read(file), /\r\n/);
    }
    assert.deepEqual(new Set(Object.values(await workspace.states())), new Set(['active']));
    assert.deepEqual((await workspace.activate(all)).plan.changes, []);
    await workspace.deactivate(all);
    assert.deepEqual(fs.readdirSync(workspace.folder), ['.git']);
  });

  it('names the cause when it is unknown', async () => {
    const workspace = await activated({ catalog: everyKind });
    loseCatalog(workspace);
    assert.deepEqual(codesOf(await workspace.resource('review')), ['catalog-not-found']);
    assert.equal((await workspace.scan()).catalogs[0].status, 'error');
  });
});

describe('Activating again', () => {
  for (const row of kindRows) {
    it(`restores a missing ${row.kind} and updates an outdated one, unasked`, async () => {
      const workspace = new Workspace({ catalog: everyKind });
      await workspace.activate(row.name);
      const installed = workspace.tree();
      remove(workspace, row);
      await workspace.activate(row.name);
      assert.deepEqual(workspace.tree(), installed);
      revise(workspace, row);
      await workspace.activate(row.name);
      assert.equal(
        workspace.read(row.installed),
        installed[row.installed].replace('original', 'revised'),
      );
      assert.equal(await workspace.state(row.name), 'active');
    });
  }

  it('removes what the catalog dropped from a skill, with its folder', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    await workspace.activate('deploy');
    workspace.writeCatalog({ 'skills/deploy/scripts': null });
    await workspace.activate('deploy');
    assert.deepEqual(Object.keys(workspace.content()), ['.github/skills/deploy/SKILL.md']);
  });

  it('is refused for an orphaned resource', async () => {
    const workspace = await activated({ catalog: everyKind });
    withdraw(workspace, kindRows[0]);
    await assertRefused(workspace, () => workspace.activate('planner'), 'source-unavailable');
  });
});
