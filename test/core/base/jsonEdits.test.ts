import assert from 'node:assert/strict';
import fc from 'fast-check';
import {
  appendJsonItems,
  collapseIfEmpty,
  needsExpanding,
  removeJsonItems,
  replaceJsonValue,
} from '../../../src/base/json/jsonEdits';
import {
  jsonCommentsIn,
  parseJson,
  parseJsonTree,
  propertyNode,
} from '../../../src/base/json/parseJson';
import { mapStrings, stableStringify } from '../../../src/base/jsonValues';
import { applyEdits } from '../../../src/base/text/lines';

const file = 'mcp.json';
const plain = (text) => JSON.parse(JSON.stringify(parseJson(text, file)));

/** The container under the key `here`, or else the whole document. */
function containerIn(text) {
  const root = parseJsonTree(text, file);
  return propertyNode(root, 'here') ?? root;
}

const edit = (text, compute) => applyEdits(text, compute(text, containerIn(text)));
const append = (text, items) => edit(text, (_, node) => appendJsonItems(text, node, items));
const remove = (text, indexes) =>
  edit(text, (_, node) =>
    removeJsonItems(text, node, new Set(indexes.map((index) => node.children[index]))),
  );

describe('appending to JSON with comments', () => {
  const server = { key: 'b', value: { url: 'u' } };
  const two = { value: 2 };
  // prettier-ignore
  const cases = [
    ['spaces', '{\n  "a": 1\n}\n', server, '{\n  "a": 1,\n  "b": {\n    "url": "u"\n  }\n}\n'],
    ['tabs and CRLF', '{\r\n\t"a": 1\r\n}', server, '{\r\n\t"a": 1,\r\n\t"b": {\r\n\t\t"url": "u"\r\n\t}\r\n}'],
    ['a trailing comma', '[\n  1,\n]', two, '[\n  1,\n  2,\n]'],
    ['a comment at the end of the line', '[\n  1 // one\n]', two, '[\n  1, // one\n  2\n]'],
    ['a commented-out item', '[\n  1\n  // , 9\n]', two, '[\n  1,\n  // , 9\n  2\n]'],
    ['one line', '{ "a": 1 }', server, '{ "a": 1, "b": {"url":"u"} }'],
    ['an empty container', '{\n    "here": []\n}', two, '{\n    "here": [\n        2\n    ]\n}'],
    ['nothing but a comment', '[\n  // none yet\n]', two, '[\n  // none yet\n  2\n]'],
    ['a glob that looks like a comment', '["src/**/*.ts"]', two, '["src/**/*.ts", 2]'],
  ];
  for (const [name, before, item, after] of cases) {
    it(`follows a file with ${name}`, () => assert.equal(append(before, [item]), after));
  }

  it('changes nothing when there is nothing to add', () => {
    for (const text of ['[1]', '[\n  1\n]', '{}']) assert.equal(append(text, []), text);
  });
});

describe('removing from JSON with comments', () => {
  // prettier-ignore
  const cases = [
    ['keeps the comment above the following entry', '{\n  "ours": {\n    "a": 1\n  },\n  // theirs\n  "theirs": 2\n}', [0], '{\n  // theirs\n  "theirs": 2\n}'],
    ['keeps a comment above the entry', '[\n  1,\n  // note\n  2\n]', [1], '[\n  1\n  // note\n]'],
    ['keeps a comment beside the entry', '[\n  1, // note\n  2\n]', [0], '[\n   // note\n  2\n]'],
    ['keeps a comment before the comma', '[1 /* note */, 2]', [0], '[ /* note */ 2]'],
    ['does not pull the bracket into a comment', '[\n  1, // note\n  2]', [1], '[\n  1 // note\n  ]'],
    ['takes the comma of the new last entry', '[1, 2, 3]', [1, 2], '[1]'],
    ['keeps the habit of trailing commas', '[\n\t1,\n\t2,\n]', [1], '[\n\t1,\n]'],
    ['leaves no comma in an emptied container', '[\r\n  1,\r\n  2,\r\n]', [0, 1], '[\r\n]'],
    ['handles commas that lead their line', '[ 1\n, 2\n, 3\n]', [1], '[ 1\n,\n 3\n]'],
    ['changes nothing when nothing is removed', '[1, 2,]', [], '[1, 2,]'],
  ];
  for (const [name, before, indexes, after] of cases) {
    it(name, () => assert.equal(remove(before, indexes), after));
  }

  for (const text of ['[\n  1\n]', '[ // note\n]', '[ ]']) {
    it(`does not collapse ${JSON.stringify(text)}`, () =>
      assert.equal(edit(text, collapseIfEmpty), text));
  }
});

