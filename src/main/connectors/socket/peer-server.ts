import { once } from 'node:events';
import type { Server, Socket } from 'node:net';
import { reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/socket.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { isNetworkError } from '../support/network-errors.ts';
import { type HostPort, listenOn, type PortAdvice, peerOf, tcpServer } from './addresses.ts';

const MAX_PEERS = 1024;

/** The status of a server without peers and with some, by what it calls them. */
const STATUSES = {
  client: [messages.listeningNoClients, messages.listeningClients],
  connection: [messages.listeningNoConnections, messages.listeningConnections],
  sender: [messages.listeningNoSenders, messages.listeningSenders],
} as const;

export interface Connection {
  /** Resolves when the connection ends, or rejects with the error that ended it. */
  ended: Promise<unknown>;
  /** Closes the connection once the work in progress is done. */
  finish(): Promise<void>;
}

export interface PeerHandlers {
  /** What the status calls a peer. */
  noun: keyof typeof STATUSES;
  advice: PortAdvice;
  serve(socket: Socket): Connection;
  /** Called with the address and the number of peers, whenever that number changes. */
  showStatus(text: Localizable): void;
  warn(text: Localizable): void;
}

/** Serves each peer that connects. An error on one connection closes only that connection. */
export class PeerServer {
  private readonly server: Server;
  private readonly handlers: PeerHandlers;
  private readonly connections = new Set<Connection>();
  private listening: Promise<unknown> | undefined;
  private address = '';

  constructor(handlers: PeerHandlers) {
    this.handlers = handlers;
    this.server = tcpServer((socket) => void this.accept(socket));
    this.server.maxConnections = MAX_PEERS;
    this.server.on('drop', () => handlers.warn(messages.tooManyConnections({ count: MAX_PEERS })));
  }

  async listen(endpoint: HostPort): Promise<void> {
    const listening = listenOn(this.server, endpoint, this.handlers.advice);
    this.listening = listening.catch(() => undefined);
    this.address = await listening;
    this.server.on('error', ({ message }) => this.handlers.warn(messages.acceptFailed({ reason: message })));
    this.showStatus();
  }

  async close(): Promise<void> {
    await this.listening;
    this.server.close();
    await Promise.all([...this.connections].map((connection) => connection.finish()));
  }

  private async accept(socket: Socket): Promise<void> {
    const peer = peerOf(socket);
    const connection = this.handlers.serve(socket);
    this.connections.add(connection);
    this.showStatus();
    try {
      await connection.ended;
    } catch (error) {
      if (!isNetworkError(error)) this.handlers.warn(messages.peerDisconnected({ peer, reason: reasonOf(error) }));
    }
    this.connections.delete(connection);
    this.showStatus();
  }

  private showStatus(): void {
    const [idle, inUse] = STATUSES[this.handlers.noun];
    const { address } = this;
    const count = this.connections.size;
    this.handlers.showStatus(count === 0 ? idle({ address }) : inUse({ address, count }));
  }
}

/** The connection test of a node that listens. It binds the port, reads nothing, and releases it. */
export async function testListening(endpoint: HostPort, advice: PortAdvice): Promise<Localizable> {
  const server = tcpServer((socket) => socket.destroy());
  const address = await listenOn(server, endpoint, advice);
  await once(server.close(), 'close');
  return endpoint.port === 0
    ? messages.anyPortAvailable({ host: endpoint.host })
    : messages.addressAvailable({ address });
}
