import { WeirError } from '../../shared/errors.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import type { ByteParser } from '../support/byte-feeder.ts';

// ZMTP 3.0 with the NULL mechanism. The zeromq package cannot stand in for this: its native half aborts the whole
// process when a thread that holds a socket is ended, as a receiver's is by a hard stop.

const [MORE, LONG, COMMAND] = [1, 2, 4];
const MOST_FRAMES = 65_536;
/** A greeting's signature and major version. */
const OPENING = 11;
const NULL_MECHANISM = 'NULL';
const PARTNERS = { SUB: ['PUB', 'XPUB'], PULL: ['PUSH'] };
const OTHER_TYPE = { SUB: 'PULL', PULL: 'SUB' } as const;

export type SocketType = keyof typeof PARTNERS;

export interface PeerEvents {
  /** Both sides have greeted, and the peer may be told this side's type. */
  greeted(): void;
  /** The peer has named its type, which fits. */
  ready(type: string): void;
  message(frames: Buffer[]): void;
  /** Bytes that the protocol owes the peer. */
  reply(bytes: Buffer): void;
}

function notZmtp(fault: string): never {
  throw new WeirError(`it does not speak ZeroMQ 4's protocol: ${fault}.`);
}

function frame(flags: number, body: Buffer): Buffer {
  if (body.length < 256) return Buffer.concat([Buffer.of(flags, body.length), body]);
  const header = Buffer.alloc(9, flags | LONG);
  header.writeBigUInt64BE(BigInt(body.length), 1);
  return Buffer.concat([header, body]);
}

function shortText(text: string): Buffer {
  return Buffer.concat([Buffer.of(text.length), Buffer.from(text)]);
}

function greeting(): Buffer {
  const bytes = Buffer.alloc(64);
  bytes[0] = 0xff;
  bytes.set([0x7f, 3, 0], 9);
  bytes.write(NULL_MECHANISM, 12);
  return bytes;
}

export function readyCommand(type: SocketType): Buffer {
  const property = [shortText('Socket-Type'), Buffer.alloc(3), shortText(type)];
  return frame(COMMAND, Buffer.concat([shortText('READY'), ...property]));
}

export function subscription(prefix: Buffer): Buffer {
  return frame(0, Buffer.concat([Buffer.of(1), prefix]));
}

function* parseGreeting(): ByteParser<void> {
  if ((yield 1)[0] !== 0xff || ((yield 9)[8]! & 1) === 0) notZmtp('its greeting is of something else');
  if ((yield 1)[0]! < 3) notZmtp('it is older');
  const mechanism = (yield 53).toString('latin1', 1, 21).replaceAll('\0', '');
  if (mechanism === NULL_MECHANISM) return;
  throw new WeirError(`it asks for ${quote(mechanism)} security, and Weir has none. Relay it through a local proxy.`);
}

function* parseFrame(room: number, maxBytes: number): ByteParser<{ flags: number; body: Buffer }> {
  const start = yield 2;
  const flags = start[0]!;
  if (flags > (MORE | LONG | COMMAND)) notZmtp('a frame has unknown flags');
  const size = flags & LONG ? Number(Buffer.concat([start.subarray(1), yield 7]).readBigUInt64BE()) : start[1]!;
  if (size > room) throw new WeirError(`it sent a message of over ${maxBytes} bytes. Raise "maxMessageBytes".`);
  return { flags, body: yield size };
}

function splitCommand(body: Buffer): { name: string; data: Buffer } {
  const end = 1 + (body[0] ?? 0);
  return { name: body.toString('latin1', 1, end), data: body.subarray(end) };
}

function socketTypeIn(properties: Buffer): string {
  for (let rest = properties; rest.length > 0; ) {
    const { name, data } = splitCommand(rest);
    if (data.length < 4) break;
    const end = 4 + data.readUInt32BE();
    if (name.toLowerCase() === 'socket-type') return data.toString('latin1', 4, end);
    rest = data.subarray(end);
  }
  return notZmtp('it names no socket type');
}

/** libzmq may end a connection to the wrong type before it has named its own. */
export function hungUpEarly(own: SocketType): WeirError {
  const expected = PARTNERS[own].join(' or ');
  return new WeirError(`it hung up during the handshake. Check "socketType": ${own} reads only ${expected} sockets.`);
}

function checkPartner(own: SocketType, theirs: string): void {
  if (PARTNERS[own].includes(theirs)) return;
  const other = OTHER_TYPE[own];
  const remedy = PARTNERS[other].includes(theirs) ? `Set "socketType" to "${other}".` : 'Send from PUB, XPUB or PUSH.';
  throw new WeirError(`it is a ${quote(theirs)} socket, which ${own} cannot read. ${remedy}`);
}

/** Opens the conversation, and reads all that the peer sends. */
export function* parsePeer(own: SocketType, maxBytes: number, events: PeerEvents): ByteParser {
  // Told at once of a mechanism that is not its own, libzmq would hang up without naming its own.
  events.reply(greeting().subarray(0, OPENING));
  yield* parseGreeting();
  events.reply(greeting().subarray(OPENING));
  events.greeted();
  const first = yield* parseFrame(maxBytes, maxBytes);
  const { name, data } = splitCommand(first.body);
  if (!(first.flags & COMMAND)) notZmtp('it skipped the handshake');
  if (name === 'ERROR') throw new WeirError(`it refused the connection: ${quote(splitCommand(data).name)}.`);
  if (name !== 'READY') notZmtp('it skipped the handshake');
  const theirs = socketTypeIn(data);
  checkPartner(own, theirs);
  events.ready(theirs);

  for (let frames: Buffer[] = [], room = maxBytes; ; ) {
    const { flags, body } = yield* parseFrame(room, maxBytes);
    if (flags & COMMAND) {
      const command = splitCommand(body);
      // A heartbeat is a time to live of two bytes, and then up to 16 that the answer repeats.
      const pong = Buffer.concat([shortText('PONG'), command.data.subarray(2, 18)]);
      if (command.name === 'PING') events.reply(frame(COMMAND, pong));
      continue;
    }
    if (frames.push(body) > MOST_FRAMES) throw new WeirError(`it sent a message of over ${MOST_FRAMES} frames.`);
    room -= body.length;
    if (flags & MORE) continue;
    events.message(frames);
    frames = [];
    room = maxBytes;
  }
}
