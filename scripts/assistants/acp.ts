import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { isRecord, type JsonObject } from '../../src/base/jsonValues';

/** Sends one message as an editor would, over the Agent Client Protocol, and hangs up after the turn. */
export function sendOverAcp(input: Writable, output: Readable, cwd: string, text: string): void {
  const send = (id: number, method: string, params: JsonObject): void =>
    void input.write(`${JSON.stringify({ jsonrpc: '2.0', id, method, params })}\n`);
  let sessionId: unknown;
  let hasCommands = false;
  let isSent = false;

  createInterface({ input: output }).on('line', (line) => {
    const { id, method, result, error } = JSON.parse(line) as JsonObject;
    const answered = method === undefined ? id : undefined;
    if (error || answered === 3) return void input.end();
    if (answered === 1) send(2, 'session/new', { cwd, mcpServers: [] });
    if (answered === 2 && isRecord(result)) sessionId = result.sessionId;
    // Until it has announced its commands, a slash is plain text.
    hasCommands ||= line.includes('"available_commands_update"');
    if (sessionId && hasCommands && !isSent) {
      isSent = true;
      send(3, 'session/prompt', { sessionId, prompt: [{ type: 'text', text }] });
    }
  });
  send(1, 'initialize', { protocolVersion: 1, clientCapabilities: {} });
}
