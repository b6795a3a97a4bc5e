import assert from 'node:assert/strict';
import fc from 'fast-check';
import { mergeText } from '../../../src/base/text/mergeText';
import { property } from './runs';

/* Few different lines, since repeated ones are what misleads a comparison. */
const line = fc.constantFrom('a', 'b', '', ' ', '---');
const changes = fc.array(fc.tuple(fc.nat(8), fc.nat(2), fc.option(fc.oneof(line, fc.nat(9)))), {
  maxLength: 3,
});
const ending = fc.constantFrom('\n', '\n', '', '\n\n');
const side = fc.record({ changes, ending });

function edited(base, { changes: all, ending: end }, author) {
  const lines = [...base];
  for (const [at, length, text] of all) {
    const written = typeof text === 'number' ? `${author}${text}` : text;
    lines.splice(at, length, ...(written === null ? [] : [written]));
  }
  return lines.join('\n') + end;
}

describe('Merging any text', () => {
  const inputs = { base: fc.array(line, { maxLength: 8 }), ours: side, theirs: side };
  const textsOf = ({ base, ours, theirs }) => [
    `${base.join('\n')}\n`,
    edited(base, ours, 'mine'),
    edited(base, theirs, 'upstream'),
  ];

  property(
    'keeps every new line of both sides, in the result or between the markers',
    { quickRuns: 500, inputs, reaches: ['clean', 'conflict'] },
    (values, saw) => {
      const [base, ours, theirs] = textsOf(values);
      const merged = mergeText(base, ours, theirs);
      saw(merged.marked === undefined ? 'clean' : 'conflict');
      const [mine, upstream] = [/^mine\d$/gm, /^upstream\d$/gm];
      for (const text of [merged.ours, merged.marked ?? merged.theirs])
        assert.deepEqual(text.match(mine), ours.match(mine));
      for (const text of [merged.theirs, merged.marked ?? merged.ours])
        assert.deepEqual(text.match(upstream), theirs.match(upstream));
    },
  );

  property('gives the one side that changed, exactly', { quickRuns: 200, inputs }, (values) => {
    const [base, changed] = textsOf(values);
    const expected = { ours: changed, theirs: changed, marked: undefined };
    assert.deepEqual(mergeText(base, changed, base), expected);
    assert.deepEqual(mergeText(base, base, changed), expected);
    assert.deepEqual(mergeText(base, changed, changed), expected);
  });
});
