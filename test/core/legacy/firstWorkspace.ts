import {
  input,
  json,
  markdown,
  mcpFile,
  mcpJson,
  task,
  taskJson,
  tasksFile,
} from '../../support/samples';
import { reviewer, Workspace } from '../../support/workspace';

export const mcpSidecar = '.vscode/.copilot-catalog-mcp-meta.json';
export const tasksSidecar = '.vscode/.copilot-catalog-tasks-meta.json';
export const chatMode = '.github/chatmodes/planner.chatmode.md';
export const agent = '.github/agents/planner.agent.md';
export const taskCopy = '.github/tasks/build.task.json';

export const search = { command: 'npx', args: ['search'], env: { KEY: '${input:key}' } };
export const ownServer = { command: 'mine' };
export const build = task('build', 'make');
export const ownTask = task('lint', 'eslint');

export const catalog = {
  'chatmodes/planner.chatmode.md': markdown('description: Plans work'),
  'instructions/style.instructions.md': markdown("applyTo: '**/*.ts'"),
  'prompts/review.prompt.md': markdown('description: Reviews'),
  'prompts/unused.prompt.md': markdown('description: Never activated'),
  'tasks/build.task.json': json({ vscodeTask: build }),
  'mcp/search.mcp.json': json({ mcpServers: { search }, inputs: [input('key')] }),
};

export const sidecar = (byResourceId) => JSON.stringify({ byResourceId }, null, 2);

/** How the first ContextShare spelled the id of a path in the catalog. */
export const ids = {
  default: (file) => `work:${file}`,
  labelled: (file) => `Team:Team:${file.split('/')[0]}/${file}`,
  unlabelled: (file) => `team::${file.split('/')[0]}/${file}`,
};

/** What it left after activating all of `catalog` but one prompt, beside entries of the user's. */
export function leftBehind(idOf = ids.unlabelled, windows = false) {
  const id = (file) => (windows ? idOf(file).replaceAll('/', '\\') : idOf(file));
  const copies = Object.entries(catalog)
    .filter(([file]) => !/^mcp|unused/.test(file))
    .map(([file, text]) => [`.github/${file}`, windows ? text.replaceAll('\n', '\r\n') : text]);
  return {
    ...Object.fromEntries(copies),
    [mcpFile]: mcpJson({ mine: ownServer, search }, [input('key')]),
    [tasksFile]: taskJson([ownTask, build]),
    [mcpSidecar]: sidecar({ [id('mcp/search.mcp.json')]: ['search'] }),
    [tasksSidecar]: sidecar({ [id('tasks/build.task.json')]: ['label:build'] }),
  };
}

/** That workspace, with `changes` written over it. */
export function firstWorkspace(changes = {}, setup = {}) {
  const workspace = new Workspace({ catalog, files: leftBehind(), ...setup });
  workspace.write(changes);
  return workspace;
}

export const migrate = (workspace) => workspace.service.migrate(workspace.repository, reviewer());

/** The state of all that is here, by name; a personal resource's name starts with `user:`. */
export async function present(workspace) {
  const found = (await workspace.scan()).resources.filter(({ state }) => state !== 'inactive');
  return Object.fromEntries(
    found.map(({ origin, name, state }) => [origin === 'user' ? `user:${name}` : name, state]),
  );
}

export const recognised = {
  planner: 'outdated',
  style: 'active',
  review: 'active',
  build: 'active',
  search: 'active',
  'user:lint': 'active',
  'user:mine': 'active',
};
