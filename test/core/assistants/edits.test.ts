import assert from 'node:assert/strict';
import path from 'node:path';
import { readTree } from '../../support/folders';
import { input, json, markdown, mcpJson } from '../../support/samples';
import { lines } from '../../support/team';
import { all, assertRefused, codesOf, Workspace } from '../../support/workspace';
import {
  activatedFor,
  block,
  claudeSettings,
  codexConfig,
  described,
  geminiSettings,
  hooks,
  rule,
} from './scene';

const catalogOf = (workspace) => readTree(path.join(workspace.base, 'team'));

/* Each has `line 1` and `line 9` far enough apart to merge. */
const server = { command: 'x', args: ['line 1'], env: { KEY: '${input:key}', B: 'line 9' } };
const handler = (command) => ({ type: 'command', command, statusMessage: 'line 1' });
// prettier-ignore
const sources = {
  rule: ['x.instructions.md', rule('src/**', `See @docs\n\n${lines()}`)],
  prompt: ['x.prompt.md', described('model: GPT', `Fix \${input:bug:Which} for $5\n\n${lines()}`)],
  agent: ['x.agent.md', described('tools: [read, problems]', `Use \${HOME}\n\n${lines()}`)],
  server: ['x.mcp.json', mcpJson({ x: server }, [input('key')])],
  hook: ['hooks/x/hooks.json', hooks('PreToolUse', { hooks: [handler('hooks/x/run.sh')], note: 'line 9' }), { 'hooks/x/run.sh': 'true\n' }],
};
const catalogWith = (kind) => ({ [sources[kind][0]]: sources[kind][1], ...sources[kind][2] });

/** The last says whether three-way merging is tried too: once for each way of storing. */
// prettier-ignore
const copies = [
  ['rule', ['claude', 'cursor'], '.claude/rules/x.md'],
  ['rule', ['claude', 'cursor'], '.cursor/rules/x.mdc', true],
  ['rule', ['codex', 'gemini'], 'GEMINI.md', true],
  ['rule', ['copilot', 'codex'], '.codex/skills/x/SKILL.md'],
  ['prompt', ['claude'], '.claude/commands/x.md'],
  ['prompt', ['cursor'], '.cursor/commands/x.md'],
  ['prompt', ['codex'], '.agents/skills/x/SKILL.md'],
  ['prompt', ['claude', 'gemini'], '.gemini/commands/x.toml'],
  ['agent', ['claude'], '.claude/agents/x.md'],
  ['agent', ['codex', 'gemini'], '.codex/agents/x.toml'],
  ['agent', ['codex', 'gemini'], '.gemini/agents/x.md'],
  ['server', ['claude', 'cursor'], '.mcp.json'],
  ['server', ['claude', 'cursor'], '.cursor/mcp.json'],
  ['server', ['codex', 'gemini'], geminiSettings],
  ['server', ['codex', 'gemini'], codexConfig, true],
  ['hook', ['claude'], claudeSettings, true],
];

