import assert from 'node:assert/strict';
import { findNearestTest } from '../../../src/knowledge/code/testNames';

const steps = (line) => Array(6).fill(line).join('\n');
const testOf = (text, options) => {
  const lines = text.split('\n');
  return findNearestTest(lines, lines.findIndex((each) => each.includes('@spec')) + 1, options)
    ?.test;
};

describe('a comment at the end of a test, with the next test close below', () => {
  const bodies = {
    Python: `def test_own():\n${steps('    step()')}\n    # @spec A-1\ndef test_next(): ...`,
    JavaScript: `describe('all', () => {\n  it('test_own', () => {\n${steps('    step();')}\n    check(); // @spec A-1\n  });\n  it('next', () => {});\n});`,
    Java: `class CartTest {\n  @Test\n  @Tag("slow")\n  void test_own() {\n${steps('    step();')}\n    // @spec A-1\n  }\n  @Test\n  void next() {}\n}`,
    'C#': `[Fact]\npublic void test_own()\n{\n${steps('  Step();')}\n  // @spec A-1\n}\n[Fact]\npublic void Next() {}`,
    Gherkin: `Scenario: test_own\n${steps('  Given a step')}\n  # @spec A-1\n  Then it adds\nScenario: next`,
  };
  for (const [language, text] of Object.entries(bodies))
    it(`stays with its own test in ${language}`, () => assert.equal(testOf(text), 'test_own'));

  it('stays with its own test in a Rust source file', () => {
    const text = `#[test]\nfn own() {\n${steps('    step();')}\n    // @spec A-1\n}\n#[test]\nfn next() {}`;
    assert.equal(testOf(text, { onlyMarked: true }), 'own');
  });
});

describe('a comment above a test', () => {
  for (const outer of ['describe', 'test.describe', 'test'])
    it(`goes to that test, and not to the ${outer} around it`, () => {
      const text = `${outer}('all', () => {\n  // @spec A-1\n  test('inner', () => {});\n});`;
      assert.equal(testOf(text), 'inner');
    });
});
