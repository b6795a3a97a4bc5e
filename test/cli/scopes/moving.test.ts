import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { commitAll, git } from '../../support/processes';
import { everyKind, markdown, promptFile, revised } from '../../support/samples';
import { lockFile } from '../../support/workspace';
import { Person } from './scene';

const skill = '.claude/skills/deploy';
const catalog = {
  ...everyKind,
  'prompts/needy.prompt.md': markdown('requires: [deploy]'),
  'prompts/board.prompt.md': markdown(
    'parameters:\n  key: { description: The key }',
    '{{param.key}}\n',
  ),
  'prompts/ticket.prompt.md': markdown(
    'parameters:\n  key: { description: The key }',
    '{{param.key}}\n',
  ),
};

describe('contextshare move', () => {
  it('takes a resource through all scopes with its edits and values, and each move is one undo', async () => {
    const person = new Person({ catalog, isRepository: true });
    await person.do('activate deploy search ticket --set key=SHOP --assistant claude');
    person.edit(`${skill}/SKILL.md`, 'original', 'mine');
    person.write({ [`${skill}/notes.md`]: { content: 'Notes\n', mode: 0o600 } });
    const modeIn = (folder) => fs.statSync(path.join(folder, skill, 'notes.md')).mode;
    const mode = modeIn(person.folder);
    const trees = [];
    for (const scope of ['private', 'user', 'private', 'project']) {
      trees.push([person.tree(), person.homeTree()]);
      await person.do(`move deploy search ticket --to ${scope}`);
      const expected = {
        [`${scope} deploy`]: 'modified',
        [`${scope} ticket`]: 'active',
        [`${scope} search`]: 'active',
      };
      assert.deepEqual(await person.installed(), expected);
      const read = (file) => (scope === 'user' ? person.readHome(file) : person.read(file));
      const texts = [`${skill}/SKILL.md`, `${skill}/notes.md`, '.claude/commands/ticket.md'].map(
        read,
      );
      assert.match(texts.join(), /mine[^]*Notes[^]*SHOP/, scope);
      assert.equal(modeIn(scope === 'user' ? person.home : person.folder), mode);
      assert.equal(person.gitStatus() === '', scope !== 'project');
    }
    assert.doesNotMatch(person.read(lockFile), /adopted|borrowed/);
    for (const before of trees.reverse()) {
      await person.do('undo');
      assert.deepEqual([person.tree(), person.homeTree()], before);
    }
  });

  it('shows one plan in a dry run, and changes nothing', async () => {
    const person = new Person();
    await person.do('activate review');
    const before = [person.tree(), person.homeTree()];
    const { resources, codes } = await person.do('move review --to user --dry-run');
    assert.deepEqual(
      resources.map(({ action, scope }) => `${action} ${scope}`),
      ['deactivate project', 'activate user'],
    );
    assert.ok(codes.includes('catalog-added'));
    assert.deepEqual([person.tree(), person.homeTree()], before);
  });

  it('asks about an edit that the other scope cannot take', async () => {
    const person = await new Person().setUpUser('gemini');
    await person.do('activate review');
    person.edit(promptFile, 'original', 'mine');
    assert.ok((await person.run('move review --to user')).codes.includes('local-edit'));
    assert.match(person.read(promptFile), /mine/);
  });

  it('says how to untrack a committed resource that is to become private', async () => {
    const person = new Person({ catalog, isRepository: true });
    await person.do('activate needy');
    commitAll(person.folder);
    const { problems } = await person.run('move needy --to private');
    git(person.folder, .../"git (.*?)"/.exec(problems[0].message)[1].split(' '));
    await person.do('move needy --to private');
    assert.deepEqual(await person.installed(), {
      'private needy': 'active',
      'private deploy': 'active',
    });
    assert.doesNotMatch(person.gitStatus(), /\?\?/);
  });

  it("puts no edit over a file of the user's, and takes no other version or value along", async () => {
    const person = new Person({ catalog, home: { '.claude/commands/review.md': 'Mine\n' } });
    await person.do('activate review ticket --set key=A --assistant claude');
    await person.do('activate board --set key=B');
    person.edit('.claude/commands/review.md', 'original', 'edited');
    const before = [person.tree(), person.homeTree()];
    assert.deepEqual((await person.run('move review --to user')).codes, ['destination-taken']);
    assert.match(
      (await person.run('move ticket board --to user')).problems[0].message,
      /different values/,
    );
    assert.deepEqual([person.tree(), person.homeTree()], before);
  });

  it('refuses where the other scope has the catalog at another version', async () => {
    const person = new Person();
    const team = person.path('../team');
    git(team, 'init');
    commitAll(team);
    git(team, 'tag', 'v1');
    person.writeCatalog(revised('prompts/review.prompt.md'));
    commitAll(team);
    const source = `git+${pathToFileURL(team)}`;
    const bare = { bare: true };
    for (const words of [`catalog add ${source} -g`, `activate review --catalog ${source}#v1`])
      await person.do(words, bare);
    assert.deepEqual(
      (await person.run('move team:prompts/review.prompt.md --to user', bare)).codes,
      ['outdated'],
    );
  });

  it('refuses what is not installed, is outdated, or would be lost', async () => {
    const person = await new Person().setUpUser('cursor');
    await person.do('activate review style');
    person.writeCatalog(revised('prompts/review.prompt.md'));
    const before = person.tree();
    const cases = { planner: 'resource-not-found', review: 'outdated', style: 'not-supported' };
    for (const [name, code] of Object.entries(cases))
      assert.ok((await person.run(`move ${name} --to user`)).codes.includes(code), name);
    assert.deepEqual(person.tree(), before);
  });
});

