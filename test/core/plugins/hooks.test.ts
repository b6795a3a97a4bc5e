import assert from 'node:assert/strict';
import fs from 'node:fs';
import { json } from '../../support/samples';
import { all, assertExecutable, codesOf } from '../../support/workspace';
import {
  assertAllActive,
  claudeHook,
  cloneOf,
  firstHandler,
  installed,
  manifest,
  messagesOf,
  proposed,
  runHook,
  support,
} from './scene';

const plugin = { '.claude-plugin/plugin.json': manifest('kit') };
const hooks = (handler) => ({ 'hooks/hooks.json': claudeHook(handler) });
const hello = 'echo hello\n';

// prettier-ignore
const layouts = {
  'a dispatcher that starts its neighbour': { ...plugin, ...hooks({ command: 'sh "${CLAUDE_PLUGIN_ROOT}/hooks/run.sh" greet' }), 'hooks/run.sh': 'exec sh "$(dirname "$0")/$1"\n', 'hooks/greet': hello, 'hooks/other.json': claudeHook({ command: 'true' }) },
  'a module that imports another': { ...plugin, ...hooks({ command: 'node ${CLAUDE_PLUGIN_ROOT}/scripts/start.mjs' }), 'scripts/start.mjs': "import { word } from './lib/word.mjs'; console.log(word);", 'scripts/lib/word.mjs': "export const word = 'hello';" },
  'a script that reads the root variable': { ...plugin, ...hooks({ command: '"${CLAUDE_PLUGIN_ROOT}"/bin/read' }), 'bin/read': '#!/bin/sh\ncd /\ncat "$CLAUDE_PLUGIN_ROOT/data/word.txt"\n', 'data/word.txt': 'hello' },
  'the same without a shell': { ...plugin, ...hooks({ command: 'node', args: ['${CLAUDE_PLUGIN_ROOT}/read.cjs', "it's"] }), 'read.cjs': "if (process.argv[2] === \"it's\") console.log(require(process.env.CLAUDE_PLUGIN_ROOT + '/word.json'));", 'word.json': '"hello"' },
  'the root in single quotes': { ...plugin, ...hooks({ command: "sh '${CLAUDE_PLUGIN_ROOT}/my scripts/run.sh'" }), 'my scripts/run.sh': hello },
  'a change into the root': { ...plugin, ...hooks({ command: 'cd $CLAUDE_PLUGIN_ROOT && cat word.txt' }), 'word.txt': 'hello' },
  'a pattern below the root': { ...plugin, ...hooks({ command: 'cat ${CLAUDE_PLUGIN_ROOT}/data/a*.txt' }), 'data/a1.txt': 'hello' },
  'inline code that reads the root variable': { ...plugin, ...hooks({ command: `node -e 'console.log(require(process.env.CLAUDE_PLUGIN_ROOT + "/word.json"))'` }), 'word.json': '"hello"' },
  'a script that reads from a dot folder': { ...plugin, ...hooks({ command: 'sh ${CLAUDE_PLUGIN_ROOT}/bin/a.sh' }), 'bin/a.sh': 'cat "$(dirname "$0")/../.config/word.txt"', '.config/word.txt': 'hello' },
  'a change into the root, and paths after it': { ...plugin, ...hooks({ command: 'cd "${CLAUDE_PLUGIN_ROOT}" && sh ./a.sh && sh "${CLAUDE_PLUGIN_ROOT}/b.sh"' }), 'a.sh': 'printf hel', 'b.sh': 'echo lo' },
  'a plugin without a manifest': { 'kit/hooks/hooks.json': claudeHook({ command: 'sh ${CLAUDE_PLUGIN_ROOT}/a.sh' }), 'kit/a.sh': '. "$(dirname "$0")/lib/b.sh"', 'kit/lib/b.sh': hello },
  'a hook in its manifest': { '.claude-plugin/plugin.json': manifest('kit', { hooks: JSON.parse(claudeHook({ command: 'sh ${CLAUDE_PLUGIN_ROOT}/a.sh' })) }), 'a.sh': hello },
  'a script that is expected in the project': { 'hooks/git/guard.json': claudeHook({ command: 'sh "$CLAUDE_PROJECT_DIR"/.claude/hooks/guard.sh' }), 'hooks/git/guard.sh': hello },
  'that script, with a helper elsewhere': { 'hooks/git/guard.json': claudeHook({ command: 'node .claude/hooks/guard.cjs' }), 'hooks/git/guard.cjs': "require('../../lib/say');", 'lib/say.js': "console.log('hello');" },
  "a project's own settings": { '.claude/settings.json': claudeHook({ command: 'sh "$CLAUDE_PROJECT_DIR/.claude/hooks/a.sh"' }), '.claude/hooks/a.sh': 'sh "$(dirname "$0")/b.sh"', '.claude/hooks/b.sh': hello },
  'a script with CRLF and a mark': { 'hooks/a/hooks.json': claudeHook({ command: './run.sh' }), 'hooks/a/run.sh': '\ufeff#!/bin/sh\r\necho hello\r\n' },
  'a script that reads the project variable': { 'hooks/a/hooks.json': claudeHook({ command: 'sh ./run.sh' }), 'hooks/a/run.sh': 'test -f "$CLAUDE_PROJECT_DIR/contextshare.lock.json" && echo hello' },
};

