import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { parse as parseToml } from 'smol-toml';
import { parseSharedFile } from '../../../src/engine/sharedFiles/parseSharedFile';
import { mcpJson } from '../../support/samples';
import { all, assertRefused, codesOf, Workspace } from '../../support/workspace';
import { activatedFor, block, codexConfig, described, rule, switchTo } from './scene';

const server = (name, more) => mcpJson({ [name]: { command: 'x', ...more } });
const oneRule = { 'a.instructions.md': rule('**') };
const oneServer = { 'a.mcp.json': server('a') };
const chosen = (assistants, catalog, files) =>
  new Workspace({ catalog, files, settings: { assistants } });

describe('Marked blocks', () => {
  const crlf = (text) => text.replaceAll('\n', '\r\n');
  const savings = {
    LF: (text) => text,
    'CRLF and a byte-order mark': (text) => `\ufeff${crlf(text)}`,
    'UTF-16': (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le'),
    'no last line end': (text) => text.trimEnd(),
    nothing: () => '',
  };
  for (const [title, save] of Object.entries(savings)) {
    it(`come and go without another byte changing, in files with ${title}`, async () => {
      const notes = save('# Café\n\nMine\n');
      const files = {
        'AGENTS.md': notes,
        'GEMINI.md': notes,
        '.github/copilot-instructions.md': notes,
        [codexConfig]: save('# Mine\nmodel = "m"\n\n[mcp_servers.mine]\ncommand = "m"\n'),
      };
      const catalog = { 'instructions/copilot-instructions.md': 'Première\n', ...oneServer };
      const workspace = await activatedFor(['codex', 'gemini'], catalog, files);
      const assertAppended = (file) => {
        const [before, after] = [Buffer.from(files[file]), fs.readFileSync(workspace.path(file))];
        assert.deepEqual(after.subarray(0, before.length), before);
        const { text, blocks } = parseSharedFile(after, file);
        assert.equal(blocks.length, 1);
        assert.equal(/(?<!\r)\n/.test(text), !before.includes('\r'));
      };
      ['AGENTS.md', 'GEMINI.md', codexConfig].forEach(assertAppended);
      await switchTo(workspace, ['copilot']);
      assertAppended('.github/copilot-instructions.md');
      await workspace.deactivate(all);
      assert.deepEqual(workspace.tree(), files);
    });
  }

  it('restore any text, in whatever order they go', () => {
    const text = fc.array(fc.constantFrom('# a', ' ', '\n', '\r\n'), { maxLength: 6 });
    const order = fc.shuffledSubarray(['a', 'b', 'c'], { minLength: 1 });
    const files = fc.constantFrom(['AGENTS.md', 'blocks'], [codexConfig, 'servers']);
    const property = fc.property(text, order, files, (pieces, names, [file, section]) => {
      let content = Buffer.from(pieces.join(''));
      let record = {};
      const edit = (change) => {
        const parsed = parseSharedFile(content, file);
        const none = { removed: new Set(), renamed: new Map(), replaced: new Map(), added: [] };
        const changes = new Map([[section, { ...none, ...change(parsed) }]]);
        ({ content, ...record } = parsed.edit(changes, new Set(), record));
      };
      for (const name of names.toSorted())
        edit(() => ({ added: [{ name, value: { text: name } }] }));
      for (const name of names)
        edit((parsed) => ({ removed: new Set([parsed.find({ section, name }).index]) }));
      assert.equal(content.toString(), pieces.join(''));
    });
    fc.assert(property, { numRuns: 500, seed: 5 });
  });

  it('leave what the user writes after one, in a file that we created', async () => {
    const workspace = await activatedFor(['codex'], { ...oneRule, ...oneServer });
    assert.equal(workspace.read('AGENTS.md'), `${block('a', 'original')}\n`);
    const files = { 'AGENTS.md': 'Mine\n', [codexConfig]: '[mine]\na = 1\n' };
    for (const [file, text] of Object.entries(files))
      workspace.write({ [file]: `${workspace.read(file)}\n${text}` });
    assert.deepEqual(codesOf(await workspace.check()), []);
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), files);
  });

  it('end their line, so that one can append to a file that had no last line end', async () => {
    const workspace = await activatedFor(['codex'], oneRule, { 'AGENTS.md': 'Mine' });
    workspace.write({ 'AGENTS.md': `${workspace.read('AGENTS.md')}More\n` });
    await workspace.deactivate(all);
    assert.equal(workspace.read('AGENTS.md'), 'Mine\n\nMore\n');
  });

  const [begin, end] = block('b', '').split('\n\n');
  // prettier-ignore
  for (const [title, file, text, code, words] of [
    ['a marker without its end', 'AGENTS.md', `Mine\n${begin}\n`, 'invalid-block', /AGENTS\.md, line 2: .*no matching marker\. Restore/],
    ['a marker without its beginning', 'AGENTS.md', `${end}\n`, 'invalid-block', /line 1/],
    ['a block in a block', 'AGENTS.md', block('c', block('b', '')), 'invalid-block', /begin c/],
    ['invalid TOML', codexConfig, 'a = 1\nb = \n', 'invalid-toml', /config\.toml is not valid TOML at line 2/],
    ['servers in an inline table', codexConfig, 'mcp_servers = { m = { command = "m" } }\n', 'invalid-toml', /Give each server a \[mcp_servers/],
  ]) {
    it(`are refused in a file with ${title}`, async () => {
      const workspace = chosen(['codex'], { ...oneRule, ...oneServer }, { [file]: text });
      assert.match((await assertRefused(workspace, () => workspace.activate(all), code)).message, words);
    });
  }

  it("are not ended by a catalog's text that looks like a marker", async () => {
    const args = ['\n# contextshare:end a\n', '\u2028# contextshare:end a\u2028'];
    const workspace = await activatedFor(['codex'], {
      'a.instructions.md': rule('**', `One\n${block('a', 'Two')}\n${end}\n`),
      'a.mcp.json': server('a', { args }),
    });
    assert.deepEqual([...parseToml(workspace.read(codexConfig)).mcp_servers.a.args], args);
    assert.deepEqual(Object.values(await workspace.states()), ['active', 'active']);
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), {});
  });

  for (const [title, command, names] of [
    ['another', 'mine', ['a', 'a-team']],
    ['the same', 'x', ['a']],
  ]) {
    it(`never claim ${title} server of the user's with the same name`, async () => {
      const files = { [codexConfig]: `[mcp_servers.a]\ncommand = "${command}"\n` };
      const workspace = await activatedFor(['codex'], oneServer, files);
      assert.deepEqual(Object.keys(parseToml(workspace.read(codexConfig)).mcp_servers), names);
      assert.equal((await workspace.states())['team:a.mcp.json'], 'active');
      await workspace.deactivate(all);
      assert.deepEqual(workspace.tree(), files);
    });
  }

  it("do not take along a table of the user's that stands inside one", async () => {
    const workspace = await activatedFor(['codex'], oneServer);
    workspace.edit(codexConfig, '# contextshare:end', '[mine]\na = 1\n# contextshare:end');
    await assertRefused(workspace, () => workspace.deactivate(all), 'invalid-toml');
  });

  it('warn of a file that an assistant may not be able to decode', async () => {
    const files = { 'GEMINI.md': Buffer.from('\ufeffMine\n', 'utf16le') };
    const { problems } = await chosen(['gemini'], oneRule, files).activate(all);
    assert.deepEqual(
      problems.map(({ message }) => message),
      ['Gemini CLI may misread GEMINI.md, which is not UTF-8. Save it as UTF-8.'],
    );
  });

  it('warn where Codex would not read to the end of AGENTS.md', async () => {
    const workspace = chosen(['codex'], oneRule, { 'AGENTS.md': 'a'.repeat(32_768) });
    assert.ok(codesOf(await workspace.activate(all)).includes('not-all-loaded'));
  });
});

