import type { Assistant } from '../../src/assistants/assistant';
import { assistants } from '../../src/assistants/assistantRegistry';
import { chooseLayout } from '../../src/assistants/layout/chooseLayout';
import { defaultRuntimeDirectory } from '../../src/assistants/location';
import { RenderInput } from '../../src/assistants/renderInput';
import type { AssistantSupport, RenderOptions } from '../../src/assistants/renderTypes';
import type { Scope } from '../../src/base/scope';
import type { CatalogResource } from '../../src/catalog/catalog';
import { describeMarkdown } from '../../src/catalog/formats/markdownFormat';
import type { Kind } from '../../src/catalog/kinds';
import { code, table } from './markdown';

interface Example {
  heading: string;
  kind: Kind;
  path: string;
  text: string;
}

const markdown = (keys: string, body = 'Text'): string =>
  `---\ndescription: About\n${keys}\n---\n${body}\n`;
const hook = (event: string, item: object): string =>
  JSON.stringify({ hooks: { [event]: [item] } });
const server = (value: object): string => JSON.stringify({ servers: { x: value } });
const command = { type: 'command', command: 'true' };

const examples: Example[] = (
  [
    ['Rule for all files', 'instruction', 'x.instructions.md', markdown("applyTo: '**'")],
    ['Rule with a scope', 'instruction', 'x.instructions.md', markdown("applyTo: 'src/**'")],
    ['Prompt with an argument', 'prompt', 'x.prompt.md', markdown('', '${input:topic}')],
    ['Agent with tools', 'agent', 'x.agent.md', markdown('tools: [read, search]')],
    ['Skill', 'skill', 'x/SKILL.md', markdown('name: x')],
    ['MCP server', 'mcp', 'x.mcp.json', server({ command: 'x', env: { TOKEN: '${input:token}' } })],
    ['Hook for Copilot', 'hook', 'hooks/x.json', hook('sessionStart', command)],
    ['Hook for Claude Code', 'hook', 'hooks/x.json', hook('SessionStart', { hooks: [command] })],
    ['Hook for Cursor', 'hook', 'hooks/x.json', hook('afterFileEdit', command)],
    ['Hook for Gemini CLI', 'hook', 'hooks/x.json', hook('BeforeAgent', { hooks: [command] })],
  ] as const
).map(([heading, kind, path, text]) => ({ heading, kind, path, text }));

/** Each cell is what the assistant's rows make of an example, with that assistant alone chosen. */
export function supportMatrix(scope: Scope): string {
  const confirmedBy = assistants.map(({ confirmed }) => confirmed?.by ?? 'not run');
  const rows = [
    ...examples.map((example) => [
      example.heading,
      ...assistants.map((each) => cell(example, each, scope)),
    ]),
    ...(scope === 'project' ? [['✓ stands for', ...confirmedBy]] : []),
  ];
  return table(['', ...assistants.map(({ name }) => code(name))], rows);
}

function cell(example: Example, assistant: Assistant, scope: Scope): string {
  const { status, files } = supportOf(example, assistant, scope);
  if (status === 'unsupported') return 'no';
  const location = files[0]?.replace(/\/x[./].*/, '/');
  const isConfirmed = scope === 'project' && assistant.confirmed?.kinds.includes(example.kind);
  return `\`${location}\`${status === 'partial' ? ', with limitations' : ''}${isConfirmed ? ' ✓' : ''}`;
}

function supportOf(
  { kind, path, text }: Example,
  assistant: Assistant,
  scope: Scope,
): AssistantSupport {
  const resource: CatalogResource = {
    ...describeMarkdown(path.endsWith('.md') ? text : '', path),
    ...{ id: path, kind, name: 'x', title: 'X', path, catalog: '', companions: [] },
    main: { path, catalogPath: path, location: path, executable: false },
  };
  const options: RenderOptions = {
    assistants: [assistant.name],
    scope,
    name: 'x',
    alias: 'x',
    runtimeDirectory: defaultRuntimeDirectory,
    chatModeTarget: 'agents',
  };
  const input = new RenderInput(resource, options, () => Buffer.from(text));
  return chooseLayout(input, [assistant]).support[0] as AssistantSupport;
}
