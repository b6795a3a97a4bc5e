import assert from 'node:assert/strict';
import path from 'node:path';
import { incomingDiffs } from '../../../src/engine/plan/preview';
import { replaceSecrets } from '../../../src/lint/safety/secretValues';
import { readTree, writeTree } from '../../support/folders';
import { git, runCli } from '../../support/processes';
import { json, markdown } from '../../support/samples';
import { assertRefused } from '../../support/workspace';
import { Project } from './scene';

const catalogFiles = (project) => Object.keys(readTree(project.path('copilot_catalog')));

describe('Secrets in settings', () => {
  const masked = (settings) => replaceSecrets(settings, () => '${X}');

  it('are found by their names, in headers, in JSON and in addresses', () => {
    const base64 = '/Kq7a/K7MDENG+bPxRfiCYzzzzzzzzzzzzzzzzzz';
    const names = ['DB_PASSWORD_PROD', 'API_KEY_2', 'SECRET_KEY_BASE', 'clientSecretValue'];
    for (const name of names) assert.deepEqual(masked({ [name]: 'abc' }), { [name]: '${X}' });
    assert.deepEqual(masked({ AWS_SECRET: base64 }), { AWS_SECRET: '${X}' });
    for (const word of [
      'Authorization:Bearer %',
      'X-API-Key:%',
      '--header=X-API-Key:%',
      '{"apiKey":"%","region":"eu"}',
      '{"Authorization": "Bearer %", "Version": "2022"}',
      'root:%@tcp(db:3306)/shop',
    ])
      assert.deepEqual(masked([word.replace('%', 'abc')]), [word.replace('%', '${X}')]);
  });

  it('are not seen in what only mentions one', () => {
    const settings = {
      args: ['mcp/auth:latest', `img@sha256:${'a1b2'.repeat(16)}`, 'Authorization:Bearer ${T}'],
      bearer_token_env_var: 'mine',
      env: { TOKEN_URL: 'https://example.com/t', TOKENIZER: 'gpt', API_KEY: '/run/secrets/key' },
      env_http_headers: { Authorization: 'MY_TOKEN' },
    };
    assert.deepEqual(masked(settings), settings);
  });
});

describe('What import keeps out', () => {
  it("has no secret of an agent's servers or of a hook's request", async () => {
    const request = { type: 'http', url: 'https://example.com', headers: { 'X-Token': 'SECRETc' } };
    const project = new Project({
      '.codex/agents/a.toml':
        'developer_instructions="A."\n[mcp_servers.x]\ncommand="x"\nenv={DB_PASSWORD="SECRETa"}\n',
      '.github/agents/b.agent.md': markdown(
        'mcp-servers:\n  x:\n    command: x\n    env:\n      DB_PASSWORD: SECRETb',
        'B.\n',
      ),
      '.claude/settings.json': json({ hooks: { Stop: [{ hooks: [request] }] } }),
    });
    const { imported, problems } = await project.import();
    assert.deepEqual(
      imported.map(({ kind }) => kind),
      ['agent', 'agent'],
    );
    assert.match(JSON.stringify(problems), /A hook for Stop .* seems to hold a secret/);
    assert.doesNotMatch(JSON.stringify(readTree(project.path('copilot_catalog'))), /SECRET[a-c]/);
    await project.assertSettled();
  });

  it("keeps a server's secrets through updates, and out of diffs and what is sent", async () => {
    const db = { command: 'db', args: ['v1', '--password', 'SECRETa'], env: { PASS: 'SECRETb' } };
    const project = new Project({ '.mcp.json': json({ mcpServers: { db } }) });
    const [{ cause }] = (await project.import()).plan.steps;
    assert.equal(cause, 'it was found in .mcp.json');
    const file = 'copilot_catalog/mcp/db.mcp.json';
    const stored = project.read(file);
    const { stdout } = await runCli(project, 'diff db', { bare: true });
    assert.match(stdout, /^\+ +"PASS": "\*\*\*"/m);
    assert.doesNotMatch(stdout, /SECRET/);

    project.edit('.mcp.json', '"v1"', '"-y", "v2"');
    assert.ok((await project.send('db')).applied);
    assert.deepEqual(project.json(file).mcpServers.db, {
      ...JSON.parse(stored).mcpServers.db,
      args: ['-y', 'v2', '--password', '${DB_PASSWORD}'],
    });

    await project.update();

    project.edit(file, '"PASS"', '"API_KEY": "from-catalog", "PASS"');
    project.edit(file, '"v2"', '"v3"');
    const { plan } = await project.update();
    const [{ patch }] = incomingDiffs(plan);
    assert.deepEqual(project.json('.mcp.json').mcpServers.db.args, [
      '-y',
      'v3',
      '--password',
      'SECRETa',
    ]);
    assert.match(patch, /"API_KEY": "from-catalog"/);
    assert.match(JSON.stringify(plan.steps), /db -y v3 --password \*\*\*/);
    assert.doesNotMatch(JSON.stringify([patch, plan.steps]), /SECRET/);
    const undoing = await project.undo({ confirm: () => false });
    assert.match(JSON.stringify(undoing.plan.returning), /db -y v2 --password \*\*\*/);

    project.edit(file, '${DB_PASSWORD}', '${OTHER}');
    assert.equal((await project.update()).conflicts[0].cause, 'overlap');
  });

  it("has nothing that git's global patterns hide, in a linked work tree too", async () => {
    const project = new Project({});
    const main = path.join(project.base, 'main');
    writeTree(project.base, { 'main/a': '', '.config/git/ignore': '.cursor/\n' });
    git(main, 'init');
    git(main, 'add', '.');
    git(main, 'commit', '-m', 'First');
    git(main, 'worktree', 'add', project.folder);
    writeTree(main, { '.git/info/exclude': 'mine.md\n' });
    project.environment.network.variables = { PATH: process.env.PATH, HOME: project.base };
    project.write({
      '.cursor/commands/a.md': 'A\n',
      '.claude/commands/mine.md': 'Mine\n',
      '.claude/commands/team.md': 'Team\n',
    });
    await project.import();
    assert.deepEqual(
      catalogFiles(project).filter((each) => each.endsWith('.md')),
      ['commands/team.md'],
    );
  });

  it("is not led into the user's folders by a clone's link or settings", async () => {
    const files = { '.claude/commands/a.md': 'A\n' };
    const linked = new Project({ ...files, copilot_catalog: { link: '../elsewhere' } });
    writeTree(linked.base, { 'elsewhere/': '' });
    await assertRefused(linked, () => linked.import(), 'outside-workspace');
    assert.equal((await linked.import({ to: '../elsewhere' })).imported.length, 1);

    const settings = json({ 'copilotCatalog.catalogDirectory': { '~/.claude': 'team' } });
    const named = new Project({ ...files, '.vscode/settings.json': settings });
    writeTree(named.base, { '.claude/': '' });
    await assertRefused(named, () => named.import({ to: 'team' }), 'outside-workspace');
  });
});
