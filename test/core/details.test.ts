import assert from 'node:assert/strict';
import { applicabilityOf, briefCost } from '../../src/api/details';
import { gitHubToken as token } from '../support/hazards';
import {
  everyKind,
  hookJson,
  json,
  markdown,
  mcpFile,
  mcpJson,
  requiring,
} from '../support/samples';
import { withWeb } from '../support/team';
import { activated, Workspace } from '../support/workspace';

const ids = (resources) => resources.map(({ id }) => id);

async function detailsOf(workspace, name) {
  const snapshot = await workspace.scan();
  const resource = snapshot.resources.find((each) => each.name === name);
  const { hats } = workspace.services.hats.discoverHats(snapshot);
  return workspace.service.describeResource(snapshot, resource, hats);
}

describe('The details of a resource', () => {
  it('say what it would install and run, and write nothing', async () => {
    const workspace = new Workspace({ catalog: everyKind });
    const skill = await detailsOf(workspace, 'deploy');
    assert.deepEqual([skill.text, skill.format], [everyKind['skills/deploy/SKILL.md'], 'markdown']);
    const script = '.github/skills/deploy/scripts/run.sh';
    assert.deepEqual(skill.targets, [{ file: '.github/skills/deploy/SKILL.md' }, { file: script }]);
    assert.deepEqual(skill.executables, [{ subject: 'Scripts', lines: [script] }]);
    const server = await detailsOf(workspace, 'search');
    assert.equal(server.format, 'json');
    assert.match(server.executables[0].lines[0], /node original/);
    assert.deepEqual(workspace.tree(), {});
  });

  it('say where each kind applies, and what it costs', async () => {
    const catalog = {
      ...everyKind,
      'all.instructions.md': markdown("applyTo: '**'"),
      'web.instructions.md': markdown("applyTo: '**/*.{js,css}, docs/**'"),
      'skills/ship/SKILL.md': markdown('name: ship\ndisable-model-invocation: true'),
      'ask.instructions.md': markdown('description: On request'),
    };
    const { resources } = await new Workspace({ catalog }).scan();
    const of = (name) => resources.find((each) => each.name === name);
    const labels = ['all', 'web', 'ask', 'ship'].map((name) => applicabilityOf(of(name)).label);
    assert.deepEqual(labels, [
      ...['every request', '**/*.{js,css}, docs/**', 'on request', 'when you run it'],
    ]);
    assert.match(briefCost(of('web').cost), /^~\d+ tokens always, ~\d+ on demand$/);
    assert.match(briefCost(of('review').cost), /^~\d+ tokens on demand$/);
    assert.equal(briefCost(of('search').cost), 'tools not counted');
  });

  it('name what each chosen assistant gets and loses', async () => {
    const settings = { assistants: ['claude', 'codex'] };
    const workspace = new Workspace({ catalog: everyKind, settings });
    const { assistants, applies } = await detailsOf(workspace, 'style');
    assert.deepEqual(
      assistants.map(({ title, status, files }) => [title, status, files]),
      [
        ['Claude Code', 'loaded', ['.claude/rules/style.md']],
        ['Codex', 'partial', ['.codex/skills/style/SKILL.md']],
      ],
    );
    assert.match(assistants[1].reasons[0], /the model decides when it applies/);
    assert.deepEqual(applies.globs, ['**/*.ts']);
  });

  it('link requirements, references and hats, before and after activation', async () => {
    const workspace = new Workspace({ catalog: requiring });
    for (const step of [() => undefined, () => workspace.activate('release')]) {
      await step();
      const release = await detailsOf(workspace, 'release');
      assert.deepEqual(ids(release.requires), ['team:skills/changelog']);
      assert.deepEqual(ids(release.hats), ['catalog:team:Shipping']);
      const changelog = await detailsOf(workspace, 'changelog');
      assert.deepEqual(ids(changelog.requiredBy), ['team:prompts/release.prompt.md']);
    }
    const tour = await detailsOf(workspace, 'tour');
    assert.deepEqual(
      tour.references.map(({ name }) => name),
      ['map', 'terms'],
    );
  });

  it('hold findings, an unmet requirement and the version, but no credential', async () => {
    const yaml = 'requires: [nowhere]\nmetadata: { version: 1.2.0 }';
    const catalog = { 'bad.instructions.md': markdown(yaml, `Use\r${token}\r\n`) };
    const details = await detailsOf(new Workspace({ catalog }), 'bad');
    const codes = details.findings.map(({ code }) => code);
    assert.deepEqual(codes.sort(), ['credential', 'never-applied']);
    assert.ok(details.text.endsWith('Use\n***\n'));
    assert.equal(details.unmet[0].name, 'nowhere');
    assert.equal(details.origin.version, '1.2.0');
    assert.ok(!JSON.stringify([details.text, details.findings]).includes(token));
  });

  it("show the user's own file without its secrets, and never the user's own server", async () => {
    const files = {
      '.github/prompts/mine.prompt.md': 'Log in with password: "hunter2abc9"\n',
      [mcpFile]: mcpJson({ db: { command: 'db', args: ['hunter2abc9'] } }),
    };
    const workspace = new Workspace({ files });
    assert.equal((await detailsOf(workspace, 'mine')).text, 'Log in with password: "***"\n');
    const { text, executables } = await detailsOf(workspace, 'db');
    assert.deepEqual([text, executables], [undefined, []]);
  });

  it("hide the secrets in the commands of the user's own hooks and agents", async () => {
    const [bearer, password] = ['q8Zr2LmX9vTb41Kd', 'Hunter2pw9'];
    const command = `curl -H "Authorization: Bearer ${bearer}" https://me:${password}@example.org`;
    const server = `mcp-servers:\n  db: { command: db, args: [--api-key, ${bearer}, 'postgres://me:${password}@db'] }`;
    const files = {
      '.github/hooks/ping.json': hookJson({ command }),
      '.github/agents/dba.agent.md': markdown(server),
    };
    const workspace = new Workspace({ files });
    for (const name of ['ping', 'dba']) {
      const { text, executables, findings } = await detailsOf(workspace, name);
      assert.equal(executables.length, 1);
      assert.doesNotMatch(
        JSON.stringify([text, executables, findings]),
        new RegExp(`${bearer}|${password}`),
      );
    }
  });

  it('never say that nothing can run without having looked', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.write({
      '.github/skills/own/SKILL.md': markdown('name: own\ndescription: Mine'),
      '.github/skills/own/go.sh': 'echo\n',
      '.github/agents/planner.agent.md': markdown('mcp-servers:\n  db: { command: serve-db }'),
    });
    workspace.edit(mcpFile, 'original', 'mine');
    const own = await detailsOf(workspace, 'own');
    assert.deepEqual(own.executables[0].lines, ['.github/skills/own/go.sh']);
    const [added] = (await detailsOf(workspace, 'planner')).executables;
    assert.match(`${added.subject} ${added.lines}`, /in the installed copy serve-db/);
    assert.equal((await detailsOf(workspace, 'search')).isExamined, false);

    const other = new Workspace({ catalog: everyKind, settings: { assistants: ['gemini'] } });
    const hook = await detailsOf(other, 'audit');
    assert.deepEqual([hook.assistants[0].status, hook.isExamined], ['unsupported', false]);
    assert.match(hook.executables[0].lines.join(), /log\.sh original/);
  });

  it('come from the copy once the catalog has dropped it', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.writeCatalog({ 'skills/deploy': null });
    const { text, executables, resource } = await detailsOf(workspace, 'deploy');
    assert.deepEqual([resource.state, text], ['orphaned', everyKind['skills/deploy/SKILL.md']]);
    assert.deepEqual(executables[0].lines, ['.github/skills/deploy/scripts/run.sh']);
  });

  it("download a web catalog's files", async () => {
    const { workspace } = await withWeb(everyKind);
    const { text, problems } = await detailsOf(workspace, 'review');
    assert.deepEqual([text, problems], [everyKind['prompts/review.prompt.md'], []]);
  });
});

describe('The details of a hat', () => {
  it('gather what its members bring', async () => {
    const hat = json({ name: 'Ops', resources: ['skills/deploy', 'mcp/*', 'gone.md'] });
    const workspace = new Workspace({ catalog: { ...everyKind, 'hats/ops.json': hat } });
    const snapshot = await workspace.scan();
    const [ops] = workspace.services.hats.discoverHats(snapshot).hats;
    const details = await workspace.service.describeHat(snapshot, ops);
    const members = ['team:mcp/search.mcp.json', 'team:skills/deploy'];
    assert.deepEqual(ids(details.members).sort(), members);
    assert.deepEqual(ids(details.executables).sort(), members);
    assert.equal(details.targets.length, 4);
    assert.match(details.problems[0].message, /gone\.md/);
  });
});
