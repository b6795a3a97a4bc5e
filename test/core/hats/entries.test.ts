import assert from 'node:assert/strict';
import { hatList, HatWorkspace, promptId, prompts } from '../../support/hats';
import { everyKind } from '../../support/samples';
import { assertRefused, codesOf } from '../../support/workspace';

const review = promptId('review');
const deploy = 'team:skills/deploy';
const audit = 'team:hooks/audit';

/** Each row is a hat's entries, and the ids that they stand for. */
function itResolves(setup, rows) {
  for (const [entries, ids] of rows) {
    it(`${JSON.stringify(entries)} holds ${ids.join(', ') || 'nothing'}`, async () => {
      const hat = await new HatWorkspace({ ...setup, hats: { H: entries } }).hat('H');
      assert.deepEqual(hat.resources.toSorted(), ids.toSorted());
      assert.deepEqual(hat.unmatched, ids.length > 0 ? [] : entries);
    });
  }
}

describe("A hat's entries", () => {
  const spellings = [
    review,
    'prompts/review.prompt.md',
    './prompts/review.prompt.md',
    'PROMPTS/Review.prompt.md',
    'prompts/prompts/review.prompt.md',
    'prompts\\prompts\\review.prompt.md',
    'prompts/1_review.prompt.md',
    'moved/review.prompt.md',
    'review.prompt.md',
    'prompt/review',
    'review',
    'team:review',
    'renamed:prompts/review.prompt.md',
    'prompts\\*',
    '*.prompt.md',
    '**/rev?ew.*',
  ];
  itResolves({ catalog: everyKind }, [
    ...spellings.map((entry) => [[entry], [review]]),
    [[review, 'review'], [review]],
    [['skills/deploy/'], [deploy]],
    [['skills/deploy/SKILL.md'], [deploy]],
    [['skills/**'], [deploy]],
    [['hooks/audit/hooks.json'], [audit]],
    [['hooks/audit/**'], [audit]],
    [['{skills,hooks}/*'], [deploy, audit]],
    [['chatmodes/chatmodes/planner.chatmode.md'], ['team:agents/planner.agent.md']],
    [['**', '!*.md', '!{mcp,tasks}/*', 'review'], [audit]],
    [['!deploy', 'skills/*', 'hooks/*'], [audit]],
    [['agents/review'], []],
    [['team:moved/review.prompt.md'], []],
    [['nothing/*', 'revie', '!absent'], []],
  ]);

  describe('with odd file names', () => {
    itResolves({ catalog: prompts('[draft]', 'd', 'my cafe\u0301') }, [
      [['prompts/[draft].prompt.md'], [promptId('[draft]')]],
      [['prompts/my café.prompt.md'], [promptId('my caf\u00e9')]],
      [['prompts/*café*'], [promptId('my caf\u00e9')]],
    ]);
  });

  describe('among resources of the same name', () => {
    const catalogs = {
      one: { ...prompts('a', 'b'), 'agents/b.agent.md': 'b' },
      two: prompts('a', 'c'),
    };
    const [a1, b1, a2, c2] = [
      ['a', 'one'],
      ['b', 'one'],
      ['a', 'two'],
      ['c', 'two'],
    ].map((each) => promptId(...each));
    itResolves({ catalogs, settings: { catalogFilter: 'one' } }, [
      [['prompts/a.prompt.md'], [a2]],
      [['a.prompt.md'], [a1]],
      [[a1], [a1]],
      [['prompts/*'], [a1, b1, a2, c2]],
      [['two:**'], [a2, c2]],
      [
        ['prompts/*', `!${a1}`],
        [b1, a2, c2],
      ],
      [['two:prompts/*', '!a.prompt.md'], [c2]],
      [
        ['prompts/*', '!prompts/a.prompt.md'],
        [b1, c2],
      ],
      [['one:prompts/*', '!b'], [a1]],
      [['one:prompts/c.prompt.md'], []],
    ]);

    it('do not match the same name elsewhere when their catalog is unavailable', async () => {
      const workspace = new HatWorkspace({ catalogs, hats: { H: [a2] } });
      workspace.writeCatalog({ two: null }, '.');
      const { resources, unmatched } = await workspace.hat('H');
      assert.deepEqual([resources, unmatched], [[], [a2]]);
    });

    it('may name a catalog by its new label', async () => {
      const workspace = new HatWorkspace({ catalogs, hats: { H: ['First:prompts/a.prompt.md'] } });
      await workspace.activate(b1);
      workspace.settings.catalogDirectory['../one'] = 'First';
      assert.deepEqual((await workspace.hat('H')).resources, [a1]);
    });

    it("of a catalog's hat look in that catalog first, and globs only there", async () => {
      const hats = hatList({
        Path: ['prompts/a.prompt.md'],
        Name: ['b.prompt.md'],
        Glob: ['prompts/*'],
        Abroad: ['c', 'two:prompts/a*'],
      });
      const workspace = new HatWorkspace({
        catalogs: {
          one: { ...catalogs.one, 'hats/all.json': hats },
          two: { ...catalogs.two, 'b.prompt.md': 'b' },
        },
      });
      assert.deepEqual(
        (await workspace.listing()).hats.map(({ resources }) => resources),
        [[a1], [b1], [a1, b1], [c2, a2]],
      );
    });
  });

  it('that match nothing are reported on applying, and the rest is installed', async () => {
    const workspace = new HatWorkspace({ catalog: prompts('a'), hats: { H: ['a', 'gone'] } });
    const { applied, problems } = await workspace.apply('H');
    assert.deepEqual([applied, codesOf({ problems })], [true, ['hat-entry-unmatched']]);
    assert.match(problems[0].message, /"gone" of the hat "H" matches no.*copilot-hats\.json/);
    assert.equal(await workspace.state('a'), 'active');
  });

  it('may name personal files, as the first ContextShare saved them', async () => {
    const workspace = new HatWorkspace({
      files: { '.github/prompts/mine.prompt.md': 'mine' },
      hats: { H: ['prompts/mine.prompt.md'] },
    });
    const { resources, problems } = await workspace.hat('H');
    assert.deepEqual([resources, problems], [[], []]);
  });

  for (const entry of ['*a*a*a*a*a*a*a*b', '{a,b}{a,b}{a,b}{a,b}', '{1..99999999}']) {
    it(`refuse ${entry}, which could take forever`, async () => {
      const workspace = new HatWorkspace({ catalog: prompts('a'), hats: { H: ['a', entry] } });
      await assertRefused(workspace, () => workspace.apply('H'), 'limit');
    });
  }
});