for (const [kind, assistants, file, isMerged] of copies) {
  describe(`An edit of a ${kind} in ${file}`, () => {
    const [source, text] = sources[kind];
    const edited = async () => {
      const workspace = await activatedFor(assistants, catalogWith(kind));
      workspace.edit(file, 'line 1', 'mine');
      return workspace;
    };

    it("is named, and is sent in the catalog's dialect", async () => {
      const workspace = await edited();
      const { state, parts } = await workspace.resource('x');
      assert.deepEqual(
        [state, parts.filter((each) => each.state === 'modified').map((each) => each.file)],
        ['modified', [file]],
      );
      assert.deepEqual(
        (await workspace.check()).problems.map((each) => each.file),
        [file],
      );
      await workspace.send('x');
      assert.deepEqual(catalogOf(workspace), {
        ...catalogWith(kind),
        [source]: text.replace('line 1', 'mine'),
      });
      await workspace.update();
      assert.deepEqual(
        workspace.content(),
        (await activatedFor(assistants, catalogOf(workspace))).content(),
      );
      assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
    });
    if (!isMerged) return;

    it('is kept, merged with an update, and that undone', async () => {
      const workspace = await edited();
      await workspace.keep('x');
      assert.deepEqual(codesOf(await workspace.check()), []);
      workspace.writeCatalog({ [source]: text.replace('line 9', 'theirs') });
      const before = workspace.tree();
      await workspace.update();
      assert.equal(workspace.read(file), before[file].replace('line 9', 'theirs'));
      assert.doesNotMatch(JSON.stringify(workspace.content()), /line 9/);
      await workspace.undo();
      assert.deepEqual(workspace.tree(), before);
    });

    it('conflicts with an update of the same line, until a side is chosen', async () => {
      const workspace = await edited();
      const mine = workspace.read(file);
      workspace.writeCatalog({ [source]: text.replace('line 1', 'theirs') });
      assert.equal(await workspace.state('x'), 'conflict');
      await workspace.update();
      assert.equal(workspace.read(file), mine);
      await workspace.update({ side: 'theirs' });
      assert.equal(workspace.read(file), mine.replace('mine', 'theirs'));
      await workspace.undo();
      await workspace.update({ side: 'ours' });
      assert.deepEqual([workspace.read(file), await workspace.state('x')], [mine, 'modified']);
    });

    it("outlives deactivation as the user's own, if so chosen", async () => {
      const workspace = await edited();
      await workspace.deactivate(all, { edits: 'keep' });
      const kept = workspace.tree();
      assert.equal(Object.values(kept).filter((each) => each.includes('mine')).length, 1);
      if (kind === 'hook') {
        assert.match(kept[file], /\.claude\/hooks\/user\.x\/run\.sh/);
        assert.equal(kept['.claude/hooks/user.x/run.sh'], 'true\n');
      }
      await workspace.activate(all);
      assert.equal(await workspace.state('x'), 'active');
      await workspace.deactivate(all);
      assert.deepEqual(workspace.tree(), kept);
    });
  });
}

describe('Sending a converted copy', () => {
  // prettier-ignore
  const rows = [
    ['a scope', ['x.instructions.md', rule('src/**')], 'claude', '.claude/rules/x.md', ['src/**', 'lib/**'], /^applyTo: .?lib\/\*\*.?$/m],
    ["a scope, to Claude's rule", ['rules/x.md', markdown('paths:\n  - src/**')], 'cursor', '.cursor/rules/x.mdc', ['src/**', 'lib/**,*.ts'], /^---\npaths: \["lib\/\*\*","\*\.ts"\]\n---/],
    ["a scope, to Cursor's rule", ['rules/x.mdc', markdown('globs: src/**\nalwaysApply: false')], 'claude', '.claude/rules/x.md', ['src/**', 'lib/**'], /^---\nglobs: lib\/\*\*\nalwaysApply: false\n---/],
    ["an end to Cursor's alwaysApply", ['x.instructions.md', described("applyTo: '**'")], 'cursor', '.cursor/rules/x.mdc', ['true', 'false'], /^---\ndescription: About\n---/],
    ["a scope, to Claude's rule for all files", ['rules/x.md', 'Body\n'], 'cursor', '.cursor/rules/x.mdc', ['alwaysApply: true', 'globs: *.ts\nalwaysApply: false'], /^---\npaths: \["\*\.ts"\]\n---\nBody\n$/],
    ['a description', sources.agent, 'codex', '.codex/agents/x.toml', ['About', 'Better'], /^description: .?Better.?\ntools: \[read, problems\]$/m],
    ['a tool', sources.agent, 'claude', '.claude/agents/x.md', ['Read', 'Bash'], /^tools: \["problems","execute"\]$/m],
    ["a tool less, to Claude's agent that denies one", ['agents/x.md', described('disallowedTools: Bash')], 'gemini', '.gemini/agents/x.md', ['  - write_file\n', ''], /^tools: Read, Grep, Glob, Edit, WebFetch, WebSearch, TodoWrite$/m],
    ['half of a group of tools, as none of it', ['x.agent.md', described('tools: [search, read]')], 'claude', '.claude/agents/x.md', [', Glob', ''], /^tools: \["read"\]$/m],
    ['an argument', ['commands/x.md', 'Fix $ARGUMENTS\n'], 'gemini', '.gemini/commands/x.toml', ['Fix', 'Test {{args}}, fix'], /^Test \$ARGUMENTS, fix \$ARGUMENTS\n$/],
    ['a first argument', ['x.prompt.md', 'Fix it\n'], 'claude', '.claude/commands/x.md', ['Fix it', 'Fix $ARGUMENTS'], /^Fix \$\{input:arguments\}\n$/],
    ['a variable', sources.server, 'gemini', geminiSettings, ['line 9', '${OTHER}'], /"KEY": "\$\{input:key\}",\s+"B": "\$\{env:OTHER\}"/],
    ['a variable passed by name', sources.server, 'codex', codexConfig, ['"KEY"', '"KEY", "MORE"'], /"KEY": "\$\{input:key\}",[^]*"MORE": "\$\{env:MORE\}"/],
    ['an argument beside the workspace folder', ['x.mcp.json', mcpJson({ x: { command: 'x', args: ['${workspaceFolder}/a', 'one'] } })], 'claude', '.mcp.json', ['one', 'two'], /"\$\{workspaceFolder\}\/a",\s+"two"/],
  ];
  for (const [title, [source, text], assistant, file, edit, expected] of rows) {
    it(`turns back ${title}`, async () => {
      const workspace = await activatedFor([assistant], { [source]: text });
      workspace.edit(file, ...edit);
      await workspace.send('x');
      assert.match(catalogOf(workspace)[source], expected);
    });
  }

  it('merges the edits of two copies, and refuses two of one line', async () => {
    const workspace = await activatedFor(['claude', 'gemini'], catalogWith('rule'));
    workspace.edit('.claude/rules/x.md', 'line 1', 'mine');
    workspace.edit('GEMINI.md', 'line 1', 'other');
    await assertRefused(workspace, () => workspace.send('x'), 'copies-differ');
    workspace.edit('GEMINI.md', /other([^]*)line 9/, 'line 1$1other');
    await workspace.send('x');
    assert.equal(
      catalogOf(workspace)['x.instructions.md'],
      sources.rule[1].replace('line 1', 'mine').replace('line 9', 'other'),
    );
  });

  it("refuses an empty list of tools for Claude's agent, which would have them all", async () => {
    const workspace = await activatedFor(['gemini'], { 'agents/x.md': described('tools: Read') });
    workspace.edit('.gemini/agents/x.md', '\n  - read_file', ' []');
    await assertRefused(workspace, () => workspace.send('x'), 'not-convertible');
  });

  it('refuses a key that has no counterpart', async () => {
    const workspace = await activatedFor(['claude'], catalogWith('agent'));
    workspace.edit('.claude/agents/x.md', 'tools:', 'color: red\ntools:');
    const { message } = await assertRefused(
      workspace,
      () => workspace.send('x'),
      'not-convertible',
    );
    assert.match(message, /color in \.claude\/agents\/x\.md/);
  });
});

