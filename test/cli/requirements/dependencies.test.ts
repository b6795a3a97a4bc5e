import assert from 'node:assert/strict';
import { converse, runCli, runJson } from '../../support/processes';
import { requiring } from '../../support/samples';
import { codesOf, Workspace } from '../../support/workspace';

const release = 'team:prompts/release.prompt.md';
const changelog = 'team:skills/changelog';
const [tour, map, terms] = ['tour', 'map', 'terms'].map((name) => `team:prompts/${name}.prompt.md`);
const reason = `${release} requires it`;

const fresh = () => new Workspace({ catalog: requiring });
const activeIn = async (workspace) =>
  (await runJson(workspace, 'status')).data.resources.map(({ id }) => id).sort();
const timesIn = ({ stdout, stderr }, text) => (stdout + stderr).split(text).length - 1;

async function withRelease() {
  const workspace = fresh();
  await runCli(workspace, 'activate release');
  return workspace;
}

describe('dependencies on the command line', () => {
  it('a terminal says why a resource comes or goes, before the question and once', async () => {
    const workspace = fresh();
    const coming = await converse(workspace, 'activate release', ['y']);
    assert.ok(
      coming.stderr.startsWith(`Also add:\n  Skill "Changelog" (${changelog}): ${reason}\n`),
    );
    assert.equal(timesIn(coming, reason), 1);
    assert.deepEqual(await activeIn(workspace), [release, changelog]);

    const going = await converse(workspace, 'deactivate release', ['y']);
    assert.match(going.stderr, /^Also remove:\n.*: nothing requires it any more\n/);
    assert.equal(timesIn(going, 'nothing requires it'), 1);
    assert.deepEqual(workspace.content(), {});
  });

  const hat = 'hat apply Shipping --set jiraKey=SHOP';
  for (const words of ['activate release', 'activate release --dry-run', hat, `${hat} --dry-run`]) {
    it(`"${words}" gives the reason once without a terminal`, async () => {
      const result = await runCli(fresh(), words);
      assert.deepEqual([result.code, timesIn(result, reason)], [0, 1]);
    });
  }

  it("a hat's preview in a terminal gives the reason once", async () => {
    assert.equal(timesIn(await converse(fresh(), hat, ['y']), reason), 1);
  });

  it('--json gives the reason', async () => {
    const { data } = await runJson(fresh(), 'activate release');
    assert.deepEqual(data.resources, [
      { id: release, action: 'activate', scope: 'project' },
      { id: changelog, action: 'activate', reason, scope: 'project' },
    ]);
  });

  it('status marks a dependency until it is activated by name', async () => {
    const workspace = await withRelease();
    const { stdout } = await runCli(workspace, 'status');
    assert.match(stdout, /^active \(dependency\) +skill +team:skills\/changelog /m);
    assert.ok(stdout.includes(`\nRequired by ${release}: ${changelog}.\n`));
    await runCli(workspace, 'activate changelog');
    assert.doesNotMatch((await runCli(workspace, 'status')).stdout, /dependency|Required/);
  });

  it('removing what is still required needs --yes without a terminal', async () => {
    const workspace = await withRelease();
    const refused = await runCli(workspace, 'deactivate changelog');
    assert.deepEqual(refused.stderr.split('\n'), [
      `warning: ${changelog} is still required by ${release}, which may not work without it.`,
      'error: This would remove something that is still required, so nothing was changed. Deactivate what requires it too, or pass --yes to agree.',
      '',
    ]);
    assert.deepEqual([refused.code, await activeIn(workspace)], [1, [release, changelog]]);
    const { code } = await runCli(workspace, 'deactivate changelog --yes');
    assert.deepEqual([code, await activeIn(workspace)], [0, [release]]);
  });

  it('a terminal names who requires it, and asks', async () => {
    const workspace = await withRelease();
    const result = await converse(workspace, 'deactivate changelog', ['']);
    assert.ok(result.stderr.startsWith(`Warning:\n  ${changelog} is still required by ${release}`));
    assert.deepEqual([result.code, timesIn(result, release)], [1, 1]);
    assert.deepEqual(await activeIn(workspace), [release, changelog]);
  });
});

describe('resources that are linked to', () => {
  const cases = [
    ['', ['y', 'y'], [map, terms, tour]],
    ['', ['3', '2', 'y'], [terms, tour]],
    ['', [''], [tour]],
    ['', [null], []],
    [' --yes', [], [tour]],
    [' --with-referenced --yes', [], [map, terms, tour]],
  ];
  for (const [flags, answers, active] of cases) {
    it(`are offered by "activate${flags}": ${JSON.stringify(answers)}`, async () => {
      const workspace = fresh();
      const { code } = await converse(workspace, `activate tour${flags}`, answers);
      assert.deepEqual([code, await activeIn(workspace)], [active.length > 0 ? 0 : 1, active]);
    });
  }

  it('are listed by --json, unless they are taken', async () => {
    const { data } = await runJson(fresh(), 'activate tour');
    assert.deepEqual(data.offered, [
      { id: map, kind: 'prompt', title: 'Map', referencedBy: [tour] },
      { id: terms, kind: 'prompt', title: 'Terms', referencedBy: [tour] },
    ]);
    assert.ok(codesOf(data).includes('dependency-offered'));
    const taken = await runJson(fresh(), 'activate tour --with-referenced --dry-run');
    assert.deepEqual([taken.data.offered, taken.data.resources.length], [[], 3]);
  });
});
