import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { pullRequestUrl } from '../../../src/features/send/pullRequest';
import { readTree } from '../../support/folders';
import { createGitCatalog } from '../../support/gitServer';
import { git } from '../../support/processes';
import { everyKind, markdown, png, promptFile } from '../../support/samples';
import { connectedTo, inUse, lines, withGit, withWeb } from '../../support/team';
import { all, assertRefused, codesOf } from '../../support/workspace';

const source = 'prompts/review.prompt.md';
const skillEdits = {
  'SKILL.md': markdown('name: deploy\ndescription: Mine'),
  'scripts/run.sh': null,
  'new tool.sh': { content: 'New', mode: 0o755 },
  'logo.png': png,
};
const editSkill = (workspace, edits) =>
  workspace.write(
    Object.fromEntries(
      Object.entries(edits).map(([file, value]) => [`.github/skills/deploy/${file}`, value]),
    ),
  );

describe('Sending to a git catalog', () => {
  it('pushes one commit on a new branch, and only when the proposal is sent', async () => {
    const { workspace, origin } = await inUse(withGit({ ...everyKind, 'website/big.bin': png }));
    const head = origin.head();
    editSkill(workspace, skillEdits);
    const before = workspace.tree();
    await workspace.propose('deploy');
    assert.deepEqual(origin.branches(), ['main']);

    const { branch, commit } = await workspace.send('deploy');
    assert.equal(branch, 'contextshare/deploy');
    assert.equal(origin.head(), head);
    assert.equal(
      origin.bareGit('log', '-1', '--format=%H %P %an %s', branch),
      `${commit} ${head} Test Update the skill deploy\n`,
    );
    assert.deepEqual(
      origin.bareGit('diff', '--name-status', '--no-renames', head, branch).trim().split('\n'),
      [
        'M\tskills/deploy/SKILL.md',
        'A\tskills/deploy/logo.png',
        'A\tskills/deploy/new tool.sh',
        'D\tskills/deploy/scripts/run.sh',
      ],
    );
    assert.deepEqual(origin.show(branch, 'skills/deploy/logo.png'), png);
    assert.match(
      origin.bareGit('ls-tree', branch, 'skills/deploy/new tool.sh'),
      process.platform === 'win32' ? /^100644/ : /^100755/,
    );
    assert.deepEqual(workspace.tree(), before);
    await assert.rejects(
      workspace.send('deploy'),
      /contextshare\/deploy .* already contains this change/,
    );
    workspace.write({ '.github/skills/deploy/more.md': 'More\n' });
    assert.equal((await workspace.send('deploy')).branch, 'contextshare/deploy-2');
    workspace.write({ '.github/skills/deploy/more.md': null });

    origin.bareGit('update-ref', 'refs/heads/main', commit);
    await workspace.update();
    assert.equal(await workspace.state('deploy'), 'active');
    assert.deepEqual(codesOf(await workspace.check({ outdated: true })), []);
  });

  it('puts a personal resource into the subfolder and onto the branch that the source names', async () => {
    const origin = createGitCatalog({ 'README.md': 'Read\n' });
    origin.git('switch', '--create', 'next');
    const tip = origin.commit({ [`ai/${source}`]: lines() });
    const workspace = await connectedTo(`${origin.source}#next:ai`, {
      '.github/prompts/mine.prompt.md': 'Mine\n',
    });
    const { branch } = await workspace.send('mine');
    assert.equal(
      origin.bareGit('diff', '--name-status', tip, branch),
      'A\tai/prompts/mine.prompt.md\n',
    );
  });

  it('says so when git knows no author, or the repository refuses the branch', async () => {
    const origin = createGitCatalog({ [source]: lines() });
    const workspace = await connectedTo(origin.source);
    await workspace.activate(all);
    workspace.edit(promptFile, 'line 1', 'mine');
    const config = workspace.environment.network.variables.GIT_CONFIG_GLOBAL;
    const settings = fs.readFileSync(config, 'utf8');
    fs.writeFileSync(config, '');
    await assertRefused(workspace, () => workspace.send('review'), 'git-identity');

    fs.writeFileSync(config, settings);
    origin.bareGit('config', 'receive.hideRefs', 'refs/heads/contextshare');
    await assert.rejects(workspace.send('review'), /hidden ref/);
    assert.deepEqual(origin.branches(), ['main']);
  });

  it('finds another name where a branch is called contextshare', async () => {
    const { workspace, origin } = await inUse(withGit({ [source]: lines() }));
    origin.bareGit('branch', 'contextshare', 'main');
    workspace.edit(promptFile, 'line 1', 'mine');
    assert.equal((await workspace.send('review')).branch, 'contextshare-review');
  });

  // prettier-ignore
  const addresses = {
    'https://github.com/acme/ai.git': 'https://github.com/acme/ai/compare/main...contextshare/a?expand=1',
    'git@github.com:acme/ai.git': 'https://github.com/acme/ai/compare/main...contextshare/a?expand=1',
    'ssh://git@gitlab.example:2222/acme/sub/ai.git': 'https://gitlab.example/acme/sub/ai/-/merge_requests/new?merge_request%5Bsource_branch%5D=contextshare%2Fa&merge_request%5Btarget_branch%5D=main',
    'https://dev.azure.com/acme/My%20Project/_git/ai': 'https://dev.azure.com/acme/My%20Project/_git/ai/pullrequestcreate?sourceRef=contextshare%2Fa&targetRef=main',
    'git@ssh.dev.azure.com:v3/acme/project/ai': 'https://dev.azure.com/acme/project/_git/ai/pullrequestcreate?sourceRef=contextshare%2Fa&targetRef=main',
    'git@bitbucket.org:acme/ai.git': 'https://bitbucket.org/acme/ai/pull-requests/new?source=contextshare%2Fa&dest=main',
    'https://git.example/ai.git': undefined,
  };
  for (const [repository, expected] of Object.entries(addresses)) {
    it(`works out the pull request address for ${repository}`, () => {
      assert.equal(pullRequestUrl({ url: repository }, 'contextshare/a', 'main'), expected);
    });
  }
});

