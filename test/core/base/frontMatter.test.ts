import assert from 'node:assert/strict';
import { readFrontMatter, setFrontMatterKey } from '../../../src/base/text/frontMatter';
import { describeMarkdown } from '../../../src/catalog/formats/markdownFormat';

const file = 'a.md';
const fenced = (yaml) => `---\n${yaml}\n---\nBody\n`;

describe('front matter', () => {
  // prettier-ignore
  const valid = [
    ['keys of every type', fenced("a: 'x'\nb: [1, 2]\nc: true"), { a: 'x', b: [1, 2], c: true }, '\nBody\n'],
    ['CRLF', '---\r\na: x\r\n---\r\nBody', { a: 'x' }, '\r\nBody'],
    ['CR alone', '---\ra:\r  - x\rb: y\r---\rBody', { a: ['x'], b: 'y' }, '\rBody'],
    ['blanks after the fences', '--- \na: x\n---\t\nBody', { a: 'x' }, '\nBody'],
    ['no body', '---\na: x\n---', { a: 'x' }, ''],
    ['no keys', '---\n---\nBody', {}, '\nBody'],
    ['dashes inside a value', fenced('a: |\n  ---\n  x'), { a: '---\nx\n' }, '\nBody\n'],
    ['a rule in the body', '---\na: x\n---\n---\nb: y\n---', { a: 'x' }, '\n---\nb: y\n---'],
    ['a fence below line 1 as body', '\n---\na: x\n---', {}, '\n---\na: x\n---'],
    ['an empty file', '', {}, ''],
  ];
  for (const [name, text, expected, body] of valid) {
    it(`reads ${name}`, () => {
      const { values, bodyStart, problems } = readFrontMatter(text, file);
      assert.deepEqual([values, text.slice(bodyStart), problems], [expected, body, []]);
    });
  }

  const lenient = [
    ['a colon in a value', 'a: Use when: testing', 'Use when: testing'],
    ['a # in prose', 'a: Fixes: bug #5', 'Fixes: bug #5'],
    ['an unquoted glob', 'a: **/*', '**/*'],
    ['unquoted globs', 'a: *.ts,*.tsx', '*.ts,*.tsx'],
    ['a comment after a glob', 'a: **/*.ts # sources', '**/*.ts'],
    ['a list of unquoted globs', 'a: [*.{ts,js}, "b/**"]', ['*.{ts,js}', 'b/**']],
    ['a block list of unquoted globs', 'a:\n  - **/*.ts\n  - "b"', ['**/*.ts', 'b']],
    ['quoted globs without brackets', `a: '*.cs', "*.{a,b}"`, '*.cs,*.{a,b}'],
    ['an apostrophe inside quotes', "a: 'It's fine'", "It's fine"],
    ['a value that runs on', 'a: one\ntwo', 'one\ntwo'],
    ['a repeated key', 'a: 1\na: 2', 2],
    ['an alias inside its own anchor', 'a: &x [*x]', '&x [*x]'],
  ];
  for (const [name, yaml, expected] of lenient) {
    it(`reads ${name} leniently, with a warning`, () => {
      const { values, problems } = readFrontMatter(fenced(`${yaml}\nz: [true]`), file);
      assert.deepEqual(values, { a: expected, z: [true] });
      assert.deepEqual(
        problems.map(({ severity, code }) => [severity, code]),
        [['warning', 'front-matter']],
      );
    });
  }

  it('names the file, the line and the remedy for invalid YAML', () => {
    const [found] = readFrontMatter(fenced('name: a\ndescription: b: c'), file).problems;
    assert.deepEqual([found.file, found.line], [file, 3]);
    assert.match(found.message, /^a\.md .* not valid YAML at line 3 .* in quotes/);
  });

  const keyless = [
    ['is never closed', '---\na: x\nBody', /never closes it/],
    ['is a list', fenced('- a'), /expected "key: value" lines/],
  ];
  for (const [name, text, message] of keyless) {
    it(`warns when it ${name}`, () => {
      const { values, problems } = readFrontMatter(text, file);
      assert.deepEqual(values, {});
      assert.match(problems[0].message, message);
    });
  }

  it('does not expand aliases without bound', () => {
    const levels = Array.from(
      { length: 12 },
      (_, level) => `k${level + 1}: &k${level + 1} [${`*k${level},`.repeat(9)}]`,
    );
    const bomb = fenced(`k0: &k0 x\n${levels.join('\n')}`);
    assert.throws(() => readFrontMatter(bomb, file), /aliases expand past the limit of 256 KiB/);
  });

  const deep = { brackets: '['.repeat(64_000), dashes: `\n${'- '.repeat(30_000)}` };
  for (const [name, value] of Object.entries(deep)) {
    it(`survives ${name} nested deeper than the stack`, () => {
      const { values, problems } = readFrontMatter(fenced(`a: ${value}\nb: x`), file);
      assert.equal(values.b, 'x');
      assert.match(problems[0].message, /nested deeper than the limit of 128 levels/);
    });
  }

  it('reads 128 levels, and long lists, as YAML', () => {
    const yaml = `a: ${'['.repeat(127)}x${']'.repeat(127)}\nb:\n${'- c: d\n'.repeat(500)}`;
    const { values, problems } = readFrontMatter(fenced(yaml), file);
    assert.deepEqual([values.a.flat(Infinity), values.b.length, problems], [['x'], 500, []]);
  });

  it('reads 64 KiB and refuses one byte more', () => {
    const ofSize = (bytes) => fenced(`a: é${'x'.repeat(bytes - 6)}`);
    assert.equal(readFrontMatter(ofSize(65_536), file).values.a.length, 65_531);
    assert.throws(() => readFrontMatter(ofSize(65_537), file), /a\.md .* limit of 64 KiB/);
  });
});

