import assert from 'node:assert/strict';
import { nextTasks } from '../../../src/knowledge/operations/nextTasks';
import { Project, projects } from '../../support/projects';
import { markdown } from '../../support/samples';
import { assertRefused, reviewer } from '../../support/workspace';

/* The conventions as people really write them. */

const [feature, tasks] = ['spec', 'tasks'].map((name) => `specs/001-cart/${name}.md`);
const specKit = (more) => new Project({ ...projects['spec-kit'], ...more });
const refused = (project, write, code) =>
  assertRefused(project, () => project.attempt(write), code);

describe('the status of a decision record', () => {
  // prettier-ignore
  const cases = [
    ['## Status\n\nAccepted\n\n## Decision\n\n- status: 404\n', '## Status\n\nRejected\n\n## Decision\n\n- status: 404\n'],
    ['\n## Decision\n\n- status: 404\n', '\nStatus: Rejected\n\n## Decision\n\n- status: 404\n'],
    ['* Status: accepted (2026-01-05, see [minutes](#m))\n', '* Status: rejected (2026-01-05, see [minutes](#m))\n'],
    ['Status: Superseded by [B](#b)\n', 'Status: Rejected (was: Superseded by [B](#b))\n'],
    ['| Status | Accepted |\n', '| Status | Rejected |\n'],
  ];
  for (const [before, after] of cases)
    it(`changes alone in ${JSON.stringify(before)}`, async () => {
      const project = new Project({ 'docs/adr/0001-a.md': `# A\n${before}` });
      const { statusClass } = await project.perform({
        action: 'set',
        id: 'ADR-1',
        status: 'rejected',
      });
      assert.deepEqual(
        [project.read('docs/adr/0001-a.md'), statusClass],
        [`# A\n${after}`, 'retired'],
      );
    });
});

describe('what could not be read', () => {
  it('includes the text behind an open fence or comment, where nothing is added either', async () => {
    for (const opener of ['```', '<!--']) {
      const project = specKit();
      project.edit(tasks, '## Phase 2', `${opener}\n## Phase 2`);
      assert.deepEqual(await project.findings(), [`unclosed-block ${tasks}:6`]);
      await refused(project, { action: 'new', kind: 'task', title: 'More' }, 'usage');
    }
  });

  it('includes a folder that is a link to outside', async () => {
    for (const [name, link] of [
      ['specs', '../team'],
      ['specs/002-pay', '../../team'],
    ])
      assert.deepEqual(await new Project({ [name]: { link } }).findings(), [
        `link-outside ${name}`,
      ]);
  });

  it('includes an absent template, and the absent spec of a feature', async () => {
    const shared = new Project(projects['shared-context']);
    shared.write({ '../shared/templates': null });
    assert.match((await shared.findings()).join(), /^missing-file .*templates\/model\.md$/);
    assert.deepEqual(await new Project({ [tasks]: '- [ ] T001 Begin\n' }).findings(), [
      `missing-file ${tasks}:1`,
    ]);
  });
});

describe('Spec Kit as it is written', () => {
  it('has dependencies on wrapped lines and in backticks, and other marks in its boxes', async () => {
    const lines = [
      '- [~] T001 A',
      '- [ ] T002 B',
      '  (depends on T001)',
      '- [ ] T003 C (depends on `T001`)',
      '- [-] T004 D',
      '',
    ];
    const project = specKit({ [tasks]: lines.join('\n') });
    assert.deepEqual(
      nextTasks(await project.knowledge()).map(({ id }) => id),
      ['T001'],
    );
    assert.equal((await project.perform({ action: 'new', kind: 'task', title: 'E' })).id, 'T005');
  });

  it('has brackets in its paths', async () => {
    const files = ['app/[id]/page.tsx', 'app/(shop)/cart.tsx', 'pages/[id].tsx'];
    const project = specKit({ [tasks]: `- [ ] T001 Draw (${files.join(', ')})\n` });
    for (const file of files)
      assert.equal((await project.trace(file)).governedBy[0].artifact.id, 'T001');
  });

  it('has scenarios over several lines, all of which count', async () => {
    const project = specKit({ 'tests/test_pay.py': '# @spec US1\ndef test_pay(): ...\n' });
    const drift = async () =>
      (await project.coverage()).specs.find(({ artifact }) => artifact.id === 'US1').drift;
    await project.services.knowledge.recordLinks(project.repository, [], reviewer());
    project.edit(feature, ' **Then**', '\n   **Then**');
    assert.equal(await drift(), 'fresh');
    project.edit(feature, 'is empty', 'empties quickly');
    assert.equal(await drift(), 'drifted');
    assert.deepEqual(await project.findings(), [`vague-criterion ${feature}:10`]);
  });

  it('has an id in two features: the tasks decide, or else the bundle names both', async () => {
    const project = specKit({
      'specs/002-pay/spec.md': projects['spec-kit'][feature],
      'src/pay.py': '# @spec FR-001\n',
    });
    assert.equal((await project.trace('src/cart.py')).governedBy[0].artifact.id, '001-cart/FR-001');
    assert.match(
      (await project.context('src/pay.py')).text,
      /could be 001-cart\/FR-001\W.*002-pay\/FR-001/,
    );
  });
});

