import assert from 'node:assert/strict';
import path from 'node:path';
import { readTree, tempFolder } from '../../support/folders';
import { startPlainServer } from '../../support/webServer';
import { all } from '../../support/workspace';
import {
  answering,
  assertFailure,
  assertOk,
  closedLater,
  closeServers,
  gitServer,
  onePrompt,
  redirectingTo,
  refresh,
  stall,
  workspaceOn,
} from './scene';

const credentials = { user: 'x-access-token', password: 'hunter2' };
const tokenFor = async () => 'hunter2';
const spelled = (...names) => path.join(...names).replaceAll('\\', '/');

describe('a git server', () => {
  let server, source;
  before(async () => {
    server = await gitServer();
    ({ source } = server.add('team', onePrompt));
  });
  afterEach(() => Object.assign(server, { intercept: undefined, credentials: undefined }));
  after(closeServers);

  describe('that fails', () => {
    let workspace;
    before(async () => {
      workspace = await workspaceOn(source);
      await workspace.activate(all);
    });

    const breakOff = (_request, response) => {
      const type = 'application/x-git-upload-pack-advertisement';
      response.writeHead(200, { 'content-type': type, 'content-length': 1000 });
      response.write('001e# service', () => response.destroy());
      return true;
    };
    const page = answering(200, { 'content-type': 'text/html' }, '<html>Sign in</html>\n');
    // prettier-ignore
    for (const [fault, intercept, code, words] of [
      ['401', answering(401, { 'www-authenticate': 'Basic' }), 'unauthorized', /Give a token/],
      ['403', answering(403), 'unauthorized', /denied access/],
      ['404', answering(404), 'source-not-found', /or it is private.*Give a token/],
      ['429', answering(429), 'rate-limited', /too many requests/],
      ['500', answering(500), 'unreachable', /500/],
      ['a login page', page, 'source-not-found', /Sign in/],
      ['a login page on one line', answering(200, {}, '<html>Sign in</html>'), 'ref-not-found', /not a repository/],
      ['a truncated body', breakOff, 'unreachable', /team\.git could not be read/],
    ]) {
      it(`with ${fault} leaves its catalog stale, until it recovers`, async () => {
        server.intercept = intercept;
        assertFailure(await refresh(workspace), 'stale', code, words);
        assert.equal(await workspace.state('review'), 'active');
        server.intercept = undefined;
        assertOk(await refresh(workspace));
      });
    }
  });

  it('that is silent is given up, and no repository is left behind', async () => {
    stall(server);
    const workspace = await workspaceOn(source, { network: { timeouts: { silence: 300 } } });
    assertFailure(await workspace.scan(), 'error', 'timeout', /sent nothing for 0\.3 s/);
    const stored = Object.keys(readTree(workspace.environment.storageFolder));
    assert.doesNotMatch(stored.join(), /\/git-/);
  });

  it('is not reached without git, which the message says', async () => {
    const workspace = await workspaceOn(source, { network: { variables: { PATH: tempFolder() } } });
    assertFailure(await workspace.scan(), 'error', 'git-missing', /not installed.*Install git/);
  });

  it('that wants a login never makes git ask for one', async () => {
    server.credentials = credentials;
    const marks = tempFolder();
    const ask = { content: `#!/bin/sh\necho > '${spelled(marks, 'asked')}'\n`, mode: 0o755 };
    const program = spelled(tempFolder({ ask }), 'ask');
    const workspace = await workspaceOn(source, { gitConfig: `[core]\naskPass = ${program}` });
    Object.assign(workspace.environment.network.variables, {
      GIT_ASKPASS: program,
      SSH_ASKPASS: program,
    });
    assertFailure(await workspace.scan(), 'error', 'unauthorized');
    assert.deepEqual(readTree(marks), {});
  });

  it("gets git's own credentials first, and else a token that git does not store", async () => {
    server.credentials = credentials;
    const login = source.replace('//', '//x-access-token:hunter2@');
    const stores = tempFolder({ full: `${login}\n`, empty: '' });
    const storing = (name) => `[credential]\nhelper = store --file '${spelled(stores, name)}'`;
    const own = await workspaceOn(source, {
      gitConfig: storing('full'),
      network: { tokenFor: () => assert.fail('Asked for a token') },
    });
    assertOk(await own.scan());
    const other = await workspaceOn(source, { gitConfig: storing('empty'), network: { tokenFor } });
    assertOk(await other.scan());
    assert.equal(readTree(stores).empty, '');
  });

  it('may redirect to another, which never gets the token', async () => {
    const other = await gitServer();
    other.add('team', onePrompt);
    server.intercept = redirectingTo(other);
    assertOk(await (await workspaceOn(source, { network: { tokenFor } })).scan());

    other.credentials = credentials;
    const workspace = await workspaceOn(source, { network: { tokenFor } });
    assertFailure(await workspace.scan(), 'error', 'unauthorized');

    // The first takes the token before it redirects. The second asks only at the next request.
    const challenge = answering(401, { 'www-authenticate': 'Basic realm="Test"' });
    server.intercept = (request, response) =>
      (request.headers.authorization ? redirectingTo(other) : challenge)(request, response);
    other.intercept = (request, response) =>
      request.method === 'POST' && !request.headers.authorization && challenge(request, response);
    other.credentials = undefined;
    assertFailure(await refresh(workspace), 'error', 'unauthorized');
    assert.deepEqual(
      other.requests.flatMap(({ headers }) => headers.authorization ?? []),
      [],
    );
  });

  it('is not followed to http, by a redirect or by insteadOf', async () => {
    const plain = await closedLater(startPlainServer());
    server.intercept = redirectingTo(plain);
    for (const gitConfig of ['', `[url "${plain.origin}"]\ninsteadOf = ${server.origin}`]) {
      const workspace = await workspaceOn(source, { gitConfig });
      assertFailure(await workspace.scan(), 'error', 'insecure-source');
    }
    assert.deepEqual(plain.requests, []);
  });

  describe('over SSH', () => {
    /** A script takes the place of ssh, so no host is contacted. */
    async function throughScript(script) {
      const folder = tempFolder({ 'ssh.sh': script });
      const workspace = await workspaceOn(`git@code.invalid:${spelled(server.folder, 'team.git')}`);
      Object.assign(workspace.environment.network.variables, {
        GIT_SSH_COMMAND: `sh '${spelled(folder, 'ssh.sh')}'`,
        GIT_SSH_VARIANT: 'ssh',
      });
      return workspace.scan();
    }

    it("is read through the user's own command", async () => {
      const snapshot = await throughScript('for last; do :; done\nexec sh -c "git ${last#git-}"\n');
      assertOk(snapshot);
      assert.equal(snapshot.resources[0].name, 'review');
    });

    for (const [said, code, words] of [
      ['Permission denied (publickey).', 'unauthorized', /SSH agent/],
      ['Host key verification failed.', 'unknown-host', /once in a terminal/],
      ['sh: 1: plink: not found', 'unreachable', /plink: not found/],
    ]) {
      it(`explains "${said}"`, async () => {
        assertFailure(await throughScript(`echo '${said}' >&2\nexit 255\n`), 'error', code, words);
      });
    }
  });
});