describe('setting one key of front matter', () => {
  // prettier-ignore
  const cases = [
    ['replaces a block list', 'a: 1\napplyTo:\n  - x\n  - y\n# note\nb: 2', "a: 1\napplyTo: 'v'\n# note\nb: 2"],
    ['replaces a list that is not indented', 'applyTo:\n- x\nb: 2', "applyTo: 'v'\nb: 2"],
    ['replaces a quoted key', '"applyTo": [x]', "applyTo: 'v'"],
    ['takes the place of another key', 'globs: **/*\nb: 2', "applyTo: 'v'\nb: 2"],
    ['never makes the key twice', 'globs: x\napplyTo: []', "globs: x\napplyTo: 'v'"],
    ['adds a missing key', 'a: 1', "a: 1\napplyTo: 'v'"],
    ['replaces an indented key', '  applyTo:\n    - x\n  b: 2', "  applyTo: 'v'\n  b: 2"],
    ['adds a key at the indent of the others', '# note\n  a:\n    b: 1', "# note\n  a:\n    b: 1\n  applyTo: 'v'"],
    ['replaces a key between braces', '{ globs: [x, y], b: 2 }', "{ applyTo: 'v', b: 2 }"],
    ['replaces a key in JSON', '{\n"applyTo": ["x"],\n"b": 2\n}', `{\napplyTo: 'v',\n"b": 2\n}`],
    ['replaces a key without a value between braces', '{ applyTo:, globs: x }', "{ applyTo: 'v', globs: x }"],
    ['adds a key between braces', '{ a: 1 } # note', "{ applyTo: 'v', a: 1 } # note"],
    ['keeps a following key with a space', 'applyTo: [x]\nlast review: May', "applyTo: 'v'\nlast review: May"],
    ['keeps a following key in another script', 'applyTo: [x]\n作者: 李', "applyTo: 'v'\n作者: 李"],
  ];
  const change = { key: 'applyTo', value: 'v', replaces: 'globs' };
  for (const [name, before, after] of cases) {
    it(name, () => {
      for (const lineEnd of ['\n', '\r\n']) {
        const saved = (yaml) => fenced(yaml).replaceAll('\n', lineEnd);
        assert.equal(setFrontMatterKey(saved(before), file, change), saved(after));
      }
    });
  }

  it('adds front matter to a file without any, quoting the value', () => {
    const text = setFrontMatterKey('Body\r\n', file, { key: 'a', value: "it's" });
    assert.equal(text, "---\r\na: 'it''s'\r\n---\r\nBody\r\n");
  });
});

describe('what a Markdown file says about itself', () => {
  const cases = [
    ['scope', "applyTo: '**/*.go,**/go.mod'", '**/*.go,**/go.mod'],
    ['scope', 'applyTo: [a/**, b/**]', 'a/**,b/**'],
    ['scope', 'globs: **/*.ts\nalwaysApply: false', '**/*.ts'],
    ['scope', 'globs: **/*.ts\nalwaysApply: true', '**'],
    ['scope', 'applyTo: a\nalwaysApply: true', 'a'],
    ['scope', 'paths:\n  - src/**', 'src/**'],
    ['scope', 'applyTo:\nglobs: a', 'a'],
    ['scope', 'description: a', undefined],
    ['title', 'name: Code Review', 'Code Review'],
    ['title', 'name: { a: 1 }', undefined],
    ['description', 'description: |\n  one\n  two', 'one two'],
    ['description', 'name: a', ''],
    ['tags', 'tags: a, b', ['a', 'b']],
    ['tags', 'metadata:\n  tags: [a, b]', ['a', 'b']],
  ];
  for (const [field, yaml, expected] of cases) {
    it(`${field} from ${JSON.stringify(yaml)}`, () => {
      assert.deepEqual(describeMarkdown(fenced(yaml), file)[field], expected);
    });
  }

  it('falls back on the first heading of the body', () => {
    const text = '---\r\n# comment\r\n---\r\n\r\n## Go style\r\n';
    assert.equal(describeMarkdown(text, file).description, 'Go style');
  });
});
