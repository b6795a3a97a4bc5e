export const mcpFile = '.vscode/mcp.json';
export const tasksFile = '.vscode/tasks.json';

export const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
export const markdown = (yaml, body = 'Body\n') => `---\n${yaml}\n---\n${body}`;
export const task = (label, command, more = {}) => ({ label, type: 'shell', command, ...more });
export const input = (id, description = 'Asked once') => ({
  id,
  type: 'promptString',
  description,
});
export const taskJson = (tasks, inputs) => json({ version: '2.0.0', tasks, inputs });
export const mcpJson = (servers, inputs) => json({ servers, inputs });
export const hookJson = (handler) =>
  json({ hooks: { SessionStart: [{ type: 'command', ...handler }] } });

export const png = Buffer.from('89504e470d0a1a0a0000000d494844520d0aff00', 'hex');

/** One resource of each kind. Each has the word `original` in the main thing it installs. */
export const everyKind = {
  'agents/planner.agent.md': markdown('description: Plans work', 'original\n'),
  'instructions/style.instructions.md': markdown("applyTo: '**/*.ts'", 'original\n'),
  'prompts/review.prompt.md': markdown('description: Reviews a change', 'original\n'),
  'skills/deploy/SKILL.md': markdown('name: deploy\ndescription: Deploys', 'original\n'),
  'skills/deploy/scripts/run.sh': { content: '#!/bin/sh\necho deploy\n', mode: 0o755 },
  'hooks/audit/hooks.json': hookJson({ command: 'hooks/audit/log.sh original' }),
  'hooks/audit/log.sh': '#!/bin/sh\necho audit\n',
  'tasks/build.task.json': taskJson(
    [task('build', 'make original ${input:goal}')],
    [input('goal')],
  ),
  'mcp/search.mcp.json': mcpJson(
    { search: { command: 'node', args: ['original'], env: { KEY: '${input:key}' } } },
    [input('key')],
  ),
};

/** For each of those: its kind, its name, its main file in the catalog and in the workspace. */
// prettier-ignore
export const kindRows = [
  ['agent', 'planner', 'agents/planner.agent.md', '.github/agents/planner.agent.md'],
  ['instruction', 'style', 'instructions/style.instructions.md', '.github/instructions/style.instructions.md'],
  ['prompt', 'review', 'prompts/review.prompt.md', '.github/prompts/review.prompt.md'],
  ['skill', 'deploy', 'skills/deploy/SKILL.md', '.github/skills/deploy/SKILL.md'],
  ['hook', 'audit', 'hooks/audit/hooks.json', '.github/hooks/audit.json'],
  ['task', 'build', 'tasks/build.task.json', tasksFile],
  ['mcp', 'search', 'mcp/search.mcp.json', mcpFile],
].map(([kind, name, source, installed]) => ({ kind, name, source, installed }));

/** The catalog's next version of one of those files. */
export const revised = (source) => ({ [source]: everyKind[source].replace('original', 'revised') });

export const promptFile = '.github/prompts/review.prompt.md';

/** A catalog whose resources require each other, link to each other and have parameters. */
export const requiring = {
  'prompts/release.prompt.md': markdown(
    'description: Cuts a release\nrequires: [skill/changelog]',
    'Cut a release.\n',
  ),
  'skills/changelog/SKILL.md': markdown(
    'name: changelog\ndescription: Writes the changelog',
    'List the changes.\n',
  ),
  'prompts/tour.prompt.md': markdown(
    'description: Shows the project',
    'Read [the map](map.prompt.md) and [the terms](terms.prompt.md).\n',
  ),
  'prompts/map.prompt.md': markdown('description: The folders', 'Start in src.\n'),
  'prompts/terms.prompt.md': markdown('description: The words', 'A hat is a set.\n'),
  'prompts/tickets.prompt.md': markdown(
    "description: Names tickets\nparameters:\n  jiraKey: { description: The project's key in Jira }\n  branch: { description: The main branch, default: main }",
    'Key: <{{param.jiraKey}}>\n\nBranch: <{{param.branch}}>\n',
  ),
  'hats/shipping.json': JSON.stringify({
    name: 'Shipping',
    resources: ['prompts/release.prompt.md', 'prompts/tickets.prompt.md'],
  }),
};

export const ticketsFile = '.github/prompts/tickets.prompt.md';

/** The values that a copy of the tickets prompt holds. */
export function valuesIn(text) {
  return [...(text ?? '').matchAll(/<(.*)>/g)].map(([, value]) => value);
}
