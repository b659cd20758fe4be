import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/zeromq.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import type { ByteParser } from '../support/byte-feeder.ts';

// ZMTP 3.0 with the NULL mechanism. The zeromq package cannot replace this: its native code aborts the whole process
// when a thread that holds a socket is terminated, as a receiver's thread is by a hard stop.

const [MORE, LONG, COMMAND] = [1, 2, 4];
const MAX_FRAMES = 65_536;
/** A greeting's signature and major version. */
const GREETING_PREFIX_BYTES = 11;
const NULL_MECHANISM = 'NULL';
const COMPATIBLE_TYPES = { SUB: ['PUB', 'XPUB'], PULL: ['PUSH'] };
const OTHER_TYPE = { SUB: 'PULL', PULL: 'SUB' } as const;

export type SocketType = keyof typeof COMPATIBLE_TYPES;

export interface PeerEvents {
  /** Both sides have sent their greetings, so this side's READY command may be sent. */
  greeted(): void;
  /** The peer has sent its socket type, and the type is compatible. */
  ready(type: string): void;
  message(frames: Buffer[]): void;
  /** Sends bytes that the protocol requires, such as the greeting or the answer to a heartbeat. */
  reply(bytes: Buffer): void;
}

function notZmtp(fault: Localizable): never {
  throw new WeirError(messages.notZmtp({ fault }));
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
  if ((yield 1)[0] !== 0xff || ((yield 9)[8]! & 1) === 0) notZmtp(messages.foreignGreeting);
  if ((yield 1)[0]! < 3) notZmtp(messages.olderVersion);
  const mechanism = (yield 53).toString('latin1', 1, 21).replaceAll('\0', '');
  if (mechanism === NULL_MECHANISM) return;
  throw new WeirError(messages.securityUnsupported({ mechanism: quote(mechanism) }));
}

function* parseFrame(bytesLeft: number, maxBytes: number): ByteParser<{ flags: number; body: Buffer }> {
  const start = yield 2;
  const flags = start[0]!;
  if (flags > (MORE | LONG | COMMAND)) notZmtp(messages.unknownFlags);
  const size = flags & LONG ? Number(Buffer.concat([start.subarray(1), yield 7]).readBigUInt64BE()) : start[1]!;
  if (size > bytesLeft) throw new WeirError(messages.messageTooLarge({ bytes: maxBytes }));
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
  return notZmtp(messages.noSocketType);
}

/** When the socket types do not match, libzmq may close the connection before it has sent its own type. */
export function handshakeClosedError(own: SocketType): WeirError {
  return new WeirError(own === 'SUB' ? messages.subHandshakeClosed : messages.pullHandshakeClosed);
}

function checkPeerType(own: SocketType, theirs: string): void {
  if (COMPATIBLE_TYPES[own].includes(theirs)) return;
  const other = OTHER_TYPE[own];
  const advice = COMPATIBLE_TYPES[other].includes(theirs)
    ? messages.setSocketType({ type: other })
    : messages.sendFromSupportedType;
  throw new WeirError(messages.wrongSocketType({ theirs: quote(theirs), own, advice }));
}

/** Performs the handshake, and then parses everything that the peer sends. */
export function* parsePeer(own: SocketType, maxBytes: number, events: PeerEvents): ByteParser {
  // The greeting is sent in two parts. If libzmq saw at once a security mechanism other than its own, it would close
  // the connection without saying which one it uses.
  events.reply(greeting().subarray(0, GREETING_PREFIX_BYTES));
  yield* parseGreeting();
  events.reply(greeting().subarray(GREETING_PREFIX_BYTES));
  events.greeted();
  const first = yield* parseFrame(maxBytes, maxBytes);
  const { name, data } = splitCommand(first.body);
  if (!(first.flags & COMMAND)) notZmtp(messages.handshakeSkipped);
  if (name === 'ERROR') throw new WeirError(messages.connectionRefused({ reason: quote(splitCommand(data).name) }));
  if (name !== 'READY') notZmtp(messages.handshakeSkipped);
  const theirs = socketTypeIn(data);
  checkPeerType(own, theirs);
  events.ready(theirs);

  for (let frames: Buffer[] = [], bytesLeft = maxBytes; ; ) {
    const { flags, body } = yield* parseFrame(bytesLeft, maxBytes);
    if (flags & COMMAND) {
      const command = splitCommand(body);
      // A PING holds a time to live in two bytes, and then up to 16 bytes that the PONG repeats.
      const pong = Buffer.concat([shortText('PONG'), command.data.subarray(2, 18)]);
      if (command.name === 'PING') events.reply(frame(COMMAND, pong));
      continue;
    }
    if (frames.push(body) > MAX_FRAMES) throw new WeirError(messages.tooManyFrames({ count: MAX_FRAMES }));
    bytesLeft -= body.length;
    if (flags & MORE) continue;
    events.message(frames);
    frames = [];
    bytesLeft = maxBytes;
  }
}
