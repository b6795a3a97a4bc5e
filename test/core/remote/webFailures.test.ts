import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { promptFile } from '../../support/samples';
import { startPlainServer } from '../../support/webServer';
import { all, assertRefused } from '../../support/workspace';
import {
  answering,
  assertFailure,
  assertOk,
  closedLater,
  closeServers,
  indexedServer,
  prompt,
  redirectingTo,
  refresh,
  takeRequests,
  workspaceOn,
} from './scene';

const page = '<!DOCTYPE html>\n<html><body>Sign in</body></html>';
const withToken = { network: { tokenFor: async () => 'hunter2\n' } };
const authorizations = ({ requests }) => requests.map(({ headers }) => headers.authorization);

const halfSent = (then) => (_request, response) => {
  response.writeHead(200, { 'content-length': 1000 }).write('{ "index', () => then(response));
  return true;
};

describe('a web catalog that fails', () => {
  afterEach(closeServers);

  const spent = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '99999999999' };
  const gzip = { 'content-encoding': 'gzip' };
  // The last column is how often the index is requested.
  // prettier-ignore
  const faults = [
    ['401', answering(401), 'unauthorized', /401: access was denied\. Give a token/, 1],
    ['403', answering(403), 'unauthorized', /403: access was denied/, 1],
    ['404', answering(404), 'source-not-found', /or it is private.*Give a token/, 1],
    ['403 with a spent limit', answering(403, spent), 'rate-limited', /Try again in [\d,]+ s/, 1],
    ['403 with Retry-After', answering(403, { 'retry-after': '120' }), 'rate-limited', /in 120 s/, 1],
    ['429 with a date', answering(429, { 'retry-after': 'Fri, 01 Jan 2100 00:00:00 GMT' }), 'rate-limited', /in [\d,]+ s/, 1],
    ['429', answering(429), 'rate-limited', /Try again later/, 3],
    ['500', answering(500), 'server-error', /answered 500/, 3],
    ['503 with Retry-After', answering(503, { 'retry-after': '120' }), 'server-error', /503.*in 120 s/, 1],
    ['a login page', answering(200, {}, page), 'login-page', /HTML page.*Give a token/, 1],
    ['a truncated body', halfSent((response) => response.destroy()), 'truncated', /closed the connection/, 3],
    ['a body that unpacks past the limit', answering(200, gzip, gzipSync(Buffer.alloc(11 * 2 ** 20))), 'limit', /10 MiB/, 1],
    ['endless redirects', answering(302, { location: '/index.json' }), 'server-error', /more than 5 times/, 6],
  ];
  for (const [fault, intercept, code, words, attempts] of faults) {
    it(`with ${fault} is stale or in error, orphans nothing, and recovers`, async () => {
      const server = await indexedServer();
      const workspace = await workspaceOn(server.url());
      await workspace.activate(all);
      takeRequests(server);
      server.intercept = intercept;

      const stale = await refresh(workspace);
      assertFailure(stale, 'stale', code, words);
      assert.match(stale.problems[0].message, /from its cache, last checked .*127\.0\.0\.1/);
      assert.deepEqual([stale.resources[0].state, stale.resources[0].isStale], ['active', true]);
      assert.equal(server.requests.filter(({ path }) => path === '/index.json').length, attempts);

      await workspace.services.catalogs.clearCache();
      const uncached = await workspace.scan();
      assertFailure(uncached, 'error', code, words);
      assert.equal(uncached.resources[0].state, 'unknown');

      server.intercept = undefined;
      assertOk(await refresh(workspace));
      assert.equal(await workspace.state('review'), 'active');
    });
  }

  it('with a body that stalls is given up', async () => {
    const server = await indexedServer();
    server.intercept = halfSent(() => undefined);
    const workspace = await workspaceOn(server.url(), { network: { timeouts: { silence: 300 } } });
    assertFailure(
      await workspace.scan(),
      'error',
      'timeout',
      /index\.json sent nothing for 0\.3 s/,
    );
  });

  it('with a certificate that nobody vouches for gets no request', async () => {
    const server = await indexedServer();
    const workspace = await workspaceOn(server.url(), { network: { agentFor: undefined } });
    assertFailure(await workspace.scan(), 'error', 'unreachable', /NODE_EXTRA_CA_CERTS/);
    assert.deepEqual(server.requests, []);
  });

  for (const [fault, intercept, code] of [
    ['a login page', answering(200, {}, page), 'login-page'],
    ['a truncated body', halfSent((response) => response.destroy()), 'truncated'],
  ]) {
    it(`with ${fault} in place of a file installs nothing`, async () => {
      const server = await indexedServer();
      const workspace = await workspaceOn(server.url());
      await workspace.scan();
      server.intercept = intercept;
      await assertRefused(workspace, () => workspace.activate(all), code);
    });
  }

  it('once is asked again, no sooner than Retry-After says', async () => {
    const server = await indexedServer();
    const replies = [answering(429, { 'retry-after': '1' }), answering(500)];
    const times = [];
    server.intercept = (request, response) => {
      times.push(Date.now());
      return replies.shift()?.(request, response);
    };
    assertOk(await (await workspaceOn(server.url())).scan());
    assert.deepEqual(takeRequests(server), [
      '429 /index.json',
      '500 /index.json',
      '200 /index.json',
    ]);
    // Timers and the clock round differently.
    assert.ok(times[1] - times[0] >= 980);
  });

  it('with a long Retry-After is left alone by the next process, though not by Refresh', async () => {
    const server = await indexedServer();
    server.intercept = answering(429, { 'retry-after': '600' });
    const workspace = await workspaceOn(server.url());
    await workspace.scan();
    workspace.restart();
    assertFailure(await workspace.scan(), 'error', 'rate-limited');
    assert.deepEqual(takeRequests(server), ['429 /index.json']);
    server.intercept = undefined;
    assertOk(await refresh(workspace));
  });
});

