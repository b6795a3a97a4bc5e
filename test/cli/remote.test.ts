import assert from 'node:assert/strict';
import { terminalNetwork } from '../../src/hosts/terminal/terminalNetwork';
import {
  answering,
  closedLater,
  closeServers,
  gitServer,
  indexedServer,
  onePrompt,
  prompt,
  reviewPath,
  stall,
  takeRequests,
  webServer,
} from '../core/remote/scene';
import { readTree } from '../support/folders';
import { gitEnvironment } from '../support/gitServer';
import { runCli, runJson, startCli } from '../support/processes';
import { startProxy } from '../support/proxyServer';
import { json, promptFile } from '../support/samples';
import { codesOf, Workspace } from '../support/workspace';

/** Its settings name the sources, as those of a clone would. */
function workspaceNaming(sources, settings = {}) {
  const catalogs = Object.fromEntries(sources.map((source, at) => [source, `c${at}`]));
  const text = json({ 'copilotCatalog.catalogDirectory': catalogs, ...settings });
  return new Workspace({ catalogs: {}, files: { '.vscode/settings.json': text } });
}

const statusesOf = ({ data }) => data.catalogs.map(({ status }) => status);
const variableOf = ({ port }) => `CONTEXTSHARE_TOKEN_127_0_0_1_${port}`;

describe('remote catalogs on the command line', () => {
  let env, web, git, gitSource;
  // Node reads the certificates that it trusts when it starts.
  const using = (more) => ({ env: { ...env, ...more }, built: true });
  beforeEach(async () => {
    env = await gitEnvironment();
    [web, git] = [await indexedServer(), await gitServer()];
    gitSource = git.add('team', { 'plan.agent.md': prompt() }).source;
  });
  afterEach(closeServers);

  it('are contacted after --yes, and again on --refresh or after cache clear', async () => {
    const workspace = workspaceNaming([web.url()]);
    const unasked = await runCli(workspace, 'list', using());
    assert.match(unasked.stderr, /not contacted until you allow it\. Pass --yes/);
    assert.deepEqual([unasked.code, web.requests], [1, []]);

    assert.deepEqual(statusesOf(await runJson(workspace, 'list --yes', using())), ['ok']);
    await web.publish({ 'new.prompt.md': prompt('new') });
    const offline = await runCli(workspace, 'list --offline', using());
    assert.match(offline.stdout, /inactive \(stale\) +prompt +c0:prompts/);
    assert.deepEqual([offline.code, takeRequests(web)], [0, ['200 /index.json']]);
    const { data } = await runJson(workspace, 'list --refresh', using());
    assert.deepEqual(data.resources.map(({ name }) => name).sort(), ['new', 'review']);

    assert.equal((await runCli(workspace, 'cache clear', using())).code, 0);
    await web.close();
    const gone = await runJson(workspace, 'list', using());
    assert.deepEqual(
      [gone.code, statusesOf(gone), codesOf(gone.data)],
      [1, ['error'], ['unreachable']],
    );
  });

  it('go through HTTPS_PROXY, unless NO_PROXY names their host', async () => {
    // One proxy for each, since a route is chosen by the host's name alone.
    for (const [server, source] of [
      [web, web.url()],
      [git, gitSource],
    ]) {
      const proxy = await closedLater(startProxy({ '127.0.0.1': server.port }));
      const workspace = workspaceNaming([source]);
      const HTTPS_PROXY = proxy.url.replace('http://', '');
      const through = await runJson(workspace, 'list --yes', using({ HTTPS_PROXY }));
      assert.deepEqual(statusesOf(through), ['ok']);
      assert.deepEqual([...new Set(proxy.tunnels.splice(0))], [`127.0.0.1:${server.port}`]);
      const bypass = using({ HTTPS_PROXY: proxy.url, NO_PROXY: 'example.invalid,127.0.0.1' });
      const around = await runJson(workspace, 'list --refresh', bypass);
      assert.deepEqual([statusesOf(around), proxy.tunnels], [['ok'], []]);
    }
  });

  it("do not mistake a proxy's refusal for the host's answer", async () => {
    const other = await indexedServer();
    const proxy = await closedLater(startProxy());
    const HTTPS_PROXY = proxy.url.replace('//', '//me:hunter2@');
    for (const [refusal, words] of [
      [`302 Found\r\nLocation: ${other.url('index.json')}`, /Your proxy answered 302/],
      ['407 Proxy Authentication Required', /Your proxy answered 407.*requires a login/],
    ]) {
      proxy.refusal = refusal;
      const options = using({ HTTPS_PROXY, NO_PROXY: `127.0.0.1:${other.port}` });
      const { code, stderr } = await runCli(workspaceNaming([web.url()]), 'list --yes', options);
      assert.match(stderr, words);
      assert.doesNotMatch(stderr, /hunter2/);
      assert.deepEqual([code, other.requests], [1, []]);
    }
  });

  it('need NODE_EXTRA_CA_CERTS for a private certificate authority', async () => {
    const options = using({ NODE_EXTRA_CA_CERTS: undefined });
    const { code, stderr } = await runCli(workspaceNaming([web.url()]), 'list --yes', options);
    assert.match(stderr, /could not be reached.*NODE_EXTRA_CA_CERTS/);
    assert.deepEqual([code, web.requests], [1, []]);
  });

  it("get their own host's token, which a refusal names", async () => {
    git.credentials = { user: 'x-access-token', password: 'for-git' };
    web.intercept = (request, response) =>
      request.headers.authorization !== 'Bearer for-web' && answering(401)(request, response);
    const open = await indexedServer();
    const workspace = workspaceNaming([web.url(), gitSource, open.url()]);
    const { stderr } = await runCli(workspace, 'list --yes', using());
    for (const server of [web, git]) assert.ok(stderr.includes(`put it in ${variableOf(server)}.`));

    const tokens = using({ [variableOf(web)]: 'for-web', [variableOf(git)]: 'for-git' });
    const result = await runJson(workspace, 'list --refresh', tokens);
    assert.deepEqual(statusesOf(result), ['ok', 'ok', 'ok']);
    const seen = open.requests.map(({ headers }) => headers.authorization);
    assert.deepEqual(seen, [undefined, undefined]);
  });

  it('leave no secret in the output, the log, the cache or the lock', async () => {
    git.credentials = { user: 'me', password: 'hunter2' };
    const signed = await indexedServer({ 'signed.prompt.md': prompt() });
    const withToken = await indexedServer({ 'token.prompt.md': prompt() });
    const withLogin = (source) => source.replace('//', '//me:hunter2@');
    const workspace = workspaceNaming(
      [withLogin(web.url()), withLogin(gitSource), signed.url('?sig=hunter2'), withToken.url()],
      { 'copilotCatalog.enableFileLogging': true },
    );
    const options = using({ [variableOf(withToken)]: 'hunter2' });
    const activation = await runCli(workspace, 'activate --all --yes', options);
    assert.equal(activation.code, 0, activation.stderr);
    const basic = Buffer.from('me:hunter2').toString('base64');
    assert.equal(web.requests[0].headers.authorization, `Basic ${basic}`);

    for (const server of [web, git, signed, withToken]) server.intercept = answering(401);
    const outputs = [activation, await runCli(workspace, 'status --refresh', options)];
    assert.equal(outputs[1].stderr.match(/shown from its cache/g).length, 4);
    const more = [
      '--json list',
      'diagnostics',
      'config',
      '--json config',
      'catalog remove c0 --dry-run',
    ];
    outputs.push(...(await Promise.all(more.map((words) => runCli(workspace, words, options)))));
    const { 'work/.vscode/settings.json': settings, ...written } = readTree(workspace.base);
    assert.match(settings, /hunter2/);
    assert.ok(written['storage/logs/contextshare.log']);
    for (const [name, each] of Object.entries({ ...outputs, ...written }))
      assert.doesNotMatch(JSON.stringify(each), new RegExp(`hunter2|${basic}`), name);
  });

  it('stop git when interrupted', async () => {
    const { reached } = stall(git);
    // Windows cannot send a signal, so a line of input stands for Ctrl+C.
    const preload = "process.stdin.once('data', () => process.emit('SIGINT', 'SIGINT'));";
    const { child, finished } = startCli(workspaceNaming([gitSource]), 'list --yes', {
      env,
      preload,
    });
    const { hungUp } = await reached;
    child.stdin.write('\n');
    assert.equal((await finished).code, 130);
    await hungUp;
  });
});

