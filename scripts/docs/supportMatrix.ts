import { assistantNames, type AssistantName } from '../../src/assistants/assistantNames';
import { assistants } from '../../src/assistants/assistantRegistry';
import { chooseLayout } from '../../src/assistants/chooseLayout';
import { RenderInput } from '../../src/assistants/renderInput';
import type { AssistantSupport } from '../../src/assistants/renderTypes';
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

/** Each cell is what the assistant's own module makes of an example, with that assistant alone chosen. */
export function supportMatrix(): string {
  const rows = [
    ...examples.map((example) => [
      example.heading,
      ...assistantNames.map((name) => cell(example, name)),
    ]),
    ['✓ stands for', ...assistantNames.map((name) => assistants[name].confirmed?.by ?? 'not run')],
  ];
  return table(['', ...assistantNames.map(code)], rows);
}

function cell(example: Example, name: AssistantName): string {
  const { status, files } = supportOf(example, name);
  if (status === 'unsupported') return 'no';
  const place = files[0]?.replace(/\/x[./].*/, '/');
  const isConfirmed = assistants[name].confirmed?.kinds.includes(example.kind);
  return `\`${place}\`${status === 'partial' ? ', with a loss' : ''}${isConfirmed ? ' ✓' : ''}`;
}

function supportOf({ kind, path, text }: Example, assistant: AssistantName): AssistantSupport {
  const resource: CatalogResource = {
    ...describeMarkdown(path.endsWith('.md') ? text : '', path),
    ...{ id: path, kind, name: 'x', title: 'X', path, catalog: '', companions: [] },
    main: { path, catalogPath: path, location: path, executable: false },
  };
  const placing = {
    name: 'x',
    alias: 'x',
    runtimeDirectory: '.github',
    chatModeTarget: 'agents',
  } as const;
  const subject = new RenderInput(resource, { ...placing, assistants: [assistant] }, () =>
    Buffer.from(text),
  );
  return chooseLayout(subject).support[0] as AssistantSupport;
}
