import assert from 'node:assert/strict';
import { tempFolder, writeTree } from '../../support/folders';
import { createGitCatalog, gitEnvironment, startGitServer } from '../../support/gitServer';
import { commitAll, git, runCli } from '../../support/processes';
import { everyKind, promptFile } from '../../support/samples';
import { lines } from '../../support/team';
import { lockFile, Workspace } from '../../support/workspace';

const source = 'prompts/review.prompt.md';

describe('Two clones and a git catalog', () => {
  it('go from activation through sync and a merge to a branch in the catalog', async () => {
    const server = await startGitServer();
    const catalog = server.add('team', { ...everyKind, [source]: lines() });
    // As a code host does, it answers a push with an address.
    const hooks = tempFolder();
    const offer = server.url('team/pulls/new');
    writeTree(hooks, {
      'post-receive': { content: `#!/bin/sh\necho "Visit ${offer}"\n`, mode: 0o755 },
    });
    catalog.bareGit('config', 'core.hooksPath', hooks);

    // Only the settings and the lock are shared, so B's bytes can come from nowhere but the catalog.
    const project = createGitCatalog(
      { '.gitignore': '.github/\n.vscode/mcp.json\n.vscode/tasks.json\n' },
      { name: 'project' },
    );
    const env = await gitEnvironment();
    const clone = () => {
      const person = new Workspace({ catalogs: {} });
      git(person.folder, 'clone', project.bare, '.');
      const run = async (words, expected = 0) => {
        const { code, stdout, stderr } = await runCli(person, words, { env });
        assert.equal(code, expected, `${words}: ${stdout}${stderr}`);
        return stdout;
      };
      const files = () =>
        Object.entries(person.tree()).filter(([file]) => !file.startsWith('.git/'));
      return Object.assign(person, { run, files });
    };

    const a = clone();
    await a.run(`catalog add ${catalog.source}`);
    await a.run('activate --all --yes');
    commitAll(a.folder);
    git(a.folder, 'push');
    const upstream = catalog.commit({ [source]: lines({ 9: 'upstream' }) });

    const b = clone();
    await b.run('check', 1);
    await b.run('sync --yes');
    assert.deepEqual(b.files(), a.files());
    assert.equal(b.read(promptFile), lines());
    assert.equal(git(b.folder, 'status', '--porcelain'), '');
    await b.run('check');

    const merged = lines({ 1: 'from A', 9: 'upstream' });
    a.edit(promptFile, 'line 1', 'from A');
    await a.run('update');
    assert.equal(a.read(promptFile), merged);
    assert.equal(a.json(lockFile).resources[`team:${source}`].revision, upstream);

    await a.run('send review', 1);
    assert.deepEqual(catalog.branches(), ['main']);
    assert.ok((await a.run('send review --yes')).endsWith(`\n${offer}\n`));
    assert.deepEqual(catalog.branches(), ['contextshare/review', 'main']);
    assert.equal(catalog.show('contextshare/review', source).toString(), merged);
    assert.equal(catalog.head(), upstream);
    await server.close();
  });
});
