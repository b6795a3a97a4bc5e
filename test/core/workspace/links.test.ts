import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Clone } from '../../support/clones';
import { markdown, mcpJson } from '../../support/samples';
import { lines } from '../../support/team';
import {
  activated,
  all,
  assertRefused,
  codesOf,
  lockFile,
  Workspace,
} from '../../support/workspace';
import { interceptWrites } from '../../support/writeSteps';

const source = 'instructions/style.instructions.md';
const rule = (changes) => ({ [source]: markdown("applyTo: '**'", lines(changes)) });
const skill = { 'skills/art/SKILL.md': markdown('name: art\ndescription: Draws') };
const links = {
  symbolic: (workspace, link, target) => fs.symlinkSync(target, workspace.path(link)),
  hard: (workspace, link, target) => fs.linkSync(workspace.path(target), workspace.path(link)),
};
const blocksIn = (text) => text.match(/contextshare:begin/g)?.length ?? 0;

for (const [type, link] of Object.entries(links)) {
  describe(`GEMINI.md as a ${type} link to AGENTS.md`, () => {
    async function linked() {
      const settings = { assistants: ['codex', 'gemini'] };
      const workspace = new Workspace({
        catalog: rule(),
        files: { 'AGENTS.md': '# Ours' },
        settings,
      });
      link(workspace, 'GEMINI.md', 'AGENTS.md');
      const { plan } = await workspace.activate(all);
      const text = () => {
        assert.equal(workspace.read('GEMINI.md'), workspace.read('AGENTS.md'));
        return workspace.read('AGENTS.md');
      };
      return { workspace, plan, text };
    }

    it('gets one block, as one change and one part, and loses it again', async () => {
      const { workspace, plan, text } = await linked();
      assert.deepEqual(
        plan.changes.map(({ file }) => file),
        ['AGENTS.md', lockFile],
      );
      assert.deepEqual(
        [blocksIn(text()), (await workspace.resource('style')).parts.length],
        [1, 1],
      );
      assert.deepEqual(Object.values(await workspace.states()), ['active']);
      await workspace.deactivate(all);
      assert.equal(text(), '# Ours');
      await workspace.undo();
      assert.equal(blocksIn(text()), 1);
    });

    it('has one finding for an edit, and one block after the merge', async () => {
      const { workspace, text } = await linked();
      workspace.edit('AGENTS.md', 'line 9', 'mine');
      assert.deepEqual(codesOf(await workspace.check()), ['modified']);
      workspace.writeCatalog(rule({ 1: 'theirs' }));
      assert.equal((await workspace.update()).plan.diffs.length, 1);
      assert.deepEqual(
        [blocksIn(text()), text().includes(lines({ 1: 'theirs', 9: 'mine' }))],
        [1, true],
      );
      assert.deepEqual(codesOf(await workspace.check()), []);
    });

    it('keeps an edited block when one of the two assistants goes', async () => {
      const { workspace, text } = await linked();
      workspace.edit('AGENTS.md', 'line 9', 'mine');
      workspace.settings.assistants = ['gemini'];
      await workspace.services.assistants.apply(workspace.repository, {
        confirm: async () => true,
      });
      assert.deepEqual([blocksIn(text()), text().includes('mine')], [1, true]);
    });

    it('leaves a lock that fits a clone without the link', async () => {
      const { workspace, text } = await linked();
      const content = text();
      workspace.write({ 'GEMINI.md': null });
      workspace.write({ 'GEMINI.md': content });
      assert.deepEqual(codesOf(await workspace.check()), []);
      await workspace.deactivate(all);
      assert.equal(text(), '# Ours');
    });

    it('keeps a file that we had created before it got the link', async () => {
      const workspace = await activated({ catalog: rule(), settings: { assistants: ['codex'] } });
      link(workspace, 'CLAUDE.md', 'AGENTS.md');
      await workspace.deactivate(all);
      assert.deepEqual([workspace.read('AGENTS.md'), workspace.read('CLAUDE.md')], ['', '']);
    });
  });
}

describe('A link that an earlier release has seen', () => {
  it('has the second name as borrowed, and an update of an edit leaves one block', async () => {
    const files = { 'AGENTS.md': '# Ours\n', 'GEMINI.md': { link: 'AGENTS.md' } };
    const workspace = await activated({
      catalog: rule(),
      files,
      settings: { assistants: ['codex', 'gemini'] },
    });
    workspace.editJson(
      lockFile,
      ({ resources }) => (resources[`team:${source}`].entries[1].use = 'borrowed'),
    );
    workspace.edit('AGENTS.md', 'line 9', 'mine');
    workspace.writeCatalog(rule({ 1: 'theirs' }));
    await workspace.update();
    assert.equal(blocksIn(workspace.read('AGENTS.md')), 1);
    assert.deepEqual(codesOf(await workspace.check()), []);
  });
});

