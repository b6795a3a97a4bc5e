import assert from 'node:assert/strict';
import { encodings } from '../../support/encodings';
import { readTree } from '../../support/folders';
import { Project, projects } from '../../support/projects';
import { assertRefused } from '../../support/workspace';

const today = /\d{4}-\d\d-\d\d/.source;
const refused = (project, write, code) =>
  assertRefused(project, () => project.attempt(write), code);

function keepsEveryLine(before, after) {
  const left = after.split('\n');
  return before.split('\n').every((line) => left.splice(0, left.indexOf(line) + 1).length > 0);
}

describe('a new artifact', () => {
  for (const [convention, tree] of Object.entries(projects)) {
    it(`of each kind in ${convention} reads back, adds no error and changes no line`, async () => {
      const project = new Project(tree);
      const title = 'Tax: "gross" & #net';
      const { conventions } = await project.knowledge();
      const kinds = new Set(conventions.flatMap(({ creators }) => Object.keys(creators)));
      for (const kind of [...kinds].reverse()) {
        const paths = convention === 'specsync' && kind === 'spec' ? ['src/cart.ts'] : [];
        const artifact = await project.perform({ action: 'new', kind, title, paths });
        assert.deepEqual([artifact.kind, artifact.convention], [kind, convention]);
        if (artifact.id !== 'constitution') assert.equal(artifact.title, title);
      }
      const { problems } = await project.services.knowledge.check(await project.knowledge());
      assert.deepEqual(
        problems.filter(({ severity }) => severity === 'error'),
        [],
      );
      for (const [file, text] of Object.entries(tree))
        assert.ok(keepsEveryLine(text, project.read(file)), file);
    });
  }

  it('takes the next number, and goes below its story', async () => {
    const project = new Project(projects['spec-kit']);
    await project.perform({
      action: 'new',
      kind: 'task',
      title: 'Print it',
      parent: 'US1',
      paths: ['src\\bill.py'],
    });
    assert.match(
      project.read('specs/001-cart/tasks.md'),
      /T003\)\n- \[ \] T005 \[US1\] Print it in src\/bill\.py\n$/,
    );
  });

  it("is made from the project's own template", async () => {
    const template = {
      '.specify/templates/spec-template.md':
        '# Feature Specification: [FEATURE NAME]\n\n[###-feature-name]\n',
    };
    const project = new Project({ ...projects['spec-kit'], ...template });
    const { file } = await project.perform({ action: 'new', kind: 'spec', title: 'Pay $& more' });
    assert.equal(project.read(file), '# Feature Specification: Pay $& more\n\n002-pay-more\n');
  });

  it('gets no name that Windows refuses, a convention skips or an assistant loads', async () => {
    const project = new Project(projects.contextia);
    for (const title of ['con', 'README', 'Template', 'Agents'])
      assert.equal(
        (await project.perform({ action: 'new', kind: 'note', title })).file,
        `.contextia/work/notes/about-${title.toLowerCase()}.md`,
      );
    assert.equal(
      (await project.perform({ action: 'new', kind: 'spec', title: 'Email template' })).id,
      'SPEC-CART-002',
    );
  });

  it('never replaces a file, or hides what follows it', async () => {
    const project = new Project({
      ...projects['spec-kit'],
      'specs/001-cart/Notes/IDEA.md': 'Mine\n',
    });
    await refused(project, { action: 'new', kind: 'note', title: 'Idea' }, 'destination-taken');
    await refused(project, { action: 'new', kind: 'story', title: 'A', text: '````' }, 'usage');
    await refused(project, { action: 'new', kind: 'decision', title: 'A' }, 'not-supported');
  });
});

describe('a project without knowledge', () => {
  it('gets system and work folders from init, and undo removes them', async () => {
    const project = new Project();
    await refused(project, { action: 'new', kind: 'task', title: 'A' }, 'no-knowledge');
    await project.perform({ action: 'init' });
    assert.deepEqual(Object.keys(project.tree()), [
      '.contextshare/system/identity.md',
      '.contextshare/work/backlog.md',
    ]);
    assert.deepEqual(await project.findings(), []);
    await project.undo();
    assert.deepEqual(project.tree(), {});
  });

  it('is distinguished from a project with knowledge', async () => {
    const { problems } = await new Project(projects.contextia).attempt({ action: 'init' });
    assert.match(problems[0].message, /already uses Contextia/);
  });

  it('goes from a backlog line to a task with the same id', async () => {
    const project = new Project();
    await project.perform({ action: 'init' });
    const { id } = await project.perform({ action: 'new', kind: 'backlog', title: 'Coupons' });
    const task = await project.perform({ action: 'promote', id });
    assert.deepEqual(
      [task.id, task.kind, task.file],
      ['TASK-001', 'task', '.contextshare/work/tasks/TASK-001-coupons.md'],
    );
    assert.deepEqual(await project.findings(), []);
  });
});