describe("the variable for a host's token", () => {
  it('differs for hosts that look alike', () => {
    const { tokenAdvice } = terminalNetwork({ env: {} }, {});
    const hosts = ['my-host.example:8443', 'my.host.example:443', 'my_host.example'];
    assert.deepEqual(
      hosts.map((host) => /TOKEN_(\w+)/.exec(tokenAdvice(new URL(`https://${host}`), 'web'))[1]),
      ['MY__HOST_EXAMPLE_8443', 'MY_HOST_EXAMPLE', 'MY___HOST_EXAMPLE'],
    );
  });
});

describe('contextshare index', () => {
  afterEach(closeServers);

  it('publishes a folder, and --check says when that is out of date', async () => {
    const server = await webServer(onePrompt);
    const workspace = new Workspace({ catalogs: {} });
    const inCatalog = { cwd: server.folder };
    assert.equal((await runCli(workspace, 'index', inCatalog)).code, 0);
    const current = await runCli(workspace, 'index --check', inCatalog);
    assert.deepEqual([current.code, current.stdout], [0, 'The index is up to date.\n']);

    const words = ['activate', 'review', '--catalog', server.url()];
    await runCli(workspace, words, { env: await gitEnvironment(), built: true });
    assert.deepEqual(workspace.content(), { [promptFile]: prompt() });
    assert.deepEqual(takeRequests(server), ['200 /index.json', `200 /${reviewPath}`]);

    server.write({ [reviewPath]: prompt('revised') });
    const before = readTree(server.folder);
    const { code, data } = await runJson(workspace, 'index --check', inCatalog);
    assert.deepEqual(
      [code, codesOf(data), readTree(server.folder)],
      [1, ['index-outdated'], before],
    );
  });
});
