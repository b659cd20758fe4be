import type { Socket } from 'node:net';
import { within } from '../../base/timeout.ts';
import { codeOf, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages as common } from '../../shared/messages/catalogs/common.ts';
import { messages as tcp } from '../../shared/messages/catalogs/socket.ts';
import { messages } from '../../shared/messages/catalogs/zeromq.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { connectTo, formatAddress } from '../socket/addresses.ts';
import type { Connection } from '../socket/peer-server.ts';
import { ByteFeeder } from '../support/byte-feeder.ts';
import type { ZeromqSettings } from './settings.ts';
import { handshakeClosedError, type PeerEvents, parsePeer, readyCommand, subscription } from './zmtp.ts';

const HANDSHAKE_TIMEOUT = 15_000;
/** At a stop, how long what the peer had already sent may take to be read. */
const DRAIN_TIMEOUT = 3000;

type Listener = Omit<PeerEvents, 'reply'>;

export interface MessageConsumer {
  ready(): void;
  /** Nothing more is read until the promise of the last call has resolved. */
  consume(frames: Buffer[]): Promise<void>;
}

export function dial({ endpoint: { host, port } }: ZeromqSettings, signal: AbortSignal): Promise<Socket> {
  return connectTo(host, port, signal, messages.startSender);
}

/** Puts the peer's address before an error, for a node that connects to a single peer. */
export function peerError({ endpoint: { host, port } }: ZeromqSettings, error: unknown = tcp.peerClosed): WeirError {
  return new WeirError(common.labelled({ label: formatAddress(host, port), text: reasonOf(error) }));
}

/**
 * Drops the bytes if the socket's buffer is full, so that a peer that never reads cannot make heartbeat replies pile
 * up.
 */
function send(socket: Socket, bytes: Buffer): void {
  if (socket.writable && !socket.writableNeedDrain) socket.write(bytes);
}

/** Performs the handshake and reads until the connection ends. It awaits `backpressure` after each chunk. */
async function readPeer(
  socket: Socket,
  settings: ZeromqSettings,
  listener: Listener,
  backpressure: () => unknown,
): Promise<void> {
  const timeout = new WeirError(messages.greetingTimedOut);
  const timer = setTimeout(() => socket.destroy(timeout), HANDSHAKE_TIMEOUT);
  let handshakeDone = false;
  const events: PeerEvents = {
    ...listener,
    ready(type) {
      clearTimeout(timer);
      handshakeDone = true;
      listener.ready(type);
    },
    reply: (bytes) => send(socket, bytes),
  };
  const feeder = new ByteFeeder(parsePeer(settings.socketType, settings.maxMessageBytes, events));
  try {
    for await (const chunk of socket.on('error', () => undefined)) {
      feeder.push(chunk);
      await backpressure();
    }
    // A peer that sent nothing was only probing the port, which is not an error.
    if (!handshakeDone && socket.bytesRead > 0 && !socket.writableEnded)
      throw handshakeClosedError(settings.socketType);
  } catch (error) {
    if (codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  } finally {
    clearTimeout(timer);
    socket.destroy();
  }
}

/** Takes one peer's messages. A publisher may send more than was asked for, so prefixes are matched here too. */
export function receiveFrom(socket: Socket, settings: ZeromqSettings, consumer: MessageConsumer): Connection {
  const prefixes = (settings.topics ?? ['']).map((topic) => Buffer.from(topic));
  const wanted = (first: Buffer): boolean => prefixes.some((prefix) => prefix.equals(first.subarray(0, prefix.length)));
  let consumed: Promise<void> | undefined;
  const listener: Listener = {
    greeted: () => send(socket, readyCommand(settings.socketType)),
    ready() {
      if (settings.socketType === 'SUB') send(socket, Buffer.concat(prefixes.map(subscription)));
      consumer.ready();
    },
    message(frames) {
      if (wanted(frames[0]!)) consumed = consumer.consume(frames);
    },
  };
  const ended = readPeer(socket, settings, listener, () => consumed);
  return {
    ended,
    async finish() {
      socket.end();
      await within(DRAIN_TIMEOUT, ended);
      socket.destroy();
    },
  };
}

/**
 * Finds the peer's socket type. It leaves the handshake unfinished, so that a PUSH socket sends this connection no
 * messages.
 */
export async function testPeer(settings: ZeromqSettings, signal: AbortSignal): Promise<Localizable> {
  const socket = await dial(settings, signal);
  signal.addEventListener('abort', () => socket.destroy());
  let found: string | undefined;
  const ignore = (): void => undefined;
  function ready(type: string): void {
    found = type;
    socket.destroy();
  }
  await readPeer(socket, settings, { greeted: ignore, ready, message: ignore }, ignore).catch((error: unknown) => {
    throw peerError(settings, error);
  });
  if (!found) throw peerError(settings);
  return messages.peerAnswers({ type: found, address: formatAddress(settings.endpoint.host, settings.endpoint.port) });
}