describe('a log entry', () => {
  // prettier-ignore
  const cases = [
    ['spec-kit', 'T003', `^- ${today} \\(T003\\): Went well$`],
    ['contextia', 'TASK-001', '^- \\d\\d:\\d\\d Went well$'],
    ['specsync', 'cart', `Created \\|\\n\\| ${today} \\| Went well \\|$`],
    ['project-mcp', 'CART-002', `## Notes\\n\\n- ${today}: Went well$`],
    ['extended-context', '1.2', `café\\.\\n> \\*\\*Work done:\\*\\* ${today}: Went well$`],
    ['plain-specs', 'AUTH-1', `## Log\\n\\n- ${today}: Went well$`],
    ['adr', 'ADR-2', `## Log\\n\\n- ${today}: Went well$`],
    ['shared-context', 'model', '^Shop: Went well$'],
  ];
  for (const [convention, id, pattern] of cases)
    it(`is written as ${convention} has it, and joins the context`, async () => {
      const project = new Project(projects[convention]);
      const { file } = await project.perform({ action: 'log', id, text: 'Went well' });
      assert.match((await project.knowledge()).documents.get(file).text, new RegExp(pattern, 'm'));
      assert.match((await project.context(id)).text, /Went well/);
      assert.deepEqual(await project.findings(), []);
    });
});

describe('promoting', () => {
  it('makes a task of a backlog line, with its priority and tags', async () => {
    const project = new Project(projects['project-mcp']);
    const { file, priority, tags } = await project.perform({ action: 'promote', id: 'CART-003' });
    assert.deepEqual([file, priority, tags], ['.project/todos/CART-003.md', 1, ['money', 'ui']]);
    assert.equal(
      project.read('.project/BACKLOG.md'),
      projects['project-mcp']['.project/BACKLOG.md'].replace('[ ]', '[promoted]'),
    );
    assert.deepEqual(await project.findings(), []);
  });

  it('makes a spec of a proposal once, and only when it is reviewed', async () => {
    const project = new Project(projects.contextia);
    const promotion = { action: 'promote', id: 'TASK-001/proposals/refunds' };
    await refused(project, promotion, 'not-reviewed');
    await project.perform({ action: 'set', id: promotion.id, status: 'reviewed' });
    const { id, kind, criteria } = await project.perform(promotion);
    assert.deepEqual([id, kind, criteria.length], ['SPEC-CART-002', 'spec', 2]);
    await refused(project, promotion, 'not-reviewed');
  });
});

describe('archiving', () => {
  it('leaves a superseded record as it is', async () => {
    const project = new Project(projects.adr);
    await project.perform({ action: 'archive', id: 'ADR-1' });
    assert.deepEqual(project.tree(), projects.adr);
  });

  it('moves a task of project-mcp, in its encoding', async () => {
    const text = projects['project-mcp']['.project/todos/CART-002.md'];
    const project = new Project({
      ...projects['project-mcp'],
      '.project/todos/CART-002.md': encodings['UTF-16'](text),
    });
    const { file, isArchived } = await project.perform({ action: 'archive', id: 'CART-002' });
    assert.deepEqual([file, isArchived], ['.project/archive/CART-002.md', true]);
    const saved = project.tree()[file];
    assert.equal(saved.toString('utf16le').replace(/archived: .*\n/, ''), `\ufeff${text}`);
    assert.equal(project.tree()['.project/todos/CART-002.md'], undefined);
  });

  it('refuses a list item that cannot hold an archived status', async () => {
    await refused(
      new Project(projects['spec-kit']),
      { action: 'archive', id: 'T003' },
      'not-supported',
    );
  });
});

describe('a write', () => {
  it('takes only a status that the convention has', async () => {
    const { message } = await refused(
      new Project(projects['spec-kit']),
      { action: 'set', id: 'T003', status: 'doing' },
      'usage',
    );
    assert.match(message, /Use one of: todo, done/);
  });

  it('keeps an edit that is saved while it waits for confirmation', async () => {
    const project = new Project(projects['spec-kit']);
    const file = 'specs/001-cart/tasks.md';
    let isFirst = true;
    const confirm = () => {
      if (isFirst) project.edit(file, '# Tasks', '# My tasks');
      isFirst = false;
      return true;
    };
    await project.attempt({ action: 'set', id: 'T003', status: 'done' }, { confirm });
    assert.match(project.read(file), /# My tasks[^]*\[x\] T003/);
  });

  it('to a shared folder outside needs consent, and can be undone', async () => {
    const project = new Project(projects['shared-context']);
    const shared = () => readTree(project.path('../shared'));
    const [before, write] = [shared(), { action: 'archive', id: 'general/prices' }];
    const wary = { confirm: (plan) => !plan.approvals.includes('outside-workspace') };
    assert.equal((await project.attempt(write, wary)).applied, false);
    assert.deepEqual(shared(), before);
    await project.perform(write);
    assert.match(Object.keys(shared()).join(), /^archive\/general\/[\dTZ-]+\/prices\.md/);
    assert.ok((await project.undo()).applied);
    assert.deepEqual(shared(), before);
  });
});
