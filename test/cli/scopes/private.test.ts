import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { assistantNames } from '../../../src/assistants/assistantNames';
import { readTree, tempFolder, writeTree } from '../../support/folders';
import { commitAll, git } from '../../support/processes';
import {
  everyKind,
  json,
  kindRows,
  markdown,
  mcpJson,
  promptFile,
  revised,
} from '../../support/samples';
import { lockFile } from '../../support/workspace';
import { claudeHook, Person } from './scene';

const catalog = {
  ...everyKind,
  ...claudeHook,
  'always.instructions.md': markdown("applyTo: '**'"),
  'mcp/db.mcp.json': mcpJson({ db: { command: 'db' } }),
};
const own = '--scope private';
const exclude = '.git/info/exclude';
const inClone = (files) => new Person({ catalog, files, isRepository: true });

/** A second clone, whose commits `person` can pull. */
function teammateOf(person) {
  const teammate = new Person({ catalog });
  git(teammate.folder, 'clone', person.folder, '.');
  teammate.share = () => {
    commitAll(teammate.folder);
    git(person.folder, 'pull', '--ff-only', teammate.folder);
  };
  return teammate;
}

describe('The private scope', () => {
  it('installs every kind where git sees none of it, and gives back each byte', async () => {
    const person = inClone({ '.claude/settings.json': '{}\n' });
    person.write({ [exclude]: Buffer.from('# caf\xe9\r\nmine', 'latin1') });
    const before = person.tree();
    await person.do(`activate --all ${own} --assistant ${assistantNames.join()}`);
    assert.equal(person.gitStatus(), '');
    assert.match(person.read('.claude/settings.local.json'), /greet\.sh/);
    const states = await person.installed();
    for (const { name } of kindRows) assert.equal(states[`private ${name}`], 'active', name);
    // The project does not take them for personal files.
    assert.deepEqual(await person.installed('--scope project'), {});
    await person.do(`check ${own}`);
    await person.do(`deactivate --all ${own}`);
    assert.deepEqual(person.tree(), before);
  });

  it('keeps git clean in a linked work tree and in a subfolder, each with its own lock', async () => {
    const person = inClone({ 'apps/we b[1]/a.txt': '' });
    const linked = path.join(person.base, 'linked');
    git(person.folder, 'worktree', 'add', linked);
    const before = person.read(exclude);
    const places = [
      person.folder,
      person.path('apps/we b[1]'),
      linked,
      path.join(linked, 'apps/we b[1]'),
    ].reverse();
    const flags = `${own} --catalog ${path.join(person.base, 'team')}`;
    const at = (cwd) => ({ cwd, bare: true });
    for (const [index, cwd] of places.entries())
      await person.do(`activate ${kindRows[index].name} ${flags}`, at(cwd));
    assert.deepEqual([person.gitStatus(), person.gitStatus(linked)], ['', '']);
    for (const [index, cwd] of places.entries()) {
      assert.deepEqual(await person.installed(own, at(cwd)), {
        [`private ${kindRows[index].name}`]: 'active',
      });
    }
    // From below, the nearest folder with a private lock is the workspace.
    assert.deepEqual(await person.installed(own, at(person.path('apps'))), {
      'private deploy': 'active',
    });
    for (const cwd of places) {
      await person.do(`deactivate --all ${own} --cwd .`, at(cwd));
      assert.deepEqual([person.gitStatus(), person.gitStatus(linked)], ['', '']);
    }
    assert.equal(person.read(exclude), before);
  });

  it('changes no tracked file, and names the alternative', async () => {
    const files = {
      'AGENTS.md': 'Team\n',
      '.mcp.json': '{}\n',
      '.vscode/tasks.json': '{}\n',
      [promptFile]: 'Theirs\n',
    };
    const person = inClone(files);
    const before = person.tree();
    const cases = {
      'always --assistant codex': 'AGENTS.md',
      'search --assistant claude': '.mcp.json',
      build: '.vscode/tasks.json',
      'review --force': promptFile,
    };
    for (const [words, file] of Object.entries(cases)) {
      const { code, problems } = await person.run(`activate ${words} ${own}`);
      assert.equal(code, 1, words);
      assert.ok(
        problems[0].message.includes(`change to ${file}, which git tracks`),
        problems[0].message,
      );
      assert.match(problems[0].message, /in the user scope instead/);
    }
    assert.deepEqual(person.tree(), before);
    const { support } = await person.do(`activate always ${own} --assistant codex,claude`);
    assert.deepEqual(
      support.map(({ status }) => status),
      ['loaded', 'unsupported'],
    );
    assert.equal(person.gitStatus(), '');
  });

  it('gives VS Code a server in the one of its two files that is not tracked', async () => {
    const person = inClone({ '.vscode/mcp.json': '{}\n' });
    await person.do(`activate db ${own}`);
    assert.deepEqual(
      [Object.keys(person.json('.mcp.json').mcpServers), person.gitStatus()],
      [['db'], ''],
    );
  });

  it('refuses a file that a .gitignore keeps visible, and is not misled by one for its folder', async () => {
    const person = inClone({
      '.gitignore': '.github/*\n!.github/prompts/\n!.github/agents/\n!*.prompt.md\n',
    });
    assert.deepEqual((await person.run(`activate review ${own}`)).codes, ['not-hidden']);
    await person.do(`activate planner ${own}`);
    assert.equal(person.gitStatus(), '');
    person.write({ '.gitignore': '!*.md\n' });
    assert.deepEqual((await person.do('status')).codes, ['not-hidden']);
  });

  it('keeps hidden what stays behind: a kept edit, and a file that an assistant has written to', async () => {
    const person = inClone();
    await person.do(`activate deploy greet ${own} --assistant claude`);
    person.edit('.claude/skills/deploy/SKILL.md', 'original', 'mine');
    person.write({ '.claude/skills/deploy/notes.txt': '' });
    person.editJson('.claude/settings.local.json', (value) => (value.permissions = {}));
    assert.equal(person.gitStatus(), '');
    await person.do(`deactivate --all --keep-mine ${own}`);
    assert.match(person.read('.claude/skills/user.deploy/SKILL.md'), /mine/);
    assert.equal(person.gitStatus(), '');
  });

  it("hides no file of the user's own, which git would then replace, but an assistant's local one", async () => {
    const person = inClone();
    person.write({ '.mcp.json': '{}', '.claude/settings.local.json': '{}' });
    const { problems } = await person.do(`activate db greet ${own} --assistant claude`);
    assert.deepEqual(
      problems.map(({ code, file }) => [code, file]),
      [['not-hidden', '.mcp.json']],
    );
    assert.equal(person.gitStatus(), '?? .mcp.json\n');
    await person.do(`deactivate --all ${own}`);
    assert.equal(person.gitStatus(), '?? .claude/settings.local.json\n?? .mcp.json\n');
  });

  it('undoes nothing in a file that git has come to track', async () => {
    const person = inClone();
    await person.do(`activate review ${own}`);
    git(person.folder, 'add', '--force', promptFile);
    assert.deepEqual((await person.run('undo')).codes, ['tracked-file']);
    assert.match(person.read(promptFile), /original/);
  });

  it('does not hide the files of another work tree in silence, nor once it is removed', async () => {
    const person = inClone();
    const linked = path.join(person.base, 'linked');
    git(person.folder, 'worktree', 'add', linked);
    await person.do(`activate review planner ${own}`, { cwd: linked });
    assert.ok((await person.do('activate review')).codes.includes('partly-ignored'));
    git(person.folder, 'worktree', 'remove', linked);
    await person.do('activate planner');
    assert.match(person.gitStatus(), /planner\.agent\.md\n.*review\.prompt\.md/);
  });

  it('says when the project no longer has what a private resource requires', async () => {
    const needy = { 'prompts/needy.prompt.md': markdown('requires: [deploy]') };
    const person = new Person({ catalog: { ...catalog, ...needy }, isRepository: true });
    await person.do('activate deploy');
    await person.do(`activate needy ${own}`);
    assert.deepEqual((await person.do('status')).codes, []);
    await person.do('deactivate deploy');
    assert.deepEqual((await person.do('status')).codes, ['dependency-missing']);
  });

  it('has its own catalogs, assistants and hats, and the catalogs of the user', async () => {
    const person = inClone();
    person.writeCatalog({ 'prompts/more.prompt.md': 'More\n' }, 'more');
    await person.do('catalog add ~/team -g');
    const bare = { bare: true };
    for (const words of [
      'catalog add ../more',
      'assistants set claude',
      'hat save Mine more planner',
      'hat apply Mine',
    ])
      await person.do(`${words} ${own}`, bare);
    assert.deepEqual(await person.installed(own, bare), {
      'private more': 'active',
      'private planner': 'active',
    });
    assert.match(person.read('.claude/commands/more.md'), /More/);
    assert.equal(person.gitStatus(), '');
  });

  it("counts the project's resources as parts of a hat, and has settings of its own", async () => {
    const person = inClone();
    await person.do('activate review');
    for (const words of [
      'config contextBudget 1',
      'hat save Mine review planner',
      'hat apply Mine --assistant claude',
    ])
      await person.do(`${words} ${own}`);
    const { hats, resources, codes } = await person.do(`status ${own}`);
    assert.deepEqual(
      [hats[0].worn, hats[0].change, resources.length, codes],
      ['fully', undefined, 1, ['over-budget']],
    );
  });

  it('updates, restores after git clean, and notices a lost exclude line', async () => {
    const person = inClone();
    await person.do(`activate review ${own}`);
    person.writeCatalog(revised('prompts/review.prompt.md'));
    await person.do(`update ${own}`);
    git(person.folder, 'clean', '-fdx');
    person.write({ [exclude]: '' });
    assert.deepEqual((await person.run(`check ${own}`)).codes, ['missing', 'not-hidden']);
    await person.do(`sync ${own}`);
    assert.deepEqual([/revised/.test(person.read(promptFile)), person.gitStatus()], [true, '']);
  });

  it("shares the workspace's undo history, and can be undone by itself", async () => {
    const person = inClone();
    await person.do(`activate review ${own}`);
    await person.do('activate planner');
    await person.do(`activate style ${own}`);
    await person.do('undo');
    await person.do(`undo ${own}`);
    assert.deepEqual(await person.installed(), { 'project planner': 'active' });
    assert.deepEqual((await person.run(`undo ${own}`)).codes, ['nothing-to-undo']);
  });

  it('needs consent, and obeys the policy', async () => {
    const person = inClone({
      '.vscode/settings.json': json({ 'copilotCatalog.forbiddenKinds': ['task'] }),
    });
    assert.match((await person.text(`activate db ${own}`)).stderr, /pass --yes/);
    assert.deepEqual((await person.run(`activate build ${own}`)).codes, ['kind-forbidden']);
  });

  it('follows a clone that is moved', async () => {
    const person = inClone();
    await person.do(`activate review ${own}`);
    const cwd = path.join(person.base, 'renamed');
    fs.renameSync(person.folder, cwd);
    assert.deepEqual(await person.installed(own, { cwd }), { 'private review': 'active' });
  });

  it('works without git, and writes into no folder that a .git file merely names', async () => {
    const named = tempFolder();
    const person = new Person({ catalog });
    await person.do(`activate review ${own}`);
    assert.deepEqual(Object.keys(person.tree()), [promptFile]);
    writeTree(person.folder, { '.git': `gitdir: ${named}\n` });
    assert.ok((await person.run(`activate planner ${own}`)).codes.includes('tracked-file'));
    assert.deepEqual(readTree(named), {});
  });
});

