import assert from 'node:assert/strict';
import { parse as parseToml } from 'smol-toml';
import { parse as parseYaml } from 'yaml';
import { markdown } from '../../support/samples';
import {
  activatedFor,
  alone,
  described,
  everyAssistant,
  render,
  sourceOf,
} from '../assistants/scene';
import { sent } from './sent';

const mainOf = ({ output }) => Object.values(output).map((each) => each.text ?? each)[0];
const bodyOf = (text) => text.replace(/^---\n[^]*?---\n\n?/, '');
const keysOf = (text) => parseYaml(text.split('---\n')[1]);
const ask = (names, from = "the user's message.") =>
  `Ask for what is missing, and take ${names} from ${from}\n\n`;

describe("A Claude command's arguments", () => {
  const command = described(
    'arguments: [component, from, to]',
    'To $to, move $0. Pay \\$5, \\$to\n',
  );

  it('keep their declared order, and an escaped dollar loses its backslash', async () => {
    const [names, body] = ['<component>, <from>, <to>', 'To <to>, move <component>. Pay $5, $to\n'];
    const codex = mainOf(await alone('codex', 'prompts/x.md', command));
    assert.equal(bodyOf(codex), ask(names) + body);
    assert.equal(keysOf(codex)['argument-hint'], '[component] [from] [to]');
    assert.equal(
      parseToml(mainOf(await alone('gemini', 'commands/x.md', command))).prompt,
      ask(names, 'these arguments: {{args}}') + body,
    );
  });

  it('keep the backslash for Copilot CLI, which substitutes too', async () => {
    assert.match(mainOf(await alone('copilot-cli', 'commands/x.md', command)), /Pay \\\$5/);
  });

  it('are in the order of their numbers', async () => {
    assert.equal(
      mainOf(await alone('cursor', 'commands/x.md', '$1 after $0\n')),
      `${ask('<argument0>, <argument1>')}<argument1> after <argument0>\n`,
    );
  });

  it('come back in a send', async () => {
    const catalog = { 'commands/x.md': described('arguments: [from, to]', '$to costs \\$5\n') };
    assert.deepEqual(await sent('gemini', catalog, '.gemini/commands/x.toml', ['costs', 'takes']), {
      'commands/x.md': catalog['commands/x.md'].replace('costs', 'takes'),
    });
  });
});

describe("An assistant's own command", () => {
  it('stays open to the model as a skill of Claude Code', async () => {
    const source = await sourceOf({ 'commands/x.md': described('model: opus') });
    assert.deepEqual(keysOf(mainOf(render(source, ['copilot', 'claude']))), {
      name: 'x',
      description: 'About',
      model: 'opus',
    });
  });

  it('is copied for Cursor', async () => {
    const text = described('', 'Costs $5\n');
    const source = { ...(await sourceOf({ 'commands/x.md': text })), vendor: 'cursor' };
    assert.deepEqual(render(source, ['cursor']).output, { '.cursor/commands/x.md': text });
    assert.equal(bodyOf(mainOf(render(source, ['claude']))), 'Costs \\$5\n');
  });
});

describe('An argument hint without quotes', () => {
  for (const hint of ['[x]', '[a] [b]', '[a,b]', '[file: path] | --all']) {
    it(`is installed as the text ${hint}`, async () => {
      const text = described(`name: x\nargument-hint: ${hint}`);
      for (const path of ['commands/x.md', 'x/SKILL.md', 'x.prompt.md'])
        for (const assistant of ['copilot', 'copilot-cli', 'claude', 'codex'])
          assert.equal(keysOf(mainOf(await alone(assistant, path, text)))['argument-hint'], hint);
    });
  }

  it('stays so in a send, which takes any key of a skill', async () => {
    const skill = (keys, body) => ({
      'skills/x/SKILL.md': described(`name: x\nargument-hint: [a] [b]${keys}`, body),
    });
    const edits = [
      ['"[a] [b]"', '"[a] [b]"\nlicense: MIT'],
      ['original', 'edited'],
    ];
    assert.deepEqual(
      await sent('copilot', skill(''), '.github/skills/x/SKILL.md', ...edits),
      skill('\nlicense: MIT', 'edited\n'),
    );
  });
});

describe('A description that is not valid YAML', () => {
  it("gets quotes, and is sent back as the catalog's", async () => {
    const skill = (body) => ({
      'skills/x/SKILL.md': `---\nname: x\ndescription: For this: that\n---\n${body}\n`,
    });
    const quoted = '"For this: that"\n---\n';
    const edit = [`${quoted}original`, `${quoted}edited`];
    assert.deepEqual(
      await sent('copilot', skill('original'), '.github/skills/x/SKILL.md', edit),
      skill('edited'),
    );
  });
});

