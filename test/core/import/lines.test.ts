import assert from 'node:assert/strict';
import fc from 'fast-check';
import { assistantNames } from '../../../src/assistants/assistantNames';
import { codesOf } from '../../support/workspace';
import { property } from '../properties/runs';
import { linesLoadedBy, Project } from './scene';

const sentences = [
  'Use tabs.',
  '- Run the tests',
  '- Ask first',
  'No globals',
  'Keep it short!',
  'Log it.',
];

/** Each file's front matter. */
const heads = {
  'AGENTS.md': [''],
  'CLAUDE.md': ['', '', '@AGENTS.md\n\n'],
  'GEMINI.md': ['', '@CLAUDE.md\n\n'],
  '.github/copilot-instructions.md': [''],
  '.cursorrules': [''],
  'src/AGENTS.md': [''],
  'src/CLAUDE.md': [''],
  '.claude/rules/a.md': ['', '---\npaths: ["src/**"]\n---\n'],
  '.cursor/rules/a.mdc': ['---\nalwaysApply: true\n---\n', '---\nglobs: src/**\n---\n'],
  '.github/instructions/b.instructions.md': [
    "---\napplyTo: '**'\n---\n",
    '---\napplyTo: src/**\n---\n',
  ],
};

const textOf = (head) =>
  fc
    .tuple(
      fc.constantFrom(...head),
      fc.constantFrom('', '# Shop\n\n', '## Style\n'),
      fc.shuffledSubarray(sentences, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('\n', '\n\n'),
      fc.constantFrom('\n', '\r\n'),
    )
    .map(([keys, title, lines, gap, end]) =>
      `${keys}${title}${lines.join(gap)}\n`.replaceAll('\n', end),
    );

const trees = fc
  .subarray(Object.keys(heads), { minLength: 1, maxLength: 4 })
  .chain((files) => fc.record(Object.fromEntries(files.map((file) => [file, textOf(heads[file])]))))
  .chain((tree) => {
    const mayLink = tree['AGENTS.md'] && !tree['CLAUDE.md'] && process.platform !== 'win32';
    return fc.constantFrom(
      { ...tree },
      { ...tree, ...(mayLink && { 'CLAUDE.md': { link: 'AGENTS.md' } }) },
    );
  });

describe('An import of any instructions', () => {
  const drifted = { 'AGENTS.md': 'Use tabs.\nLog it.\n', 'CLAUDE.md': 'Use tabs.\nNo globals\n' };

  property(
    'loses no line, reaches every assistant, and gives none a line more often than before',
    {
      quickRuns: 8,
      inputs: {
        files: trees,
        assistants: fc.subarray([...assistantNames], { minLength: 1 }),
        answer: fc.constantFrom('all', 'all', 0, 1),
      },
      reaches: ['reduced-to-import', 'copies-differ', 'edit-kept'],
      examples: [
        { files: drifted, assistants: [...assistantNames], answer: 'all' },
        { files: drifted, assistants: ['claude', 'codex'], answer: 'all' },
        {
          files: { 'GEMINI.md': 'Log it.\n', 'src/CLAUDE.md': 'Log it.\n' },
          assistants: ['copilot-cli', 'claude', 'codex'],
          answer: 'all',
        },
        { files: drifted, assistants: ['copilot', 'claude'], answer: 1 },
      ],
    },
    async ({ files, assistants, answer }, saw) => {
      const project = new Project(files, assistants);
      const outcome = await project.import({ chooseVersion: async () => answer });
      codesOf(outcome).forEach(saw);
      const tree = project.tree();
      const catalog = Object.entries(tree).filter(([file]) => file.startsWith('copilot_catalog/'));
      const hasChosen = outcome.imported.some(({ how }) => how === 'stored');
      const count = (lines, line) => lines.filter((each) => each === line).length;
      for (const line of sentences.filter((each) => JSON.stringify(files).includes(each))) {
        assert.ok(
          catalog.some(([, text]) => text.includes(line)),
          `The catalog lacks "${line}"`,
        );
        for (const name of assistants) {
          const [before, after] = [files, tree].map((each) =>
            count(linesLoadedBy(name, each), line),
          );
          assert.ok(after <= Math.max(before, 1), `${name} gets "${line}" ${after} times`);
          const isReached = linesLoadedBy(name, tree, { obeys: true }).includes(line);
          assert.ok(isReached || hasChosen, `${name} lacks "${line}"`);
        }
      }
      assert.deepEqual((await project.check({ outdated: true })).problems, []);
      assert.deepEqual((await project.import()).plan.changes, []);
    },
  );
});
