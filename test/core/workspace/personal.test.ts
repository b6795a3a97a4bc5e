import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fileError, FileService } from '../../../src/base/disk/fileService';
import { limits } from '../../../src/base/limits';
import { writeTree } from '../../support/folders';
import {
  everyKind,
  hookJson,
  markdown,
  mcpFile,
  mcpJson,
  promptFile,
  task,
  taskJson,
  tasksFile,
} from '../../support/samples';
import {
  activated,
  all,
  assertRefused,
  codesOf,
  reviewer,
  Workspace,
} from '../../support/workspace';

const mine = '.github/prompts/mine.prompt.md';
const text = markdown('description: My own');
const ownEntries = {
  [mcpFile]: mcpJson({ db: { command: 'db', args: ['--password', 'hunter2'] } }),
  [tasksFile]: taskJson([task('lint', 'eslint', { detail: 'Checks style' }), { type: 'npm' }]),
};

const disable = (workspace, ...names) =>
  workspace.service.disableUserResource(workspace.repository, names, reviewer());
const enable = (workspace, ...names) =>
  workspace.service.enableUserResource(workspace.repository, names, reviewer());
const personalOf = async (workspace) =>
  (await workspace.scan()).resources.filter(({ origin }) => origin === 'user');
const statesOf = async (workspace) =>
  Object.fromEntries((await personalOf(workspace)).map(({ path, state }) => [path, state]));

describe('personal resources', () => {
  for (const [kind, name, file] of [
    ['agent', 'mine', '.github/agents/mine.agent.md'],
    ['agent', 'plain', '.github/agents/plain.md'],
    ['instruction', 'deep', '.github/instructions/a/b/deep.instructions.md'],
    ['instruction', 'copilot-instructions', '.github/copilot-instructions.md'],
    ['prompt', 'Größe (2)', '.github/prompts/Größe (2).PROMPT.md'],
    ['skill', 'mine', '.github/skills/mine/SKILL.md'],
    ['skill', 'shared', '.agents/skills/shared/SKILL.md'],
    ['hook', 'mine', '.github/hooks/mine.json'],
    ['prompt', 'ship', '.claude/commands/ship.md'],
    ['instruction', 'tabs', '.cursor/rules/tabs.mdc'],
  ]) {
    it(`list, disable and enable ${file}`, async () => {
      const content = kind === 'hook' ? hookJson({ command: 'true' }) : text;
      const workspace = new Workspace({ files: { [file]: content } });
      const seen = async () =>
        (await personalOf(workspace)).map((each) => [each.id, each.kind, each.name, each.state]);
      const id = `user:${kind === 'skill' ? path.posix.dirname(file) : file}`;
      assert.deepEqual(await seen(), [[id, kind, name, 'active']]);

      await disable(workspace, name);
      assert.deepEqual(workspace.tree(), { [`${file}.disabled`]: content });
      assert.deepEqual(await seen(), [[id, kind, name, 'disabled']]);
      assert.equal((await workspace.scan()).cost.always, 0);

      await enable(workspace, id);
      assert.deepEqual(workspace.tree(), { [file]: content });
    });
  }

  it('leave out what no assistant loads, and what a catalog put there', async () => {
    const files = {
      '.github/agents/README.md': text,
      '.github/prompts/notes.txt': text,
      '.github/prompts/._mine.prompt.md': text,
      '.github/prompts/old/deep.prompt.md': text,
      '.github/skills/empty/notes.md': text,
      '.github/workflows/ci.json': '{}',
    };
    assert.deepEqual(await statesOf(await activated({ catalog: everyKind, files })), {});
  });

  it('are found in the runtime directory as well as in .github', async () => {
    const files = { [mine]: text, 'ai/prompts/other.prompt.md': text };
    const workspace = new Workspace({ files, settings: { runtimeDirectory: 'ai' } });
    assert.deepEqual(Object.keys(await statesOf(workspace)).sort(), Object.keys(files));
  });

  it('are described in any encoding, and moved byte for byte', async () => {
    const content = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const workspace = new Workspace({ files: { [mine]: content } });
    assert.equal((await workspace.resource('mine')).description, 'My own');
    await disable(workspace, 'mine');
    assert.deepEqual(workspace.tree(), { [`${mine}.disabled`]: content });
  });

  it("count a catalog's namesake as personal until it is activated", async () => {
    const agent = '.github/agents/planner.agent.md';
    const files = { [promptFile]: text, [agent]: everyKind['agents/planner.agent.md'] };
    const workspace = new Workspace({ catalog: everyKind, files });
    assert.deepEqual(await statesOf(workspace), { [promptFile]: 'active', [agent]: 'active' });
    await workspace.activate('planner');
    assert.deepEqual(await statesOf(workspace), { [promptFile]: 'active' });
    await assertRefused(workspace, () => disable(workspace, 'planner'), 'not-personal');
  });

  it('show servers and tasks without their commands, and never change them', async () => {
    const workspace = new Workspace({ files: ownEntries });
    const found = await personalOf(workspace);
    assert.deepEqual(
      found.map(({ id, kind, description }) => [id, kind, description]),
      [
        [`user:${tasksFile}#lint`, 'task', 'Checks style'],
        [`user:${mcpFile}#db`, 'mcp', ''],
      ],
    );
    assert.doesNotMatch(JSON.stringify(found), /hunter2/);
    for (const name of ['db', 'lint']) {
      for (const action of [disable, enable]) {
        await assertRefused(workspace, () => action(workspace, name), 'personal-resource');
      }
      await assertRefused(workspace, () => workspace.deactivate(name), 'personal-resource');
    }
  });

  it('outlast activating and deactivating everything', async () => {
    const files = {
      ...ownEntries,
      [mine]: text,
      [`${promptFile}.disabled`]: text,
      '.github/skills/mine/SKILL.md': text,
    };
    const workspace = await activated({ catalog: everyKind, files });
    assert.equal((await personalOf(workspace)).length, 5);
    await workspace.deactivate(all, { edits: 'discard' });
    assert.deepEqual(workspace.tree(), files);
    await assertRefused(workspace, () => workspace.deactivate('prompt/mine'), 'personal-resource');
    await assertRefused(workspace, () => workspace.activate('prompt/mine'), 'personal-resource');
  });
});

