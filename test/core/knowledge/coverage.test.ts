import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { encodings } from '../../support/encodings';
import { commitAll, git } from '../../support/processes';
import { Project, projects } from '../../support/projects';
import { markdown } from '../../support/samples';
import { assertRefused, reviewer } from '../../support/workspace';

const spec = (id, paths = '') =>
  markdown(`id: ${id}\npaths: [${paths}]`, '## Acceptance\n\n- It adds.\n');
const tree = {
  'specs/a.md': spec('A-1', 'src/a.ts'),
  'specs/b.md': spec('B-1'),
  'specs/c.md': spec('C-1'),
  'specs/d.md': spec('D-1'),
  'src/a.ts': '',
  'src/b.py': '# @spec B-1\n',
  'src/loose.go': '',
  'src/types.d.ts': '',
  'test/a.test.ts': "// @spec A-1\nit('adds & rounds', () => {});\n",
  'tests/test_b.py': '# @spec B-1\ndef test_one(): ...\n\n# @spec B-1\ndef test_two(): ...\n',
  'src/c_test.go': '// @spec C-1\nfunc TestC(t *testing.T) {}\n',
};
const junit = `<?xml version="1.0"?>
<testsuites><testsuite name="all">
  <testcase classname="test/a.test.ts" name="the cart &gt; adds &amp; rounds"/>
  <testcase classname="tests.test_b" name="test_one"/>
  <testcase classname="tests.test_b" name="test_two[3]"><failure message="no"/></testcase>
  <testcase classname="tests.test_other" name="TestC"/>
</testsuite></testsuites>`;

const column = ({ specs }, key) =>
  Object.fromEntries(specs.map((each) => [each.artifact.id, each[key]]));

describe('coverage', () => {
  it('names the source files without a spec, and the specs without a test', async () => {
    const coverage = await new Project(tree).coverage();
    assert.deepEqual(
      [coverage.sourceFiles, coverage.percent, coverage.filesWithoutSpec],
      [3, 66.6, ['src/loose.go']],
    );
    assert.deepEqual(column(coverage, 'outcome'), {
      'A-1': 'unknown',
      'B-1': 'unknown',
      'C-1': 'unknown',
      'D-1': undefined,
    });
  });

  for (const name of ['UTF-8', 'UTF-16'])
    it(`takes outcomes from JUnit in ${name}, and none from another file's test`, async () => {
      const project = new Project({ ...tree, 'junit.xml': encodings[name](junit) });
      assert.deepEqual(column(await project.coverage('junit.xml'), 'outcome'), {
        'A-1': 'passed',
        'B-1': 'failed',
        'C-1': 'not-run',
        'D-1': undefined,
      });
    });

  it('refuses a report that is cut short, is of another kind, or is absent', async () => {
    const project = new Project({
      ...tree,
      'cut.xml': junit.slice(0, 150),
      'pom.xml': '<project/>',
    });
    await assert.rejects(project.coverage('cut.xml'), /cut\.xml is not a JUnit report/);
    await assert.rejects(
      project.coverage('pom.xml'),
      /pom\.xml is not a JUnit report \(it has no testsuite/,
    );
    await assert.rejects(project.coverage('gone.xml'), /gone\.xml/);
  });
});

describe('criteria that changed since their tests were linked', () => {
  const driftOf = async (project, id = 'A-1') => column(await project.coverage(), 'drift')[id];
  const record = (project, ...ids) =>
    project.services.knowledge.recordLinks(project.repository, ids, reviewer());

  it('are unknown without a record or a history', async () => {
    assert.equal(await driftOf(new Project(tree)), 'unknown');
  });

  it('are detected from our record, and other edits leave the spec fresh', async () => {
    const project = new Project(tree);
    await record(project);
    assert.deepEqual(Object.keys(project.json('.contextshare/links.json').criteria), [
      'plain-specs:A-1',
      'plain-specs:B-1',
      'plain-specs:C-1',
    ]);
    project.edit('specs/a.md', '## Acceptance', 'More prose.\n\n## Acceptance');
    assert.equal(await driftOf(project), 'fresh');
    for (const file of ['specs/a.md', 'specs/b.md']) project.edit(file, 'adds', 'subtracts');
    assert.equal(await driftOf(project), 'drifted');
    await record(project, 'A-1');
    assert.deepEqual([await driftOf(project), await driftOf(project, 'B-1')], ['fresh', 'drifted']);
    await assertRefused(project, () => record(project, 'D-1'), 'no-test');
  });

  it("are detected from mk-spec-master's index, which also gives the last outcome", async () => {
    const hash = createHash('sha256')
      .update('A wrong password is refused.\nFive tries lock the account.')
      .digest('hex');
    const linked = [{ node_id: 'test_login.py::test_refused', last_status: 'passed' }];
    const project = new Project({
      ...projects['plain-specs'],
      '.mk-spec-master/index.json': JSON.stringify({
        specs: { 'AUTH-1': { ac_hash: hash, linked_tests: linked } },
      }),
    });
    const [{ drift, outcome }] = (await project.coverage()).specs;
    assert.deepEqual([drift, outcome], ['fresh', 'passed']);
    project.edit('specs/login.md', 'Five', 'Three');
    assert.equal(await driftOf(project, 'AUTH-1'), 'drifted');
  });

  it('are detected from the commit that added the annotation', async () => {
    const project = new Project(tree);
    git(project.folder, 'init');
    commitAll(project.folder);
    assert.equal(await driftOf(project), 'fresh');
    project.edit('specs/a.md', 'adds', 'subtracts');
    commitAll(project.folder);
    assert.equal(await driftOf(project), 'drifted');
    project.edit('test/a.test.ts', /$/, "// @spec A-1\nit('subtracts', () => {});\n");
    commitAll(project.folder);
    assert.equal(await driftOf(project), 'fresh');
  });
});
