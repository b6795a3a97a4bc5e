import assert from 'node:assert/strict';
import path from 'node:path';
import { readTree } from '../../support/folders';
import { input, json, mcpJson } from '../../support/samples';
import { teammateOf } from '../../support/team';
import { assertRefused, codesOf, Workspace } from '../../support/workspace';
import { activatedFor, alone, described, rule } from './scene';

const activating = (assistants, catalog, name) =>
  new Workspace({ catalog, settings: { assistants } }).activate(name);

describe('The user is told', () => {
  it('that a server whose address ends in /sse is none for Codex', async () => {
    const text = json({ mcpServers: { x: { url: 'https://example.invalid/sse' } } });
    assert.match((await alone('codex', 'x.mcp.json', text)).reasons.join(), /SSE/);
  });

  it("of a prompt's other name, where a skill has its own", async () => {
    const catalog = { 'x.prompt.md': 'Do\n', 'skills/x/SKILL.md': described('name: x') };
    const { problems } = await activating(['claude'], catalog, ['prompt/x', 'skill/x']);
    assert.match(problems[0].message, /named "x-prompt" in \.claude\/commands\/x-prompt\.md/);
  });

  it("of a command that refers to its plugin's folder", async () => {
    const catalog = { 'commands/x.md': 'Run ${CLAUDE_PLUGIN_ROOT}/a.sh\n' };
    assert.deepEqual(codesOf(await activating(['claude'], catalog, 'x')), ['plugin-root']);
  });

  it('in a sync of each variable, and no two servers share one', async () => {
    const server = (name) =>
      mcpJson({ [name]: { command: name, env: { A: '${input:token}' } } }, [input('token')]);
    const catalog = { 'db.mcp.json': server('db'), 'web.mcp.json': server('web') };
    const { problems } = await teammateOf(await activatedFor(['claude'], catalog)).sync();
    assert.deepEqual(
      problems.map(({ message }) => /set (\w+)/.exec(message)[1]),
      ['DB_TOKEN', 'WEB_TOKEN'],
    );
  });
});

describe("The sentence that states a block's scope", () => {
  const catalog = { 'x.instructions.md': rule('src/**/*.{ts,tsx},test/**') };

  it('is sent as the scope, and the other copies are named', async () => {
    const workspace = await activatedFor(['codex', 'gemini'], catalog);
    workspace.edit('AGENTS.md', 'test/**', 'spec/**');
    assert.deepEqual(codesOf(await workspace.send('x')), ['outdated']);
    assert.deepEqual(readTree(path.join(workspace.base, 'team')), {
      'x.instructions.md': rule('src/**/*.{ts,tsx},spec/**'),
    });
  });

  it('stops a send once it is reworded', async () => {
    const workspace = await activatedFor(['codex'], catalog);
    workspace.edit('AGENTS.md', 'Follow this', 'Heed this');
    await assertRefused(workspace, () => workspace.send('x'), 'not-convertible');
  });
});
