import assert from 'node:assert/strict';
import fs from 'node:fs';
import { startGitServer } from '../support/gitServer';
import { Scene, skill } from './scene';

const json = JSON.stringify;
const rule = (keys, text) => `---\ntargets: ["*"]\n${keys}\n---\n\n${text}\n`;

const kit = {
  'skills/forms/SKILL.md': skill('forms'),
  'skills/forms/notes.md': 'Label every field.\n',
  'skills/charts/SKILL.md': skill('charts'),
  'rules/safety.md': rule('description: Safety\nglobs: ["**/*.ts"]', 'Never log keys.'),
  '.claude-plugin/marketplace.json': json({
    ...{ name: 'acme', owner: { name: 'Acme' } },
    plugins: [{ name: 'web', source: './web' }],
  }),
  'web/.claude-plugin/plugin.json': json({ name: 'web', version: '1.0.0' }),
  'web/commands/ship.md': '---\ndescription: Ships\n---\nShip it.\n',
};

/** What each assistant loads as instructions. */
const loadedBy = {
  claude: /^(CLAUDE(\.local)?\.md|\.claude\/rules\/.*)$/,
  codex: /^AGENTS\.md$/,
};
const inCatalog = /^copilot_catalog\/|^contextshare\.lock\.json$/;
const howOf = ({ imported }) => Object.fromEntries(imported.map(({ id, how }) => [id, how]));
const sourcesOf = async (scene, flags = '') =>
  (await scene.cli(`catalog list ${flags}`.trim())).catalogs.map(({ source }) => source);