const places = [
  ['claude', '.claude/settings.json', true],
  ['codex', '.codex/hooks.json', false],
  ['copilot-cli', undefined, false],
];

describe('An installed hook runs, also in a clone, and leaves nothing behind:', () => {
  for (const [title, catalog] of Object.entries(layouts)) {
    for (const [assistant, shared, setsProject] of places) {
      it(`${title}, for ${assistant}`, async () => {
        const workspace = await installed([assistant], catalog);
        const clone = cloneOf(workspace);
        assert.deepEqual((await clone.sync()).incomplete, false);
        assert.deepEqual(clone.tree(), workspace.tree());
        const own = Object.keys(workspace.tree()).find((file) =>
          /^\.github\/hooks\/(?!other)[^/]+\.json$/.test(file),
        );
        for (const each of [workspace, clone])
          assert.equal(runHook(each, firstHandler(each, shared ?? own), { setsProject }), 'hello');
        await assertAllActive(workspace);
        await workspace.deactivate(all);
        assert.deepEqual(fs.readdirSync(workspace.folder), []);
      });
    }
  }
});

describe("A plugin's script", () => {
  const start = { ...plugin, ...hooks({ command: 'node "${CLAUDE_PLUGIN_ROOT}/start.js"' }) };
  for (const [type, more, code] of [
    ['module', {}, "console.log(typeof require === 'function' && 'hello');"],
    [
      'commonjs',
      { 'package.json': '{ "type": "module" }' },
      "console.log(import.meta.url && 'hello');",
    ],
  ]) {
    it(`keeps its module type in a project of the type ${type}`, async () => {
      const workspace = await installed(['claude'], { ...start, ...more, 'start.js': code });
      workspace.write({ 'package.json': json({ type }) });
      assert.equal(runHook(workspace, firstHandler(workspace)), 'hello');
    });
  }

  it("is started from its plugin's root for Cursor, with Cursor's variable", async () => {
    const workspace = await installed(['cursor'], {
      '.cursor-plugin/plugin.json': manifest('kit', { hooks: './hooks/own.json' }),
      'hooks/own.json': json({ version: 1, hooks: { sessionStart: [{ command: './bin/run' }] } }),
      'bin/run': 'cat "$CURSOR_PLUGIN_ROOT/word.txt"',
      'word.txt': 'hello',
    });
    assertExecutable(workspace.path(`${support}/bin/run`));
    const handler = firstHandler(workspace, '.cursor/hooks.json');
    assert.equal(runHook(workspace, handler, { setsProject: false }), 'hello');
  });

  it("follows Gemini's project variable", async () => {
    const item = {
      hooks: [{ type: 'command', command: 'sh $GEMINI_PROJECT_DIR/.gemini/hooks/x.sh' }],
    };
    const workspace = await installed(['gemini'], {
      'hooks/x.json': json({ hooks: { BeforeTool: [item] } }),
      'hooks/x.sh': hello,
    });
    const handler = firstHandler(workspace, '.gemini/settings.json');
    assert.equal(runHook(workspace, handler, { setsProject: false }), 'hello');
  });
});