describe("The team's resource wins over a private one", () => {
  it('when a teammate commits it: git pulls, nothing conflicts, and sync clears the rest', async () => {
    const person = inClone();
    const before = person.read(exclude);
    await person.do(`activate deploy review ${own} --assistant copilot,cursor`);
    const teammate = teammateOf(person);
    await teammate.do('activate deploy review');
    teammate.share();

    const { codes } = await person.do('status');
    assert.deepEqual(
      codes.filter((code) => code !== 'loaded-twice'),
      ['superseded', 'superseded'],
    );
    for (const words of ['check', `check ${own}`, 'sync']) await person.do(words);
    assert.deepEqual(await person.installed(), {
      'project deploy': 'active',
      'project review': 'active',
    });
    assert.deepEqual([person.gitStatus(), person.read(exclude)], ['', before]);
    assert.deepEqual(git(person.folder, 'status', '--porcelain', '--ignored'), '');
  });

  it('in the very same file, which no private action then touches', async () => {
    const person = inClone();
    await person.do(`activate review planner ${own}`);
    const teammate = teammateOf(person);
    teammate.write({ [promptFile]: 'By hand\n' });
    teammate.share();
    await person.do(`deactivate --all --force ${own}`);
    assert.deepEqual([person.read(promptFile), person.gitStatus()], ['By hand\n', '']);
    assert.deepEqual((await person.do('status')).codes, []);
  });

  it('where the team shares only its lock', async () => {
    const person = inClone({ '.gitignore': '.github/\n.vscode/\n' });
    await person.do(`activate review db ${own}`);
    const teammate = teammateOf(person);
    await teammate.do('activate review db');
    teammate.share();
    await person.do('sync');
    await person.do('check');
    assert.deepEqual(await person.installed(), {
      'project review': 'active',
      'project db': 'active',
    });
  });

  it('when it is activated in the project, where git then sees it', async () => {
    const person = inClone();
    await person.do(`activate review ${own}`);
    const before = person.tree();
    await person.do('activate review');
    assert.equal(person.gitStatus(), `?? ${promptFile}\n?? ${lockFile}\n`);
    assert.doesNotMatch(person.read(lockFile), /adopted/);
    assert.deepEqual((await person.do(`activate review ${own}`)).codes, ['superseded']);
    await person.do('undo');
    assert.deepEqual(person.tree(), before);
  });

  it('so that no private server is committed with a shared file', async () => {
    const person = inClone();
    await person.do(`activate db ${own} --assistant claude,cursor`);
    const { codes } = await person.do('activate search --assistant claude');
    assert.ok(codes.includes('superseded'));
    const serversIn = (file) => Object.keys(person.json(file).mcpServers);
    assert.deepEqual([serversIn('.mcp.json'), serversIn('.cursor/mcp.json')], [['search'], ['db']]);
    assert.equal(person.gitStatus(), `?? .mcp.json\n?? ${lockFile}\n`);
  });

  it('and a private edit is kept without holding that up', async () => {
    const person = inClone();
    await person.do(`activate review ${own}`);
    person.edit(promptFile, 'original', 'mine');
    await person.do('activate review --force');
    assert.match(person.read('.github/prompts/user.review.prompt.md'), /mine/);
    assert.equal(person.gitStatus(), `?? ${promptFile}\n?? ${lockFile}\n`);
  });
});
