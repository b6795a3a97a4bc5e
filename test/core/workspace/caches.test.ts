import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { createServices } from '../../../src/api/services';
import { summariseHat } from '../../../src/features/hats/hatSummary';
import { summariseResource } from '../../../src/features/resources/resourceSummary';
import { hatList, hatsFile } from '../../support/hats';
import { everyKind, kindRows, markdown, mcpJson, promptFile } from '../../support/samples';
import { activated, lockFile, Workspace } from '../../support/workspace';

const { lstatSync } = fs;
const { now } = Date;

/** All that a host shows. */
function shown({ hats }, snapshot, listing = hats.discoverHats(snapshot)) {
  const { resources, cost, problems } = snapshot;
  return {
    resources: resources.map(summariseResource),
    hats: listing.hats.map(summariseHat),
    cost,
    problems,
  };
}

async function shownAfresh({ environment, repository }) {
  const services = createServices(environment);
  return shown(services, await services.resources.discoverResources(repository));
}

const sameSize = (file) =>
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('original', 'ORIGINAL'));

describe('The cache of the last scan', () => {
  afterEach(() => {
    fs.lstatSync = lstatSync;
    Date.now = now;
  });

  for (const { kind, name, source, installed } of kindRows) {
    it(`hides no edit of the same size in the kind ${kind}, within one tick of a coarse clock`, async () => {
      const workspace = await activated({ catalog: everyKind });
      // As on FAT, where all that happens in two seconds has one time.
      const tick = now();
      Date.now = () => tick + 1_999;
      fs.lstatSync = (...args) => {
        const stats = lstatSync(...args);
        return stats && Object.assign(stats, { mtimeMs: tick, ctimeMs: tick });
      };
      assert.equal(await workspace.state(name), 'active');
      sameSize(workspace.path(installed));
      assert.equal(await workspace.state(name), 'modified');
      sameSize(path.join(workspace.base, 'team', source));
      assert.equal(await workspace.state(name), 'outdated');
    });
  }

  const backdate = (file) => fs.utimesSync(file, 1_000_000_000, 1_000_000_000);
  const keepingTime = (file) => {
    sameSize(file);
    backdate(file);
  };
  const changes = {
    'a copy is edited and its time put back': (each) => keepingTime(each.path(promptFile)),
    'a source is edited and its time put back': (each) =>
      keepingTime(path.join(each.base, 'team/prompts/review.prompt.md')),
    "a skill's copy gets a file": (each) => each.write({ '.github/skills/deploy/more.md': '' }),
    "a skill's source gets a file": (each) => each.writeCatalog({ 'skills/deploy/more.md': '' }),
    "a hook's script changes": (each) => each.writeCatalog({ 'hooks/audit/log.sh': 'new' }),
    'a hook gets a README': (each) => each.writeCatalog({ 'hooks/audit/README.md': '# Audits' }),
    'a server is edited': (each) => sameSize(each.path('.vscode/mcp.json')),
    'the lock goes': (each) => each.write({ [lockFile]: null }),
    'the lock names another owner': (each) => each.edit(lockFile, '"direct"', '"hat:user:A"'),
    "the user puts an inactive one's twin there": (each) =>
      each.write({ '.github/prompts/spare.prompt.md': 'Spare' }),
    'a namesake of an inactive one comes first': (each) =>
      each.writeCatalog({ 'spare.prompt.md': 'Other' }),
    'the runtime directory is changed': (each) => (each.settings.runtimeDirectory = '.ai'),
    'the assistants are changed': (each) => (each.settings.assistants = ['claude']),
    'a kind is forbidden': (each) => (each.settings.forbiddenKinds = ['prompt']),
  };
  for (const [name, change] of Object.entries(changes)) {
    it(`is dropped when ${name}`, async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.writeCatalog({ 'prompts/spare.prompt.md': 'Spare' });
      for (const file of [promptFile, '../team/prompts/review.prompt.md'])
        backdate(workspace.path(file));
      // Only a file that is two seconds old is cached. The pause is for a real clock's tick.
      Date.now = () => now() + 60_000;
      const earlier = await workspace.scan();
      await setTimeout(20);
      assert.ok(
        (await workspace.scan()).resources.every(
          (each, index) => each === earlier.resources[index],
        ),
      );
      change(workspace);
      const seen = shown(workspace.services, await workspace.scan());
      assert.notDeepEqual(seen, shown(workspace.services, earlier));
      assert.deepEqual(seen, await shownAfresh(workspace));
    });
  }
});

