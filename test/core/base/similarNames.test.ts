import assert from 'node:assert/strict';
import { didYouMean } from '../../../src/base/similarNames';

describe('Did you mean', () => {
  const known = ['bash', 'zsh', 'fish', 'powershell', 'Code Review', 'copilot', 'copilot-cli'];
  const cases = {
    zhs: '"zsh"',
    fsh: '"zsh" or "fish"',
    powrshel: '"powershell"',
    'code reveiw': '"Code Review"',
    review: '"Code Review"',
    copilt: '"copilot"',
    cmd: undefined,
    '': undefined,
  };
  for (const [written, meant] of Object.entries(cases))
    it(`answers "${written}" with ${meant ?? 'nothing'}`, () => {
      assert.equal(didYouMean(written, known), meant && `Did you mean ${meant}?`);
    });
});