describe('A resource in two scopes', () => {
  it('is flagged for the assistants that get both', async () => {
    const person = await new Person().setUpUser('claude');
    await person.do('activate style review search -g');
    const twice = ({ problems }) =>
      problems.filter(({ code }) => code === 'loaded-twice').map(({ message }) => message);
    assert.deepEqual(twice(await person.do('activate review search --assistant gemini')), []);
    const expected = [
      'Claude Code gets team:instructions/style.instructions.md from the project scope, and again from the user scope. Deactivate one of the two.',
    ];
    const preview = await person.text('activate style --assistant claude --dry-run');
    assert.ok(preview.stdout.includes(expected[0]), preview.stdout);
    assert.deepEqual(twice(await person.do('activate style --assistant claude')), expected);
    assert.deepEqual(twice(await person.do('status')), expected);
    const { stdout } = await person.text('status');
    assert.match(
      stdout,
      /style\.instructions\.md .* project .*\n[^]*style\.instructions\.md .* user +~\/\.claude\/rules\/style\.md/,
    );
  });

  it('is said to be in the other scope where a verb finds it inactive', async () => {
    const person = await new Person().setUpUser();
    await person.do('activate review -g');
    for (const verb of ['deactivate', 'update']) {
      const { problems } = await person.run(`${verb} review`);
      assert.ok(
        problems[0].message.endsWith(`in the user scope. Run "contextshare ${verb} review -g".`),
      );
    }
  });

  it('is listed once in the home folder, and offered by Tab in its own scope', async () => {
    const person = await new Person().setUpUser();
    await person.do('activate review -g');
    assert.deepEqual(await person.installed('', { cwd: person.home, bare: true }), {
      'user review': 'active',
    });
    const offered = async (words) => {
      const variables = { CONTEXTSHARE_TYPED: words.replaceAll(' ', '\n') };
      return (await person.text('__complete zsh', { bare: true, variables })).stdout.includes(
        'review',
      );
    };
    assert.deepEqual(
      [await offered('deactivate -g r'), await offered('deactivate r')],
      [true, false],
    );
  });

  it("does not let a broken lock of the user's fail the project", async () => {
    const person = new Person({ home: { [`contextshare/${lockFile}`]: '{' } });
    await person.do('activate review');
    const { problems } = await person.do('status');
    assert.deepEqual(
      problems.map(({ severity }) => severity),
      ['warning'],
    );
    assert.match(problems[0].message, /^In the user scope: /);
  });
});
