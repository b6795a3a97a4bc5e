import assert from 'node:assert/strict';
import { estimateTokens } from '../../../src/base/text/estimateTokens';
import { searchArtifacts } from '../../../src/knowledge/operations/artifactSearch';
import { nextTasks } from '../../../src/knowledge/operations/nextTasks';
import { Project, projects } from '../../support/projects';
import { markdown } from '../../support/samples';

const ids = (artifacts) => artifacts.map(({ id }) => id);
const task = (id, keys = '', status = 'todo') => ({
  [`.project/todos/${id}.md`]: markdown(`id: ${id}\ntitle: Work\nstatus: ${status}\n${keys}`),
});

describe('searching knowledge', () => {
  const project = new Project({
    ...projects['project-mcp'],
    'docs/refunds.md': '# Refunds\n\nHow refunds reach a bank.\n',
    'README.md': '# Shop\n\nInstall with a wheelbarrow.\n',
    'docs/built/refunds.md': '# Refunds\n',
    '.gitignore': 'built/\n',
  });
  const found = async (query, filter) =>
    searchArtifacts(await project.knowledge({ withDocs: true }), query, filter).map(
      ({ artifact }) => artifact.id,
    );

  it('reaches docs/ and the root, but nothing that is ignored', async () => {
    assert.deepEqual(await found('wheelbarrow'), ['README.md']);
    assert.deepEqual((await found('refunds')).sort(), ['CART-002', 'docs/refunds.md']);
  });

  it('favours the source that a word names', async () => {
    assert.deepEqual(await found('refunds plan'), ['CART-002', 'docs/refunds.md']);
    assert.deepEqual(await found('refunds docs'), ['docs/refunds.md', 'CART-002']);
  });

  it('narrows by kind and by status', async () => {
    assert.deepEqual(await found('cafe', { kind: 'task', status: 'done' }), ['CART-001']);
  });
});

describe('the next tasks', () => {
  const next = async (project) => ids(nextTasks(await project.knowledge()));

  it('wait for the setup and for their dependencies in Spec Kit', async () => {
    const project = new Project(projects['spec-kit']);
    for (const id of ['T002', 'T003', 'T004']) {
      assert.deepEqual(await next(project), [id]);
      await project.perform({ action: 'set', id, status: 'done' });
    }
    assert.deepEqual(await next(project), []);
  });

  it('come by progress, priority and due date, and count an archived dependency as done', async () => {
    const project = new Project({
      ...task('A-1', 'priority: P2'),
      ...task('A-2', 'priority: P2\ndue: 2026-03-01'),
      ...task('A-3', 'priority: P0\ndepends_on: [A-9]'),
      ...task('A-4', 'priority: P3', 'in_progress'),
      ...task('A-5', 'priority: P0', 'blocked'),
      ...task('A-6', 'priority: P0\ndepends_on: [A-1]'),
      ...task('A-7', 'priority: P0\ndepends_on: [GONE-1]'),
      '.project/archive/A-9.md': markdown('id: A-9\nstatus: todo'),
    });
    assert.deepEqual(await next(project), ['A-4', 'A-3', 'A-2', 'A-1']);
  });
});

describe('a trace', () => {
  const project = new Project({
    ...projects.contextia,
    'src/cart/round.ts': '',
    'test/cart.test.ts': "// @spec SPEC-CART-001\nit('adds up', () => {});\n",
    outside: { link: '..' },
  });
  const governing = async (file) =>
    (await project.trace(file)).governedBy.map(({ artifact, via }) => `${artifact.id} ${via}`);

  it('says what governs a file, also one that is yet to be written', async () => {
    assert.deepEqual(await governing('src\\cart\\total.ts'), [
      'SPEC-CART-001 annotation',
      'DEC-001 annotation',
      'identity always',
    ]);
    assert.deepEqual(await governing('src/cart/new.ts'), [
      'SPEC-CART-001 paths',
      'identity always',
    ]);
  });

  it('says what implements and tests a spec', async () => {
    const { implementedBy, testedBy, linkedFrom } = await project.trace('SPEC-CART-001');
    assert.deepEqual(
      implementedBy.map(({ file, via }) => `${file} ${via}`),
      ['src/cart/round.ts paths', 'src/cart/total.ts annotation'],
    );
    assert.deepEqual(
      testedBy.map(({ file, test }) => [file, test]),
      [['test/cart.test.ts', 'adds up']],
    );
    assert.deepEqual(ids(linkedFrom), ['DEC-001', 'TASK-001']);
  });

  it('follows a task of Spec Kit from a file to its story', async () => {
    const { governedBy } = await new Project(projects['spec-kit']).trace('src/cart.py');
    assert.deepEqual(
      governedBy.map(({ artifact }) => artifact.id),
      ['FR-001', 'T003', 'US1', '001-cart', 'constitution'],
    );
  });

  it('refuses what is unknown, outside or in .git', async () => {
    await assert.rejects(project.trace('SPEC-404'), /neither the id of an artifact nor a file/);
    for (const file of ['../team', 'outside/team', '.git/config'])
      await assert.rejects(project.trace(file), /outside the workspace/);
  });
});

