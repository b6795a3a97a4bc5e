import { parseArgs } from 'node:util';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { escapeLine } from '../../api/text';
import { exitCodes } from '../terminal/report';
import { printStderr, processTerminal, type Terminal } from '../terminal/terminal';
import { createServer } from './mcpServer';
import { RequestRunner, type ServerFlags } from './requestRunner';

/** Ends once the input has closed, and what was asked until then is answered. */
export async function serve(terminal: Terminal, flags: ServerFlags): Promise<void> {
  const { stdin, stdout, stderr } = terminal;
  const host = new RequestRunner(terminal, flags);
  const server = createServer(host);
  server.onerror = ({ message }) => printStderr(terminal, [`error: ${escapeLine(message)}`]);
  const closed = new Promise<void>((resolve) => {
    // The SDK closes on a message that is too long, and does not watch for the end of its input.
    server.onclose = resolve;
    stdin.once('end', resolve).once('close', resolve);
    // The client has gone. A write that is under way must still finish.
    stdout.on('error', () => resolve());
    stderr.on('error', () => undefined);
  });
  await server.connect(new StdioServerTransport(stdin, stdout));
  if (stdin.isTTY)
    printStderr(terminal, ['This MCP server waits for an assistant. Press Ctrl+C to end it.']);
  await closed;
  stdin.destroy();
  await host.close();
}

function flagsOfProcess(terminal: Terminal): ServerFlags | undefined {
  const list = { type: 'string', multiple: true } as const;
  try {
    return parseArgs({
      options: {
        cwd: { type: 'string' },
        catalog: list,
        assistant: list,
        offline: { type: 'boolean' },
      },
    }).values;
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    printStderr(terminal, [
      `error: ${escapeLine(cause)}`,
      'The flags are --cwd, --catalog, --assistant and --offline.',
    ]);
    return undefined;
  }
}

// The editor starts this bundle itself, since the extension ships no command line.
if (require.main === module) {
  const terminal = processTerminal();
  const flags = flagsOfProcess(terminal);
  if (flags) void serve(terminal, flags);
  else process.exitCode = exitCodes.usage;
}
