import assert from 'node:assert/strict';
import path from 'node:path';
import { looksPrivate } from '../../../src/features/send/privateFiles';
import { readTree, tempFolder } from '../../support/folders';
import { gitEnvironment } from '../../support/gitServer';
import { git } from '../../support/processes';
import { projects } from '../../support/projects';
import { hookJson, markdown, promptFile } from '../../support/samples';
import { inUse, withGit } from '../../support/team';
import { activated, assertRefused, lockFile, Workspace } from '../../support/workspace';

const here = '.github/skills/deploy';
const there = 'skills/deploy';
const skill = (body) => markdown('name: deploy\ndescription: Deploys', `${body}\n`);
const below = (folder, tree) =>
  Object.fromEntries(Object.entries(tree).map(([file, value]) => [`${folder}/${file}`, value]));
const inCatalog = (workspace) => readTree(path.join(workspace.base, 'team', there));
const inWorkspace = (workspace) => readTree(workspace.path(here));

/** The skill, activated from a folder, and then edited. */
async function edited(edits, { offered = {}, files = {}, home = {}, isRepository = true } = {}) {
  const catalog = below(there, { 'SKILL.md': skill('original'), ...offered });
  const workspace = await activated({ catalog });
  const HOME = tempFolder(home);
  const variables = { ...(await gitEnvironment()), HOME, XDG_CONFIG_HOME: '' };
  workspace.environment.network.variables = variables;
  if (isRepository) git(workspace.folder, 'init');
  workspace.write({ ...files, ...below(here, { 'SKILL.md': skill('mine'), ...edits }) });
  return workspace;
}

async function fates(workspace, options, name = 'deploy') {
  const { edits, leftOut } = await workspace.propose(name, options);
  return Object.fromEntries(
    [...edits, ...leftOut].map(({ path, reason }) => [
      path.replace(`${there}/`, ''),
      reason ?? 'sent',
    ]),
  );
}

