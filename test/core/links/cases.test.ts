import assert from 'node:assert/strict';
import { validateDelimiters } from '../../../src/base/text/linkDelimiters';
import { readSettings } from '../../../src/engine/scope/settings';
import { extractExcerpt } from '../../../src/knowledge/links/excerpt';
import { findLinks } from '../../../src/knowledge/links/findLinks';
import { formatLink } from '../../../src/knowledge/links/formatLink';
import { selectionsToRange } from '../../../src/knowledge/links/linkSelections';
import { parseLink } from '../../../src/knowledge/links/parseLink';
import cases from './cases.json';

const shown = JSON.stringify;

describe('the cases of range links', () => {
  for (const { text, link, ...style } of cases.bothWays)
    it(`formats and parses ${text}`, () => {
      assert.equal(formatLink(link, style), text);
      assert.deepEqual(parseLink(text, style.delimiters), link);
    });

  for (const { text, link, delimiters } of cases.parses)
    it(`parses ${text}${delimiters ? ' beside other delimiters' : ''}`, () =>
      assert.deepEqual(parseLink(text, delimiters), link));

  for (const { text, fault } of cases.faults)
    it(`refuses ${shown(text)}`, () => assert.equal(parseLink(text), fault));

  for (const { delimiters, fault } of cases.delimiters)
    it(`validates ${shown(delimiters)}`, () =>
      assert.equal(validateDelimiters(delimiters) ?? null, fault));

  for (const { selections, text } of cases.selections)
    it(`links to ${shown(selections)}`, () => {
      const pointOf = ([line, column]) => ({ line, column });
      const given = selections.map(([start, end]) => ({
        start: pointOf(start),
        end: pointOf(end),
      }));
      const range = selectionsToRange(given, (line) => cases.lines[line - 1].length);
      assert.equal(range ? formatLink({ ...range, path: 'a' }) : null, text);
    });

  for (const { text, selects, isClamped } of cases.excerpts)
    it(`follows ${text}`, () => {
      for (const lineEnd of ['\n', '\r\n']) {
        const excerpt = extractExcerpt(parseLink(text), 'a', cases.lines.join(lineEnd) + lineEnd);
        assert.deepEqual([excerpt.text, excerpt.problems.length > 0], [selects, isClamped]);
      }
    });

  for (const { text, links } of cases.prose)
    it(`finds the links in ${text}`, () =>
      assert.deepEqual(
        findLinks(text).map(({ start, end }) => text.slice(start, end)),
        links,
      ));
});

describe('a range link', () => {
  const at = (path) => ({ path, start: { line: 1 }, isRectangle: false });

  it('may have 3,000 characters', () => {
    assert.equal(formatLink(at('a'.repeat(2_997))).length, 3_000);
    assert.throws(() => formatLink(at('a'.repeat(2_998))), /more than 3,000 characters/);
  });

  it('never holds a line end, which would submit it in a terminal', () => {
    assert.throws(() => formatLink(at('a\nrm b')), /control character/);
  });

  it('has all the default delimiters again when the setting breaks one rule', () => {
    const read = (value) => readSettings((name) => (name === 'linkDelimiters' ? value : undefined));
    assert.equal(
      formatLink(at('a'), { delimiters: read({ hash: '!' }).settings.linkDelimiters }),
      'a!L1',
    );
    for (const value of [{ hash: '!', line: '1' }, { hash: '!', lines: 'r' }, { hash: 5 }, '!']) {
      const { settings, problems } = read(value);
      assert.deepEqual([settings.linkDelimiters.hash, problems[0].code], ['#', 'invalid-setting']);
    }
  });
});