describe("Two assistants' places that are one", () => {
  const skills = { '.agents/skills/': '', '.claude/skills': { link: '../.agents/skills' } };
  const settings = { assistants: ['claude', 'codex'] };

  it('ask once about an edit, and keep it once', async () => {
    const workspace = await activated({ catalog: skill, files: skills, settings });
    workspace.edit('.agents/skills/art/SKILL.md', 'Body', 'Mine');
    const { plan } = await workspace.deactivate(all, { edits: 'keep' });
    assert.deepEqual(
      [plan.edits.length, fs.readdirSync(workspace.path('.agents/skills'))],
      [1, ['user.art']],
    );
  });

  it('refuse a resource that each would need in its own dialect', async () => {
    const catalog = {
      'agents/desk.agent.md': markdown('description: Answers\ntools: [read, edit]'),
    };
    const files = { '.claude/agents/': '', '.gemini/agents': { link: '../.claude/agents' } };
    const workspace = new Workspace({
      catalog,
      files,
      settings: { assistants: ['claude', 'gemini'] },
    });
    await assertRefused(workspace, () => workspace.activate(all), 'linked-destinations');
  });

  it('hold a server once', async () => {
    const catalog = {
      'mcp/db.mcp.json': mcpJson({
        db: { command: 'db' },
        web: { type: 'http', url: 'https://example.com/mcp' },
      }),
    };
    const files = { '.mcp.json': '{}\n', '.cursor/mcp.json': { link: '../.mcp.json' } };
    const workspace = await activated({
      catalog,
      files,
      settings: { assistants: ['claude', 'cursor'] },
    });
    assert.deepEqual(Object.keys(workspace.json('.mcp.json').mcpServers), ['db', 'web']);
    assert.equal(workspace.json('.mcp.json').mcpServers.web.type, 'http');
    assert.equal(await workspace.state('db'), 'active');
    workspace.writeCatalog({
      'mcp/db.mcp.json': catalog['mcp/db.mcp.json'].replace('/mcp', '/v2'),
    });
    await workspace.update();
    assert.deepEqual(workspace.json('.mcp.json').mcpServers.web, {
      type: 'http',
      url: 'https://example.com/v2',
    });
    assert.deepEqual(
      [await workspace.state('db'), codesOf(await workspace.check())],
      ['active', []],
    );
  });

  it('are restored in a fresh clone, where the link leads to nothing yet', async () => {
    const theirs = Clone.start({ catalog: skill, files: skills, settings, ignored: ['.agents/'] });
    await theirs.activate(all);
    theirs.commit();
    const mine = theirs.cloned();
    assert.deepEqual(codesOf(await mine.sync()), []);
    assert.equal(mine.read('.claude/skills/art/SKILL.md'), skill['skills/art/SKILL.md']);
  });

  it('are followed where git has checked the link out as text, which stays as it is', async () => {
    const files = { ...skills, 'AGENTS.md': '# Ours\n', 'GEMINI.md': { link: 'AGENTS.md' } };
    const theirs = Clone.start({
      catalog: { ...skill, ...rule() },
      files,
      settings: { assistants: ['claude', 'codex', 'gemini'] },
    });
    await theirs.activate(all);
    theirs.commit();
    const mine = theirs.cloned('--config', 'core.symlinks=false');
    await mine.sync();
    assert.equal(mine.git('status', '--porcelain'), '');
    assert.deepEqual(codesOf(await mine.check()), ['link-as-text', 'link-as-text']);
    theirs.writeCatalog(rule({ 1: 'theirs' }));
    await mine.update();
    assert.deepEqual(
      [mine.read('GEMINI.md'), mine.read('AGENTS.md').includes('theirs')],
      ['AGENTS.md', true],
    );
  });

  it('are not suspected in a file of one word, where git cannot be asked', async () => {
    const files = { '.hg/': '', 'AGENTS.md': 'TODO' };
    const workspace = new Workspace({
      catalog: rule(),
      files,
      settings: { assistants: ['codex'] },
    });
    await workspace.activate(all);
    assert.match(workspace.read('AGENTS.md'), /^TODO\n[^]*contextshare/);
  });
});

describe('A rewritten file', () => {
  async function withHardLink() {
    const files = { 'AGENTS.md': { content: `# Ours\n${lines()}`, mode: 0o640 } };
    const workspace = await activated({
      catalog: rule(),
      files,
      settings: { assistants: ['codex'] },
    });
    fs.linkSync(workspace.path('AGENTS.md'), workspace.path('../notes.md'));
    return workspace;
  }

  it('keeps its mode, its owner and a hard link from elsewhere', async () => {
    const workspace = await withHardLink();
    // Only root can give a file away. For anybody else, the owner is their own.
    for (const file of process.getuid?.() === 0 ? ['AGENTS.md', lockFile] : [])
      fs.chownSync(workspace.path(file), 1234, 5678);
    const facts = () =>
      ['AGENTS.md', lockFile].map((file) => {
        const { mode, uid, gid, nlink } = fs.statSync(workspace.path(file));
        return { mode, uid, gid, nlink };
      });
    const before = facts();
    workspace.writeCatalog(rule({ 1: 'theirs' }));
    await workspace.update();
    assert.deepEqual([facts(), workspace.read('../notes.md').includes('theirs')], [before, true]);
    await workspace.deactivate(all);
    await workspace.undo();
    assert.deepEqual(facts(), before);
  });

  it('is rolled back from a write in place that failed halfway', async () => {
    const workspace = await withHardLink();
    const before = workspace.tree();
    workspace.writeCatalog({ [source]: markdown("applyTo: '**'", 'Other words\n'.repeat(40)) });
    let writes = 0;
    const restore = interceptWrites(fs, (file) => {
      if (file.endsWith('AGENTS.md') && ++writes === 2)
        throw Object.assign(new Error('full'), { code: 'ENOSPC' });
    });
    await assert.rejects(workspace.update().finally(restore), /disk is full.*Nothing was changed/);
    assert.deepEqual(workspace.tree(), before);
  });

  it('never grows past what can be read again', async () => {
    const big = (name) => [
      `instructions/${name}.instructions.md`,
      markdown("applyTo: '**'", `${name} words\n`.repeat(700_000)),
    ];
    const workspace = new Workspace({
      catalog: Object.fromEntries(['a', 'b'].map(big)),
      settings: { assistants: ['codex'] },
    });
    await assertRefused(workspace, () => workspace.activate(all), 'limit');
  });
});
