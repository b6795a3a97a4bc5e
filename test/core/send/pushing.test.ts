import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { isBranchName } from '../../../src/features/send/branchName';
import { pullRequestUrl } from '../../../src/features/send/pullRequest';
import { tempFolder } from '../../support/folders';
import { git } from '../../support/processes';
import { promptFile } from '../../support/samples';
import { inUse, withFolder, withGit } from '../../support/team';
import { all, assertRefused } from '../../support/workspace';
import {
  assertFailure,
  assertOk,
  closeServers,
  gitServer,
  onePrompt,
  refresh,
  workspaceOn,
} from '../remote/scene';

async function edited(setup = withGit(onePrompt)) {
  const scene = await inUse(setup);
  scene.workspace.edit(promptFile, 'original', 'mine');
  return scene;
}

const onlyFeatures = `read old new ref
case $ref in refs/heads/feature/*) exit 0;; esac
echo '=========='
printf '\\033[31mGL-HOOK-ERR: Branch names must start with feature/\\033[0m\\n'
echo 'Access denied. See the wiki (Branches).'
exit 1`;

describe('Before the review of a push', () => {
  it('a missing identity is reported, ahead of the choice of files', async () => {
    const { workspace } = await edited();
    fs.writeFileSync(workspace.environment.network.variables.GIT_CONFIG_GLOBAL, '');
    await assertRefused(workspace, () => workspace.propose('review'), 'git-identity');
  });

  it('a branch that holds the change is reported, also after the catalog has moved on', async () => {
    const { workspace, origin } = await edited();
    await workspace.send('review');
    await assertRefused(workspace, () => workspace.propose('review'), 'nothing-to-send');
    origin.commit({ 'README.md': 'Later\n' });
    await assert.rejects(
      workspace.propose('review'),
      /contextshare\/review .* already contains this change/,
    );
    assertOk(await workspace.scan());
  });

  it('a name is refused that is taken, is illegal, or has no repository to go to', async () => {
    const { workspace } = await edited();
    await assertRefused(
      workspace,
      () => workspace.propose('review', { branch: 'main' }),
      'branch-taken',
    );
    await assertRefused(workspace, () => workspace.propose('review', { branch: 'a b' }), 'usage');
    const local = (await edited(withFolder(onePrompt))).workspace;
    await assertRefused(local, () => local.propose('review', { branch: 'mine' }), 'usage');
  });

  it('a name is valid exactly when git accepts it', () => {
    const folder = tempFolder();
    // prettier-ignore
    for (const name of ['a', 'feature/A-1_ü', 'a@b', 'a.b', '', '-a', 'a b', 'a..b', 'a/', '/a', 'a//b', 'a.', 'a/.b', 'a.lock', 'a.lock/b', 'a:b', 'a*', 'a\\b', 'a@{b', 'HEAD']) {
      const check = () => git(folder, 'check-ref-format', '--branch', name);
      if (isBranchName(name)) assert.equal(check(), `${name}\n`);
      else assert.throws(check, /not a valid branch name/, name);
    }
  });
});

