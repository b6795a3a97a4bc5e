import assert from 'node:assert/strict';
import { findResources, searchResources } from '../../../src/api/resources';
import { parseQuery } from '../../../src/api/search';
import { everyKind, markdown, mcpJson } from '../../support/samples';
import { Workspace } from '../../support/workspace';
import { closeServers, indexedServer, takeRequests, workspaceOn } from '../remote/scene';

const namesOf = ({ resources }) => resources.map(({ name }) => name);
const prompt = (body) => markdown('description: Helps', body);
const find = async (workspace, query) =>
  namesOf((await workspace.services.search.indexOf(await workspace.scan())).find({ query }));

describe('Filtering a search', () => {
  let workspace, snapshot, index;
  before(async () => {
    const claudeHook = { hooks: { Stop: [{ hooks: [{ type: 'command', command: 'true' }] }] } };
    workspace = new Workspace({
      catalogs: {
        team: everyKind,
        other: {
          'prompts/triage.prompt.md': prompt('original'),
          'hooks/stop/hooks.json': JSON.stringify(claudeHook),
        },
      },
      files: { '.github/prompts/mine.prompt.md': prompt('original') },
    });
    await workspace.activate('planner');
    workspace.settings.catalogFilter = 'other';
    snapshot = await workspace.scan();
    index = await workspace.services.search.indexOf(snapshot);
    await workspace.services.search.whenIdle();
  });
  const found = (request) => namesOf(index.find(request)).sort();

  it('takes filters as arguments or in the query, with or without the sign', () => {
    assert.deepEqual(found({ kind: 'prompt', catalog: 'TEAM' }), ['review']);
    assert.deepEqual(found({ query: '@kind:Prompts original catalog:"other"' }), ['triage']);
    for (const query of ['state:original', 'catalog:original'])
      assert.ok(found({ query }).includes('review'), query);
    assert.deepEqual(found({ query: 'state:active' }), ['mine', 'planner']);
    assert.deepEqual(found({ query: '@catalog:user' }), ['mine']);
  });

  it('takes either of two values that are typed, and only what an argument allows too', () => {
    const query = '@kind:skill @kind:agent';
    assert.deepEqual(
      [found({ query }), found({ query, kind: 'agent' })],
      [['deploy', 'planner'], ['planner']],
    );
  });

  it('knows what an assistant can load that the workspace has not chosen', () => {
    assert.deepEqual(snapshot.assistants, ['copilot']);
    assert.deepEqual(found({ kind: 'hook', assistant: 'claude' }), ['stop']);
    assert.deepEqual(found({ query: '@kind:prompt @assistant:claude' }), ['review', 'triage']);
    assert.deepEqual(found({ kind: 'prompt', assistant: 'copilot' }), ['mine', 'review', 'triage']);
    assert.deepEqual(found({ kind: 'task', assistant: 'copilot' }), []);
  });

  it('names the valid values for one that is unknown, and finds nothing', () => {
    for (const [query, message] of [
      ['@kind:skil', /no kind "skil"\..* Use one of agent, instruction, /],
      ['@state:on', /no state "on"\. Use one of inactive, active, /],
      ['@assistant:', /@assistant: needs a value\. Use one of copilot, /],
      ['@catalog:teem', /no catalog "teem"\..* Use one of team, other, user\./],
      ['@tag:x', /no filter "@tag"\. Use one of @kind, @catalog, @state, @assistant\./],
    ]) {
      const { resources, problems } = index.find({ query: `original ${query}` });
      assert.deepEqual([resources, problems.map(({ severity }) => severity)], [[], ['error']]);
      assert.match(problems[0].message, message);
    }
  });

  it('leaves other colons and signs in the text', () => {
    const text = 'state: see https://example.test and @angular/core';
    assert.deepEqual(parseQuery(`${text} @kind:mcp`), {
      text,
      filters: { kind: ['mcp'], catalog: [], state: [], assistant: [] },
      problems: [],
    });
  });

  it('honours catalogFilter only in searchResources', async () => {
    const request = { query: 'original', kind: 'prompt' };
    const result = await searchResources(
      workspace.services.search,
      snapshot,
      request,
      (all) => all,
    );
    assert.deepEqual([namesOf(result), result.fullMatches], [['triage'], 1]);
    assert.match(result.note, /hides 8 resources/);
    assert.deepEqual(found(request), ['mine', 'review', 'triage']);
  });
});