describe("A hook's command", () => {
  const catalog = (handler) => ({ ...plugin, ...hooks(handler), 'check.ps1': '', 'check.js': '' });
  // prettier-ignore
  const cases = [
    ['has no quotes where no shell runs', ['claude'], { command: '${CLAUDE_PLUGIN_ROOT}/check.ps1', args: [] }, { command: `\${CLAUDE_PROJECT_DIR}/${support}/check.ps1`, args: [] }],
    ['is one line for a reader that takes no args', ['claude', 'copilot-cli'], { command: 'node', args: ['./check.js', 'a b'] }, { command: `node "\${CLAUDE_PROJECT_DIR}/${support}/check.js" 'a b'` }],
    ["has PowerShell's call operator", ['claude'], { command: './check.ps1 -Strict', shell: 'powershell' }, { command: `& "\${env:CLAUDE_PROJECT_DIR}/${support}/check.ps1" -Strict`, shell: 'powershell' }],
  ];
  for (const [title, assistants, handler, expected] of cases) {
    it(title, async () => {
      const workspace = await installed(assistants, catalog(handler));
      assert.deepEqual(firstHandler(workspace), { type: 'command', ...expected });
    });
  }

  it('that names a script which nobody has is reported', async () => {
    const command =
      'sh "$CLAUDE_PROJECT_DIR"/.claude/hooks/gone.sh && sh "$CLAUDE_PROJECT_DIR"/mine.sh';
    const { outcome } = await installed(['claude'], { 'hooks/x.json': claudeHook({ command }) });
    assert.deepEqual(codesOf(outcome), ['hook-script-missing']);
    assert.match(
      messagesOf(outcome, 'hook-script-missing')[0],
      /hooks\/gone\.sh, which its catalog/,
    );
  });

  it('that needs a variable of the plugin loader is reported', async () => {
    const { outcome } = await installed(['claude'], hooks({ command: 'ls ${CLAUDE_PLUGIN_DATA}' }));
    assert.match(messagesOf(outcome, 'plugin-root')[0], /refers to \$\{CLAUDE_PLUGIN_DATA\}/);
  });

  for (const [assistant, file] of [
    ['claude', '.claude/settings.json'],
    ['copilot', '.github/hooks/kit.json'],
  ]) {
    it(`is sent into the manifest that holds it, from ${assistant}`, async () => {
      const inManifest = (command) =>
        manifest('kit', { hooks: JSON.parse(claudeHook({ command })) });
      const source = '.claude-plugin/plugin.json';
      const workspace = await installed([assistant], {
        [source]: inManifest('sh ${CLAUDE_PLUGIN_ROOT}/a.sh'),
        'a.sh': hello,
      });
      workspace.edit(file, '"sh ', '"bash ');
      assert.deepEqual(await proposed(workspace, `team:${source}#hooks`), {
        [source]: inManifest('bash ${CLAUDE_PLUGIN_ROOT}/a.sh'),
      });
    });
  }

  it("is sent back in its plugin's words", async () => {
    const source = layouts['a script that reads the root variable'];
    const workspace = await installed(['claude'], source);
    workspace.edit('.claude/settings.json', '/bin/read\\""', '/bin/read\\" --loud"');
    assert.deepEqual(await proposed(workspace, 'team:hooks'), {
      'hooks/hooks.json': claudeHook({ command: '"${CLAUDE_PLUGIN_ROOT}"/bin/read --loud' }),
    });
  });
});
