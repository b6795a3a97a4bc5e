import assert from 'node:assert/strict';
import { foldProblems } from '../../../src/api/plans';

/** Each word is `severity:code:source`, and its position is its message. */
function fold(words: string): string[] {
  const problems = words.split(' ').map((word, index) => {
    const [severity, code, source] = word.split(':');
    return { severity, code, source, message: String(index) };
  });
  return foldProblems(problems).map(({ problem, others }) =>
    [problem, ...others].map(({ message }) => message).join('+'),
  );
}

describe('Folding problems', () => {
  const cases = {
    'three of a kind, in the place of the first': ['info:a info:b info:a info:a', '0+2+3 1'],
    'not two': ['info:a info:a', '0 1'],
    'not a warning with notes of its code': ['info:a warning:a info:a info:a', '0+2+3 1'],
    'nothing about different sources': ['warning:a:x warning:a:y warning:a:z', '0 1 2'],
    'no error': ['error:a error:a error:a', '0 1 2'],
    'no lifted restriction': ['warning:widened '.repeat(3).trim(), '0 1 2'],
    'nothing that is still required': ['warning:still-required '.repeat(3).trim(), '0 1 2'],
    'no variable to set': ['warning:set-variable '.repeat(3).trim(), '0 1 2'],
  };
  for (const [title, [given, expected]] of Object.entries(cases))
    it(`folds ${title}`, () => assert.equal(fold(given).join(' '), expected));
});