describe("a web catalog's credentials", () => {
  afterEach(closeServers);

  it('open a catalog that hides behind 404', async () => {
    const server = await indexedServer();
    server.intercept = (request, response) =>
      request.headers.authorization !== 'Bearer hunter2' && answering(404)(request, response);
    const workspace = await workspaceOn(server.url());
    assertFailure(await workspace.scan(), 'error', 'source-not-found');
    workspace.environment.network.tokenFor = async ({ origin }) =>
      origin === server.origin ? 'hunter2' : undefined;
    assertOk(await refresh(workspace));
    await workspace.activate(all);
    assert.equal(workspace.read(promptFile), prompt());
  });

  it('do not follow a redirect to another host', async () => {
    const [server, other] = [await indexedServer(), await indexedServer()];
    server.intercept = (request, response) =>
      response.writeHead(307, { location: other.url(request.url.split('?')[0]) }).end();
    const workspace = await workspaceOn(server.url('?signature=s3'), withToken);
    await workspace.activate(all);
    assert.equal(workspace.read(promptFile), prompt());
    assert.deepEqual(authorizations(server), ['Bearer hunter2', 'Bearer hunter2']);
    assert.ok(server.requests.every(({ rawUrl }) => rawUrl.endsWith('?signature=s3')));
    assert.deepEqual(authorizations(other), [undefined, undefined]);
    assert.doesNotMatch(JSON.stringify(other.requests), /signature/);

    other.intercept = answering(401);
    assertFailure(
      await refresh(workspace),
      'stale',
      'unauthorized',
      /tokens are not sent across redirects/,
    );
  });

  it('are not sent to http, nor is anything else', async () => {
    const [server, plain] = [await indexedServer(), await closedLater(startPlainServer())];
    server.intercept = redirectingTo(plain);
    for (const source of [server.url(), plain.url()]) {
      const workspace = await workspaceOn(source, withToken);
      assertFailure(await workspace.scan(), 'error', 'insecure-source', /http:\/\//);
    }
    assert.deepEqual(plain.requests, []);
  });
});
