import assert from 'node:assert/strict';
import path from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { homeVariables } from './folders';

export const cli = process.env.CONTEXTSHARE_TEST_CLI ?? path.join(__dirname, '../../dist/cli.js');
export const serverBundle = path.join(path.dirname(cli), 'mcpServer.js');

/** The SDK's own client, on a built server for a `Workspace`. `args` are those of `node`. */
export async function connect(workspace, args, cwd = workspace.folder) {
  const client = new Client({ name: 'test', version: '1' });
  const errors = [];
  // Anything on standard output that is not a message ends up here.
  client.onerror = (error) => errors.push(error);
  const env = { ...homeVariables(), CONTEXTSHARE_HOME: workspace.environment.storageFolder };
  await client.connect(new StdioClientTransport({ command: process.execPath, args, cwd, env }));

  /** The JSON of the answer, with the `text` that comes before it. */
  const ask = async (name, input) => {
    const { content, isError = false } = await client.callTool({ name, arguments: input });
    const text = content.length > 1 ? content[0].text : undefined;
    return { isError, ...JSON.parse(content.at(-1).text), text };
  };
  return {
    client,
    call: async (name, input) => {
      const answer = await ask(name, input);
      assert.equal(answer.isError, false, answer.text);
      return answer;
    },
    refuses: async (name, input, code, message = /./) => {
      const answer = await ask(name, input);
      assert.equal(answer.isError, true, `${name} took ${JSON.stringify(input)}`);
      assert.equal(answer.problems[0].code, code, answer.text);
      assert.match(answer.text, message);
      return answer;
    },
    close: async () => {
      await client.close();
      assert.deepEqual(errors, []);
    },
  };
}
