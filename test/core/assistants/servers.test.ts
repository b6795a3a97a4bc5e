import assert from 'node:assert/strict';
import { input, json, mcpJson } from '../../support/samples';
import { alone, render, sourceOf } from './scene';

const url = 'https://example.invalid/mcp';
const order = ['copilot', 'claude', 'cursor', 'codex', 'gemini'];
const run = (more) => ({ command: 'x', ...more });
const stdio = (more) => ({ type: 'stdio', ...run(more) });
const editors = (server, inputs) => mcpJson({ x: server }, inputs);
const others = (server) => json({ mcpServers: { x: server } });
const bearer = (token) => ({ headers: { Authorization: `Bearer ${token}` } });
const env = (A) => ({ env: { A } });
const args = (...words) => ({ args: words });

describe('A server', () => {
  /** For each assistant in that order, the entry or the reason for a refusal. */
  // prettier-ignore
  const rows = {
    'over HTTP with a token': [editors({ type: 'http', url, ...bearer('${env:T}') }), { type: 'http', url, ...bearer('${env:T}') }, { type: 'http', url, ...bearer('${T}') }, { url, ...bearer('${env:T}') }, { url, bearer_token_env_var: 'T' }, { httpUrl: url, ...bearer('${T}') }],
    'over SSE': [editors({ type: 'sse', url }), { type: 'sse', url }, { type: 'sse', url }, { url }, /SSE transport is not supported/, { url }],
    'written for Claude Code': [others(run(env('${A}'))), run(env('${env:A}')), stdio(env('${A}')), stdio(env('${env:A}')), run({ env_vars: ['A'] }), run(env('${A}'))],
    'written for Cursor': [others({ url, headers: { K: '${env:A}' } }), { url, headers: { K: '${env:A}' } }, { type: 'http', url, headers: { K: '${A}' } }, { url, headers: { K: '${env:A}' } }, { url, env_http_headers: { K: 'A' } }, { httpUrl: url, headers: { K: '${A}' } }],
    'with a variable in its arguments': [editors(run(args('${env:A}'))), run(args('${env:A}')), stdio(args('${A}')), stdio(args('${env:A}')), /there is no equivalent for \$\{env:A\}/, run(args('${A}'))],
    'with the workspace folder': [editors(run(args('${workspaceFolder}/a'))), run(args('${workspaceFolder}/a')), stdio(args('./a')), stdio(args('${workspaceFolder}/a')), run(args('./a')), run(args('./a'))],
    'with a command of the editor': [editors(run(args('${command:a}'))), run(args('${command:a}')), ...Array(4).fill(/\$\{command:a\}/)],
    'with a number and a null': [editors(run({ env: { A: 1, B: null } })), run({ env: { A: 1, B: null } }), stdio(env('1')), stdio(env('1')), run(env('1')), run(env('1'))],
    'with one tool that is no list': [others(run({ tools: 'a' })), run({ tools: 'a' }), stdio({ tools: ['a'] }), stdio(), run({ enabled_tools: ['a'] }), run({ includeTools: ['a'] })],
  };
  for (const [title, [text, ...expected]] of Object.entries(rows)) {
    it(`${title} is translated, or refused with the reason`, async () => {
      const source = await sourceOf({ 'x.mcp.json': text });
      for (const [index, assistant] of order.entries()) {
        const { output, support } = render(source, [assistant]);
        const isRefused = expected[index] instanceof RegExp;
        assert.deepEqual(Object.values(output), isRefused ? [] : [expected[index]], assistant);
        assert.equal(support[0].status === 'unsupported', isRefused);
        if (isRefused) assert.match(support[0].reasons[0], expected[index]);
      }
    });
  }

  // prettier-ignore
  for (const [declared, assistant, written, variables] of [
    [input('apiKey'), 'claude', '${X_API_KEY}', ['X_API_KEY']],
    [input('2fa.code'), 'cursor', '${env:_2FA_CODE}', ['_2FA_CODE']],
    [input('api-key'), 'codex', undefined, ['A']],
    [{ ...input('port'), default: '80' }, 'claude', '${X_PORT:-80}', []],
    [{ ...input('key'), default: 'secret', password: true }, 'gemini', '${X_KEY}', ['X_KEY']],
    // These are set on every machine, and to something else.
    [input('path'), 'claude', '${X_PATH}', ['X_PATH']],
    [input('token'), 'claude', '${X_TOKEN}', ['X_TOKEN']],
    [input('username'), 'gemini', '${X_USERNAME}', ['X_USERNAME']],
  ]) {
    it(`has the input ${declared.id} as a variable for ${assistant}, named if it must be set`, async () => {
      const text = editors(run(env(`\${input:${declared.id}}`)), [declared]);
      const result = await alone(assistant, 'x.mcp.json', text);
      assert.deepEqual([Object.values(result.output)[0].env?.A, result.variables], [written, variables]);
    });
  }

  it('that is left out costs its neighbours nothing, and asks for no variable', async () => {
    const left = run({ ...args('${command:a}'), ...env('${input:a}'), envFile: '.env' });
    const result = await alone('claude', 'x.mcp.json', mcpJson({ left, x: run() }, [input('a')]));
    assert.deepEqual(result.output, { '.mcp.json#x': stdio() });
    assert.deepEqual(result.variables, []);
    assert.deepEqual(result.reasons, [
      'its server "left" is left out because there is no equivalent for ${command:a}',
    ]);
  });

  it('is reported as widened where its sandbox or its list of tools does not hold', async () => {
    const widened = async (name, more) =>
      (await alone(name, 'x.mcp.json', editors(run(more)))).widened;
    assert.deepEqual(await widened('codex', { sandboxEnabled: true }), [
      'these settings are not enforced: sandboxEnabled',
    ]);
    assert.deepEqual(await widened('cursor', { tools: ['a'] }), [
      'these settings are not enforced: tools',
    ]);
    assert.deepEqual(await widened('cursor', { tools: ['*'] }), []);
  });

  it('gets a name that Codex accepts, and never that of another', async () => {
    const result = await alone('codex', 'x.mcp.json', mcpJson({ 'a/b': run(), 'a.b': run() }));
    assert.deepEqual(Object.keys(result.output), ['.codex/config.toml#a-b']);
    assert.match(result.reasons[0], /"a\.b" is left out/);
  });
});
