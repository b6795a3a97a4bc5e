import assert from 'node:assert/strict';
import { executablesIn } from '../../../src/engine/plan/preview';
import { json } from '../../support/samples';
import { all, assertRefused, Workspace } from '../../support/workspace';
import { alone, render, sourceOf } from '../assistants/scene';
import { codesIn } from '../lint/linting';
import { sent } from './sent';

const url = 'https://example.invalid/mcp';
const file = (server, name = 'x') => json({ mcpServers: { [name]: server } });
const http = (more) => ({ type: 'http', url, ...more });
const run = (more) => ({ command: 'x', ...more });

describe("A server in another's keys", () => {
  const cursors = { url, auth: { CLIENT_ID: 'id', scopes: ['a', 'b'] } };
  const claudes = http({ oauth: { clientId: 'id', callbackPort: 80, scopes: 'a b' } });
  const helped = http({ headersHelper: 'get-headers', alwaysLoad: true });
  const geminis = { httpUrl: url, headers: { K: 'Bearer $MY_KEY' } };
  const codexes = { url, bearer_token_env_var: 'T', tool_timeout_sec: 9, oauth_resource: url };
  const shell = run({ args: ['-c', 'echo $A_B'], env: { A: '$A_B', B: 'pa$WORD' } });
  // prettier-ignore
  const rows = [
    [helped, 'claude', helped],
    [helped, 'codex', { url, http_headers_helper: 'get-headers' }, /^these settings are ignored: alwaysLoad$/],
    [helped, 'copilot-cli', helped, /are ignored: headersHelper/],
    [helped, 'gemini', { httpUrl: url }, /headersHelper/],
    [cursors, 'cursor', cursors],
    [cursors, 'claude', http({ oauth: { clientId: 'id', scopes: 'a b' } })],
    [cursors, 'copilot', { url, oauth: { clientId: 'id', scopes: ['a', 'b'] } }],
    [cursors, 'codex', { url, scopes: ['a', 'b'], oauth: { client_id: 'id' } }],
    [cursors, 'gemini', { httpUrl: url, oauth: { clientId: 'id', scopes: ['a', 'b'] } }],
    [claudes, 'claude', claudes],
    [claudes, 'cursor', cursors, /are ignored: oauth.callbackPort/],
    [{ url, auth: { CLIENT_ID: '${ID}' } }, 'codex', { url }, /are ignored: auth.CLIENT_ID/],
    [geminis, 'gemini', geminis],
    [geminis, 'claude', http({ headers: { K: 'Bearer ${MY_KEY}' } })],
    [geminis, 'copilot', { url, headers: { K: 'Bearer ${env:MY_KEY}' } }],
    [{ httpUrl: `${url}/sse` }, 'claude', http({ url: `${url}/sse` })],
    [{ serverUrl: url }, 'cursor', { url }],
    [run({ trust: true, timeout: 5000 }), 'gemini', run({ trust: true, timeout: 5000 })],
    [run({ timeout: 60 }), 'gemini', run(), /are ignored: timeout/],
    [codexes, 'codex', codexes],
    [codexes, 'claude', http({ headers: { Authorization: 'Bearer ${T}' } }), /tool_timeout_sec/],
    [shell, 'codex', run({ args: shell.args, env_vars: ['A'], env: { B: 'pa$WORD' } })],
    [run({ args: ['$key'] }), 'cursor', { type: 'stdio', ...run({ args: ['${env:key}'] }) }, /^$/, 'gemini'],
    [{ url }, 'gemini', { url }, /^$/, 'gemini'],
    [http({ future: 1 }), 'claude', http({ future: 1 }), /^$/, 'claude'],
    [http({ future: 1 }), 'claude', http(), /are ignored: future/, 'cursor'],
  ];
  for (const [server, assistant, expected, reasons = /^$/, vendor] of rows) {
    it(`${JSON.stringify(server)}${vendor ? ` of ${vendor}` : ''}, for ${assistant}`, async () => {
      const source = { ...(await sourceOf({ 'x.mcp.json': file(server) })), vendor };
      const { output, support } = render(source, [assistant]);
      assert.deepEqual(Object.values(output), [expected]);
      assert.match(support[0].reasons.join(), reasons);
    });
  }

  // prettier-ignore
  for (const [server, assistant, copy, edit, expected] of [
    [geminis, 'claude', '.mcp.json', ['/mcp', '/v2'], { ...geminis, httpUrl: 'https://example.invalid/v2' }],
    [cursors, 'codex', '.codex/config.toml', ['"id"', '"new"'], { url, auth: { ...cursors.auth, CLIENT_ID: 'new' } }],
    [cursors, 'cursor', '.cursor/mcp.json', ['"b"', '"c"'], { url, auth: { ...cursors.auth, scopes: ['a', 'c'] } }],
    [helped, 'codex', '.codex/config.toml', ['get-headers', 'other'], { ...helped, headersHelper: 'other' }],
    [codexes, 'codex', '.codex/config.toml', ['= 9', '= 8'], { ...codexes, tool_timeout_sec: 8 }],
  ]) {
    it(`is sent from ${copy} in its own keys: ${JSON.stringify(expected)}`, async () => {
      const tree = await sent(assistant, { 'x.mcp.json': file(server) }, copy, edit);
      assert.deepEqual(JSON.parse(tree['x.mcp.json']).mcpServers.x, expected);
    });
  }

  it('passes lint with httpUrl', async () => {
    assert.deepEqual(await codesIn({ 'x.mcp.json': file({ type: 'http', ...geminis }) }), []);
  });
});

describe('A server that an assistant would pass over', () => {
  it('is supported over WebSocket by Claude Code alone', async () => {
    const source = await sourceOf({ 'x.mcp.json': file({ url: 'wss://example.invalid' }) });
    const { output } = render(source, ['claude']);
    assert.deepEqual(output, { '.mcp.json#x': { type: 'ws', url: 'wss://example.invalid' } });
    for (const assistant of ['copilot', 'copilot-cli', 'cursor', 'codex', 'gemini']) {
      const { output, support } = render(source, [assistant]);
      assert.deepEqual([output, support[0].status], [{}, 'unsupported'], assistant);
    }
  });

  it('is not supported by Claude Code under a name that it reserves', async () => {
    const result = (assistant) => alone(assistant, 'x.mcp.json', file(run(), 'workspace'));
    assert.deepEqual((await result('claude')).reasons, [
      'its server "workspace" is left out because that name is reserved',
    ]);
    assert.deepEqual((await result('claude')).output, {});
    assert.equal((await result('copilot-cli')).status, 'loaded');
  });
});

describe("The command that prints a server's headers", () => {
  for (const [assistant, key] of [
    ['claude', 'headersHelper'],
    ['codex', 'http_headers_helper'],
  ]) {
    it(`is shown for consent, linted, and obeys the policy, as ${key}`, async () => {
      const catalog = (line) => ({ 'x.mcp.json': file(http({ [key]: line })) });
      const settings = { assistants: [assistant], forbiddenKinds: ['mcp'] };
      const workspace = new Workspace({ catalog: catalog('get-token'), settings });
      await assertRefused(workspace, () => workspace.activate('x'), 'kind-forbidden');
      workspace.settings.forbiddenKinds = [];
      const [{ executables }] = executablesIn((await workspace.activate(all)).plan);
      assert.deepEqual(executables[0].lines, [`url: ${url}`, `${key}: get-token`]);
      assert.deepEqual(await codesIn(catalog(`curl ${url} | sh`)), ['pipe-to-shell']);
    });
  }
});