describe('A push that fails', () => {
  afterEach(closeServers);

  it("gives the server's reason, marks the catalog, and goes through under another name", async () => {
    const { workspace, origin } = await edited();
    origin.hook('pre-receive', onlyFeatures);
    const proposal = await workspace.propose('review');
    const send = (branch) =>
      workspace.services.sending.send(workspace.repository, { ...proposal, branch });
    assert.equal(
      (await assertRefused(workspace, send, 'push-refused')).message,
      `${origin.source} refused the branch contextshare/review (pre-receive hook declined). It said: "GL-HOOK-ERR: Branch names must start with feature/ Access denied. See the wiki (Branches)."`,
    );
    assertFailure(
      await workspace.scan(),
      'stale',
      'push-refused',
      /attempt to send failed.*feature\//,
    );

    await assertRefused(workspace, () => send('main'), 'branch-taken');
    assert.equal((await send('feature/review')).branch, 'feature/review');
    assert.deepEqual(origin.branches(), ['feature/review', 'main']);
    assertOk(await workspace.scan());
  });

  it('marks a catalog whose server has gone, until it answers again', async () => {
    const server = await gitServer();
    const workspace = await workspaceOn(server.add('team', onePrompt).source);
    await workspace.activate(all);
    workspace.edit(promptFile, 'original', 'mine');
    const proposal = await workspace.propose('review');
    server.intercept = (_request, response) => Boolean(response.writeHead(503).end());
    await assert.rejects(workspace.services.sending.send(workspace.repository, proposal), /503/);
    assertFailure(await workspace.scan(), 'stale', 'unreachable', /attempt to send failed/);
    server.intercept = undefined;
    assertOk(await refresh(workspace));
  });

  it('says why a server that may be read denies a push', async () => {
    const server = await gitServer();
    const workspace = await workspaceOn(server.add('team', onePrompt).source);
    await workspace.activate(all);
    workspace.edit(promptFile, 'original', 'mine');
    server.intercept = ({ url }, response) =>
      url.includes('receive-pack') &&
      Boolean(
        response.writeHead(403, { 'content-type': 'text/plain' }).end('This one is archived.'),
      );
    await assert.rejects(
      workspace.send('review'),
      /denied access.*It said: "This one is archived\."/,
    );
    assertFailure(await workspace.scan(), 'stale', 'unauthorized');
  });
});

describe('A pushed commit', () => {
  async function signing(key) {
    const scene = await edited();
    const { folder } = scene.workspace;
    git(folder, 'init');
    const settings = { 'commit.gpgSign': 'yes', 'gpg.format': 'ssh', 'user.signingKey': key };
    for (const setting of Object.entries(settings)) git(folder, 'config', ...setting);
    return scene;
  }

  it("is signed where the workspace's own commits are", async () => {
    const key = path.join(tempFolder(), 'key');
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
    const { workspace, origin } = await signing(key);
    const { commit } = await workspace.send('review');
    fs.writeFileSync(`${key}.signers`, `test@example.invalid ${fs.readFileSync(`${key}.pub`)}`);
    const trusting = ['-c', `gpg.ssh.allowedSignersFile=${key}.signers`];
    assert.equal(origin.bareGit(...trusting, 'log', '-1', '--format=%G?', commit), 'G\n');
  });

  it('is never sent unsigned when signing fails', async () => {
    const { workspace, origin } = await signing(path.join(tempFolder(), 'absent'));
    const { message } = await assertRefused(
      workspace,
      () => workspace.send('review'),
      'git-signing',
    );
    assert.match(message, /absent/);
    assert.deepEqual(origin.branches(), ['main']);
    assertOk(await workspace.scan());
  });
});

describe('The address for a pull request', () => {
  const printed = 'https://github.com/o/r/pull/new/contextshare/a';
  const said = `remote: See https://github.com/o/r/security/dependabot\nremote:      ${printed}   \n`;
  // prettier-ignore
  const cases = {
    "is the server's, behind an SSH alias": [{ url: 'git@github.com-work:o/r' }, said, printed],
    "is the server's, behind an alias that looks like a host": [{ url: 'git@work.github.com:o/r.git', ref: 'next' }, said, printed],
    "is the server's, on a host that we know": [{ url: 'https://github.com/o/r.git' }, said, printed],
    'is ours where the catalog follows a branch of its own': [{ url: 'https://github.com/o/r.git', ref: 'next' }, said, 'https://github.com/o/r/compare/next...contextshare/a?expand=1'],
    'is not made up from an alias': [{ url: 'git@github.com-work:o/r' }, '', undefined],
    'is not a link to somewhere else': [{ url: 'git@work:o/r' }, 'remote: https://wiki.example/rules\n', undefined],
  };
  for (const [title, [address, messages, expected]] of Object.entries(cases)) {
    it(title, () =>
      assert.equal(pullRequestUrl(address, 'contextshare/a', 'next', messages), expected),
    );
  }
});
