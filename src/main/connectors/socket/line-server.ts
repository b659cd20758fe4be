import type { Server, Socket } from 'node:net';
import { listenOn, tcpServer } from './addresses.ts';
import { type LineFormat, LineStream, type LineTaker } from './line-stream.ts';

const MOST_CLIENTS = 1024;

export interface ServerListener {
  takerFor(socket: Socket): LineTaker;
  /** Where it listens and how many are connected, whenever that changes. */
  describe(text: string): void;
  warn(text: string): void;
}

/** Accepts connections, and reads the lines of each apart. */
export class LineServer {
  private readonly server: Server;
  private readonly listener: ServerListener;
  private readonly streams = new Set<LineStream>();
  private listening: Promise<unknown> | undefined;
  private address = '';

  constructor(format: LineFormat, listener: ServerListener) {
    this.listener = listener;
    this.server = tcpServer((socket) => {
      const stream = new LineStream(socket, format, listener.takerFor(socket));
      this.streams.add(stream);
      this.describe();
      void stream.ended.then(() => {
        this.streams.delete(stream);
        this.describe();
      });
    });
    this.server.maxConnections = MOST_CLIENTS;
    this.server.on('drop', () => listener.warn(`a client was turned away, since ${MOST_CLIENTS} are connected.`));
  }

  async listen(where: { host: string; port: number }): Promise<void> {
    const listening = listenOn(this.server, where, (free) => `set "port" to ${free}, which is free`);
    this.listening = listening.catch(() => undefined);
    this.address = await listening;
    this.server.on('error', ({ message }) => this.listener.warn(`a client could not be accepted: ${message}`));
    this.describe();
  }

  /** Resolves once all that the clients had sent has been taken. */
  async close(): Promise<void> {
    await this.listening;
    this.server.close();
    await Promise.all([...this.streams].map((stream) => stream.finish()));
  }

  private describe(): void {
    const { size } = this.streams;
    this.listener.describe(`Listening on ${this.address}, ${size || 'no'} client${size === 1 ? '' : 's'}`);
  }
}
