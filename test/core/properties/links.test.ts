import assert from 'node:assert/strict';
import fc from 'fast-check';
import { defaultDelimiters, validateDelimiters } from '../../../src/base/text/linkDelimiters';
import { findLinks } from '../../../src/knowledge/links/findLinks';
import { formatLink } from '../../../src/knowledge/links/formatLink';
import { selectionsToRange, rangeToSelections } from '../../../src/knowledge/links/linkSelections';
import { parseLink } from '../../../src/knowledge/links/parseLink';
import { property } from './runs';

const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((all) => all.join(''));

// prettier-ignore
const path = joined(['a', 'x', '.ts', '/', ' ', "'", '"', '\\', "'\\''", '#', '#L1', '-L2', '!', '~', '~#~L~-~', '1', 'é', '日', '(', ']', '$&', '-'], 6)
  .filter((each) => each.trim());
const marks = ['#', '!', 'L', 'C', 'x', 'r', '-', '_', '.', '*', '$', '>', "'", '"', '(', 'é'];
const mark = joined(marks, 2);
const delimiters = fc.oneof(
  fc.constant(defaultDelimiters),
  fc
    .record({ hash: fc.constantFrom(...marks), line: mark, position: mark, range: mark })
    .filter((each) => !validateDelimiters(each)),
);
const number = fc.integer({ min: 1, max: 120 });
const range = fc
  .tuple(
    number,
    number,
    number,
    number,
    fc.constantFrom('line', 'lines', 'point', 'columns', 'rectangle'),
  )
  .map(([line, column, down, right, form]) => {
    const hasColumns = !form.startsWith('line');
    const at = (row, place) => (hasColumns ? { line: row, column: place } : { line: row });
    const end = form !== 'line' && form !== 'point' && { end: at(line + down - 1, column + right) };
    return { start: at(line, column), ...end, isRectangle: form === 'rectangle' };
  });

describe('any range link', () => {
  const inputs = { path, range, delimiters, isPortable: fc.boolean(), others: delimiters };

  property(
    'parses back to itself, a portable one beside any delimiters, and is found whole in prose',
    { quickRuns: 2_000, inputs, reaches: ['quoted', 'bare'] },
    ({ path, range, others, ...style }, saw) => {
      const link = { path, ...range };
      const text = formatLink(link, style);
      const local = style.isPortable ? others : style.delimiters;
      saw(text.startsWith("'") ? 'quoted' : 'bare');
      assert.deepEqual(parseLink(text, local), link);
      assert.deepEqual(findLinks(`See ${text} here`, local), [{ start: 4, end: 4 + text.length }]);
    },
  );

  const place = fc.tuple(fc.nat(3), fc.nat(4));
  property(
    'selects what it was made from, but for a line end at its end',
    { quickRuns: 500, inputs: { from: place, to: place }, reaches: ['lines', 'columns'] },
    ({ from, to }, saw) => {
      const lines = ['one', '', 'four', 'a'];
      const text = lines.join('\n');
      const pointOf = ([row, at]) => ({
        line: row + 1,
        column: Math.min(at, lines[row].length) + 1,
      });
      const offsetOf = ({ line, column }) =>
        lines.slice(0, line - 1).join('').length + line + column - 2;
      const [start, end] = [from, to].map(pointOf).sort((a, b) => offsetOf(a) - offsetOf(b));
      const expected = text.slice(offsetOf(start), offsetOf(end)).replace(/\n$/, '');
      const made = selectionsToRange([{ start, end }], (line) => lines[line - 1].length);
      if (!made) return assert.equal(expected, '');
      saw(made.start.column ? 'columns' : 'lines');
      const { selections, isClamped } = rangeToSelections(
        parseLink(formatLink({ ...made, path: 'a' })),
        lines,
      );
      const [back] = selections;
      assert.deepEqual(
        [back.start, offsetOf(back.end), isClamped],
        [start, offsetOf(start) + expected.length, false],
      );
    },
  );
});
