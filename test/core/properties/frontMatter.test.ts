import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { parseAllDocuments, stringify } from 'yaml';
import { readFrontMatter, setFrontMatterKey } from '../../../src/base/text/frontMatter';
import { attempt, property } from './runs';
import { damaged, inheritedKeys, lineEnds, madeOf, withLineEnds } from './texts';

const file = 'a.instructions.md';
// prettier-ignore
const signs = [
  'a', 'é', '日本', ' ', '\t', '\n', '\n  ', ': ', ':', '- ', '? ', '#', ' #', "'", '"', '\\', '[', ']', '{', '}',
  ',', '**/*.ts', '&a ', '*a', '<<', '!!binary ', '!!set ', '|', '>', '%', '@', '---', '...', '\u2028', '\x85', '1', 'null',
];
const phrase = madeOf(signs, 5);
const key = fc.constantFrom('description', 'applyTo', 'globs', 'two words', 'é', ...inheritedKeys);
const value = fc.oneof(phrase, fc.boolean(), fc.array(phrase, { maxLength: 2 }));
const values = fc.array(fc.tuple(key, value), { maxLength: 3 }).map(Object.fromEntries);
const style = fc.record({
  collectionStyle: fc.constantFrom('block', 'block', 'flow'),
  defaultStringType: fc.constantFrom('PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'BLOCK_LITERAL'),
  defaultKeyType: fc.constantFrom('PLAIN', 'QUOTE_DOUBLE'),
});
const body = madeOf(['Body', '\n', '---\n', 'key: value\n'], 4);
const written = (each) => `---\n${stringify(each.values, each.style)}---\n${each.body}`;
const wellFormed = { values, style, body };

const typedLine = fc.tuple(key, phrase).map(([name, text]) => `${name}: ${text}\n`);
const anyText = fc.oneof(
  damaged(fc.record(wellFormed).map(written), signs),
  fc.array(typedLine, { maxLength: 3 }).map((lines) => `---\n${lines.join('')}---\nBody`),
);

describe('Front matter', () => {
  property(
    'is read as the YAML library wrote it, with any line ends, and takes a new key',
    { quickRuns: 150, inputs: { ...wellFormed, ends: lineEnds } },
    (each) => {
      // The library writes a few values in a way that it cannot read itself.
      const [own] = parseAllDocuments(written(each));
      fc.pre(own.errors.length === 0 && isDeepStrictEqual(own.toJS(), each.values));
      const text = withLineEnds(written(each), each.ends);
      const read = readFrontMatter(text, file);
      assert.deepEqual(read.problems, []);
      assert.deepEqual(read.values, each.values);
      assert.deepEqual([...read.spans.keys()], Object.keys(each.values));
      assert.equal(text.slice(read.bodyStart).replace(/\r\n?/g, '\n'), `\n${each.body}`);
      const applyTo = "it's, {a,b}: #é";
      const changed = setFrontMatterKey(text, file, { key: 'applyTo', value: applyTo });
      assert.deepEqual(readFrontMatter(changed, file).values, { ...each.values, applyTo });
    },
  );

  property(
    'of any text is read without a crash, and each warning names a line of it',
    { quickRuns: 300, inputs: { text: anyText, ends: lineEnds }, reaches: ['valid', 'lenient'] },
    (each, saw) => {
      const text = withLineEnds(each.text, each.ends);
      const { values: read, spans, bodyStart, problems } = readFrontMatter(text, file);
      assert.equal(typeof JSON.stringify(read), 'string');
      for (const { start, end } of spans.values()) assert.ok(start <= end && end < bodyStart);
      for (const { line, message } of problems) {
        assert.ok(line >= 1 && line <= each.text.split('\n').length, `Line ${line}`);
        assert.ok(message.startsWith(file));
      }
      if (spans.size > 0) saw(problems.length > 0 ? 'lenient' : 'valid');
    },
  );

  property(
    'keeps its other keys and its body when one key is set, or says why it cannot be',
    {
      quickRuns: 300,
      inputs: { text: anyText, ends: lineEnds, glob: fc.constantFrom('**', "it's, {a,b}: #é") },
      reaches: ['replaced', 'added'],
    },
    (each, saw) => {
      const text = withLineEnds(each.text, each.ends);
      const before = readFrontMatter(text, file);
      const change = { key: 'applyTo', value: each.glob };
      const { result, refusal } = attempt(() => setFrontMatterKey(text, file, change));
      if (refusal) return assert.equal(refusal.code, 'front-matter');
      saw(before.spans.has('applyTo') ? 'replaced' : 'added');
      const after = readFrontMatter(result, file);
      assert.equal(after.values.applyTo, each.glob);
      assert.ok(result.endsWith(text.slice(before.bodyStart)));
      if (before.problems.length > 0) return;
      assert.deepEqual(after.problems, []);
      assert.deepEqual(after.values, { ...before.values, applyTo: each.glob });
    },
  );
});

describe('Front matter that a property once failed on', () => {
  const change = { key: 'applyTo', value: '**' };

  it('does not end at dashes after a line separator', () => {
    const { values: read } = readFrontMatter('---\na: "b\u2028---\u2028c"\nd: e\n---\n', file);
    assert.deepEqual(read, { a: 'b\u2028---\u2028c', d: 'e' });
  });

  it('keeps an unusual key below the one that is set', () => {
    const text = setFrontMatterKey('---\napplyTo: [a]\n"@type": rule\n---\n', file, change);
    assert.equal(text, `---\napplyTo: '**'\n"@type": rule\n---\n`);
  });

  it('is refused when setting a key would break another', () => {
    assert.throws(() => setFrontMatterKey('---\napplyTo: &a [a]\nb: *a\n---\n', file, change), {
      message: /"applyTo" cannot be set/,
    });
  });
});