describe('What Send leaves out', () => {
  const clutter = { 'out.tmp': 'x', 'cache/a': 'x', 'cache/b': 'x', 'keep.tmp': 'x', 'a.md': 'x' };
  const rules = '*.tmp\n!keep.tmp\ncache/\n';
  const expected = {
    ...{ 'SKILL.md': 'sent', 'a.md': 'sent', 'keep.tmp': 'sent' },
    ...{ 'cache/': 'ignored', 'out.tmp': 'ignored' },
  };
  // prettier-ignore
  const places = {
    "the workspace's .gitignore": { files: { '.gitignore': `${rules}/a.md\n` } },
    "the repository's excludes": { files: { '.git/info/exclude': rules } },
    "the user's own excludes": { home: { '.config/git/ignore': rules } },
    'a .gitignore outside any repository': { files: { '.gitignore': rules }, isRepository: false },
    'rules beside one for all of .github': { files: { '.gitignore': `.github\r\n${rules}` } },
    'rules beside one for each file in .github': { files: { '.gitignore': `${rules}.github/**\n` } },
    'rules above a .gitignore that hides its whole folder': { files: { '.gitignore': rules, '.github/.gitignore': '*\n' } },
    "the user's excludes, which also hide .github": { home: { '.config/git/ignore': `${rules}.github/\n` } },
  };
  for (const [place, setup] of Object.entries(places)) {
    it(`is what git ignores by ${place}`, async () => {
      assert.deepEqual(await fates(await edited(clutter, setup)), expected);
    });
  }

  it('follows core.excludesFile, and spares a file that git tracks', async () => {
    const workspace = await edited(clutter, { home: { mine: rules } });
    git(workspace.folder, 'config', 'core.excludesFile', '~/mine');
    git(workspace.folder, 'add', `${here}/out.tmp`);
    assert.deepEqual(await fates(workspace), { ...expected, 'out.tmp': 'sent' });
  });

  it('is not read, so a link in it does no harm', async () => {
    const venv = { 'env/.gitignore': '*\n', 'env/bin/python': { link: process.execPath } };
    const workspace = new Workspace({ files: below(here, { 'SKILL.md': skill('mine'), ...venv }) });
    workspace.environment.network.variables = await gitEnvironment();
    assert.deepEqual(await fates(workspace), { 'SKILL.md': 'sent', 'env/': 'ignored' });
  });

  it('is what looks private, also without git', async () => {
    const workspace = await edited({ '.env': 'A=1', 'run.log': 'x', '.env.example': 'A=' });
    workspace.environment.network.variables = { PATH: tempFolder() };
    assert.deepEqual(await fates(workspace), {
      ...{ 'SKILL.md': 'sent', '.env.example': 'sent' },
      ...{ '.env': 'private', 'run.log': 'private' },
    });
  });

  it('is told from ordinary files by its name', () => {
    // prettier-ignore
    const names = {
      private: ['.env.production', 'a/prod.env', 'debug.log.1', 'logs/today.txt', 'tls.key', 'id_ed25519', '.npmrc', 'credentials.json', 'settings.local.json', '.aws/config'],
      ordinary: ['.env.sample', 'credentials.example.json', 'id_rsa.pub', 'changelog.md', 'log.py', 'secrets.md', 'token.ts', 'environment.yml', 'references/logs.md'],
    };
    assert.deepEqual(Object.values(names).flat().filter(looksPrivate), names.private);
  });

  it('stays in the catalog as it is there, and here as it is here', async () => {
    const offered = {
      '.env': 'A=\n',
      'dist/tool.js': 'Tool\n',
      'a.md': 'A\n',
      'b.md': 'B\n',
      'sample.log': 'x',
    };
    const edits = { '.env': 'A=1\n', dist: null, 'a.md': 'Mine\n', 'b.md': null, 'run.log': 'x' };
    const workspace = await edited(edits, { offered, files: { '.gitignore': 'dist/\n' } });
    const [before, options] = [inWorkspace(workspace), { exclude: ['a.md', `${there}/b.md`] }];
    assert.deepEqual(await fates(workspace, options), {
      ...{ 'SKILL.md': 'sent', '.env': 'private', 'run.log': 'private' },
      ...{ 'dist/tool.js': 'ignored', 'a.md': 'excluded', 'b.md': 'excluded' },
    });
    await workspace.send('deploy', options);
    assert.deepEqual(inCatalog(workspace), { ...offered, 'SKILL.md': skill('mine') });
    await workspace.update();
    assert.deepEqual(inWorkspace(workspace), before);
  });

  it('stays here when a personal skill comes back from a merged branch', async () => {
    const { workspace, origin } = await inUse(withGit({ 'review.prompt.md': 'Review\n' }));
    const own = { 'SKILL.md': skill('mine'), '.env': 'A=1\n' };
    workspace.write(below(here, own));
    const { commit } = await workspace.send('deploy');
    assert.equal(origin.bareGit('diff', '--name-only', 'main', commit), `${there}/SKILL.md\n`);
    origin.bareGit('update-ref', 'refs/heads/main', commit);
    await workspace.update();
    await workspace.activate(`team:${there}`, { edits: 'keep' });
    assert.ok(workspace.json(lockFile).resources[`team:${there}`]);
    assert.ok(Object.values(workspace.content()).includes(own['.env']));
  });

  it('is not taken out of a namesake that is replaced', async () => {
    const workspace = new Workspace({
      catalog: below(there, { 'SKILL.md': skill('theirs'), '.env': 'A=\n' }),
      files: below('.github/skills/mine', { 'SKILL.md': skill('mine'), '.env': 'A=1\n' }),
    });
    await workspace.send('mine', { name: 'deploy', replaces: true });
    assert.deepEqual(inCatalog(workspace), { 'SKILL.md': skill('mine'), '.env': 'A=\n' });
  });

  it("holds for a hook's scripts", async () => {
    const files = {
      '.gitignore': '.github\n*.tmp\n',
      '.github/hooks/mine.json': hookJson({ command: '.github/hooks/mine/go.sh' }),
      ...below('.github/hooks/mine', { 'go.sh': 'echo\n', 'go.log': 'x', 'go.tmp': 'x' }),
    };
    const workspace = new Workspace({ files });
    workspace.environment.network.variables = await gitEnvironment();
    assert.deepEqual(await fates(workspace, {}, 'mine'), {
      ...{ 'hooks/mine.json': 'sent', 'hooks/mine/go.sh': 'sent' },
      ...{ 'hooks/mine/go.log': 'private', 'hooks/mine/go.tmp': 'ignored' },
    });
  });

  it('is sent on purpose, by a path, a folder or a glob', async () => {
    const workspace = await edited(
      { ...clutter, 'run.log': 'x' },
      { files: { '.gitignore': rules } },
    );
    const options = {
      include: [`${here}/run.log`, 'cache/', '*.tmp'],
      exclude: ['cache/b', 'SKILL.md'],
    };
    await workspace.send('deploy', options);
    assert.deepEqual(inCatalog(workspace), {
      ...{ 'SKILL.md': skill('original'), 'a.md': 'x', 'cache/a': 'x' },
      ...{ 'keep.tmp': 'x', 'out.tmp': 'x', 'run.log': 'x' },
    });
    assert.equal(inWorkspace(workspace)['SKILL.md'], skill('mine'));
  });

  it('does not keep a private file in the catalog that was deleted here', async () => {
    const workspace = await edited({ '.env': null }, { offered: { '.env': 'A=1\n' } });
    await workspace.send('deploy');
    assert.deepEqual(inCatalog(workspace), { 'SKILL.md': skill('mine') });
  });

  it('is named when nothing else is left, and a choice that cannot hold is refused', async () => {
    const workspace = await edited({ 'SKILL.md': skill('original'), '.env': 'A=1' });
    const refusal = (options, code) =>
      assertRefused(workspace, () => workspace.send('deploy', options), code);
    assert.match((await refusal({}, 'nothing-to-send')).message, /deploy\/\.env \(looks private\)/);
    assert.match((await refusal({ exclude: ['.evn'] }, 'usage')).message, /no file "\.evn"/);
    assert.match(
      (await refusal({ name: 'new', exclude: ['SKILL.md'] }, 'usage')).message,
      /cannot be left out/,
    );
  });
});

