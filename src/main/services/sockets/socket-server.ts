import { EventEmitter, once } from 'node:events';
import type { Socket } from 'node:net';
import { within } from '../../base/timeout.ts';
import { listenOn, peerOf, tcpServer } from '../../connectors/socket/addresses.ts';
import { countLines } from '../../connectors/socket/line-stream.ts';
import type { SocketServerInfo } from '../../shared/contract/sockets.ts';
import { wholeLines } from './whole-lines.ts';

/** With this much waiting for a client, the sender is held back. */
const MOST_WAITING = 1024 * 1024;
/** How long a client has at the end to take what was sent to it. */
const FAREWELL = 1000;

export interface SocketServerListener {
  joined(peer: string, clients: number): void;
  left(peer: string, clients: number): void;
  /** What a client sent, in whole lines. That client is not read until the promise resolves. */
  received?(bytes: Buffer): Promise<void>;
}

/** The built-in server. It takes any number of clients and outlives them all. */
export class SocketServer {
  address = '';
  private readonly command: SocketServerInfo['command'];
  private readonly listener: SocketServerListener;
  private readonly changed: (closed: boolean) => void;
  private readonly server = tcpServer((socket) => void this.serve(socket));
  private readonly clients = new Map<Socket, string>();
  private readonly room = new EventEmitter();
  private waiting = { chunks: [] as Buffer[], bytes: 0, lines: 0 };

  constructor(
    command: SocketServerInfo['command'],
    listener: SocketServerListener,
    changed: (closed: boolean) => void,
  ) {
    this.command = command;
    this.listener = listener;
    this.changed = changed;
  }

  get info(): SocketServerInfo {
    const { command, address } = this;
    return { command, address, clients: [...this.clients.values()], waiting: this.waiting.lines };
  }

  async listen(where: { host: string; port: number }, advice: (free: number) => string): Promise<void> {
    this.address = await listenOn(this.server, where, advice);
    // A connection that could not be accepted is the client's to try again.
    this.server.on('error', () => undefined);
  }

  /** Sends lines to every client, or keeps them for the next to come. */
  send(bytes: Buffer): void {
    const open = this.open();
    for (const socket of open) socket.write(bytes);
    if (open.length > 0) return;
    this.waiting.chunks.push(bytes);
    this.waiting.bytes += bytes.length;
    this.waiting.lines += countLines(bytes) || 1;
    this.changed(false);
  }

  /** Resolves once the slowest client can take more, or `signal` aborts. */
  async ready(signal: AbortSignal): Promise<void> {
    const full = (): boolean =>
      this.waiting.bytes >= MOST_WAITING || this.open().some((each) => each.writableNeedDrain);
    while (full() && !signal.aborted) await once(this.room, 'made', { signal }).catch(() => undefined);
  }

  /** Sends each client a line of its own. One that is not keeping up is passed over. */
  sendEach(line: () => string): void {
    for (const socket of this.open()) if (!socket.writableNeedDrain) socket.write(`${line()}\n`);
  }

  async close(): Promise<void> {
    this.server.close();
    this.changed(true);
    await Promise.all(
      [...this.clients.keys()].map(async (socket) => {
        await within(FAREWELL, new Promise((resolve) => socket.end(() => resolve(undefined))));
        socket.destroy();
      }),
    );
  }

  private open(): Socket[] {
    return [...this.clients.keys()].filter(({ writable }) => writable);
  }

  private async serve(socket: Socket): Promise<void> {
    const peer = peerOf(socket);
    socket.on('error', () => undefined).on('drain', () => this.room.emit('made'));
    this.clients.set(socket, peer);
    this.listener.joined(peer, this.clients.size);
    for (const chunk of this.waiting.chunks) socket.write(chunk);
    this.waiting = { chunks: [], bytes: 0, lines: 0 };
    this.touched();
    try {
      for await (const bytes of wholeLines(socket.iterator({ destroyOnReturn: false })))
        await this.listener.received?.(bytes);
      socket.end();
    } catch {
      socket.destroy();
    }
    this.clients.delete(socket);
    if (!this.server.listening) return;
    this.listener.left(peer, this.clients.size);
    this.touched();
  }

  private touched(): void {
    this.room.emit('made');
    this.changed(false);
  }
}