describe('An import of what the real program has set up', () => {
  let server;
  beforeEach(async () => (server = await startGitServer()));
  afterEach(() => server.close());

  describe('npx skills', () => {
    const add = (scene, ...flags) =>
      scene.run('skills', 'add', scene.kit.source, '-y', ...flags, '-a', 'claude-code', 'codex');

    it('links each skill to its source, and keeps its links and edits', async () => {
      const scene = new Scene(server, kit);
      add(scene, '-s', 'forms', 'charts');
      scene.edit('.agents/skills/charts/SKILL.md', 'well', 'our way');
      await scene.import(async (result, changed) => {
        assert.deepEqual(changed, []);
        assert.deepEqual(howOf(result), {
          'kit:skills/forms': 'linked',
          'kit:skills/charts': 'edited',
        });
        assert.ok(
          result.problems.some(({ message }) => /only older: kit:skills\/charts\./.test(message)),
        );
        assert.ok(fs.lstatSync(scene.path('.claude/skills/forms')).isSymbolicLink());
        assert.deepEqual(result.managers[0].removable, ['skills-lock.json']);
      });
    });

    it("does the same for the user's skills", async () => {
      const scene = new Scene(server, kit);
      add(scene, '-g', '-s', 'forms');
      await scene.import(async (result, changed) => {
        assert.deepEqual(changed, []);
        assert.deepEqual(howOf(result), { 'kit:skills/forms': 'linked' });
        assert.deepEqual(result.managers[0].removable, ['~/.agents/.skill-lock.json']);
      }, '-g');
    });
  });

  describe('rulesync', () => {
    function generated(files = {}) {
      const scene = new Scene(server, kit);
      scene.run('rulesync', 'init');
      const source = {
        source: scene.kit.source,
        transport: 'git',
        skills: ['forms'],
        rules: ['safety'],
      };
      scene.write({
        'rulesync.jsonc': json({
          targets: ['claudecode', 'copilot', 'cursor', 'codexcli'],
          ...{ features: ['*'], sources: [source] },
        }),
        '.rulesync/rules/overview.md': rule('root: true', '# Shop\n\nUse pnpm.'),
        '.rulesync/rules/types.md': rule('globs: ["src/**"]', 'Use strict types.'),
        '.rulesync/commands/fix.md': rule('description: Fixes', 'Fix $ARGUMENTS.'),
        '.rulesync/hooks/format.sh': { content: '#!/bin/sh\n', mode: 0o755 },
        ...files,
      });
      for (const verb of ['install', 'generate', 'gitignore']) scene.run('rulesync', verb);
      return scene;
    }

    function assertEachOnce(scene) {
      for (const text of ['Use pnpm.', 'Use strict types.', 'Never log keys.'])
        for (const paths of Object.values(loadedBy))
          assert.equal(scene.count(text, paths), 1, `${text} ${paths}`);
    }

    it('pins the source at its commit, and adopts every file as it is', async () => {
      const scene = generated();
      const pinned = scene.kit.head();
      scene.kit.commit({ 'skills/forms/notes.md': 'Later.\n' });
      await scene.import(async (result, changed) => {
        const clone = scene.clone();
        await clone.cli('sync --yes');
        assertEachOnce(clone);
        assert.deepEqual(changed, ['.vscode/settings.json']);
        assert.ok((await sourcesOf(scene)).includes(`${scene.kit.source}#${pinned}`));
        assert.equal(howOf(result)['kit:skills/forms'], 'linked');
        assert.equal(howOf(result)['kit:rules/safety.md'], 'linked');
        assertEachOnce(scene);
        const [{ removable, withoutCounterpart }] = result.managers;
        assert.ok(removable.includes('.rulesync/rules'));
        assert.ok(withoutCounterpart.some(({ what }) => what === 'permissions'));
      });
    });

    it('keeps a personal rule out, also where it is joined with the others', async () => {
      const scene = generated({ '.rulesync/rules/me.md': rule('localRoot: true', 'Call me Al.') });
      assert.match(scene.read('AGENTS.md'), /Call me Al/);
      await scene.import((result) => {
        assert.equal(scene.count('Call me Al', inCatalog), 0);
        assert.ok(!result.managers[0].removable.includes('.rulesync/rules'));
        assertEachOnce(scene);
      });
    });

    it('installs everything in a fresh clone, which has none of its output', async () => {
      const scene = generated();
      scene.dropIgnored();
      await scene.import(() => {
        assert.equal(scene.count('Use pnpm.', loadedBy.codex), 1);
        assert.equal(scene.count('Never log keys.', loadedBy.claude), 1);
        assert.equal(scene.read('.claude/skills/forms/notes.md'), 'Label every field.\n');
        assert.match(scene.read('.mcp.json'), /playwright/);
      });
    });
  });

  describe('ruler', () => {
    function applied() {
      const scene = new Scene(server, kit, {
        '.ruler/AGENTS.md': '# Shop\n\nUse pnpm.\n',
        '.ruler/style/types.md': 'Use strict types.\n',
        '.ruler/skills/forms/SKILL.md': skill('forms'),
        '.ruler/agents/review.md': '---\nname: review\ndescription: Reviews.\n---\nReview.\n',
        'api/.ruler/AGENTS.md': 'Version the API.\n',
        '.ruler/ruler.toml': [
          'default_agents = ["claude", "copilot", "cursor", "codex"]\nnested = true',
          '[mcp_servers.web]\nurl = "https://mcp.example.com"',
          'headers = { X-Api-Key = "hunter2hunter2" }\n',
        ].join('\n'),
      });
      scene.run('ruler', 'apply', '--subagents');
      return scene;
    }

    it('adopts what it wrote, without the secret, so that a clone gets it again', async () => {
      const scene = applied();
      await scene.import(async (result, changed) => {
        assert.deepEqual(changed, []);
        assert.equal(scene.count('hunter2', inCatalog), 0);
        assert.doesNotMatch(json(result.problems), /hunter2/);
        assert.deepEqual(result.managers[0].removable, ['.ruler', 'api/.ruler']);
        for (const paths of Object.values(loadedBy))
          assert.equal(scene.count('Use pnpm.', paths), 1);

        const clone = scene.clone();
        await clone.cli('sync --yes');
        for (const paths of Object.values(loadedBy))
          assert.equal(clone.count('Use strict types.', paths), 1);
        assert.match(clone.read('api/AGENTS.md'), /Version the API/);
        assert.match(clone.read('.mcp.json'), /mcp\.example\.com/);
      });
    });

    it('makes a resource of each rule where it has written nothing', async () => {
      const scene = applied();
      scene.dropIgnored();
      await scene.import((result) => {
        // It now has the only copy of the secret.
        assert.deepEqual(result.managers[0].removable, ['api/.ruler']);
        assert.equal(result.imported.filter(({ kind }) => kind === 'instruction').length, 3);
        assert.equal(scene.count('Use strict types.', loadedBy.codex), 1);
      });
    });
  });

  describe('Claude Code', () => {
    for (const [scope, flags] of [
      ['project', ''],
      ['user', '-g'],
    ]) {
      it(`adds the marketplace of a ${scope}'s plugin at its commit, and no second copy`, async () => {
        const scene = new Scene(server, kit);
        scene.run('claude', 'plugin', 'marketplace', 'add', scene.kit.source, '--scope', scope);
        scene.run('claude', 'plugin', 'install', 'web@acme', '--scope', scope);
        const pinned = scene.kit.head();
        scene.kit.commit({ 'web/commands/ship.md': 'Later.\n' });
        await scene.import(async (result, changed) => {
          assert.deepEqual([changed, result.imported], [[], []]);
          assert.ok((await sourcesOf(scene, flags)).includes(`${scene.kit.source}#${pinned}`));
          assert.ok(result.problems.some(({ message }) => message.includes('hat apply acme:web')));
          await scene.cli(`hat apply acme:web --dry-run ${flags}`.trim());
        }, flags);
      });
    }
  });
});
