import assert from 'node:assert/strict';
import { markdown } from '../../support/samples';
import { all } from '../../support/workspace';
import { closeServers, gitServer, indexedServer, refresh, workspaceOn } from '../remote/scene';
import {
  assertAllActive,
  claudeHook,
  cloneOf,
  firstHandler,
  installed,
  manifest,
  named,
  runHook,
} from './scene';

const catalog = {
  'kit/.claude-plugin/plugin.json': manifest('kit'),
  'kit/hooks/hooks.json': claudeHook({ command: 'node ${CLAUDE_PLUGIN_ROOT}/bin/start.cjs' }),
  'kit/bin/start.cjs': "console.log(require('../data/' + 'word.json'));",
  'kit/data/word.json': '"hello"',
  'kit/agents/reviewer.md': named('kit-reviewer', 'Read [this](../../docs/a.md).\n'),
  'kit/commands/ship.md': markdown('requires: [skill/list]', 'Ask kit:reviewer.\n'),
  'skills/list/SKILL.md': named('list', 'List.\n', 'requires: [rule]'),
  'rules/rule.md': 'Be brief.\n',
  'docs/a.md': '[Next](deep/b.md)\n',
  'docs/deep/b.md': '![Logo](logo.png)\n',
  'docs/deep/logo.png': Buffer.from([0x89, 0, 1]),
  'docs/unrelated.md': 'Nothing links here.\n',
};
const settings = { assistants: ['claude'] };

async function gitCatalog() {
  const server = await gitServer();
  const repository = server.add('team', catalog);
  return { source: repository.source, publish: (changes) => repository.commit(changes) };
}

async function webCatalog() {
  const server = await indexedServer(catalog);
  return { source: server.url('/index.json'), publish: server.publish };
}

for (const [title, open] of [
  ['git', gitCatalog],
  ['web', webCatalog],
]) {
  describe(`A plugin in a ${title} catalog`, () => {
    afterEach(closeServers);

    it('is installed as from a folder, one resource at a time', async () => {
      const workspace = await workspaceOn((await open()).source, { settings });
      const local = await installed(['claude'], catalog, 'ship');
      await workspace.activate('ship');
      assert.deepEqual(workspace.content(), local.content());
      for (const each of [workspace, local]) {
        await each.activate('team:kit/hooks');
        await each.activate(all);
      }
      assert.deepEqual(workspace.content(), local.content());
      assert.equal(runHook(workspace, firstHandler(workspace)), 'hello');
      await assertAllActive(workspace);
    });

    it('is outdated when only a support file changes', async () => {
      const { source, publish } = await open();
      const workspace = await workspaceOn(source, { settings });
      await workspace.activate('team:kit/hooks');
      await publish({ 'kit/data/word.json': '"newer"' });
      const { resources } = await refresh(workspace);
      assert.equal(resources.find(({ kind }) => kind === 'hook').state, 'outdated');
      await workspace.update();
      assert.equal(runHook(workspace, firstHandler(workspace)), 'newer');
    });
  });
}

describe("A clone of a workspace with a git catalog's plugin", () => {
  afterEach(closeServers);

  it('gets the pinned support files after the catalog has moved on', async () => {
    const { source, publish } = await gitCatalog();
    const workspace = await workspaceOn(source, { settings });
    await workspace.activate(all);
    await publish({ 'kit/data/word.json': '"newer"', 'docs/deep/b.md': 'Newer' });
    const clone = cloneOf(workspace);
    await clone.sync();
    assert.deepEqual(clone.tree(), workspace.tree());
  });
});
