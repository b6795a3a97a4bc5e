import assert from 'node:assert/strict';
import { commitAll, git } from '../../support/processes';
import { everyKind, markdown, promptFile, revised } from '../../support/samples';
import { lockFile } from '../../support/workspace';
import { Person } from './scene';

const skill = '.claude/skills/deploy';
const catalog = {
  ...everyKind,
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
    person.write({ [`${skill}/notes.md`]: 'Notes\n' });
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
    const person = new Person({ isRepository: true });
    await person.do('activate deploy');
    commitAll(person.folder);
    const { problems } = await person.run('move deploy --to private');
    git(person.folder, .../"git (.*?)"/.exec(problems[0].message)[1].split(' '));
    await person.do('move deploy --to private');
    assert.deepEqual(await person.installed(), { 'private deploy': 'active' });
    assert.doesNotMatch(person.gitStatus(), /\?\?/);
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