describe('A hat that extends others', () => {
  const start = (hats, more = {}) =>
    new HatWorkspace({ catalog: { ...prompts('a', 'b', 'c'), ...more }, hats });
  const held = async (workspace, name) => {
    const { resources, problems } = await workspace.hat(name);
    assert.deepEqual(problems, []);
    return resources.map((id) => /(\w)\.prompt/.exec(id)[1]).join('');
  };
  const base = { 'hats/base.json': hatList({ Base: ['a'] }) };

  it('holds a resource once if two parents share it, and may exclude what it inherits', async () => {
    const workspace = start(
      {
        Top: { extends: ['Left', 'right'] },
        Slim: { extends: 'Top', resources: ['!a'] },
        Left: { extends: 'Base', resources: ['b'] },
        Right: { extends: 'Base', resources: ['c'] },
      },
      base,
    );
    assert.deepEqual([await held(workspace, 'Top'), await held(workspace, 'Slim')], ['abc', 'bc']);
    await workspace.apply('Top');
    assert.deepEqual(await workspace.worn(), { 'workspace:Top': 'fully' });
  });

  it('may extend a hat of the same name, and prefers hats of its own source', async () => {
    const hats = { Base: { extends: 'Base', resources: ['b'] }, Top: { extends: 'Base' } };
    assert.equal(await held(start(hats, base), 'Top'), 'ab');
  });

  it("still finds a catalog's hat after that catalog got another label", async () => {
    const workspace = start({ Top: { extends: ['catalog:team:Base', 'team:Base'] } }, base);
    workspace.settings.catalogDirectory['../team'] = 'Platform';
    assert.equal(await held(workspace, 'Top'), 'a');
  });

  it('shows the unmatched entries of its parents', async () => {
    const workspace = start({ Top: { extends: 'Old' }, Old: ['gone'] });
    assert.deepEqual((await workspace.hat('Top')).unmatched, ['gone']);
  });

  const chain = Object.fromEntries(
    Array.from({ length: 70 }, (_, at) => [at ? `H${at}` : 'A', { extends: `H${at + 1}` }]),
  );
  const refusals = [
    ['hat-cycle', { A: { extends: 'A' } }, /cycle: "A" → "A"/],
    [
      'hat-cycle',
      { A: { extends: 'B' }, B: { extends: 'C' }, C: { extends: 'B' } },
      /cycle: "B" → "C" → "B"/,
    ],
    ['hat-not-found', { A: { extends: 'B', resources: ['a'] } }, /"A" extends "B", but no hat/],
    ['hat-not-found', { A: { extends: 'user:B' }, B: ['a'] }, /"A" extends "user:B", but no hat/],
    ['ambiguous-hat', { A: { extends: 'Base' } }, /"user:Base", "catalog:team:Base"/],
    ['limit', chain, /limit of 64 levels/],
  ];
  for (const [code, hats, message] of refusals) {
    it(`is refused with ${message.source}`, async () => {
      const workspace = start(hats, base);
      workspace.writeUserHats(hatList({ Base: ['b'] }));
      const refusal = await assertRefused(workspace, () => workspace.apply('A'), code);
      assert.match(refusal.message, message);
    });
  }

  it('can be taken off after its "extends" has become a cycle', async () => {
    const workspace = start({ A: ['a'] });
    await workspace.apply('A');
    workspace.edit('.vscode/copilot-hats.json', '"name"', '"extends": "A", "name"');
    await workspace.takeOff('A');
    assert.deepEqual(await workspace.owners(), {});
  });
});
