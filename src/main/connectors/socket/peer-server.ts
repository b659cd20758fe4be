import { once } from 'node:events';
import type { Server, Socket } from 'node:net';
import { messageOf } from '../../shared/errors.ts';
import { isNetworkError } from '../support/network-errors.ts';
import { listenOn, peerOf, tcpServer } from './addresses.ts';

const MOST_PEERS = 1024;

export interface Place {
  host: string;
  port: number;
}

export interface Conversation {
  /** Rejects with why the connection could not go on. */
  ended: Promise<unknown>;
  /** Ends it, once the work in hand is done. */
  finish(): Promise<void>;
}

export interface PeerHandlers {
  /** What the status calls one of those who connect. */
  noun: string;
  /** Words the way out of a port that is taken, given a free one. */
  advice(free: number): string;
  converse(socket: Socket): Conversation;
  /** Where it listens and how many are connected, whenever that changes. */
  describe(text: string): void;
  warn(text: string): void;
}

/** Holds a conversation with each who connects. A fault in one closes that connection alone. */
export class PeerServer {
  private readonly server: Server;
  private readonly handlers: PeerHandlers;
  private readonly conversations = new Set<Conversation>();
  private listening: Promise<unknown> | undefined;
  private address = '';

  constructor(handlers: PeerHandlers) {
    this.handlers = handlers;
    this.server = tcpServer((socket) => void this.accept(socket));
    this.server.maxConnections = MOST_PEERS;
    this.server.on('drop', () => handlers.warn(`a connection was turned away, since ${MOST_PEERS} are open.`));
  }

  async listen(place: Place): Promise<void> {
    const listening = listenOn(this.server, place, this.handlers.advice);
    this.listening = listening.catch(() => undefined);
    this.address = await listening;
    this.server.on('error', ({ message }) => this.handlers.warn(`a connection could not be accepted: ${message}`));
    this.describe();
  }

  async close(): Promise<void> {
    await this.listening;
    this.server.close();
    await Promise.all([...this.conversations].map((conversation) => conversation.finish()));
  }

  private async accept(socket: Socket): Promise<void> {
    const peer = peerOf(socket);
    const conversation = this.handlers.converse(socket);
    this.conversations.add(conversation);
    this.describe();
    try {
      await conversation.ended;
    } catch (error) {
      if (!isNetworkError(error)) this.handlers.warn(`${peer} was disconnected: ${messageOf(error)}`);
    }
    this.conversations.delete(conversation);
    this.describe();
  }

  private describe(): void {
    const { size } = this.conversations;
    this.handlers.describe(
      `Listening on ${this.address}, ${size || 'no'} ${this.handlers.noun}${size === 1 ? '' : 's'}`,
    );
  }
}

/** The connection test of a node that listens: it binds the port, takes nothing, and lets it go. */
export async function testListening(place: Place, advice: PeerHandlers['advice']): Promise<string> {
  const server = tcpServer((socket) => socket.destroy());
  const address = await listenOn(server, place, advice);
  await once(server.close(), 'close');
  return place.port === 0 ? `A free port of ${place.host} can be opened.` : `${address} is free to listen on.`;
}
