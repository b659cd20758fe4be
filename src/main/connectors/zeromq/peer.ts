import type { Socket } from 'node:net';
import { within } from '../../base/timeout.ts';
import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';
import { connectTo, formatAddress } from '../socket/addresses.ts';
import type { Conversation } from '../socket/peer-server.ts';
import { ByteFeeder } from '../support/byte-feeder.ts';
import type { ZeromqSettings } from './settings.ts';
import { hungUpEarly, type PeerEvents, parsePeer, readyCommand, subscription } from './zmtp.ts';

const HANDSHAKE_TIMEOUT = 15_000;
/** At a stop, how long what the peer had already sent may take to be read. */
const FAREWELL = 3000;
const HUNG_UP = 'it closed the connection.';

type Listener = Omit<PeerEvents, 'reply'>;

export interface MessageTaker {
  ready(): void;
  /** Nothing more is read until the last of these has resolved. */
  take(frames: Buffer[]): Promise<void>;
}

export function dial({ endpoint: { host, port } }: ZeromqSettings, signal: AbortSignal): Promise<Socket> {
  return connectTo(host, port, signal, 'Start the sender, or set "bind" if it connects and does not bind.');
}

/** For a fault of the one peer that a node connects to. */
export function faultOf({ endpoint: { host, port } }: ZeromqSettings, error: unknown = HUNG_UP): WeirError {
  return new WeirError(`${formatAddress(host, port)}: ${messageOf(error)}`);
}

/** A peer that never reads gets no more answers to its heartbeats. */
function send(socket: Socket, bytes: Buffer): void {
  if (socket.writable && !socket.writableNeedDrain) socket.write(bytes);
}

/** Greets the peer and reads it to its end, waiting for `pace` after each chunk. */
async function hear(socket: Socket, settings: ZeromqSettings, listener: Listener, pace: () => unknown): Promise<void> {
  const silence = new WeirError("it did not answer ZeroMQ's greeting. Check the endpoint.");
  const timer = setTimeout(() => socket.destroy(silence), HANDSHAKE_TIMEOUT);
  let acquainted = false;
  const events: PeerEvents = {
    ...listener,
    ready(type) {
      clearTimeout(timer);
      acquainted = true;
      listener.ready(type);
    },
    reply: (bytes) => send(socket, bytes),
  };
  const feeder = new ByteFeeder(parsePeer(settings.socketType, settings.maxMessageBytes, events));
  try {
    for await (const chunk of socket.on('error', () => undefined)) {
      feeder.push(chunk);
      await pace();
    }
    // What never sent a byte was only looking for an open port.
    if (!acquainted && socket.bytesRead > 0 && !socket.writableEnded) throw hungUpEarly(settings.socketType);
  } catch (error) {
    if (codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  } finally {
    clearTimeout(timer);
    socket.destroy();
  }
}

/** Takes one peer's messages. A publisher may send more than was asked for, so prefixes are matched here too. */
export function converse(socket: Socket, settings: ZeromqSettings, taker: MessageTaker): Conversation {
  const prefixes = (settings.topics ?? ['']).map((topic) => Buffer.from(topic));
  const wanted = (first: Buffer): boolean => prefixes.some((prefix) => prefix.equals(first.subarray(0, prefix.length)));
  let taken: Promise<void> | undefined;
  const listener: Listener = {
    greeted: () => send(socket, readyCommand(settings.socketType)),
    ready() {
      if (settings.socketType === 'SUB') send(socket, Buffer.concat(prefixes.map(subscription)));
      taker.ready();
    },
    message(frames) {
      if (wanted(frames[0]!)) taken = taker.take(frames);
    },
  };
  const ended = hear(socket, settings, listener, () => taken);
  return {
    ended,
    async finish() {
      socket.end();
      await within(FAREWELL, ended);
      socket.destroy();
    },
  };
}

/** Learns the peer's type, and leaves the handshake unfinished, so that a PUSH socket deals this connection nothing. */
export async function testPeer(settings: ZeromqSettings, signal: AbortSignal): Promise<string> {
  const socket = await dial(settings, signal);
  signal.addEventListener('abort', () => socket.destroy());
  let found: string | undefined;
  const ignore = (): void => undefined;
  function ready(type: string): void {
    found = type;
    socket.destroy();
  }
  await hear(socket, settings, { greeted: ignore, ready, message: ignore }, ignore).catch((error: unknown) => {
    throw faultOf(settings, error);
  });
  if (!found) throw faultOf(settings);
  return `A ${found} socket answers at ${formatAddress(settings.endpoint.host, settings.endpoint.port)}.`;
}
