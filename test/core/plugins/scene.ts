import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { json, markdown } from '../../support/samples';
import { reviewer, Workspace } from '../../support/workspace';

export const support = '.contextshare-support/team';
export const manifest = (name, more = {}) => json({ name, ...more });
export const named = (name, body = 'Help.\n', keys = '') =>
  markdown(`name: ${name}\ndescription: About${keys && `\n${keys}`}`, body);
export const claudeHook = (handler) =>
  json({ hooks: { SessionStart: [{ hooks: [{ type: 'command', ...handler }] }] } });

/** Its path has a space, which is where unquoted commands fail. */
export function workspaceFor(assistants, setup) {
  const workspace = new Workspace({ ...setup, settings: { assistants, ...setup.settings } });
  const folder = path.join(workspace.base, 'my work');
  fs.renameSync(workspace.folder, folder);
  workspace.folder = folder;
  return workspace;
}

export async function installed(assistants, catalog, what = { all: true }, answers = {}) {
  const workspace = workspaceFor(assistants, { catalog });
  const outcome = await activate(workspace, what, answers);
  assert.ok(outcome.applied, JSON.stringify(outcome.problems));
  return Object.assign(workspace, { outcome });
}

/** `more` is what the reviewer says about offers and parameters. */
export function activate(workspace, what, more = {}) {
  const selection = what.all ? what : { names: [what].flat() };
  return workspace.service.activateResource(workspace.repository, selection, {
    ...reviewer(more),
    ...more,
  });
}

export function update(workspace, more = {}, names = []) {
  const { services, repository } = workspace;
  return services.updates.updateResources(repository, names, { ...reviewer(more), ...more });
}

/** Another checkout with only the lock, and with its own storage. */
export function cloneOf(workspace) {
  const clone = Object.create(workspace);
  clone.folder = path.join(workspace.base, 'a clone');
  clone.environment = { ...workspace.environment, storageFolder: `${clone.folder} storage` };
  fs.mkdirSync(clone.folder);
  clone.write({ 'contextshare.lock.json': workspace.read('contextshare.lock.json') });
  clone.restart();
  return clone;
}

/** Starts a handler as its assistant would, and returns what it prints. */
export function runHook(workspace, { command, args }, { setsProject = true } = {}) {
  const { folder } = workspace;
  const env = { PATH: process.env.PATH, ...(setsProject && { CLAUDE_PROJECT_DIR: folder }) };
  const filled = (word) => word.replaceAll('${CLAUDE_PROJECT_DIR}', folder);
  const [program, ...rest] = args ? [command, ...args].map(filled) : ['sh', '-c', command];
  // Claude Code may stand in any folder, and the others start a hook in the workspace.
  const cwd = setsProject ? workspace.base : folder;
  const { status, stdout, stderr } = spawnSync(program, rest, { cwd, env, encoding: 'utf8' });
  assert.equal(status, 0, stderr);
  return stdout.trim();
}

export const firstHandler = (workspace, file = '.claude/settings.json') => {
  const [item] = Object.values(workspace.json(file).hooks)[0];
  return item.hooks?.[0] ?? item;
};

export const messagesOf = ({ problems }, code) =>
  problems.filter((each) => each.code === code).map(({ message }) => message);

export async function assertAllActive(workspace) {
  const states = Object.values(await workspace.states()).filter((each) => each !== 'inactive');
  assert.deepEqual([...new Set(states)], ['active']);
}

/** The catalog's files as Send would leave them. */
export async function proposed(workspace, name) {
  const { edits } = await workspace.propose(name);
  return Object.fromEntries(edits.map(({ path, after }) => [path, after?.toString()]));
}
