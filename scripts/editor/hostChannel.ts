import { createServer, type Server, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { until } from '../until';

interface Reply {
  id: number;
  value?: unknown;
  error?: string;
}

const connectTimeoutMs = 120_000;

/** Our end of the socket that each new extension host dials; one line of JSON per message. */
export class HostChannel {
  private readonly server: Server = createServer((socket) => this.accept(socket));
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private socket: Socket | undefined;
  private nextId = 0;

  constructor(socketPath: string) {
    this.server.listen(socketPath);
  }

  /** Calls the function whose text is `source`, waiting for a host if the window is loading. */
  async call(source: string, args: unknown[]): Promise<unknown> {
    const socket = await until(() => {
      if (!this.socket && this.server.listening) throw new Error('No extension host started.');
      return this.socket;
    }, connectTimeoutMs);
    if (!socket) throw new Error('The editor is closed.');
    const id = this.nextId++;
    // Wrapped, so that an `undefined` argument does not arrive as null.
    const request = JSON.stringify({ id, source, args: args.map((value) => ({ value })) });
    const reply = await new Promise<Reply>((resolve) => {
      this.waiting.set(id, resolve);
      socket.write(`${request}\n`);
    });
    this.waiting.delete(id);
    if (reply.error !== undefined) throw new Error(`In the extension host: ${reply.error}`);
    return reply.value;
  }

  /** Forgets the present host, which can linger after its window has gone. */
  private disconnect(): void {
    this.socket?.destroy();
    this.socket = undefined;
    for (const [id, settle] of this.waiting) {
      settle({ id, error: 'the window closed or reloaded before the call returned.' });
    }
  }

  close(): void {
    this.disconnect();
    this.server.close();
  }

  private accept(socket: Socket): void {
    this.disconnect();
    this.socket = socket;
    const lost = (): void => {
      if (this.socket === socket) this.disconnect();
    };
    socket.on('close', lost);
    createInterface({ input: socket })
      .on('error', lost)
      .on('line', (line) => {
        const reply = JSON.parse(line) as Reply;
        this.waiting.get(reply.id)?.(reply);
      });
  }
}
