import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { JsonObject } from '../../src/base/jsonValues';
import { protocols, toolNames, type ToolCall } from './modelProtocols';

export interface ModelRequest {
  /** Every string in it, which is all that the model would get to know. */
  text: string;
  tools: string[];
}

export interface StubModel {
  url: string;
  requests: ModelRequest[];
  close: () => void;
}

/** A model on loopback that records what it is asked, makes the given calls, and then ends. */
export async function startStubModel(calls: ToolCall[]): Promise<StubModel> {
  const requests: ModelRequest[] = [];
  const pending = [...calls];
  const server = createServer((request, response) => {
    const protocol = protocols.find(({ path }) => path.test(request.url ?? ''));
    if (!protocol) return void response.writeHead(404).end();
    void text(request).then((json) => {
      const body = JSON.parse(json) as JsonObject;
      const tools = toolNames(body.tools);
      // One without tools is a side request, such as for the conversation's title.
      if (tools.length > 0) requests.push({ text: stringsIn(body).join('\n'), tools });
      const call = tools.length > 0 ? pending.shift() : undefined;
      response.writeHead(200, { 'content-type': 'text/event-stream' });
      for (const event of protocol.events(call, `stub_${requests.length}`)) {
        if (typeof event.type === 'string') response.write(`event: ${event.type}\n`);
        response.write(`data: ${JSON.stringify(event)}\n\n`);
      }
      response.end();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    close: () => server.close().closeAllConnections(),
  };
}

export function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(stringsIn) : [];
}