describe('a bundle of context', () => {
  const long = (word) => `${word} opens it.\n\n${`${word} goes on and on.\n`.repeat(40)}`;
  const tree = {
    ...projects.contextia,
    '.contextia/system/identity.md': long('Identity'),
    '.contextia/system/specs/SPEC-CART-001-totals.md': markdown('id: SPEC-CART-001', long('Spec')),
    '.contextia/work/tasks/TASK-001.md': markdown(
      'id: TASK-001\nspecs: [SPEC-CART-001]',
      long('Task'),
    ),
  };
  const project = new Project(tree);
  const forms = async (options) => {
    const { included } = await project.context('TASK-001', options);
    const formOf = (id) => included.find((each) => each.id === id)?.form ?? 'out';
    return ['TASK-001', 'identity', 'SPEC-CART-001'].map(formOf).join(' ');
  };

  it('is the same, whatever order the files were made in', async () => {
    const other = new Project(Object.fromEntries(Object.entries(tree).reverse()));
    assert.equal((await other.context('TASK-001')).text, (await project.context('TASK-001')).text);
  });

  it('gives up links first, then rules, and the target last', async () => {
    assert.equal(await forms(), 'full full full');
    assert.equal(await forms({ budget: 700 }), 'full full summary');
    assert.equal(await forms({ budget: 420 }), 'full summary summary');
    assert.equal(await forms({ budget: 150 }), 'cut summary out');
    assert.equal(await forms({ depth: 'summary' }), 'summary summary summary');
  });

  it('keeps to every budget, and accounts for every section', async () => {
    const knowledge = await project.knowledge();
    const all = (await project.context('TASK-001')).included.length;
    for (let budget = 20; budget < 1_000; budget += 13) {
      const bundle = await project.services.knowledge.context(knowledge, 'TASK-001', { budget });
      assert.ok(estimateTokens(bundle.text) <= budget, `at ${budget}`);
      assert.equal(bundle.included.length + bundle.omitted.length, all);
      assert.equal(bundle.text.includes('Left out to fit the budget'), bundle.omitted.length > 0);
    }
  });

  it('names what it left out', async () => {
    const { text } = await project.context('TASK-001', { budget: 150 });
    assert.match(
      text,
      /Left out to fit the budget: SPEC-CART-001, .*Shortened: identity, TASK-001\.$/,
    );
    await assert.rejects(project.context('TASK-001', { budget: 5 }), /20 or more/);
  });

  it('holds the five latest logs, the newest first', async () => {
    const days = [1, 2, 3, 4, 5, 6, 7].map((day) => `TASK-001/logs/2026-02-0${day}`);
    const logs = Object.fromEntries(
      days.map((day) => [`.contextia/work/active/${day}.md`, 'Work.\n']),
    );
    const { included } = await new Project({ ...tree, ...logs }).context('TASK-001');
    assert.deepEqual(ids(included.filter(({ role }) => role === 'log')), days.slice(2).reverse());
  });

  it('sums up a feature of Spec Kit by its input, not by its first story', async () => {
    const { text } = await new Project(projects['spec-kit']).context('001', { depth: 'summary' });
    assert.match(text, /spec\.md:1\n\nA cart for the café\n/);
  });
});
