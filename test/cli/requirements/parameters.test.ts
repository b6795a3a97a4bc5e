import assert from 'node:assert/strict';
import { converse, runCli, runJson } from '../../support/processes';
import { requiring, ticketsFile, valuesIn } from '../../support/samples';
import { codesOf, Workspace } from '../../support/workspace';

const tickets = 'team:prompts/tickets.prompt.md';
const jiraKey = { name: 'jiraKey', description: "The project's key in Jira" };
const branch = { name: 'branch', description: 'The main branch', default: 'main' };
const token = `ghp_${'a1B2c3D4e5F6'.repeat(3)}`;

const fresh = () => new Workspace({ catalog: requiring });
const valuesOf = (workspace) => valuesIn(workspace.content()[ticketsFile]);

describe('--set', () => {
  const cases = [
    ['activate tickets --set jiraKey=SHOP', ['SHOP', 'main']],
    ['activate tickets --set jiraKey=a=b --set branch=', ['a=b', '']],
    ['hat apply Shipping --exclusive --set=jiraKey=SHOP', ['SHOP', 'main']],
  ];
  for (const [words, values] of cases) {
    it(`fills the copy: ${words}`, async () => {
      const workspace = fresh();
      const { code } = await runCli(workspace, words);
      assert.deepEqual([code, valuesOf(workspace)], [0, values]);
    });
  }

  it('changes a value through update, and keeps an edit', async () => {
    const workspace = fresh();
    await runCli(workspace, 'activate tickets --set jiraKey=SHOP');
    workspace.write({ [ticketsFile]: `${workspace.content()[ticketsFile]}\nMine: <yes>\n` });
    const { code } = await runCli(workspace, 'update --set jiraKey=CART');
    assert.deepEqual([code, valuesOf(workspace)], [0, ['CART', 'main', 'yes']]);
  });

  const wrong = [
    'activate tickets --set hush',
    'activate tickets --set =hush',
    'hat apply Shipping --set jiraKey hush',
    'sync --set=jiraKey=hush',
    'sync --set=jiraKey=hush --json',
    'sync --set jiraKey=hush',
  ];
  for (const words of wrong) {
    it(`a usage error does not repeat the value: ${words}`, async () => {
      const { code, stdout, stderr } = await runCli(fresh(), words);
      assert.equal(code, 2);
      assert.match(stdout + stderr, /--set/);
      assert.doesNotMatch(stdout + stderr, /hush/);
    });
  }
});

describe('a missing value', () => {
  it('is an error without a terminal', async () => {
    const workspace = fresh();
    const { code, data } = await runJson(workspace, 'activate tickets');
    assert.deepEqual([code, codesOf(data), workspace.content()], [1, ['parameter-missing'], {}]);
    assert.deepEqual(data.missingParameters, [{ ...jiraKey, neededBy: [tickets] }]);
  });

  it('is an error in a dry run', async () => {
    const { code, stderr } = await converse(fresh(), 'activate tickets --dry-run', []);
    assert.equal(code, 1);
    assert.match(stderr, /^error: The parameter "jiraKey" .* --set jiraKey=VALUE\.\n$/);
  });

  it('is asked for until it is acceptable, and kept as typed', async () => {
    const workspace = fresh();
    const { code, stderr } = await converse(workspace, 'activate tickets', [
      '',
      token,
      ' My Shop ',
    ]);
    assert.ok(stderr.startsWith(`${tickets} needs a value: The project's key in Jira\n`));
    assert.match(stderr, /Type a value[^]*looks like a secret/);
    assert.deepEqual([code, valuesOf(workspace)], [0, [' My Shop ', 'main']]);
  });

  it('cancels on Ctrl+D', async () => {
    const workspace = fresh();
    const { code, stderr } = await converse(workspace, 'activate tickets', [null]);
    assert.match(stderr, /note: Cancelled\. Nothing was changed\.\n$/);
    assert.deepEqual([code, stderr.includes('error'), workspace.content()], [1, false, {}]);
  });
});

describe('contextshare parameters', () => {
  it('lists those of what is active, and says how to change one', async () => {
    const workspace = fresh();
    const before = await runCli(workspace, 'parameters');
    assert.equal(before.stdout, 'No active resource has parameters.\n');
    await runCli(workspace, 'activate tickets --set jiraKey=SHOP');
    assert.deepEqual((await runCli(workspace, 'parameters')).stdout.split('\n'), [
      'NAME     VALUE           RESOURCE                        DESCRIPTION',
      `jiraKey  SHOP            ${tickets}  The project's key in Jira`,
      `branch   main (default)  ${tickets}  The main branch`,
      '',
      'Change one with "contextshare update <resource> --set NAME=VALUE". Leave out the resource to change it in all that have it.',
      '',
    ]);
    assert.deepEqual((await runJson(workspace, 'parameters')).data.parameters, [
      { resource: tickets, ...jiraKey, value: 'SHOP' },
      { resource: tickets, ...branch },
    ]);
  });

  it('shows what an inactive resource will ask for', async () => {
    const { stdout } = await runCli(fresh(), 'parameters tickets');
    assert.match(stdout, /^jiraKey +\(no value\) [^]*"contextshare activate <resource> --set/m);
  });
});
