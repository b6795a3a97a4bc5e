import assert from 'node:assert/strict';
import path from 'node:path';
import { tempFolder } from '../support/folders';
import { activated } from './project';
import { startRemoteServer } from './remoteServer';
import { count } from './suite';

/* Catalogs that are written for another assistant than Copilot. */

const markdown = (keys, body) => `---\n${keys.join('\n')}\n---\n${body}\n`;
const servers = (mcpServers) => JSON.stringify({ mcpServers });
const local = { command: 'node', args: [path.join(__dirname, 'server.cjs'), 'server.json'] };
const hello = {
  claude: ['-p', 'hi', '--output-format', 'stream-json', '--verbose'],
  'copilot-cli': ['-p', 'hi'],
  codex: ['exec', 'hi'],
  gemini: ['-p', 'hi', '--yolo'],
};
const project = (program, tree, files, chosen = [program]) =>
  activated(program, chosen, { catalog: tempFolder(tree), files });

describe('Dialects', () => {
  for (const program of Object.keys(hello)) {
    it(`${program} reads the words of a rule, and an import where we say so`, async () => {
      const scene = await project(
        program,
        {
          'a.instructions.md': markdown(["applyTo: '**'"], 'Take @acme/ui and @Override.'),
          'instructions/CLAUDE.md': 'Read @docs/a.md now\n',
        },
        { 'docs/a.md': 'IMPORTED-BODY\n' },
      );
      const [{ text }] = (await scene.run(hello[program])).requests;
      assert.match(text, /Take `?@acme\/ui`? and `?@Override`?\./);
      assert.equal(
        count(text, 'IMPORTED-BODY'),
        scene.support('CLAUDE').status === 'loaded' ? 1 : 0,
      );
    });

    it(`${program} runs a headersHelper where we say so, and connects either way`, async () => {
      const { url, authorizations } = await startRemoteServer();
      const headersHelper = `echo '{"Authorization":"helped"}'`;
      const scene = await project(program, {
        'x.mcp.json': servers({ x: { type: 'http', url, headersHelper } }),
      });
      await scene.run(hello[program]);
      assert.deepEqual(
        [...authorizations],
        [scene.support('x').status === 'loaded' ? 'helped' : undefined],
      );
    });
  }

  it('Claude Code passes over the servers whose names we call reserved', async () => {
    const all = { workspace: local, 'computer-use': local, 'claude-in-chrome': local, ide: local };
    const scene = await project('claude', { 'x.mcp.json': servers(all) });
    const { stdout } = await scene.run(hello.claude);
    const init = stdout.split('\n').find((line) => line.includes('"init"'));
    assert.deepEqual(
      JSON.parse(init).mcp_servers.map(({ name }) => name),
      ['ide'],
    );
    assert.equal(scene.support('x').reasons.length, 3);
  });

  for (const program of ['claude', 'gemini']) {
    it(`${program} fills in the argument, the command and the file of a TOML command`, async () => {
      const prompt = 'Topic={{args}}; made !{touch ran} and @{docs/a.md} end';
      const tree = { 'commands/x.toml': `description = "About"\nprompt = "${prompt}"\n` };
      const scene = await project(program, tree, { 'docs/a.md': 'IMPORTED-BODY\n' });
      const flags = program === 'gemini' ? ['--yolo'] : [];
      const [{ text }] = (await scene.run(['-p', '/x black cats', ...flags])).requests;
      assert.match(text, /Topic=black cats;/);
      assert.deepEqual([scene.has('ran'), count(text, 'IMPORTED-BODY')], [true, 1]);
    });
  }

  it('Codex accepts an OAuth client that was written for Cursor', async () => {
    const server = { url: 'http://127.0.0.1:1/', auth: { CLIENT_ID: 'id', scopes: ['a'] } };
    const scene = await project('codex', { 'x.mcp.json': servers({ x: server }) });
    assert.match(scene.read('.codex/config.toml'), /client_id = "id"/);
    assert.equal(JSON.parse((await scene.run(['mcp', 'get', 'x', '--json'])).stdout).enabled, true);
  });

  it('Gemini CLI loads its own agent with our tags, and one with keys of Claude Code', async () => {
    const scene = await project('gemini', {
      'agents/own.md': markdown(
        ['name: Own', 'description: OWN-ABOUT', 'tags: [a]', 'max_turns: 3'],
        'Go',
      ),
      'agents/other.md': markdown(
        ['name: other', 'description: OTHER-ABOUT', 'maxTurns: 3', 'color: red'],
        'Go',
      ),
    });
    const [{ text }] = (await scene.run(hello.gemini)).requests;
    assert.deepEqual([count(text, 'OWN-ABOUT'), count(text, 'OTHER-ABOUT')], [1, 1]);
  });

  it('Claude Code gives its own agent the memory that it asks for', async () => {
    const scene = await project('claude', {
      'agents/own.md': markdown(['name: own', 'description: About', 'memory: project'], 'Go'),
    });
    const [{ text }] = (await scene.run(['-p', 'hi', '--agent', 'own'])).requests;
    assert.match(text, /\.claude\/agent-memory\/own/);
  });

  it('Codex hides a manual skill from the model, and loads it for the user', async () => {
    const keys = ['name: ship', 'description: About', 'disable-model-invocation: true'];
    const scene = await project('codex', { 'skills/ship/SKILL.md': markdown(keys, 'SHIP-BODY') });
    const ask = async (words) => (await scene.run(['exec', words])).requests[0].text;
    assert.equal(count(await ask('hi'), '\n- ship: '), 0);
    assert.equal(count(await ask('$ship'), 'SHIP-BODY'), 1);
  });

  it('Copilot CLI loads a skill and a command whose hints had no quotes', async () => {
    const tree = {
      'skills/one/SKILL.md': markdown(
        ['name: one', 'description: About', 'argument-hint: [x]'],
        'Go',
      ),
      'commands/two.md': markdown(['description: About', 'argument-hint: [x] [y]'], 'Go'),
    };
    const scene = await project('copilot-cli', tree, {}, ['copilot-cli', 'claude']);
    const skills = JSON.parse((await scene.run(['skill', 'list', '--json'])).stdout);
    assert.deepEqual(
      skills
        .filter(({ source }) => source === 'project')
        .map(({ name }) => name)
        .sort(),
      ['one', 'two'],
    );
  });

  for (const program of ['claude', 'copilot-cli']) {
    it(`${program} loads a skill and an agent whose descriptions had no quotes`, async () => {
      const scene = await project(program, {
        'skills/one/SKILL.md': markdown(['name: one', 'description: Use it for: ONE-ABOUT'], 'Go'),
        'agents/two.md': markdown(
          ['name: two', 'description: Use it for: TWO-ABOUT', '', '  user: "Go"', 'tools: Read'],
          'Go',
        ),
      });
      const [{ text }] = (await scene.run(hello[program])).requests;
      assert.deepEqual([count(text, 'for: ONE-ABOUT'), count(text, 'for: TWO-ABOUT')], [1, 1]);
    });
  }
});
