import assert from 'node:assert/strict';
import { findResources } from '../../../src/engine/status/selection';
import { everyKind, mcpJson } from '../../support/samples';
import { Workspace } from '../../support/workspace';

describe('A resource is named', () => {
  const catalogs = {
    team: {
      ...everyKind,
      'db.mcp.json': mcpJson({ postgres: { command: 'x' } }),
      'cafe\u0301.prompt.md': '',
      'broken.mcp.json': '{',
    },
    other: { 'planner.prompt.md': '', 'style.instructions.md': '' },
  };
  let snapshot;
  before(async () => (snapshot = await new Workspace({ catalogs }).scan()));
  const idsOf = (...names) => findResources(snapshot, names).map(({ id }) => id);

  const review = 'team:prompts/review.prompt.md';
  const spellings = [
    ['its id', review, review],
    ['its path', 'prompts/review.prompt.md', review],
    ['its path as a Windows shell completes it', '.\\prompts\\review.prompt.md', review],
    ['its folder as a shell completes it', 'skills/deploy/', 'team:skills/deploy'],
    ['its main file', 'skills/deploy/SKILL.md', 'team:skills/deploy'],
    ['kind/name', 'agent/planner', 'team:agents/planner.agent.md'],
    ['kinds/name', 'prompts/planner', 'other:planner.prompt.md'],
    ['its name, in any case', 'REVIEW', review],
    ['its name, however accents are composed', 'cafe\u0301', 'team:caf\u00e9.prompt.md'],
    ['its file name', 'review.prompt.md', review],
    ['catalog:name', 'other:style', 'other:style.instructions.md'],
    ['its qualified name', 'style-other', 'other:style.instructions.md'],
    ['its file in the workspace', '.github/prompts/review.prompt.md', review],
    ['one of its servers', 'postgres', 'team:db.mcp.json'],
  ];
  for (const [how, name, id] of spellings)
    it(`by ${how}`, () => assert.deepEqual(idsOf(name), [id]));

  it('once, however often it is spelled', () =>
    assert.deepEqual(idsOf('review', review), [review]));

  const refusals = [
    ['planner', /could mean team:agents\/planner\.agent\.md, other:planner\.prompt\.md/],
    ['instruction/style', /could mean .* Give one of these ids/],
    ['broken', /broken\.mcp\.json is not valid JSON/],
    ['zebra', /List the catalogs/],
  ];
  for (const [name, message] of refusals) {
    it(`wrongly as "${name}", and the error says why`, () =>
      assert.throws(() => idsOf(name), message));
  }

  it('wrongly, and an unrelated broken file is not given as the cause', () => {
    assert.throws(() => idsOf('contextshare'), /List the catalogs/);
  });

  it('without ambiguity for deactivation when only one namesake is installed', async () => {
    const workspace = new Workspace({ catalogs });
    await workspace.activate('agent/planner');
    await workspace.deactivate('planner');
    assert.deepEqual(workspace.tree(), {});
  });
});