describe('Sending to a web catalog', () => {
  it('writes a patch that git applies, to the byte', async () => {
    const more = {
      'skills/deploy/windows.md': '\ufeffA\r\nB\r\n',
      'skills/deploy/old.png': png,
      'skills/deploy/gone.png': png,
    };
    const { workspace, server, folder, publish } = await inUse(withWeb({ ...everyKind, ...more }));
    const picture = Buffer.concat([
      png,
      Buffer.from(Array.from({ length: 200 }, (_, byte) => byte)),
    ]);
    editSkill(workspace, {
      ...skillEdits,
      'windows.md': 'A\nMine\n',
      'old.png': picture,
      'gone.png': null,
      'empty.txt': '',
      'übrig.md': 'Ü\n',
    });
    const { changes } = await workspace.send('deploy');
    assert.deepEqual(changes, [{ action: 'create', file: workspace.path('deploy.patch') }]);
    assert.deepEqual(new Set(server.requests.map(({ method }) => method)), new Set(['GET']));

    git(folder, 'apply', changes[0].file);
    assert.deepEqual(readTree(path.join(folder, 'skills/deploy')), {
      ...{
        'SKILL.md': skillEdits['SKILL.md'],
        'new tool.sh': 'New',
        'logo.png': png,
        'old.png': picture,
      },
      ...{ 'windows.md': '\ufeffA\r\nMine\r\n', 'empty.txt': '', 'übrig.md': 'Ü\n' },
    });
    await publish({});
    await workspace.update();
    assert.equal(await workspace.state('deploy'), 'active');
  });

  it('tells the owner how to apply it where the catalog is a subfolder of a repository', async () => {
    const { workspace, server, folder } = await inUse(withWeb({ [source]: lines() }));
    workspace.edit(promptFile, 'line 1', 'mine');
    await workspace.send('review');
    assert.match(workspace.read('review.patch'), /git apply --directory=/);
    git(server.folder, 'init');
    git(server.folder, 'apply', '--directory=team', workspace.path('review.patch'));
    assert.equal(readTree(folder)[source], lines({ 1: 'mine' }));
  });

  it('never writes over a file', async () => {
    const files = { 'mine.patch': 'Mine\n', '.github/prompts/mine.prompt.md': 'Mine\n' };
    const { workspace } = await withWeb({ [source]: lines() }, files);
    await assertRefused(
      workspace,
      () => workspace.send('mine', { output: workspace.path('mine.patch') }),
      'destination-taken',
    );
    await workspace.send('mine');
    assert.match(workspace.read('mine-2.patch'), /^\+\+\+ b\/prompts\/mine\.prompt\.md/m);
    const elsewhere = () => workspace.send('mine', { output: workspace.path('out/new.patch') });
    await assertRefused(workspace, elsewhere, 'usage');
    workspace.write({ 'out/': '' });
    await elsewhere();
    assert.equal(workspace.read('out/new.patch'), workspace.read('mine-2.patch'));
  });

  it('is refused while the catalog cannot be asked', async () => {
    const { workspace, server } = await inUse(withWeb({ [source]: lines() }));
    workspace.edit(promptFile, 'line 1', 'mine');
    await server.close();
    await assert.rejects(workspace.propose('review'), /127\.0\.0\.1/);
  });
});