describe('the text and paths of a new list item', () => {
  it('are written, or else refused', async () => {
    const project = specKit();
    const write = { action: 'new', kind: 'requirement', title: 'Tax', text: 'By\ncountry.' };
    await refused(project, { ...write, paths: ['src/tax.py'] }, 'not-supported');
    await project.perform(write);
    assert.match(project.read(feature), /- \*\*FR-002\*\*: Tax\n {2}By country\.\n/);
  });

  it('go with a backlog line into its task', async () => {
    const project = new Project(projects['project-mcp']);
    const { id } = await project.perform({
      action: 'new',
      kind: 'backlog',
      title: 'Tax',
      text: 'By country.',
    });
    const { file } = await project.perform({ action: 'promote', id });
    assert.match(project.read(file), /## Description\n\nBy country\./);
  });
});

describe('SpecSync as it is written', () => {
  it('has tests that it excludes only from the count', async () => {
    const project = new Project({
      ...projects.specsync,
      'src/cart.test.ts': '// @spec cart\n',
      'src/made.ts': '',
    });
    project.edit('.specsync/config.toml', /$/, 'exclude_patterns = ["**/*.test.ts", "made.ts"]\n');
    const { percent, specs } = await project.coverage();
    assert.deepEqual([percent, specs[0].tests.length], [100, 1]);
  });

  it('has no symbol that only a comment names', async () => {
    const project = new Project({
      ...projects.specsync,
      'src/cart.ts': '/**\n * No total.\n */\nsum(); // total is gone\n',
    });
    assert.deepEqual(await project.findings(), ['missing-symbol specs/cart/cart.spec.md:18']);
  });

  it('has finished tasks further down', async () => {
    const file = 'specs/cart/tasks.md';
    const project = new Project({
      ...projects.specsync,
      [file]: '## Tasks\n\n## Done\n\n- [x] Add up\n',
    });
    assert.equal(
      (await project.perform({ action: 'new', kind: 'task', title: 'Round' })).title,
      'Round',
    );
    assert.equal(project.read(file), '## Tasks\n\n- [ ] Round\n\n## Done\n\n- [x] Add up\n');
  });
});

describe('other conventions as they are written', () => {
  it("have Cursor's globs without quotes, and criteria below subheadings", async () => {
    const project = new Project({
      ...projects['extended-context'],
      '.cursor/rules/guidelines/ts.mdc': markdown('globs: *.ts,*.tsx\nalwaysApply: false'),
      'specs/a.md': '## Acceptance Criteria\n\n### Happy path\n\n- It adds.\n',
    });
    assert.deepEqual(await project.findings(), []);
    assert.equal((await project.trace('src/a.tsx')).governedBy[0].artifact.id, 'ts');
  });

  it('have notes whose subject sounds like a kind', async () => {
    const names = ['01-audit-log-analysis', '02-plan-analysis', '03-analysis-backlog'];
    const project = new Project(
      Object.fromEntries(names.map((name) => [`.cursor/memory/20260105-${name}.md`, 'Text\n'])),
    );
    assert.deepEqual(await project.listed(), [
      '20260105-01 note',
      '20260105-02 note',
      '20260105-03 plan',
    ]);
  });

  it('have a footer below the last task', async () => {
    const file = '.cursor/memory/20260105-01-backlog.md';
    const project = new Project({ [file]: '**[1.1]** ⏳ Go\n\n---\n\n**Progress:** 0%\n' });
    await project.perform({ action: 'log', id: '1.1', text: 'Began' });
    assert.match(project.read(file), /Began\n\n---\n\n\*\*Progress/);
  });

  it('have archived tasks, whose status cannot be set', async () => {
    await refused(
      new Project(projects['project-mcp']),
      { action: 'set', id: 'CART-001', status: 'todo' },
      'not-supported',
    );
  });
});

describe('the test that an annotation refers to', () => {
  const junit = `<testsuite>
    <testcase classname="a.test.ts" name="pays"/><testcase classname="a.test.ts" name="adds 1"><failure/></testcase>
    <testcase classname="a.test.ts" name="long"><failure/></testcase>
    <testcase classname="test_a.TestCart" name="test_one"/><testcase classname="test_a.TestCart" name="test_two"><failure/></testcase>
  </testsuite>`;
  const passing = "it('pays', () => {});\n";
  // prettier-ignore
  const cases = [
    ['a table of tests', 'a.test.ts', `${passing}// @spec AUTH-1\nit.each([1])('adds %i', () => {});\n`],
    ['a wrapped declaration', 'a.test.ts', `${passing}// @spec AUTH-1\ntest(\n  'long',\n  () => {});\n`],
    ['a whole file', 'a.test.ts', `// @spec AUTH-1\nimport a from 'a';\n${passing}`],
    ['a class', 'test_a.py', '# @spec AUTH-1\nclass TestCart:\n  def test_one(): ...\n  def test_two(): ...\n'],
  ];
  for (const [what, file, text] of cases)
    it(`can be ${what}, whose failure a passing neighbour does not hide`, async () => {
      const project = new Project({
        'specs/a.md': markdown('id: AUTH-1'),
        [file]: text,
        'junit.xml': junit,
      });
      assert.equal((await project.coverage('junit.xml')).specs[0].outcome, 'failed');
    });
});

describe('a test beside a failing one with a similar name', () => {
  const script = `describe('first', () => {\n  // @spec AUTH-1\n  it('"rounds"', () => {});\n});\n`;
  const python = 'def test_one(): ...\n# @spec AUTH-1\n@mark(\n  1)\ndef test_two(): ...\n';
  const nested = (suite, body) =>
    `<testsuite name="${suite}"><testcase name="&amp;quot;rounds&amp;quot;">${body}</testcase></testsuite>`;
  const flat = (passing, ...failing) =>
    `<testcase name='${passing}'/>${failing.map((name) => `<testcase name='${name}'><failure/></testcase>`).join('')}`;
  // prettier-ignore
  const cases = [
    ['Vitest', 'a.test.ts', script, flat('first > "rounds"', 'first > never "rounds"', 'second > "rounds"')],
    ['Jest', 'a.test.ts', script, flat('first "rounds"', 'first never "rounds"', 'second "rounds"')],
    ['Node 20', 'a.test.ts', script, nested('first', '') + nested('second', '<failure/>')],
    ['pytest', 'test_a.py', python, flat('test_two', 'test_one')],
  ];
  for (const [runner, file, text, report] of cases)
    it(`passes in the report of ${runner}`, async () => {
      const project = new Project({
        'specs/a.md': markdown('id: AUTH-1'),
        [file]: text,
        'junit.xml': `<testsuites>${report}</testsuites>`,
      });
      assert.equal((await project.coverage('junit.xml')).specs[0].outcome, 'passed');
    });
});

describe('an artifact in a bundle', () => {
  it('has its title once, and no comment outside a fence', async () => {
    const project = new Project({
      'specs/a.md': '# Cart\n\n<!-- Fill\nthis in. -->\n\nPay.\n\n```\n<!-- kept -->\n```\n',
    });
    assert.equal(
      (await project.context('a')).text,
      '## a: Cart\nspec · specs/a.md:1\n\nPay.\n\n```\n<!-- kept -->\n```',
    );
  });
});
