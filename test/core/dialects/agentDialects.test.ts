import assert from 'node:assert/strict';
import { parse as parseYaml } from 'yaml';
import { executablesIn } from '../../../src/engine/plan/preview';
import { all, Workspace } from '../../support/workspace';
import { described, render, sourceOf } from '../assistants/scene';
import { sent } from './sent';

const agent = (keys) => described(`name: x\n${keys}`);
async function installed(assistant, keys, more, path = 'agents/x.md') {
  const source = { ...(await sourceOf({ [path]: agent(keys) })), ...more };
  const { output, support } = render(source, [assistant]);
  const [text] = Object.values(output);
  return { text, keys: parseYaml(text.split('---\n')[1]), ...support[0] };
}

describe("An assistant's own agent", () => {
  const inPlugin = { plugins: [{ name: 'p', folder: '.', dependencies: [] }] };
  for (const [assistant, keys, more] of [
    ['claude', 'model: opus\nmemory: project\neffort: high\nisolation: worktree\nbackground: true'],
    ['claude', 'model: claude-opus-4-1\nfuture: 1'],
    ['claude', 'tools: Read, Skill\nargument-hint: a file'],
    ['claude', 'model: our-gateway\nfuture: 1', { vendor: 'claude' }],
    ['claude', 'future: 1', inPlugin],
    ['claude', 'hooks: { Stop: [{ hooks: [{ type: command, command: "true" }] }] }'],
    ['gemini', 'temperature: 0.2\nmax_turns: 5'],
    ['gemini', 'model: inherit', { vendor: 'gemini' }],
    ['cursor', 'model: claude-4-sonnet\nfuture: 1', { vendor: 'cursor' }],
    ['copilot', 'model: GPT-5\nfuture: 1', inPlugin],
  ]) {
    it(`is copied for ${assistant}: ${JSON.stringify({ keys, ...more })}`, async () => {
      const { text, status } = await installed(assistant, keys, more);
      assert.deepEqual([text, status], [agent(keys), 'loaded']);
    });
  }

  it('loses only what Gemini CLI would reject it for, and gets that back in a send', async () => {
    const keys = 'tags: [a]\ntools: read_file, glob\nmax_turns: 5';
    const result = await installed('gemini', keys);
    assert.deepEqual(result.keys, {
      name: 'x',
      description: 'About',
      tools: ['read_file', 'glob'],
      max_turns: 5,
    });
    assert.equal(result.status, 'loaded');
    const edits = [
      ['max_turns: 5', 'max_turns: 6\ntemperature: 1'],
      ['original', 'edited'],
    ];
    assert.deepEqual(
      await sent('gemini', { 'agents/x.md': agent(keys) }, '.gemini/agents/x.md', ...edits),
      {
        'agents/x.md': agent(keys.replace('5', '6\ntemperature: 1')).replace('original', 'edited'),
      },
    );
  });

  it('needs consent if Gemini CLI is to contact it', async () => {
    const keys =
      'kind: remote\nagent_card_url: https://example.invalid\nauth: { type: apiKey, key: "!get-key" }';
    const workspace = new Workspace({
      catalog: { 'agents/x.md': agent(keys) },
      settings: { assistants: ['gemini'] },
    });
    const [{ executables }] = executablesIn((await workspace.activate(all)).plan);
    assert.deepEqual(executables, [
      {
        subject: 'Remote agent',
        lines: [
          'agent_card_url: https://example.invalid',
          'auth: {"type":"apiKey","key":"!get-key"}',
        ],
      },
    ]);
  });
});

describe("Another's agent", () => {
  // prettier-ignore
  const rows = [
    ['claude', 'tools: [codebase]\nmodel: sonnet\nmemory: user', { tools: 'Grep, Glob', model: 'sonnet', memory: 'user' }, /^$/, 'claude'],
    ['gemini', 'maxTurns: 5\nmodel: inherit', { max_turns: 5 }],
    ['gemini', 'maxTurns: "5"\nmodel: opus', {}, /are ignored: maxTurns, model/],
    ['cursor', 'background: true', { is_background: true }],
    ['gemini', 'tools: Read\ntemperature: 0.5', { tools: ['read_file'], temperature: 0.5 }, /^$/, 'gemini'],
    ['copilot', 'color: red\nargument-hint: [a] [b]', { 'argument-hint': '[a] [b]' }, /ignored: color$/],
  ];
  for (const [assistant, keys, kept, reasons = /^$/, vendor] of rows) {
    it(`keeps what ${assistant} understands of ${JSON.stringify(keys)}`, async () => {
      const result = await installed(assistant, keys, { vendor });
      assert.deepEqual(result.keys, { name: 'x', description: 'About', ...kept });
      assert.match(result.reasons.join(), reasons);
    });
  }

  it('sends back a key that was kept', async () => {
    const catalog = { 'x.agent.md': agent('tools: [read]\nmemory: user') };
    assert.deepEqual(await sent('claude', catalog, '.claude/agents/x.md', ['user', 'project']), {
      'x.agent.md': agent('tools: [read]\nmemory: project'),
    });
  });

  for (const [tools, expected] of [
    ['Search, Execute', 'Grep, Glob, Bash'],
    ['custom-agent, powershell, NotebookEdit', 'Edit, Bash, Task'],
    ['READ, Web, Todo', 'Read, WebFetch, WebSearch, TodoWrite'],
  ]) {
    it(`has GitHub's aliases ${tools} translated`, async () => {
      const { keys, reasons } = await installed('claude', `tools: [${tools}]`, {}, 'x.agent.md');
      assert.deepEqual([keys.tools, reasons], [expected, []]);
    });
  }

  it("is widened where Claude Code's NotebookEdit becomes all editing", async () => {
    const { keys, widened } = await installed('gemini', 'tools: Read, NotebookEdit');
    assert.deepEqual(
      [keys.tools, widened],
      [['read_file', 'replace'], ['the equivalent tools also let it edit files']],
    );
  });
});