describe('replacing a value', () => {
  it('writes it in the style of the file and leaves the neighbours', () => {
    const text = '{\r\n\t// above\r\n\t"here": 1, // beside\r\n}';
    assert.equal(
      edit(text, (_, node) => [replaceJsonValue(text, node, { a: 'x\ny' })]),
      '{\r\n\t// above\r\n\t"here": {\r\n\t\t"a": "x\\ny"\r\n\t}, // beside\r\n}',
    );
  });
});

describe('edits to any JSON with comments', () => {
  const settings = { seed: 20_261, numRuns: 3_000 };
  const trivia = [
    ' ',
    '  ',
    '\t',
    '\n',
    '\n  ',
    '\n\t',
    '/* a, ] */',
    '/*\n  "b" }\n*/',
    '// c, \n',
  ];
  const gap = fc.array(fc.constantFrom(...trivia), { maxLength: 3 }).map((all) => all.join(''));
  const literal = fc.constantFrom('1', 'null', '"src/**/*.ts"', '"//\\","', '{}', '[1,\n 2,]');
  const value = fc.constantFrom(7, 'a\n/* b */', {}, [], { args: ['-y', { deep: true }] });

  const document = fc
    .record({
      isObject: fc.boolean(),
      nested: fc.boolean(),
      trailingComma: fc.boolean(),
      oneLine: fc.boolean(),
      lineEnd: fc.constantFrom('\n', '\r\n'),
      items: fc.array(fc.tuple(gap, gap, literal, gap), { maxLength: 4 }),
      gaps: fc.tuple(gap, gap, gap),
    })
    .map(({ isObject, nested, trailingComma, oneLine, lineEnd, items, gaps }) => {
      const [before, last, after] = gaps;
      const members = items.map(
        ([lead, middle, text, trail], index) =>
          lead + (isObject ? `"theirs${index}":${middle}` : '') + text + trail,
      );
      const body = members.join(',') + (trailingComma && items.length > 0 ? ',' : '') + last;
      const shaped = oneLine ? body.replaceAll('// c, \n', '').replaceAll('\n', '') : body;
      const container = before + (isObject ? `{${shaped}}` : `[${shaped}]`) + after;
      const text = nested ? `{\n\t"other": 1,\n\t"here":${container}}\n` : container;
      return { isObject, count: items.length, text: text.replaceAll('\n', lineEnd) };
    });

  const valuesIn = (text) => Object.values(plain(text).here ?? plain(text));
  const commentsOf = (text) => jsonCommentsIn(text, { offset: 0, length: text.length });

  /** Each step adds some items, then removes some of those added so far, at any position. */
  const steps = fc.array(
    fc.record({
      add: fc.array(value, { maxLength: 3 }),
      drop: fc.array(fc.nat(), { maxLength: 2 }),
    }),
    { minLength: 1, maxLength: 4 },
  );

  it('give back the same bytes, in whatever order items come and go', () => {
    const property = fc.property(document, steps, ({ isObject, count, text: original }, plan) => {
      const theirs = valuesIn(original);
      const expanded = needsExpanding(original, containerIn(original));
      let text = original;
      let ours = [];
      let serial = 0;
      const drop = (indexes) => {
        text = remove(
          text,
          indexes.map((index) => count + index),
        );
        ours = ours.filter((_, index) => !indexes.includes(index));
        if (expanded && indexes.length > 0 && ours.length === 0) text = edit(text, collapseIfEmpty);
        assert.deepEqual(valuesIn(text), [...theirs, ...ours]);
      };
      for (const step of plan) {
        const key = () => (isObject ? `ours${serial++}` : undefined);
        text = append(
          text,
          step.add.map((each) => ({ key: key(), value: each })),
        );
        ours.push(...step.add);
        assert.deepEqual(valuesIn(text), [...theirs, ...ours]);
        if (ours.length > 0) drop(step.drop.map((pick) => pick % ours.length));
      }
      drop([...ours.keys()]);
      assert.equal(text, original);
    });
    fc.assert(property, settings);
  });

  it('keep every other value, and every comment outside the removed items', () => {
    const property = fc.property(document, fc.subarray([0, 1, 2, 3]), ({ text, count }, picks) => {
      const indexes = picks.filter((index) => index < count);
      const outside = indexes
        .map((index) => containerIn(text).children[index])
        .map(({ offset, length }) => ({ start: offset, end: offset + length, text: ' ' }));
      const after = remove(text, indexes);
      assert.deepEqual(
        valuesIn(after),
        valuesIn(text).filter((_, index) => !indexes.includes(index)),
      );
      assert.deepEqual(commentsOf(after), commentsOf(applyEdits(text, outside)));
    });
    fc.assert(property, settings);
  });
});