describe("A skill with Claude Code's features", () => {
  const keys = 'name: x\ndisallowed-tools: Bash\npaths: [src]\ncontext: fork';
  const notRun = 'its inline commands are not run';
  const both = 'these settings are not enforced: disallowed-tools, paths';
  const noFork = 'these settings are ignored: context';
  const expected = {
    copilot: [both, notRun],
    claude: [],
    cursor: ['these settings are not enforced: disallowed-tools', notRun, noFork],
  };
  for (const assistant of everyAssistant) {
    it(`names what ${assistant} lacks`, async () => {
      const text = described(keys, 'Status: !`git status`\n');
      const result = await alone(assistant, 'x/SKILL.md', text);
      const reasons = expected[assistant] ?? [both, notRun, noFork];
      assert.deepEqual(
        [mainOf(result), result.reasons, result.widened],
        [text, reasons, reasons.slice(0, 1)],
      );
    });
  }

  const manual = described('name: x\ndisable-model-invocation: true', 'Do $ARGUMENTS\n');
  const [policy, metadata] = [
    'policy:\n  allow_implicit_invocation: false\n',
    'agents/openai.yaml',
  ];

  it('stays manual for Codex, and is widened for Gemini CLI', async () => {
    const [codex, gemini] = [
      await alone('codex', 'x/SKILL.md', manual),
      await alone('gemini', 'x/SKILL.md', manual),
    ];
    assert.deepEqual([codex.output[`.agents/skills/x/${metadata}`], codex.widened], [policy, []]);
    assert.match(codex.reasons.join(), /not substituted/);
    assert.match(gemini.widened.join(), /the model can invoke it/);
  });

  it('is sent without the file that was generated for Codex', async () => {
    const catalog = { 'skills/x/SKILL.md': manual };
    assert.deepEqual(await sent('codex', catalog, '.agents/skills/x/SKILL.md', ['Do', 'Try']), {
      'skills/x/SKILL.md': manual.replace('Do', 'Try'),
    });
  });

  it('keeps its own file for Codex, and is widened unless that makes it manual', async () => {
    for (const [own, losses] of [
      [policy, 0],
      ['interface: {}\n', 1],
    ]) {
      const source = await sourceOf({ 'x/SKILL.md': manual, [`x/${metadata}`]: own });
      const { output, support } = render(source, ['codex']);
      assert.deepEqual(
        [output[`.agents/skills/x/${metadata}`], support[0].widened.length],
        [own, losses],
      );
    }
  });
});

describe('An @word in a rule', () => {
  const prose = 'Import from @acme/ui and use @Override. Not @../../.env, or @~/key.';
  const rule = markdown("applyTo: '**'", `${prose}\n`);
  const imports = 'Use @Override. Read @docs/a.md and @~/b.md\n';
  // prettier-ignore
  const rows = [
    ['x.instructions.md', rule, 'claude', 'Import from @acme/ui and use @Override. Not `@../../.env`, or `@~/key`.'],
    ['x.instructions.md', rule, 'gemini', 'Import from `@acme/ui` and use `@Override`. Not `@../../.env`, or `@~/key`.'],
    ['rules/x.md', imports, 'claude', imports],
    ['instructions/CLAUDE.md', imports, 'claude', 'Use @Override. Read @../../docs/a.md and @~/b.md'],
    ['instructions/CLAUDE.md', imports, 'gemini', 'Use `@Override`. Read @docs/a.md and @~/b.md'],
    ['instructions/CLAUDE.md', imports, 'codex', 'Use `@Override`. Read @docs/a.md and @~/b.md', /mentioned, but not loaded/],
    ['instructions/CLAUDE.md', imports, 'copilot-cli', 'Use @Override. Read @../docs/a.md and @~/b.md'],
    ['instructions/GEMINI.md', imports, 'gemini', imports],
    ['instructions/GEMINI.md', imports, 'claude', 'Use @Override. Read @../../docs/a.md and @~/b.md'],
  ];
  for (const [path, text, assistant, expected, reasons = /^$/] of rows) {
    it(`of ${path} is right for ${assistant}`, async () => {
      const result = await alone(assistant, path, text);
      assert.equal(mainOf(result).trim(), expected.trim());
      assert.match(result.reasons.join(), reasons);
    });
  }

  it('leads to the installed copy of a resource that it imports', async () => {
    const workspace = await activatedFor(['copilot-cli'], {
      'instructions/CLAUDE.md': '@../skills/s/SKILL.md\n',
      'skills/s/SKILL.md': described('name: s'),
    });
    assert.match(workspace.read('.github/copilot-instructions.md'), /^@\.\/skills\/s\/SKILL\.md$/m);
  });

  it('comes back in a send', async () => {
    const catalog = { 'x.instructions.md': rule };
    assert.deepEqual(await sent('gemini', catalog, 'GEMINI.md', ['Import', 'Take']), {
      'x.instructions.md': rule.replace('Import', 'Take'),
    });
  });
});
