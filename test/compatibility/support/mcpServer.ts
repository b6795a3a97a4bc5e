import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { answerFacts } from './commandLine';
import { allowedBy, factsBy, type Facts, type Schema } from './facts';
import type { Surface } from './releases';
import type { Sandbox } from './sandbox';

/** What the server lists, and how it answers each `tool arguments`, in order. */
export async function mcpFacts(
  sandbox: Sandbox,
  calls: string[],
): Promise<Pick<Surface, 'mcp' | 'mcpCalls'>> {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [sandbox.cli, 'mcp'],
      cwd: sandbox.path('project'),
      env: sandbox.env,
    }),
  );
  try {
    const { tools } = await client.listTools();
    const { prompts } = await client.listPrompts();
    const { resources } = await client.listResources();
    const mcp = {
      tools: factsBy(tools, ({ name, inputSchema }) => [name, argumentsOf(inputSchema as Schema)]),
      prompts: factsBy(prompts, (each) => [
        each.name,
        each.arguments?.map(({ name }) => name) ?? [],
      ]),
      resources: resources.map(({ uri }) => uri),
    };
    const mcpCalls: Facts = {};
    for (const call of calls) {
      const [name = '', input = ''] = call.split(/ (.*)/);
      if (!tools.some((tool) => tool.name === name)) continue;
      const answer = await client.callTool({
        name,
        arguments: JSON.parse(input) as Record<string, unknown>,
      });
      const json = (answer.content as { text: string }[]).at(-1)?.text ?? '';
      mcpCalls[call] = { isError: [String(answer.isError ?? false)], ...answerFacts(json) };
    }
    return { mcp, mcpCalls };
  } finally {
    await client.close();
  }
}

/** That an argument is optional is a fact too: it is lost when the argument becomes required. */
function argumentsOf({ properties = {}, required = [] }: Schema): Facts {
  return factsBy(Object.entries(properties), ([name, schema]) => [
    name,
    [...allowedBy(schema), ...(required.includes(name) ? [] : ['optional'])],
  ]);
}
