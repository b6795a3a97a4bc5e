import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse } from 'yaml';
import { parseSimpleYaml } from '../../../src/base/text/simpleYaml';
import { property } from './runs';
import { damaged, madeOf } from './texts';

// prettier-ignore
const signs = [
  'a', 'é', ' ', ' ', ':', ': ', '#', ' #', '-', '- ', ',', "'", "''", '"', '\\', '[', ']', '{', '*', '&', '|', '>', '1',
  'true', 'null', '.inf', '\t', '\u00a0', '\n', '\n  ', '\r\n', '---', '...',
];
const words = madeOf(signs, 2).map((rest) => `a${rest}`);
const scalar = fc.oneof(
  words,
  words.map((text) => `'${text}'`),
  words.map((text) => `"${text}"`),
  fc.constantFrom('a', 'true', 'False', 'null', 'No', '1', ''),
);
const key = fc.constantFrom('name', 'applyTo', 'a-b', 'tools', 'toString', 'True');
const below = (header, line) =>
  fc
    .tuple(header, fc.constantFrom('', ' ', '  '), fc.array(line, { minLength: 1, maxLength: 2 }))
    .map(([start, indent, lines]) => [start, ...lines].join(`\n${indent}`));
const value = fc.oneof(
  scalar,
  fc.array(scalar, { maxLength: 2 }).map((items) => `[${items.join(', ')}]`),
  below(fc.constantFrom('|', '|-', '>', '>-'), words),
  below(
    fc.constant(''),
    scalar.map((item) => `- ${item}`),
  ),
  below(
    fc.constant(''),
    fc.tuple(key, scalar).map((pair) => pair.join(': ')),
  ),
);
const usual = fc
  .array(fc.tuple(key, value), { minLength: 1, maxLength: 2 })
  .map((pairs) => pairs.map((pair) => `${pair.join(': ')}\n`).join(''));

describe('The quick reader of YAML', () => {
  property(
    'gives the values that the library gives, or leaves the text to it',
    {
      quickRuns: 1_000,
      inputs: { source: fc.oneof(usual, damaged(usual, signs)) },
      reaches: ['read', 'left'],
    },
    ({ source }, saw) => {
      const values = parseSimpleYaml(source);
      saw(values ? 'read' : 'left');
      if (values) assert.deepEqual(values, parse(source) ?? {});
    },
  );
});
