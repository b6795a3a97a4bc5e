import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { pinnedTime, type Expected, type Stored } from '../../test/compatibility/support/releases';
import { withPlaceholders } from '../../test/compatibility/support/relocation';
import { gitSource, invocationOf, type Sandbox } from '../../test/compatibility/support/sandbox';
import { hashesIn, pack, type Hashes } from '../../test/compatibility/support/trees';
import { inputs } from './inputs';

const workspaces = ['project', 'behind', 'ahead', 'drifted', 'interrupted', 'team'];
const lockFile = 'contextshare.lock.json';

const preloads = {
  'home/clock.cjs': [`Date.now = () => ${pinnedTime.getTime()};`],
  // The lock is replaced last, so by then the other files have changed.
  'home/kill.cjs': [
    "const fs = require('node:fs');",
    'const { renameSync } = fs;',
    'fs.renameSync = (from, to) =>',
    `  to.endsWith('${lockFile}') ? process.kill(process.pid, 'SIGKILL') : renameSync(from, to);`,
  ],
};

/** Has a release's program do a team's work, and returns what it has left on disk. */
export async function writeStoredData(
  sandbox: Sandbox,
): Promise<{ stored: Stored; expected: Expected }> {
  process.umask(0o022);
  sandbox.write({ ...inputs, ...preloads });
  sandbox.commit('tools.git');
  await fallBehindLock(sandbox);
  await drift(sandbox);
  await succeed(sandbox, 'team: index .');
  const history = await fillProject(sandbox);
  const reports = await reportsOf(sandbox);
  const beforeInterruption = await interrupt(sandbox);

  const all = Object.entries(pack(sandbox.base)).filter(([name]) => !name.startsWith('home/'));
  const isStorage = ([name]: [string, unknown]): boolean => name.startsWith('storage/');
  const storage = Object.fromEntries(all.filter(isStorage));
  return {
    stored: {
      workspaces,
      files: Object.fromEntries(all.filter((each) => !isStorage(each))),
      storage: Object.fromEntries(
        Object.entries(withPlaceholders(storage, sandbox.base, workspaces)).sort(),
      ),
    },
    expected: { ...reports, ...history, beforeInterruption },
  };
}

/** Only the lock is shared: a teammate has updated, and this clone has pulled. */
async function fallBehindLock(sandbox: Sandbox): Promise<void> {
  for (const clone of ['behind', 'ahead'])
    await succeed(sandbox, `${clone}: activate review --catalog ../team`);
  sandbox.replace('team/prompts/review.prompt.md', 'Second step.', 'Second step, with care.');
  await succeed(sandbox, 'ahead: update');
  fs.copyFileSync(sandbox.path(`ahead/${lockFile}`), sandbox.path(`behind/${lockFile}`));
}

/** One resource each in conflict, missing, orphaned and outdated. */
async function drift(sandbox: Sandbox): Promise<void> {
  await succeed(sandbox, 'drifted: activate --all --yes --catalog ../moving');
  sandbox.replace('drifted/.vscode/mcp.json', 'db-1', 'db-mine');
  sandbox.replace('moving/mcp/db.mcp.json', 'db-1', 'db-2');
  fs.rmSync(sandbox.path('drifted/.github/prompts/deleted.prompt.md'));
  fs.rmSync(sandbox.path('moving/prompts/dropped.prompt.md'));
  sandbox.replace('moving/prompts/changed.prompt.md', 'Old text.', 'New text.');
}

async function fillProject(sandbox: Sandbox): Promise<Pick<Expected, 'ownFiles' | 'undone'>> {
  const act = (words: string): Promise<string> => succeed(sandbox, `project: ${words}`);
  const hashes = (): Hashes => hashesIn(sandbox.path('project'));
  await act('catalog add ../team --name Team');
  await act(`catalog add ${gitSource} --name Tools`);
  await act('config taskMergeStrategy replace');
  await act('assistants set copilot copilot-cli claude cursor codex gemini');
  await act('hat save Shipping skill/deploy task/build --description Ships.');
  const ownFiles = hashes();
  await act('activate planner style review triage greet docs deploy --yes');
  sandbox.replace('project/.claude/commands/review.md', 'First step.', 'My first step.');
  sandbox.replace('project/.claude/agents/planner.md', 'Plan it.', 'A discarded edit.');

  const undone: Hashes[] = [];
  for (const words of [
    'keep review',
    'hat save Mine prompt/review --user',
    'activate planner --force',
    'hat apply Shipping --yes',
  ]) {
    undone.unshift(hashes());
    await act(words);
  }
  return { ownFiles, undone };
}

async function reportsOf(
  sandbox: Sandbox,
): Promise<Pick<Expected, 'resources' | 'hats' | 'settings'>> {
  type Item = Record<string, unknown>;
  const report = async <Value>(verb: string, key: string): Promise<Value> =>
    (JSON.parse(await succeed(sandbox, `project: ${verb} --json`)) as Item)[key] as Value;
  const byId = (items: Item[], keys: string[]): Record<string, Item> =>
    Object.fromEntries(
      items.map((item) => [
        String(item.id),
        Object.fromEntries(keys.map((key) => [key, item[key]])),
      ]),
    );
  return {
    resources: byId(await report('list', 'resources'), [
      'kind',
      'name',
      'state',
      'wantedBy',
      'files',
      'entries',
    ]),
    hats: byId(await report('hat list', 'hats'), [
      'name',
      'description',
      'source',
      'resources',
      'worn',
    ]),
    settings: await report('config', 'settings'),
  };
}

async function interrupt(sandbox: Sandbox): Promise<Hashes> {
  await succeed(sandbox, 'interrupted: activate review --catalog ../team');
  const before = hashesIn(sandbox.path('interrupted'));
  const { exitCode } = await sandbox.run(
    invocationOf('interrupted: activate docs deploy --yes'),
    Object.keys(preloads).flatMap((file) => ['--require', sandbox.path(file)]),
  );
  if (exitCode !== null || isDeepStrictEqual(hashesIn(sandbox.path('interrupted')), before))
    throw new Error(`The action was not killed halfway. Adapt kill.cjs in ${__filename}.`);
  return before;
}

async function succeed(sandbox: Sandbox, line: string): Promise<string> {
  const clock = ['--require', sandbox.path('home/clock.cjs')];
  const { exitCode, stdout, stderr } = await sandbox.run(invocationOf(line), clock);
  if (exitCode !== 0) throw new Error(`${line} ended with ${exitCode}:\n${stdout}${stderr}`);
  return stdout;
}
