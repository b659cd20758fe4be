import { EventEmitter, once } from 'node:events';
import type { Socket } from 'node:net';
import { within } from '../../base/timeout.ts';
import { type HostPort, listenOn, type PortAdvice, peerOf, tcpServer } from '../../connectors/socket/addresses.ts';
import { countLines } from '../../connectors/socket/line-stream.ts';
import type { SocketServerInfo } from '../../shared/contract/sockets.ts';
import { wholeLines } from './whole-lines.ts';

/** The sender is held back once this many bytes are waiting for a client to connect. */
const MAX_WAITING_BYTES = 1024 * 1024;
/** When the server closes, how long a client has to read what was sent to it. */
const CLOSE_TIMEOUT = 1000;

export interface SocketServerListener {
  joined(peer: string, clients: number): void;
  left(peer: string, clients: number): void;
  /** What a client sent, in whole lines. That client is not read until the promise resolves. */
  received?(bytes: Buffer): Promise<void>;
}

/** The built-in server. It accepts any number of clients, and keeps listening when they leave. */
export class SocketServer {
  address = '';
  private readonly command: SocketServerInfo['command'];
  private readonly listener: SocketServerListener;
  private readonly changed: (closed: boolean) => void;
  private readonly server = tcpServer((socket) => void this.serve(socket));
  private readonly clients = new Map<Socket, string>();
  private readonly capacity = new EventEmitter();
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

  async listen(where: HostPort, advice: PortAdvice): Promise<void> {
    this.address = await listenOn(this.server, where, advice);
    // An error in accepting a connection is ignored, since the client can try again.
    this.server.on('error', () => undefined);
  }

  /** Sends lines to every client. If there is none, it keeps them for the next one to connect. */
  send(bytes: Buffer): void {
    const open = this.writableClients();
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
      this.waiting.bytes >= MAX_WAITING_BYTES || this.writableClients().some((each) => each.writableNeedDrain);
    while (full() && !signal.aborted) await once(this.capacity, 'changed', { signal }).catch(() => undefined);
  }

  /** Sends each client a line of its own. A client that is not keeping up is skipped. */
  sendEach(line: () => string): void {
    for (const socket of this.writableClients()) if (!socket.writableNeedDrain) socket.write(`${line()}\n`);
  }

  async close(): Promise<void> {
    this.server.close();
    this.changed(true);
    await Promise.all(
      [...this.clients.keys()].map(async (socket) => {
        await within(CLOSE_TIMEOUT, new Promise((resolve) => socket.end(() => resolve(undefined))));
        socket.destroy();
      }),
    );
  }

  private writableClients(): Socket[] {
    return [...this.clients.keys()].filter(({ writable }) => writable);
  }

  private async serve(socket: Socket): Promise<void> {
    const peer = peerOf(socket);
    socket.on('error', () => undefined).on('drain', () => this.capacity.emit('changed'));
    this.clients.set(socket, peer);
    this.listener.joined(peer, this.clients.size);
    for (const chunk of this.waiting.chunks) socket.write(chunk);
    this.waiting = { chunks: [], bytes: 0, lines: 0 };
    this.clientsChanged();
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
    this.clientsChanged();
  }

  private clientsChanged(): void {
    this.capacity.emit('changed');
    this.changed(false);
  }
}
