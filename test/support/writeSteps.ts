import assert from 'node:assert/strict';
import { Configured, settingsFile, settingsOf } from '../core/setup/onDisk';
import { homeVariables, readTree, writeTree } from './folders';
import { hatList, hatsFile, HatWorkspace } from './hats';
import { markdown, mcpFile, mcpJson, task, taskJson, tasksFile } from './samples';
import { lockFile, reviewer, Workspace } from './workspace';

/**
 * Calls `onStep` with the path before each system call that changes the disk, and in the middle of
 * each file's content. It travels to another process as text, so it names nothing outside itself.
 * Returns the way back.
 */
export function interceptWrites(fs, onStep) {
  const real = { ...fs };
  const opened = new Map();
  for (const call of ['mkdirSync', 'rmdirSync', 'rmSync', 'unlinkSync', 'renameSync'])
    fs[call] = (...args) => (onStep(args[call === 'renameSync' ? 1 : 0]), real[call](...args));
  fs.openSync = (file, flags, ...rest) => {
    // A file with hard links is written in place.
    const writes = flags === 'wx' || (flags & fs.constants.O_WRONLY) !== 0;
    if (writes) onStep(file);
    const descriptor = real.openSync(file, flags, ...rest);
    opened.set(descriptor, writes && file);
    return descriptor;
  };
  fs.writeFileSync = (target, content, ...rest) => {
    if (!opened.get(target)) return real.writeFileSync(target, content, ...rest);
    real.writeFileSync(target, content.subarray(0, content.length >> 1));
    onStep(opened.get(target));
    return real.writeFileSync(target, content.subarray(content.length >> 1));
  };
  const calls = [
    'mkdirSync',
    'rmdirSync',
    'rmSync',
    'unlinkSync',
    'renameSync',
    'openSync',
    'writeFileSync',
  ];
  return () => calls.forEach((call) => (fs[call] = real[call]));
}

const setOf = (name) => ({
  [`mcp/${name}.mcp.json`]: mcpJson({ [name]: { command: name } }),
  [`tasks/${name}.task.json`]: taskJson([task(name, 'make')]),
});

export const leavingFile = '.github/prompts/old.prompt.md';
export const comingFile = '.github/skills/new/SKILL.md';

/** Wears the hat Old. Switching to New deletes and creates files and folders, and edits three. */
export async function beforeSwitch() {
  const workspace = new HatWorkspace({
    catalog: {
      ...{ ...setOf('old'), ...setOf('new') },
      'prompts/old.prompt.md': 'Old\n',
      'skills/new/SKILL.md': markdown('name: new\ndescription: New'),
    },
    files: {
      '.github/CODEOWNERS': '',
      [mcpFile]: '{\r\n\t// Mine\r\n\t"servers": { "mine": { "command": "mine" }, },\r\n}\r\n',
      [tasksFile]: '{ "version": "2.0.0", "tasks": [] /* mine */ }',
      [hatsFile]: hatList({ Old: ['old.*'], New: ['new.*', 'skills/new'] }),
    },
  });
  await workspace.apply('Old');
  return workspace;
}

/** The tree of the workspace and of the folders beside it, less per-user storage and the catalog. */
export function allRoots(workspace) {
  const entries = Object.entries(readTree(workspace.base));
  return Object.fromEntries(entries.filter(([file]) => !/^(storage|team)\//.test(file)));
}

/** Actions for the kill and fault tests: the workspace, the command, the same as a call, and what it changes. */
export const actions = {
  'A hat switch': {
    prepare: beforeSwitch,
    command: 'hat apply New --exclusive --yes',
    run: (workspace) => workspace.switchTo('New'),
    changes: [leavingFile, comingFile, mcpFile, tasksFile, lockFile].map((file) => `work/${file}`),
  },
  'A change of assistants in two roots': {
    prepare: beforeChoice,
    changesSettings: true,
    command: 'assistants set claude --yes',
    run: (workspace) =>
      workspace.services.assistants.choose(workspace.repository, ['claude'], reviewer()),
    changes: [
      ...[`work/${settingsFile}`, `other/${lockFile}`, `other/${leavingFile}`],
      'other/.claude/commands/old.md',
    ],
  },
};

/** The same for the other scopes. A failed write is handled alike in all, so only the kill test has it. */
export const scopeActions = {
  'A move from the private scope to the user scope': {
    prepare: beforeMove,
    // The other actions are killed at these, which are the same in every scope.
    skips: /^.storage.(baselines|known-workspaces|pruning)|pending.(action\.tmp|contents)|history$/,
    command: 'move db --scope private --to user --yes',
    run: (workspace) => {
      const { scopes } = workspace.services;
      const [from, to] = ['private', 'user'].map(
        (scope) => scopes.open(scope, workspace.repository).repository,
      );
      return scopes.move(from, to, ['db'], reviewer());
    },
    changes: [
      ...['work/.mcp.json', 'work/.git/info/exclude', `work/.git/contextshare/${lockFile}`],
      ...['.claude.json', `contextshare/${lockFile}`],
    ],
  },
};

/** Its settings lie in `work`, and name `other` as the target, where a prompt is active. */
export async function beforeChoice() {
  const workspace = new Configured({
    catalog: { 'prompts/old.prompt.md': 'Old\n' },
    files: settingsOf({ catalogDirectory: '../team', targetWorkspace: '../other' }),
  });
  writeTree(workspace.base, { 'other/README.md': '' });
  await workspace.activate('old');
  return workspace;
}

/** A server is active privately. The folder that holds the workspace is the home folder. */
export async function beforeMove() {
  const workspace = new Workspace({
    catalog: { 'db.mcp.json': mcpJson({ db: { command: 'db' } }) },
    // As little as git takes for a repository.
    files: {
      '.git/HEAD': 'ref: refs/heads/main\n',
      '.git/objects/': '',
      '.git/refs/': '',
      '.git/info/exclude': 'mine\n',
    },
    settings: { assistants: ['claude'] },
  });
  writeTree(workspace.base, {
    '.claude.json': '{ "numStartups": 1 }\n',
    'contextshare/settings.json': '{ "copilotCatalog.catalogDirectory": "~/team" }',
  });
  workspace.home = workspace.base;
  workspace.environment.network.variables = {
    PATH: process.env.PATH,
    ...homeVariables(workspace.base),
  };
  const { repository } = workspace.services.scopes.open('private', workspace.repository);
  await workspace.service.activateResource(repository, { names: ['db'] }, reviewer());
  return workspace;
}

/** All roots before and after an undisturbed action, and the file of each of its steps. */
export async function undisturbed(fs, { prepare, run, changes }) {
  const workspace = await prepare();
  const before = allRoots(workspace);
  const steps = [];
  const restore = interceptWrites(
    fs,
    (file) => file.startsWith(workspace.base) && steps.push(file),
  );
  await run(workspace).finally(restore);
  const after = allRoots(workspace);
  const changed = Object.keys({ ...before, ...after }).filter(
    (file) => before[file] !== after[file],
  );
  assert.deepEqual(changed.sort(), changes.toSorted());
  return { before, after, steps: steps.map((file) => file.slice(workspace.base.length)) };
}