describe('parsing JSON with comments', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

  it('reads comments, trailing commas and strings that look like comments', () => {
    const text = '// top\n{ "glob": "src/**/*.ts", /* a */ "url": "a://b", }';
    assert.deepEqual(plain(text), { glob: 'src/**/*.ts', url: 'a://b' });
  });

  it('finds no value in blank text or comments alone', () => {
    for (const text of ['', ' \n', '// later']) assert.equal(parseJson(text, file), undefined);
  });

  it('takes the last of repeated keys', () => {
    assert.equal(propertyNode(parseJsonTree('{"a":1,"a":2}', file), 'a').value, 2);
  });

  it('reads 128 levels, also many times over', () => {
    assert.equal(plain(`[${nested(127)},${nested(127)}]`).length, 2);
  });

  // prettier-ignore
  const refusals = [
    ['a file cut off', '{\r\n  "servers": {\r\n    "a": ', 'is not valid JSON (value expected) at line 3, column 10'],
    ['a missing comma', '{\n  "a": 1\n  "b": 2\n}', 'is not valid JSON (comma expected) at line 3, column 3'],
    ['an open comment', '{} /* a', 'is not valid JSON (unexpected end of comment) at line 1, column 4'],
    ['a second value', '{}\n{}', 'is not valid JSON (end of file expected) at line 2, column 1'],
    ['conflict markers', '{\n<<<<<<< HEAD\n}', 'is not valid JSON (it contains git conflict markers) at line 2, column 1'],
    ['129 levels', nested(129), 'is nested deeper than the limit of 128 levels at line 1, column 129'],
    ['depth behind brackets that do not match', '[},'.repeat(50_000), 'is not valid JSON (value expected) at line 1, column 2'],
  ];
  for (const [name, text, complaint] of refusals) {
    it(`refuses ${name}`, () => {
      const message = `mcp.json ${complaint}. Correct it and try again.`;
      assert.throws(() => parseJson(text, file), { message });
    });
  }
});

describe('JSON values', () => {
  it('give equal text whatever the order of their keys', () => {
    assert.equal(
      stableStringify({ b: [{ d: 1, c: 2 }], a: null }),
      '{"a":null,"b":[{"c":2,"d":1}]}',
    );
  });

  it('have their strings changed, but not their keys', () => {
    const changed = mapStrings({ a: ['b', 1, { c: 'd' }] }, (text) => text.toUpperCase());
    assert.deepEqual(changed, { a: ['B', 1, { c: 'D' }] });
  });

  it('keep a key named __proto__ as data', () => {
    const text = '{"__proto__":{"a":1}}';
    assert.equal(stableStringify(mapStrings(parseJson(text, file), String)), text);
  });
});