describe('The search index', () => {
  afterEach(closeServers);

  it('reads a body only for a query, and only once while it is unchanged', async () => {
    const workspace = new Workspace({ catalog: { 'a.prompt.md': prompt('okapi') } });
    const snapshot = await workspace.scan();
    const { files } = workspace.environment;
    let reads = 0;
    const readFile = files.readFile.bind(files);
    files.readFile = (file) => ((reads += Number(file.endsWith('a.prompt.md'))), readFile(file));
    const list = async (query) =>
      namesOf(
        await searchResources(workspace.services.search, { ...snapshot }, { query }, (all) => all),
      );
    assert.deepEqual([await list('@kind:prompt'), reads], [['a'], 0]);
    assert.deepEqual([await list('okapi'), await list('okapi'), reads], [['a'], ['a'], 1]);
  });

  it('follows an edit, and forgets the words that are gone', async () => {
    const workspace = new Workspace({ catalog: { 'a.prompt.md': prompt('marmot') } });
    assert.deepEqual(await find(workspace, 'marmot'), ['a']);
    workspace.writeCatalog({ 'a.prompt.md': prompt('okapi'), 'b.prompt.md': prompt('marmit') });
    assert.deepEqual(
      [await find(workspace, 'okapi'), await find(workspace, 'marmot')],
      [['a'], ['b']],
    );
  });

  it("reads a user's own Markdown, and never their servers", async () => {
    const files = {
      '.github/prompts/mine.prompt.md': prompt('okapi'),
      '.vscode/mcp.json': mcpJson({ own: { command: 'serve', env: { PASSWORD: 'okapi' } } }),
    };
    const workspace = new Workspace({ files });
    assert.deepEqual(
      [await find(workspace, 'okapi'), await find(workspace, 'own')],
      [['mine'], ['own']],
    );
  });

  it('downloads nothing, and has a body once that is in the cache', async () => {
    const server = await indexedServer({ 'prompts/rust.prompt.md': prompt('okapi') });
    const workspace = await workspaceOn(server.url(), { files: { 'Cargo.toml': '' } });
    const { search, resources } = workspace.services;
    const snapshot = await workspace.scan();
    takeRequests(server);
    const index = await search.indexOf(snapshot);
    const listed = ['helps @assistant:claude', 'okapi'].map((query) =>
      namesOf(index.find({ query })),
    );
    assert.deepEqual(
      [listed, (await search.suggest(snapshot)).length, takeRequests(server)],
      [[['rust'], []], 1, []],
    );
    await resources.withContent(snapshot, snapshot.resources);
    assert.deepEqual(await find(workspace, 'okapi'), ['rust']);
  });
});

describe('A name that no resource has', () => {
  it('gets the closest names, and never what only a text holds', async () => {
    const names = ['review', 'preview-all', 'code-reviewer', 'pytest-coverage', 'deploy'];
    const catalog = Object.fromEntries(
      names.map((name) => [`${name}.prompt.md`, markdown('description: About an okapi')]),
    );
    const snapshot = await new Workspace({ catalog }).scan();
    const meant = (name) => {
      try {
        return findResources(snapshot, [name]);
      } catch ({ message }) {
        return [...message.matchAll(/team:([\w-]+)\.prompt/g)].map(([, each]) => each).join(' ');
      }
    };
    const rows = {
      reveiw: 'review',
      code_reveiwer: 'code-reviewer',
      'prompts/depoly.prompt.md': 'deploy',
      pytest: 'pytest-coverage',
      coverge: 'pytest-coverage',
      view: 'review preview-all code-reviewer',
      okapi: '',
      team: '',
    };
    assert.deepEqual(
      Object.fromEntries(Object.keys(rows).map((name) => [name, meant(name)])),
      rows,
    );
  });
});
