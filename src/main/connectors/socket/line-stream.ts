import { isUtf8 } from 'node:buffer';
import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { within } from '../../base/timeout.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { countInvalid, encodingNamed, UTF8 } from '../../formats/lines/encodings.ts';
import { LineCutter, tooLongMessage } from '../../formats/lines/line-cutter.ts';
import { messageOf } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { peerOf } from './addresses.ts';

const [LF, CR] = [10, 13];
/** At a stop, a peer that does not close is taken to have finished once it has been silent this long. */
const QUIET = 1000;
const FAREWELL = 3000;
const SHOWN = 200;

export interface LineFormat {
  encoding: string;
  maxLineBytes: number;
}

/** Nothing more is read until the promise that `lines` or `reject` gave last has resolved. */
export interface LineTaker {
  /** Whole lines in UTF-8, the last of which ends in LF. The bytes are only lent. */
  lines(bytes: Buffer, count: number): Promise<void>;
  reject(record: string, reason: string): Promise<void>;
  warn(text: string): void;
}

/** Warnings of a kind differ only by their first word, the peer, and a client that keeps reconnecting is many. */
export function warnOnce({ notify }: Pick<ConnectorContext, 'notify'>): LineTaker['warn'] {
  const warned = new Set<string>();
  return (text) => {
    const kind = text.replace(/^\S+/, '');
    if (!warned.has(kind)) notify('warning', text);
    warned.add(kind);
  };
}

export function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte <= CR && (byte === LF || (byte === CR && bytes[at + 1] !== LF))) count++;
  }
  return count;
}

/** Reads one connection's lines, at the pace of their taker. */
export class LineStream {
  /** Resolves once all that came has been taken: to the reason, if the connection broke. */
  readonly ended: Promise<string | undefined>;
  private readonly peer: string;
  private readonly socket: Socket;
  private readonly taker: LineTaker;
  private readonly cutter: LineCutter;
  private taken: Promise<void> | undefined;
  private count = 0;
  private warned = false;
  /** Whether a last line without an end is only the start of one. */
  private cutShort: boolean | undefined;

  constructor(socket: Socket, { encoding, maxLineBytes }: LineFormat, taker: LineTaker) {
    this.peer = peerOf(socket);
    this.socket = socket.on('error', () => undefined);
    this.taker = taker;
    this.cutter = new LineCutter(
      { encoding: encodingNamed(encoding), maxLineBytes },
      {
        block: (bytes) => this.take(bytes),
        tooLong: (start) => this.refuse(`${start}…`, englishOf(tooLongMessage(maxLineBytes))),
      },
    );
    this.ended = this.read();
  }

  /** Says goodbye, and reads what the peer had already sent. */
  async finish(): Promise<void> {
    const { socket } = this;
    const deadline = performance.now() + FAREWELL;
    socket.end();
    for (let read = socket.bytesRead; !(await within(QUIET, this.ended)); read = socket.bytesRead) {
      // A timer runs before the sockets are looked at, however long the thread was kept waiting.
      await nextTurn();
      const flowing = socket.bytesRead > read || socket.readableLength > 0;
      if (flowing && performance.now() < deadline) continue;
      this.cutShort ??= flowing;
      break;
    }
    socket.destroy();
    await this.ended;
  }

  private async read(): Promise<string | undefined> {
    let failure: string | undefined;
    try {
      for await (const chunk of this.socket.iterator({ destroyOnReturn: false })) {
        this.cutter.push(chunk);
        await this.taken;
      }
    } catch (error) {
      failure = messageOf(error);
      this.cutShort ??= true;
      this.socket.destroy();
    }
    this.cutter.end();
    await this.taken?.catch(() => undefined);
    // What waits to be written still goes, and then the socket closes by itself.
    this.socket.end();
    return failure;
  }

  private take(block: Buffer): void {
    const { encoding } = this.cutter;
    if (this.cutShort) {
      this.refuse(encoding.decode(block).slice(0, -1).slice(0, SHOWN), 'was cut off by the end of its connection.');
      return;
    }
    const text = encoding === UTF8 ? undefined : encoding.decode(block);
    if (!this.warned && (text === undefined ? !isUtf8(block) : countInvalid(block, text, encoding) > 0)) {
      this.warned = true;
      this.taker.warn(
        `${this.peer} sent bytes that are not ${encoding.name}, and they read as \ufffd. Set "encoding" to what it sends, such as gb18030 or windows-1252.`,
      );
    }
    const bytes = text === undefined ? block : Buffer.from(text);
    const count = countLines(bytes);
    this.count += count;
    this.taken = this.taker.lines(bytes, count);
  }

  private refuse(start: string, reason: string): void {
    this.taken = this.taker.reject(start, `line ${++this.count} from ${this.peer} ${reason}`);
  }
}
