import assert from 'node:assert/strict';
import { input, markdown, mcpJson } from '../../support/samples';
import { described, render, sourceOf } from './scene';

const server = { command: 'npx', args: ['x'], env: { KEY: '${input:api-key}' } };
// prettier-ignore
const examples = {
  'a rule for all files': ['x.instructions.md', described("applyTo: '**'")],
  'a rule with a scope': ['x.instructions.md', described("applyTo: 'src/**,*.{ts,js}'")],
  'a prompt': ['x.prompt.md', described('model: GPT', 'Fix ${input:bug}\n')],
  'an agent': ['x.agent.md', described('tools: [read, search]')],
  'a skill': ['x/SKILL.md', described('name: x')],
  'a server': ['x.mcp.json', mcpJson({ x: server }, [input('api-key')])],
};

const same = Symbol('the text of the source');
const page = (keys, body = 'original\n') => markdown(keys, `\n${body}`);
const asked = "Ask for what is missing, and take <bug> from the user's message.\n\nFix <bug>\n";
const manual = 'argument-hint: "[bug]"\ndisable-model-invocation: true';
const byModel = 'its arguments are filled in by the model, not substituted';
const noModel = 'these settings are ignored: model';
const inWords = {
  text: 'Follow this section only for files that match `src/**`, `*.{ts,js}`.\n\noriginal',
};
const noScope =
  'it is included in every request, with only a sentence to say which files it applies to';
const noList = 'it is read-only, but not restricted to its list of tools';
const portable = { type: 'stdio', ...server, env: { KEY: '${X_API_KEY}' } };

/** For each example in turn: the output, what is lost, and what is widened. */
// prettier-ignore
const tables = {
  copilot: [
    [{ '.github/instructions/x.instructions.md': same }],
    [{ '.github/instructions/x.instructions.md': same }],
    [{ '.github/prompts/x.prompt.md': same }],
    [{ '.github/agents/x.agent.md': same }],
    [{ '.github/skills/x/SKILL.md': same }],
    [{ '.vscode/mcp.json#x': server, '.vscode/mcp.json#api-key': input('api-key') }],
  ],
  'copilot-cli': [
    [{ '.github/instructions/x.instructions.md': same }],
    [{ '.github/instructions/x.instructions.md': same }],
    [{ '.github/skills/x/SKILL.md': page(`name: x\ndescription: About\n${manual}`, asked) }, [byModel, noModel]],
    [{ '.github/agents/x.agent.md': same }],
    [{ '.github/skills/x/SKILL.md': same }],
    [{ '.mcp.json#x': portable }],
  ],
  claude: [
    [{ '.claude/rules/x.md': page('description: About') }],
    [{ '.claude/rules/x.md': page('description: About\npaths:\n  - src/**\n  - "*.{ts,js}"') }],
    [{ '.claude/commands/x.md': page(`description: About\n${manual}`, 'Fix $ARGUMENTS\n') }, [noModel]],
    [{ '.claude/agents/x.md': page('name: x\ndescription: About\ntools: Read, Grep, Glob') }],
    [{ '.claude/skills/x/SKILL.md': same }],
    [{ '.mcp.json#x': portable }],
  ],
  cursor: [
    [{ '.cursor/rules/x.mdc': page('description: About\nalwaysApply: true') }],
    [{ '.cursor/rules/x.mdc': page('description: About\nglobs: src/**,*.ts,*.js\nalwaysApply: false') }],
    [{ '.cursor/commands/x.md': asked }, [byModel, noModel]],
    [{ '.cursor/agents/x.md': page('name: x\ndescription: About\nreadonly: true') }, [], [noList]],
    [{ '.cursor/skills/x/SKILL.md': same }],
    [{ '.cursor/mcp.json#x': { ...portable, env: { KEY: '${env:X_API_KEY}' } } }],
  ],
  codex: [
    [{ 'AGENTS.md#x': { text: 'original' } }],
    [{ 'AGENTS.md#x': inWords }, [], [noScope]],
    [{ '.agents/skills/x/SKILL.md': page(`name: x\ndescription: About\n${manual}`, asked), '.agents/skills/x/agents/openai.yaml': 'policy:\n  allow_implicit_invocation: false\n' }, [byModel, noModel]],
    [{ '.codex/agents/x.toml': 'name = "x"\ndescription = "About"\nsandbox_mode = "read-only"\ndeveloper_instructions = """\noriginal\n"""\n' }, [], ['it is not restricted to its list of tools']],
    [{ '.agents/skills/x/SKILL.md': same }],
    [{ '.codex/config.toml#x': { command: 'npx', args: ['x'], env_vars: ['KEY'] } }],
  ],
  gemini: [
    [{ 'GEMINI.md#x': { text: 'original' } }],
    [{ 'GEMINI.md#x': inWords }, [], [noScope]],
    [{ '.gemini/commands/x.toml': 'description = "About"\nprompt = """\nFix {{args}}\n"""\n' }, [noModel]],
    [{ '.gemini/agents/x.md': page('name: x\ndescription: About\ntools:\n  - read_file\n  - grep_search\n  - glob') }],
    [{ '.agents/skills/x/SKILL.md': same }],
    [{ '.gemini/settings.json#x': { ...server, env: { KEY: '${X_API_KEY}' } } }],
  ],
};

for (const [assistant, rows] of Object.entries(tables)) {
  describe(`The assistant ${assistant}`, () => {
    for (const [index, [title, [file, text]]] of Object.entries(examples).entries()) {
      it(`gets ${title}`, async () => {
        const [expected, lost = [], widened = []] = rows[index];
        const { output, support } = render(await sourceOf({ [file]: text }), [assistant]);
        assert.deepEqual(
          Object.entries(output),
          Object.entries(expected).map(([key, value]) => [key, value === same ? text : value]),
        );
        const reasons = [...widened, ...lost];
        assert.deepEqual(
          support.map((each) => [each.status, each.reasons, each.widened]),
          [[reasons.length > 0 ? 'partial' : 'loaded', reasons, widened]],
        );
      });
    }
  });
}