describe("Sending a personal resource from an assistant's folder", () => {
  const agent = described('name: x\ntools: Read');
  // prettier-ignore
  const rows = [
    ['.claude/rules/x.md', 'Body\n', 'instructions/x.instructions.md', rule('**', 'Body\n')],
    ['.cursor/rules/x.mdc', markdown('globs: *.ts'), 'instructions/x.mdc'],
    ['.claude/commands/x.md', 'Fix $ARGUMENTS\n', 'prompts/x.md'],
    ['.claude/agents/x.md', agent, 'agents/x.md'],
    ['.agents/skills/x/SKILL.md', described('name: x'), 'skills/x/SKILL.md'],
    [codexConfig, '[mcp_servers.x]\ncommand = "x"\nenv_vars = ["A"]\n', 'mcp/x.mcp.json', json({ mcpServers: { x: { command: 'x', env: { A: '${env:A}' } } } })],
    [geminiSettings, json({ mcpServers: { x: { httpUrl: 'https://example.invalid' } } }), 'mcp/x.mcp.json', json({ mcpServers: { x: { url: 'https://example.invalid' } } })],
    ['AGENTS.md', `${block('user.x', 'Body')}\n`, 'instructions/x.instructions.md', rule('**', 'Body\n')],
  ];
  const workspaceWith = (files) =>
    new Workspace({ files, settings: { assistants: ['claude', 'cursor', 'codex', 'gemini'] } });
  for (const [file, text, sent, expected = text] of rows) {
    it(`makes ${sent} of ${file}`, async () => {
      const workspace = workspaceWith({ [file]: text });
      const { resources } = await workspace.scan();
      assert.deepEqual(
        resources.map(({ origin }) => origin),
        ['user'],
      );
      await workspace.send(resources[0].id);
      assert.deepEqual(catalogOf(workspace), { [sent]: expected });
    });
  }

  it('refuses a command in TOML', async () => {
    const workspace = workspaceWith({ '.gemini/commands/x.toml': 'prompt = "Body"\n' });
    await assertRefused(workspace, () => workspace.send('x'), 'not-convertible');
  });
});
