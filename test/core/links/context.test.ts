import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { defaultDelimiters } from '../../../src/base/text/linkDelimiters';
import { crlf, encodings } from '../../support/encodings';
import { Project, projects } from '../../support/projects';

const code = `// @decision ADR-0002
import { a } from 'a';
const rate = 1;

// @spec FR-001
export function total() {
  return \`\`\`;
}

// @spec SC-001
export function pay() {}
`;
const tree = {
  ...projects['spec-kit'],
  ...projects.adr,
  'src/my cart/sum.ts': encodings['UTF-16'](crlf(code)),
  'src/e.js':
    "import a from 'a';\n\n// @spec US1\nadd();\n/**\n * @spec FR-001\n * Prose.\n * @spec SC-001\n */\nremove();\n",
  'min.js': `${'x'.repeat(40_000)}NEEDLE`,
  'wide.js': `x${'😀'.repeat(300)}`,
  'wider.js': '😀'.repeat(300),
  'a%20b.js': '',
  'a b.js': '',
  'src/a/index.ts': 'a\n',
  'src/b/index.ts': 'b\n',
  'index.md': 'At the root\n',
  'docs/index.md': 'In docs\n',
  '.gitignore': '.env\n',
  '.env': 'KEY=secret\n',
  '../outside.txt': 'secret\n',
  'out.txt': { link: '../outside.txt' },
};

describe('the context of a range link', () => {
  const project = new Project(tree);
  const governing = async (link) =>
    (await project.trace(link)).governedBy.flatMap(({ artifact, via }) =>
      via === 'always' ? [] : artifact.id,
    );

  it('has those lines, and then the specs that govern them', async () => {
    const { text } = await project.context("'src/my cart/sum.ts#L6-L8'", { depth: 'summary' });
    assert.match(
      text,
      /## 'src\/my cart\/sum\.ts#L6-L8'\n\nThe following artifacts apply to these lines\.\n\n {4}6 {2}export function total\(\) \{\n {4}7 {4}return ```;\n {4}8 {2}\}\n\n## ADR-0002[^]*## FR-001/,
    );
  });

  it("is governed by the file's head and the annotation above, and not by another function's", async () => {
    assert.deepEqual(await governing('sum.ts#L7'), ['ADR-0002', 'FR-001', '001-cart']);
    assert.deepEqual(await governing('sum.ts#L11'), ['ADR-0002', 'SC-001', '001-cart']);
    assert.deepEqual(await governing('sum.ts#L3'), ['ADR-0002']);
    assert.deepEqual(await governing('e.js#L10'), ['FR-001', 'SC-001', '001-cart']);
  });

  it('has the artifacts that lines of a spec are a part of', async () => {
    assert.deepEqual(await governing('specs/001-cart/spec.md#L16'), ['FR-001', '001-cart']);
  });

  it('cuts a long line between characters', async () => {
    for (const link of ['wide.js#L1C2-L1C4', 'wider.js#L1C1-L1C3'])
      assert.match((await project.context(link)).text, /😀…/u);
  });

  it('says what columns select, and that a range was clamped', async () => {
    assert.match(
      (await project.context('sum.ts#L6C17-L6C22')).text,
      /The link selects:\n\n {4}total\n/,
    );
    assert.match((await project.context('min.js#L1C40001-L1C40007')).text, / {4}NEEDLE\n/);
    const { text, problems } = await project.context('sum.ts#L11-L40');
    assert.match(text, /which has 11 lines, so its range was cut/);
    assert.deepEqual(
      problems.map(({ code }) => code),
      ['range-clamped'],
    );
  });

  it('is refused for a file that is ignored, outside, absent or ambiguous, and a faulty range', async () => {
    const refusals = {
      '.env#L1': 'file-ignored',
      '../outside.txt#L1': 'path-outside',
      'out.txt#L1': 'path-outside',
      '.git/config#L1': 'path-outside',
      'src/gone.ts#L1': 'file-not-found',
      'index.ts#L1': 'ambiguous-file',
      'sum.ts#L9-L2': 'invalid-link',
      'sum.ts#L1-2': 'invalid-link',
    };
    for (const [link, expected] of Object.entries(refusals))
      await assert.rejects(project.context(link), ({ problem }) => problem.code === expected, link);
  });
});

describe('the file of a range link', () => {
  const project = new Project(tree);
  const resolve = async (link, folders = ['']) => {
    const options = {
      delimiters: defaultDelimiters,
      folders: folders.map((each) => project.path(each)),
      start: project.path('docs'),
    };
    return (await project.services.links.resolve(link, options)).files;
  };

  it('is found however its path is spelt', async () => {
    const file = project.path('src/my cart/sum.ts');
    for (const path of [
      file,
      pathToFileURL(file).href,
      'src\\my cart\\sum.ts',
      'src/my%20cart/sum.ts',
      '../src/my cart/sum.ts',
      'sum.ts',
    ])
      assert.deepEqual(await resolve(`${path}#L1`), [file], path);
    assert.equal((await resolve('SRC/My Cart/Sum.ts#L1'))[0].toLowerCase(), file.toLowerCase());
  });

  it("is the workspace's before that beside the link, unless the path starts with a dot", async () => {
    assert.deepEqual(await resolve('index.md#L1'), [project.path('index.md')]);
    assert.deepEqual(await resolve('./index.md#L1'), [project.path('docs/index.md')]);
  });

  it('is never guessed among several', async () => {
    const both = ['src/a/index.ts', 'src/b/index.ts'].map((each) => project.path(each));
    assert.deepEqual(await resolve('index.ts#L1'), both);
    assert.deepEqual(await resolve('index.ts#L1', ['src/a', 'src/b']), both);
    assert.deepEqual(await resolve('a%20b.js#L1'), [project.path('a%20b.js')]);
    await assert.rejects(resolve('src#L1'), /not a file in this workspace/);
  });
});
