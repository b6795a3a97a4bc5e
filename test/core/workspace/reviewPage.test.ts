import assert from 'node:assert/strict';
import { propose as proposeFor } from '../../../src/engine/review/proposal';
import { gitHubToken } from '../../support/hazards';
import { requiring, ticketsFile, valuesIn } from '../../support/samples';
import { lines } from '../../support/team';
import { activated, codesOf, Workspace } from '../../support/workspace';

const source = (name) => `prompts/${name}.prompt.md`;
const copy = (name) => `.github/${source(name)}`;
const both = (content, fileOf) => ({ [fileOf('a')]: content, [fileOf('b')]: content });

/** `decide` gets the first proposal and the way to another, and gives the one to apply. */
function onPage(decide, allowsUnsafe = false) {
  const review = async (first, propose) => {
    const proposal = await decide(first, propose);
    return proposal && { proposal, allowsUnsafe };
  };
  return { page: { isNeededFor: () => true, review }, confirm: () => assert.fail('Asked twice') };
}

const activate = ({ service, repository }, names, reviewer) =>
  service.activateResource(repository, { names }, reviewer);

describe('A review on one page', () => {
  it('keeps one edit and discards another, and at first keeps both', async () => {
    const workspace = await activated({ catalog: both('Theirs\n', source) });
    workspace.write(both('Mine\n', copy));
    const kept = ({ plan }) => plan.changes.filter(({ file }) => file.includes('user.')).length;
    const reviewer = onPage((first, propose) => {
      assert.equal(kept(first), 2);
      return propose({ discarded: new Set([first.edited[1].key]) });
    });
    const { plan } = await activate(workspace, ['a', 'b'], reviewer);
    const expected = { ...both('Theirs\n', copy), [copy('user.a')]: 'Mine\n' };
    assert.deepEqual(workspace.content(), expected);
    assert.deepEqual(plan.cost.after, (await workspace.scan()).cost);
  });

  it('does not carry a discard over to an edit that was made since', async () => {
    const workspace = await activated({ catalog: { [source('a')]: 'Theirs\n' } });
    workspace.write({ [copy('a')]: 'Mine\n' });
    const reviewer = onPage((first, propose) => {
      workspace.write({ [copy('a')]: 'Newer\n' });
      return propose({ discarded: new Set([first.edited[0].key]) });
    });
    await activate(workspace, ['a'], reviewer);
    assert.equal(workspace.read(copy('user.a')), 'Newer\n');
  });

  it('asks about an edit that appears while the plan is being made', async () => {
    const edit = (id) => ({ id, file: id, hash: '1', foreign: false });
    const planOf = (...ids) => ({ edits: ids.map(edit) });
    const [{ edited }] = await proposeFor(planOf('a'), {}, undefined, async () => planOf('a'));
    const answers = { discarded: new Set([edited[0].key]) };
    const [proposal, { choice }] = await proposeFor(planOf('a'), answers, undefined, async () =>
      planOf('a', 'b'),
    );
    assert.deepEqual(Object.fromEntries(choice), { a: 'discard', b: 'keep' });
    assert.equal(proposal.edited.length, 2);
  });

  it('discards a shared support file for all its owners, whatever else is kept', async () => {
    const linking = both('See [the terms](../docs/terms.md).\n', source);
    const workspace = await activated({
      catalog: { ...linking, 'docs/terms.md': 'T\n', [source('c')]: 'C\n' },
    });
    const before = workspace.content();
    workspace.write({
      '.contextshare-support/team/docs/terms.md': 'Mine\n',
      [copy('c')]: 'Mine\n',
    });
    const reviewer = onPage((first, propose) =>
      propose({ discarded: new Set([first.edited[0].key]) }),
    );
    await activate(workspace, ['a', 'b', 'c'], reviewer);
    assert.deepEqual(workspace.content(), { ...before, [copy('user.c')]: 'Mine\n' });
  });

  it('takes a side for one conflict, and leaves the other open', async () => {
    const workspace = await activated({ catalog: both(lines(), source) });
    workspace.write(both(lines({ 1: 'mine', 5: 'mine too' }), copy));
    workspace.writeCatalog(both(lines({ 1: 'theirs' }), source));
    const reviewer = onPage(async (first, propose) => {
      const second = await propose({ sides: new Map([[first.conflicts[0].key, 'theirs']]) });
      assert.equal(second.conflicts.length, 2);
      // An unrelated action makes the commit plan again, with the same answers.
      workspace.writeCatalog({ [source('c')]: 'C\n' });
      await workspace.activate('c');
      return second;
    });
    const { services, repository } = workspace;
    const { conflicts } = await services.updates.updateResources(repository, [], reviewer);
    assert.equal(workspace.read(copy('a')), lines({ 1: 'theirs', 5: 'mine too' }));
    assert.deepEqual(
      conflicts.map(({ file }) => file),
      [copy('b')],
    );
  });

  it('asks for offers and values together, and still lists what was declined', async () => {
    const workspace = new Workspace({ catalog: requiring });
    const reviewer = onPage(async (first, propose) => {
      assert.deepEqual([first.plan.steps.length, first.parameters[0].name], [4, 'jiraKey']);
      const declined = new Set([`team:${source('map')}`]);
      await assert.rejects(propose({ values: new Map([['jiraKey', gitHubToken]]) }), /secret/);
      const second = await propose({ declined, values: new Map([['jiraKey', 'SHOP']]) });
      assert.deepEqual([second.offered.length, second.parameters.length], [2, 1]);
      return second;
    });
    await activate(workspace, ['tour', 'tickets'], reviewer);
    const installed = Object.keys(workspace.content()).filter((file) => file.startsWith('.github'));
    assert.deepEqual(installed, ['terms', 'tickets', 'tour'].map(copy));
    assert.deepEqual(valuesIn(workspace.read(ticketsFile)), ['SHOP', 'main']);
  });

  it('says why each resource changes', async () => {
    const workspace = new Workspace({ catalog: { ...requiring, [source('a')]: 'A\n' } });
    const causes = async (outcome) => (await outcome).plan.steps.map(({ cause }) => cause);
    assert.deepEqual(await causes(workspace.activate(['a', 'release'])), [
      ...['you selected it', 'you selected it', `team:${source('release')} requires it`],
    ]);
    workspace.writeCatalog({ [source('a')]: 'B\n' });
    assert.deepEqual(await causes(workspace.update()), ['its catalog has a new version']);
    workspace.write({ [copy('a')]: null });
    assert.deepEqual(await causes(workspace.sync()), [
      'the lock lists it, and its files are missing',
    ]);
    workspace.write({ [copy('a')]: 'Mine\n' });
    const restored = workspace.activate('a', { edits: 'discard' });
    assert.deepEqual(await causes(restored), ['your edited copy is replaced']);
    const { services, repository } = workspace;
    const chosen = services.assistants.choose(
      repository,
      ['claude'],
      onPage((first) => first),
    );
    assert.deepEqual(
      new Set(await causes(chosen)),
      new Set(['the chosen assistants have changed']),
    );
  });

  it('writes nothing when cancelled, with a value missing, or for unsafe text not allowed', async () => {
    const catalog = { ...requiring, [source('leak')]: `${gitHubToken}\n` };
    const workspace = new Workspace({ catalog });
    const asItIs = (first) => first;
    const outcomes = [
      await activate(
        workspace,
        ['tickets'],
        onPage(() => undefined),
      ),
      await activate(workspace, ['tickets'], onPage(asItIs)),
      await activate(workspace, ['leak'], onPage(asItIs)),
    ];
    assert.deepEqual(outcomes.map(codesOf), [[], ['parameter-missing'], ['credential']]);
    assert.deepEqual(workspace.tree(), {});
    assert.ok((await activate(workspace, ['leak'], onPage(asItIs, true))).applied);
  });
});