describe('A change during the review', () => {
  const sendAfter = async (workspace, name, change) => {
    const proposal = await workspace.propose(name);
    change();
    return () => workspace.services.sending.send(workspace.repository, proposal);
  };

  for (const [file, content] of [
    ['SKILL.md', skill('later')],
    ['a.md', null],
    ['new.md', 'New'],
  ]) {
    it(`stops the send, and names ${file}`, async () => {
      const workspace = await edited({ 'a.md': 'A' });
      const send = await sendAfter(workspace, 'deploy', () =>
        workspace.write(below(here, { [file]: content })),
      );
      assert.equal(
        (await assertRefused(workspace, send, 'workspace-changed')).file,
        `${here}/${file}`,
      );
    });
  }

  it('stops a push, also while it is unsaved', async () => {
    const { workspace, origin } = await inUse(withGit({ 'review.prompt.md': 'Review\n' }));
    workspace.write({ [promptFile]: 'Mine\n' });
    const send = await sendAfter(workspace, 'review', () => {
      workspace.environment.unsavedFiles = () => [workspace.path(promptFile)];
    });
    await assertRefused(workspace, send, 'unsaved-changes');
    workspace.environment.unsavedFiles = () => [];
    workspace.write({ [promptFile]: 'Later\n' });
    await assertRefused(workspace, send, 'workspace-changed');
    assert.deepEqual(origin.branches(), ['main']);
  });

  it('stops the sharing of a note', async () => {
    const workspace = new Workspace({ files: projects['extended-context'] });
    const { services, repository } = workspace;
    const knowledge = await services.knowledge.read(repository);
    const note = knowledge.find('20260105-01');
    const proposal = await services.sending.proposeNote(repository, knowledge, note);
    workspace.edit(note.file, 'cents', 'euros');
    await assertRefused(
      workspace,
      () => services.sending.send(repository, proposal),
      'workspace-changed',
    );
  });

  it('does not count in a file that is left out', async () => {
    const workspace = await edited({ 'run.log': 'One' });
    const send = await sendAfter(workspace, 'deploy', () =>
      workspace.write(below(here, { 'run.log': 'Two', '.env': 'A=1' })),
    );
    await send();
    assert.deepEqual(inCatalog(workspace), { 'SKILL.md': skill('mine') });
  });
});