describe('disabling and enabling', () => {
  it('renames only the SKILL.md of a skill', async () => {
    const script = { '.github/skills/mine/run.sh': 'echo\n' };
    const workspace = new Workspace({ files: { '.github/skills/mine/SKILL.md': text, ...script } });
    await disable(workspace, 'skill/mine');
    assert.deepEqual(workspace.tree(), {
      '.github/skills/mine/SKILL.md.disabled': text,
      ...script,
    });
  });

  it('is one step to undo, and keeps permissions', async () => {
    const files = { [mine]: { content: text, mode: 0o640 }, '.github/agents/a.md': text };
    const workspace = new Workspace({ files });
    const before = workspace.tree();
    const { mode } = fs.statSync(workspace.path(mine));
    const { plan } = await disable(workspace, 'mine', 'a');
    assert.equal(plan.label, 'Disable 2 resources');
    assert.equal(fs.statSync(workspace.path(`${mine}.disabled`)).mode, mode);
    await workspace.undo();
    assert.deepEqual(workspace.tree(), before);
    assert.equal(fs.statSync(workspace.path(mine)).mode, mode);
  });

  it('never goes over a namesake, and then switches nothing else either', async () => {
    const files = { [mine]: 'newer', [`${mine}.disabled`]: 'older', '.github/agents/a.md': text };
    const workspace = new Workspace({ files });
    assert.equal((await statesOf(workspace))[`${mine}.disabled`], 'disabled');
    await assertRefused(workspace, () => enable(workspace, 'mine'), 'destination-taken');
    await assertRefused(workspace, () => disable(workspace, 'a', 'mine'), 'destination-taken');
  });

  it("never goes over a catalog's file, nor over an empty one", async () => {
    const files = { [`${promptFile}.disabled`]: text, [mine]: '', [`${mine}.disabled`]: text };
    const workspace = await activated({ catalog: everyKind, files });
    for (const name of ['review', 'mine']) {
      await assertRefused(workspace, () => enable(workspace, name), 'destination-taken');
    }
  });

  it('has nothing to do the second time, though a catalog has that name too', async () => {
    const workspace = new Workspace({ catalog: everyKind, files: { [promptFile]: text } });
    await disable(workspace, 'review');
    const { applied, plan } = await disable(workspace, 'review');
    assert.deepEqual([applied, plan.changes], [true, []]);
  });

  it('refuses a read-only file, and one with unsaved changes', async () => {
    const files = { [mine]: text, '.github/agents/a.md': { content: text, mode: 0o444 } };
    const workspace = new Workspace({ files });
    workspace.environment.unsavedFiles = () => [workspace.path(mine)];
    await assertRefused(workspace, () => disable(workspace, 'a'), 'read-only');
    await assertRefused(workspace, () => disable(workspace, 'mine'), 'unsaved-changes');
  });
});

