import assert from 'node:assert/strict';
import { findAnnotations } from '../../../src/knowledge/code/annotations';
import { encodings } from '../../support/encodings';
import { Project, projects } from '../../support/projects';
import { markdown } from '../../support/samples';
import { assertRefused, reviewer } from '../../support/workspace';

const spec = '.contextia/system/specs/SPEC-CART-001-totals.md';
const decision = '.contextia/system/rationale/DEC-001.md';
const [feature, tasks] = ['spec', 'tasks'].map((name) => `specs/001-cart/${name}.md`);
const module = 'specs/cart/cart.spec.md';
const code = 'src/cart/total.ts';

// prettier-ignore
const faults = [
  ['a duplicate id', 'spec-kit', tasks, 'T002', 'T001', `duplicate-id ${tasks}:6`],
  ['a dead link by id', 'contextia', spec, '[DEC-001]', '[DEC-001, DEC-404]', `dead-link ${spec}:8`],
  ['a dead Markdown link', 'spec-kit', feature, 'its prices', '[its prices](gone.md)', `dead-link ${feature}:16`],
  ['a dead path', 'specsync', module, 'src/cart.ts', 'src/gone.ts', `dead-path ${module}:6`],
  ['a link between artifacts that one side lacks', 'contextia', decision, 'specs: [SPEC-CART-001]', 'tags: []', `one-sided-link ${spec}:8`],
  ['a path without an annotation', 'contextia', code, /.*@spec.*\n/, '', `one-sided-link ${spec}:6`],
  ['a cycle', 'spec-kit', tasks, 'in src/cart.py', '(depends on T004)', `dependency-cycle ${tasks}:11`],
  ['a task that is done before its dependency', 'spec-kit', tasks, '[ ] T004', '[x] T004', `done-too-early ${tasks}:11`],
  ['an unknown annotation', 'contextia', code, 'DEC-001', 'DEC-404', `unknown-annotation ${code}:2`],
  ['a missing key', 'specsync', module, 'version: 1\n', '', `missing-key ${module}:1`],
  ['a missing section', 'specsync', module, '## Purpose', '## Aim', `missing-section ${module}:1`],
  ['an unknown status', 'contextia', spec, 'current', 'shiny', `unknown-status ${spec}:4`],
  ['an open clarification', 'spec-kit', feature, 'its prices', '[NEEDS CLARIFICATION: what?]', `open-clarification ${feature}:16`],
  ['vague wording', 'spec-kit', feature, 'takes three clicks', 'is easy', `vague-criterion ${feature}:26`],
];

describe('checking knowledge', () => {
  for (const [what, convention, file, from, to, finding] of faults) {
    it(`finds ${what}, at its line`, async () => {
      const project = new Project(projects[convention]);
      project.edit(file, from, to);
      assert.deepEqual(await project.findings(), [finding]);
    });
  }

  it('does not check the sections and symbols of a SpecSync draft', async () => {
    const project = new Project({ ...projects.specsync, 'src/cart.ts': '' });
    project.edit(module, 'status: active', 'status: draft');
    project.edit(module, '## Purpose', '## Aim');
    assert.deepEqual(await project.findings(), []);
  });

  it('says that a file could not be read, and not that it lacks a symbol', async () => {
    const project = new Project({
      ...projects.specsync,
      'src/cart.ts': Buffer.from([0, 1, 2, 0, 0, 0xff]),
    });
    const { problems, unread } = await project.services.knowledge.check(await project.knowledge());
    assert.deepEqual(
      problems.map(({ file }) => file),
      ['src/cart.ts'],
    );
    assert.deepEqual(unread, problems);
  });

  it('scans no ignored file, and code in any encoding', async () => {
    const unknown = '// @spec GONE-1\n';
    const project = new Project({
      ...projects.contextia,
      '.contextia/config.yaml': 'check:\n  ignore_patterns: [vendor/]\n',
      '.gitignore': encodings['UTF-8 with a mark']('dist/\r\n*.gen.ts\r\n'),
      'lib/.gitignore': '!kept.gen.ts\n',
      ...Object.fromEntries(
        ['dist/a.js', 'vendor/a.js', 'node_modules/a/a.js', 'lib/a.gen.ts', 'lib/kept.gen.ts'].map(
          (file) => [file, unknown],
        ),
      ),
      'lib/wide.cs': encodings['UTF-16'](unknown),
    });
    assert.deepEqual(await project.findings(), [
      'unknown-annotation lib/kept.gen.ts:1',
      'unknown-annotation lib/wide.cs:1',
    ]);
  });

  it('sees an edit that keeps the size of a file', async () => {
    const project = new Project(projects.contextia);
    assert.deepEqual(await project.findings(), []);
    project.edit(code, 'DEC-001', 'DEC-002');
    assert.deepEqual(await project.findings(), [`unknown-annotation ${code}:2`]);
  });
});

describe('annotations', () => {
  // prettier-ignore
  const cases = [
    ['// @spec SPEC-004.refund', ['SPEC-004']],
    ['x = 1  # @SPEC: AUTH-1, AUTH-2 and more', ['AUTH-1', 'AUTH-2']],
    [' * @decision DEC-002 -- why', ['DEC-002']],
    ['<!-- @spec 001-cart/FR-001 -->', ['001-cart/FR-001']],
    ['  @spec total(list) :: integer', []],
    ['const text = "// @spec FR-001";', []],
    ['// mail@spec FR-001', []],
  ];
  for (const [line, expected] of cases)
    it(`reads ${line}`, () =>
      assert.deepEqual(
        findAnnotations(line).map(({ id }) => id),
        expected,
      ));
});

describe('the baseline', () => {
  const baselineFile = '.contextshare/baseline.json';
  const accept = (project) =>
    project.services.knowledge.updateBaseline(project.repository, reviewer());
  async function baselined() {
    const project = new Project({ ...projects['plain-specs'], 'src/a.py': '# @spec OLD-1\n' });
    assert.ok((await accept(project)).applied);
    return project;
  }

  it('holds back what it has accepted, wherever its line moves, and nothing else', async () => {
    const project = await baselined();
    assert.deepEqual(project.json(baselineFile), {
      version: 1,
      findings: [{ code: 'unknown-annotation', file: 'src/a.py', subject: 'OLD-1' }],
    });
    project.write({
      'src/a.py': '\n# @spec OLD-1\n# @spec OLD-1\n',
      'specs/b.md': markdown('id: B-1'),
    });
    assert.deepEqual(await project.findings(), [
      'missing-section specs/b.md:1',
      'unknown-annotation src/a.py:3',
    ]);
    assert.equal((await project.findings({ ignoresBaseline: true })).length, 3);
  });

  it('is deleted once nothing is left to accept', async () => {
    const project = await baselined();
    project.write({ 'src/a.py': '' });
    await accept(project);
    assert.equal(project.tree()[baselineFile], undefined);
  });

  it('is reported and kept when it is broken or newer', async () => {
    for (const [text, fault] of [
      ['{"version": 2}', 'newer-format'],
      ['{"version": 1}', 'invalid-json'],
    ]) {
      const project = await baselined();
      project.write({ [baselineFile]: text });
      assert.deepEqual(await project.findings(), [
        `${fault} ${baselineFile}`,
        'unknown-annotation src/a.py:1',
      ]);
      await assertRefused(project, () => accept(project), fault);
    }
  });
});
