import assert from 'node:assert/strict';
import { json, markdown } from '../../support/samples';
import { assertRefused, codesOf, lockFile, reviewer } from '../../support/workspace';
import {
  activate,
  cloneOf,
  installed,
  manifest,
  messagesOf,
  named,
  update,
  workspaceFor,
} from './scene';

const needs = (name, requires) => named(name, 'Help.\n', `requires: [${requires}]`);
const chain = {
  'prompts/release.prompt.md': markdown(
    'description: About\nrequires:\n  - skill/changelog\nagent: ask',
    'Go\n',
  ),
  'prompts/notes.prompt.md': markdown('requires: changelog', 'Go\n'),
  'skills/changelog/SKILL.md': needs('changelog', 'mcp/jira'),
  'mcp/tracker.mcp.json': json({ servers: { jira: { url: 'https://example.com/mcp' } } }),
};
const [release, changelog, jira] = [
  'team:prompts/release.prompt.md',
  'team:skills/changelog',
  'team:mcp/tracker.mcp.json',
];
const owners = (workspace) =>
  Object.fromEntries(
    Object.entries(workspace.json(lockFile).resources).map(([id, { wantedBy }]) => [
      id,
      wantedBy.join(),
    ]),
  );
const wear = (workspace, name) =>
  workspace.services.hats.applyHat(workspace.repository, name, reviewer());
const takeOff = (workspace, name) =>
  workspace.services.hats.removeHat(workspace.repository, name, reviewer());

describe('What a resource requires', () => {
  it('comes in the same plan, which says why, and the key reaches no assistant', async () => {
    const workspace = await installed(['copilot'], chain, 'release');
    assert.deepEqual(
      workspace.outcome.plan.steps.map(({ id, reason }) => [id, reason]),
      [
        [release, undefined],
        [changelog, `${release} requires it`],
        [jira, `${changelog} requires it`],
      ],
    );
    assert.deepEqual(owners(workspace), {
      [release]: 'direct',
      [changelog]: 'dependency',
      [jira]: 'dependency',
    });
    assert.equal(
      workspace.read('.github/prompts/release.prompt.md'),
      markdown('description: About\nagent: ask', 'Go\n'),
    );
    assert.equal(workspace.read('.github/skills/changelog/SKILL.md'), named('changelog'));
    const clone = cloneOf(workspace);
    await clone.sync();
    assert.deepEqual(clone.tree(), workspace.tree());
    await workspace.undo();
    assert.deepEqual(workspace.tree(), {});
  });

  it('is found in another catalog, and in a JSON resource', async () => {
    const task = json({ requires: ['jira'], tasks: [{ label: 'x', command: 'true' }] });
    const workspace = workspaceFor(['copilot'], {
      catalogs: { team: { 'x.task.json': task }, other: chain },
    });
    assert.deepEqual(codesOf(await activate(workspace, 'team:x.task.json')), ['dependency-added']);
    assert.deepEqual(Object.keys(workspace.json('.vscode/mcp.json').servers), ['jira']);
  });

  it('goes with its last dependant', async () => {
    const workspace = await installed(['copilot'], chain, ['release', 'notes']);
    await workspace.deactivate('release');
    assert.equal(await workspace.state('changelog'), 'active');
    await workspace.deactivate('notes');
    assert.deepEqual(workspace.tree(), {});
  });

  it('stays if it was activated on its own too, or edited', async () => {
    const own = await installed(['copilot'], chain, 'release');
    await activate(own, 'changelog');
    await own.deactivate('release');
    assert.deepEqual(owners(own), { [changelog]: 'direct', [jira]: 'dependency' });
    const edited = await installed(['copilot'], chain, 'release');
    edited.edit('.github/skills/changelog/SKILL.md', 'Help', 'Mine');
    await edited.deactivate('release');
    assert.deepEqual(owners(edited), { [changelog]: '', [jira]: 'dependency' });
  });

  it('is removed only after a question, and is then reported as missing', async () => {
    const workspace = await installed(['copilot'], chain, 'release');
    const declined = await workspace.deactivate('changelog', { confirm: () => false });
    assert.ok(declined.plan.approvals.includes('still-required'));
    assert.match(
      messagesOf(declined, 'still-required')[0],
      /is still required by team:prompts\/release/,
    );
    await workspace.deactivate('changelog');
    assert.deepEqual(owners(workspace), { [release]: 'direct' });
    for (const result of [await workspace.scan(), await workspace.check()])
      assert.deepEqual(codesOf(result), ['dependency-missing']);
  });

  it('outlasts a hat that held it too', async () => {
    const workspace = await installed(
      ['copilot'],
      { ...chain, 'hats/logs.json': json({ name: 'Logs', resources: ['skill/changelog'] }) },
      'release',
    );
    await wear(workspace, 'Logs');
    assert.equal(owners(workspace)[changelog], 'hat:catalog:team:Logs');
    await takeOff(workspace, 'Logs');
    assert.deepEqual(owners(workspace), {
      [release]: 'direct',
      [changelog]: 'dependency',
      [jira]: 'dependency',
    });
  });

  it('may lead in a circle', async () => {
    const circle = {
      'a/SKILL.md': needs('a', 'b'),
      'b/SKILL.md': needs('b', 'c'),
      'c/SKILL.md': needs('c', 'b, a'),
    };
    const workspace = await installed(['copilot'], circle, 'a');
    assert.deepEqual(Object.values(await workspace.states()), ['active', 'active', 'active']);
    assert.deepEqual(messagesOf(await workspace.deactivate('a'), 'still-required'), []);
    assert.deepEqual(workspace.tree(), {});
  });

  it('follows an update, both ways', async () => {
    const workspace = await installed(
      ['copilot'],
      { ...chain, 'x/SKILL.md': named('x') },
      'release',
    );
    workspace.writeCatalog({ 'skills/changelog/SKILL.md': needs('changelog', 'x') });
    assert.equal(await workspace.state('changelog'), 'outdated');
    await update(workspace);
    assert.deepEqual(Object.keys(owners(workspace)), [release, changelog, 'team:x']);
  });

  for (const [title, setup, code, message] of [
    [
      'missing',
      {
        catalog: {
          ...chain,
          'mcp/tracker.mcp.json': json({ servers: { other: { command: 'x' } } }),
        },
      },
      'dependency-missing',
      /changelog requires "mcp\/jira", which is not in any configured catalog/,
    ],
    [
      'ambiguous',
      { catalog: { ...chain, 'more/changelog/SKILL.md': named('changelog') } },
      'dependency-missing',
      /could mean/,
    ],
    [
      'forbidden',
      { catalog: chain, settings: { forbiddenKinds: ['mcp'] } },
      'dependency-forbidden',
      /requires "mcp\/jira".*forbids MCP servers/,
    ],
  ]) {
    it(`refuses the whole plan if it is ${title}`, async () => {
      const workspace = workspaceFor(['copilot'], setup);
      assert.match(
        (await assertRefused(workspace, () => activate(workspace, 'release'), code)).message,
        message,
      );
    });
  }
});