describe('personal resources behind links', () => {
  it('lists a linked file, but neither reads nor moves it', async () => {
    const workspace = new Workspace();
    writeTree(workspace.base, { 'outside.md': text });
    workspace.write({ [mine]: { link: path.join(workspace.base, 'outside.md') } });
    assert.equal((await workspace.resource('mine')).description, '');
    await assertRefused(workspace, () => disable(workspace, 'mine'), 'destination-blocked');
  });

  it('lists a skill once, however many links lead to it', async () => {
    const workspace = new Workspace({ files: { '.agents/skills/mine/SKILL.md': text } });
    workspace.write({
      '.claude/skills': { link: workspace.path('.agents/skills') },
      '.github/skills/mine': { link: workspace.path('.agents/skills/mine') },
    });
    assert.equal((await personalOf(workspace)).length, 1);
    await disable(workspace, 'mine');
    assert.equal(workspace.read('.agents/skills/mine/SKILL.md.disabled'), text);
  });

  it("follows a skill's link within the workspace, and names one that leaves it", async () => {
    const workspace = new Workspace({ files: { 'tools/near/SKILL.md': text, 'notes.md': '' } });
    writeTree(workspace.base, { 'far/SKILL.md': text });
    workspace.write({
      '.github/skills/far': { link: path.join(workspace.base, 'far') },
      '.github/skills/near': { link: workspace.path('tools/near') },
      '.github/skills/notes.md': { link: workspace.path('notes.md') },
    });
    assert.deepEqual(await statesOf(workspace), { '.github/skills/near': 'active' });
    assert.deepEqual(
      (await workspace.scan()).problems.map(({ code, file }) => [code, file]),
      [['link-outside', '.github/skills/far']],
    );
  });

  it('does not enter a folder that leads outside', async () => {
    const workspace = new Workspace();
    writeTree(workspace.base, { 'far/mine.prompt.md': text });
    workspace.write({ '.github/prompts': { link: path.join(workspace.base, 'far') } });
    assert.deepEqual(await statesOf(workspace), {});
    assert.deepEqual(codesOf(await workspace.scan()), ['link-outside']);
  });
});

describe('personal resources that cannot be read', () => {
  it('are listed with the cause, beside the rest', async () => {
    const big = '.github/prompts/big.prompt.md';
    const files = { ...ownEntries, [mcpFile]: '{ "servers": ', [big]: '', [mine]: text };
    const workspace = new Workspace({ files });
    fs.truncateSync(workspace.path(big), limits.fileBytes + 1);
    assert.deepEqual(Object.keys(await statesOf(workspace)), [big, mine, `${tasksFile}#lint`]);
    assert.deepEqual(codesOf(await workspace.scan()), ['limit', 'invalid-json']);
    await assertRefused(workspace, () => disable(workspace, 'big'), 'limit');
  });

  it('hide no neighbour of a folder that cannot be listed', async () => {
    const open = '.github/instructions/open.instructions.md';
    const workspace = new Workspace({ files: { [open]: text, '.github/instructions/shut/': '' } });
    // Permissions bind neither an administrator nor Windows.
    workspace.environment.files = new (class extends FileService {
      listDirectory(folder) {
        if (path.basename(folder) !== 'shut') return super.listDirectory(folder);
        throw fileError('read', folder, Object.assign(new Error(), { code: 'EACCES' }));
      }
    })();
    workspace.restart();
    assert.deepEqual(await statesOf(workspace), { [open]: 'active' });
    assert.deepEqual(codesOf(await workspace.scan()), ['file-access']);
  });
});
