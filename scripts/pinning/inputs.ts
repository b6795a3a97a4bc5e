import type { Tree } from '../../test/compatibility/support/trees';

const markdown = (frontMatter: string[], ...body: string[]): string[] => [
  ...['---', ...frontMatter, '---', ''],
  ...body,
  '',
];
const json = (value: unknown): string[] => [JSON.stringify(value), ''];
const steps = ['First step.', '', 'Second step.', '', 'Third step.'];
const prompt = (description: string): string[] =>
  markdown([`description: ${description}`], ...steps);

/** One of each kind, and a few more for the actions to work on. */
const team: Tree = {
  'team/agents/planner.agent.md': markdown(['description: Plans a change.'], 'Plan it.'),
  'team/instructions/style.instructions.md': markdown(
    ['description: Our style.', "applyTo: '**'"],
    'Write plainly.',
  ),
  'team/prompts/review.prompt.md': prompt('Reviews a change.'),
  'team/prompts/spare.prompt.md': prompt('Stays in the catalog.'),
  'team/skills/deploy/SKILL.md': markdown(['name: deploy', 'description: Deploys.'], ...steps),
  'team/skills/deploy/run.sh': { executable: ['#!/bin/sh', 'echo deployed', ''] },
  'team/hooks/greet.json': json({
    version: 1,
    hooks: { SessionStart: [{ type: 'command', command: 'git --version' }] },
  }),
  'team/tasks/build.task.json': json({
    version: '2.0.0',
    tasks: [{ label: 'build', type: 'shell', command: 'make all' }],
  }),
  'team/mcp/docs.mcp.json': json({
    servers: { docs: { type: 'stdio', command: 'docs-server', args: ['--quiet'] } },
  }),
  'team/hats/planning.json': json({ name: 'Planning', resources: ['agents/planner.agent.md'] }),
};

/** What a team has before it activates anything. */
const project: Tree = {
  'project/AGENTS.md': ['# Our own notes', ''],
  'project/.github/prompts/mine.prompt.md': markdown(['description: My own.'], 'Mine.'),
  'project/.github/prompts/off.prompt.md.disabled': markdown(['description: Is off.'], 'Off.'),
  'project/.vscode/settings.json': ['{', '  // Ours', '  "editor.tabSize": 2', '}', ''],
  'project/.vscode/mcp.json': [
    '{\r',
    '\t// Ours\r',
    '\t"servers": { "own": { "command": "own-server" } }\r',
    '}\r',
    '',
  ],
  'project/.vscode/tasks.json': json({
    version: '2.0.0',
    tasks: [{ label: 'build', type: 'shell', command: 'make own' }],
  }),
  'project/specs/001-cart/spec.md': [
    ...['# Feature Specification: Cart', '', '**Status**: Draft', ''],
    ...['## User Scenarios & Testing', '', '### User Story 1 - Pay (Priority: P1)', ''],
    ...['1. **Given** a cart, **When** I pay, **Then** it is empty.', ''],
    ...['## Requirements', '', '- **FR-001**: The cart MUST add up its prices.', ''],
    ...['## Success Criteria', ''],
  ],
  'project/specs/001-cart/tasks.md': [
    ...['# Tasks: Cart', '', '- [ ] T001 [US1] Add totals in src/cart.py'],
    ...['- [ ] T002 Ship (depends on T001)', ''],
  ],
  'project/docs/adr/0001-use-cents.md': ['# 1. Use cents', '', '## Status', '', 'Accepted', ''],
  'project/src/cart.py': ['# @spec FR-001', 'def total():', '    return 0', ''],
  'project/src/other.py': ['def other():', '    return 0', ''],
  'project/tests/test_cart.py': ['# @spec FR-001', 'def test_total():', '    pass', ''],
};

/** Folders in which a verb fails in one way each. */
const faulty: Tree = {
  'bad-settings/.vscode/settings.json': ['{ "copilotCatalog.'],
  'bad-lock/contextshare.lock.json': ['[]'],
  'new-lock/contextshare.lock.json': json({ lockVersion: 999 }),
  'conflicted/contextshare.lock.json': [
    '<<<<<<< ours',
    '{}',
    '=======',
    '{}',
    '>>>>>>> theirs',
    '',
  ],
  'bad-catalog/skills/nameless/SKILL.md': markdown(['description: Has no name.'], 'Text.'),
  'bad-catalog/prompts/hidden.prompt.md': markdown(['description: Hides.'], 'a\u202eb'),
  'bad-catalog/tasks/eager.task.json': json({
    version: '2.0.0',
    tasks: [
      { label: 'eager', type: 'shell', command: 'make', runOptions: { runOn: 'folderOpen' } },
    ],
  }),
  'bad-json/.vscode/mcp.json': ['{ "servers": '],
  'no-target/.vscode/settings.json': json({ 'copilotCatalog.targetWorkspace': 'nowhere' }),
  'forbidding/.vscode/settings.json': json({ 'copilotCatalog.forbiddenKinds': ['hook'] }),
  'twins/.github/prompts/twin.prompt.md': ['On.', ''],
  'twins/.github/prompts/twin.prompt.md.disabled': ['Off.', ''],
  'twins/team/prompts/review.prompt.md': ['A namesake.', ''],
  'twins/team/hats/planning.json': json({ name: 'Planning', resources: ['prompts/*'] }),
  'twins/docs/adr/0001-one.md': ['# 1. One', ''],
  'twins/docs/adr/0001-two.md': ['# 1. Two', ''],
  'stranger/.vscode/settings.json': json({
    'copilotCatalog.catalogDirectory': { 'https://catalog.test/other.git': '' },
  }),
};

/** A catalog that changes after it has been activated. */
const moving: Tree = {
  'moving/mcp/db.mcp.json': json({ servers: { db: { type: 'stdio', command: 'db-1' } } }),
  'moving/prompts/deleted.prompt.md': markdown(['description: Loses its copy.'], 'Text.'),
  'moving/prompts/dropped.prompt.md': markdown(['description: Leaves the catalog.'], 'Text.'),
  'moving/prompts/changed.prompt.md': markdown(['description: Changes.'], 'Old text.'),
};

export const inputs: Tree = {
  ...team,
  'tools.git/prompts/triage.prompt.md': prompt('Sorts the bugs.'),
  'tools.git/prompts/unused.prompt.md': prompt('Stays in the cache.'),
  ...project,
  ...faulty,
  ...moving,
  'drifted/': [],
  'empty/': [],
  'behind/': [],
  'ahead/': [],
  'interrupted/.vscode/mcp.json': json({ servers: { own: { command: 'own-server' } } }),
  'storage/policy.json': json({
    version: 1,
    allowedSources: ['../*', 'team', 'https://catalog.test/**', 'builtin:starter'],
  }),
};