describe('A scan after an edit', () => {
  const style = 'instructions/style.instructions.md';
  const inCatalog = (file) => `../team/${file}`;
  // prettier-ignore
  const edits = [
    ['of a copy', { [promptFile]: 'Mine, and much longer than it was' }, true],
    ['of a source, past the budget', { [inCatalog(style)]: markdown("applyTo: '**'", 'Word '.repeat(200)) }, true],
    ['of an inactive source', { [inCatalog('spare.prompt.md')]: markdown('description: New') }, true],
    ["of a skill's script and a copy", { [inCatalog('skills/deploy/scripts/run.sh')]: 'new', [promptFile]: 'Mine' }, true],
    ['of a copy and its source', { [promptFile]: 'Mine', [inCatalog('prompts/review.prompt.md')]: 'Theirs' }, true],
    ['that breaks front matter', { [inCatalog(style)]: markdown('applyTo: **') }, false],
    ['that brings a forbidden kind', { [inCatalog('agents/planner.agent.md')]: markdown('mcpServers: [a]') }, false],
    ['that renames a task', { [inCatalog('tasks/build.task.json')]: everyKind['tasks/build.task.json'].replace('build', 'make') }, false],
    ['that deletes a copy', { [promptFile]: null }, false],
    ['that adds a file', { [inCatalog('new.prompt.md')]: 'New' }, false],
    ['of a hat', { [hatsFile]: hatList({ All: [] }) }, false],
    ['of the lock', { [lockFile]: null }, false],
  ];
  for (const [name, files, isPartial] of edits) {
    it(`${name} ${isPartial ? 'reads only its resource, and' : 'reads everything, and'} gives what a fresh scan gives`, async () => {
      const workspace = new Workspace({
        catalog: { ...everyKind, 'spare.prompt.md': 'Spare' },
        files: { [hatsFile]: hatList({ All: ['**'] }) },
        settings: { contextBudget: 100, forbiddenKinds: ['mcp'] },
      });
      await workspace.activate(['planner', 'style', 'review', 'deploy', 'build']);
      const { resources, hats } = workspace.services;
      const earlier = await workspace.scan();
      const listing = hats.discoverHats(earlier);
      workspace.write(files);
      const edits = {
        since: earlier,
        files: Object.keys(files).map((file) => workspace.path(file)),
      };
      const snapshot = await resources.discoverResources(workspace.repository, edits);
      assert.equal(snapshot.edited !== undefined, isPartial);
      const seen = shown(workspace.services, snapshot);
      assert.notDeepEqual(seen, shown(workspace.services, earlier, listing));
      assert.deepEqual(seen, await shownAfresh(workspace));
    });
  }

  it('of a file that a catalog holds among the copies reads everything', async () => {
    const workspace = new Workspace({
      catalog: everyKind,
      files: { '.mcp.json': mcpJson({ mine: { command: 'mine' } }) },
      settings: {
        catalogDirectory: { '../team': '', '.': '' },
        assistants: ['copilot', 'claude', 'codex'],
      },
    });
    await workspace.activate(['search', 'style']);
    const earlier = await workspace.scan();
    for (const file of [
      '.mcp.json',
      earlier.resources.find(({ name }) => name === 'style').parts[0].file,
    ]) {
      const edits = { since: earlier, files: [workspace.path(file)] };
      const { edited } = await workspace.service.discoverResources(workspace.repository, edits);
      assert.equal(edited, undefined, file);
    }
  });
});

describe('A first scan', () => {
  it('reads no whole text for resources that are only listed', async () => {
    const text = (yaml = '') => markdown(`description: Helps\n${yaml}`, 'See [it](../a.md)!\n');
    const workspace = new Workspace({
      catalog: {
        'agents/plan.agent.md': text('agents: [plan]'),
        'prompts/ship.prompt.md': text('agent: plan'),
        'skills/deploy/SKILL.md': text('name: deploy'),
        'instructions/style.instructions.md': text(),
      },
    });
    const { files } = workspace.environment;
    const [readFile, read] = [files.readFile.bind(files), []];
    files.readFile = (file, ...rest) => (read.push(path.basename(file)), readFile(file, ...rest));
    assert.deepEqual([(await workspace.scan()).resources.length, read], [4, []]);
    await workspace.activate('ship');
    assert.ok(read.includes('ship.prompt.md'));
  });
});