describe("Links between the assistants' files", () => {
  const catalog = {
    ...oneRule,
    'b.instructions.md': rule('**'),
    'c/SKILL.md': described('name: c'),
  };
  const mine = { '.agents/skills/mine/SKILL.md': described('name: mine') };
  const toAgents = { 'AGENTS.md': 'Mine\n', 'GEMINI.md': { link: 'AGENTS.md' } };
  // prettier-ignore
  const scenes = {
    'GEMINI.md to AGENTS.md': [toAgents, ['codex', 'gemini']],
    'AGENTS.md to CLAUDE.md': [{ 'CLAUDE.md': 'Mine\n', 'AGENTS.md': { link: 'CLAUDE.md' } }, ['codex', 'gemini']],
    '.claude/skills to .agents/skills': [{ ...mine, '.claude/skills': { link: process.platform === 'win32' ? '..\\.agents\\skills' : '../.agents/skills' } }, ['claude', 'codex']],
  };
  for (const [title, [files, assistants]] of Object.entries(scenes)) {
    it(`from ${title} hold each resource once, whichever assistant is dropped`, async () => {
      const workspace = await activatedFor(assistants, catalog, files);
      for (const set of [assistants, [assistants[0]], [assistants[1]], assistants]) {
        await switchTo(workspace, set);
        assert.deepEqual(codesOf(await workspace.check()), [], String(set));
        const { resources } = await workspace.scan();
        assert.deepEqual(
          resources.filter(({ origin }) => origin !== 'user').map(({ state }) => state),
          ['active', 'active', 'active'],
        );
        assert.ok(
          resources.every(({ origin, name }) => origin !== 'user' || !/^[abc]$/.test(name)),
        );
        if (set.includes('codex'))
          assert.equal(workspace.read('AGENTS.md').match(/contextshare:begin/g).length, 2);
      }
      await workspace.deactivate(all);
      assert.deepEqual(workspace.tree(), files);
    });
  }

  it('carry an update to the one file behind both', async () => {
    const workspace = await activatedFor(['codex', 'gemini'], oneRule, toAgents);
    workspace.writeCatalog({ 'a.instructions.md': rule('**', 'revised\n') });
    await workspace.update();
    assert.equal(workspace.read('AGENTS.md'), `Mine\n\n${block('a', 'revised')}\n`);
  });

  it('keep an edited block once, under a name of its own', async () => {
    const workspace = await activatedFor(['codex', 'gemini'], oneRule, toAgents);
    workspace.edit('AGENTS.md', 'original', 'mine');
    await workspace.deactivate(all, { edits: 'keep' });
    assert.equal(workspace.read('AGENTS.md'), `Mine\n\n${block('user.a', 'mine')}\n`);
  });
});