describe("A plugin's dependencies", () => {
  const plugins = {
    'app/.claude-plugin/plugin.json': manifest('app', {
      dependencies: [{ name: 'base', version: '^1' }],
    }),
    'app/agents/a.md': named('a'),
    'base/.claude-plugin/plugin.json': manifest('base'),
    'base/agents/b.md': named('b'),
    'base/skills/c/SKILL.md': named('c'),
  };

  it('come and go with its hat', async () => {
    const workspace = workspaceFor(['claude'], { catalog: plugins });
    await wear(workspace, 'app');
    assert.deepEqual(Object.values(await workspace.states()), ['active', 'active', 'active']);
    await takeOff(workspace, 'app');
    assert.deepEqual(workspace.tree(), {});
  });

  it('refuse it when one is missing', async () => {
    const catalog = Object.fromEntries(Object.entries(plugins).slice(0, 2));
    const workspace = workspaceFor(['claude'], { catalog });
    const { message } = await assertRefused(
      workspace,
      () => wear(workspace, 'app'),
      'dependency-missing',
    );
    assert.match(message, /The plugin "app" depends on the plugin "base"/);
  });
});

describe('An agent that a command calls', () => {
  const catalog = {
    'commands/ship.md': 'subagent_type: "reviewer"\n',
    'agents/reviewer.md': named('reviewer'),
  };

  it('is offered, and then goes with the command', async () => {
    const asked = [];
    const chooseReferenced = async (offered) => (
      asked.push(...offered),
      offered.map(({ id }) => id)
    );
    const workspace = await installed(['claude'], catalog, 'ship', { chooseReferenced });
    assert.deepEqual(
      asked.map(({ id, referencedBy }) => [id, referencedBy]),
      [['team:agents/reviewer.md', ['team:commands/ship.md']]],
    );
    await activate(workspace, 'ship');
    assert.equal(await workspace.state('reviewer'), 'active');
    await workspace.deactivate('ship');
    assert.deepEqual(workspace.tree(), {});
  });

  it('is named where nobody can be asked', async () => {
    const workspace = await installed(['claude'], catalog, 'ship');
    assert.match(
      messagesOf(workspace.outcome, 'dependency-offered')[0],
      /activate team:agents\/reviewer\.md/,
    );
    assert.equal(await workspace.state('reviewer'), 'inactive');
  });
});
