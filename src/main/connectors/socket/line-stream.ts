import { isUtf8 } from 'node:buffer';
import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { within } from '../../base/timeout.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { countInvalid, encodingNamed, UTF8 } from '../../formats/lines/encodings.ts';
import { LineCutter, tooLongMessage } from '../../formats/lines/line-cutter.ts';
import { messageOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/socket.ts';
import { englishOf, type Localizable } from '../../shared/messages/message.ts';
import { peerOf } from './addresses.ts';

const [LF, CR] = [10, 13];
/** At a stop, a peer that does not close its side counts as finished once it has been silent this long. */
const QUIET_PERIOD = 1000;
const DRAIN_TIMEOUT = 3000;
const MAX_QUOTED_LENGTH = 200;

export interface LineFormat {
  encoding: string;
  maxLineBytes: number;
}

/** Nothing more is read until the last promise from `lines` or `reject` has resolved. */
export interface LineConsumer {
  /** Takes complete lines in UTF-8, the last of which ends in LF. The bytes may be overwritten after the call. */
  lines(bytes: Buffer, count: number): Promise<void>;
  reject(record: string, reason: Localizable): Promise<void>;
  warn(text: Localizable): void;
}

/**
 * Shows each kind of warning once. It ignores a warning's first word, the peer's address, because a client that keeps
 * reconnecting has a new port each time.
 */
export function warnOnce({ notify }: Pick<ConnectorContext, 'notify'>): LineConsumer['warn'] {
  const warned = new Set<string>();
  return (text) => {
    const kind = englishOf(text).replace(/^\S+/, '');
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

/** Reads one connection's lines, no faster than the consumer takes them. */
export class LineStream {
  /** Resolves once everything received has been consumed. If the connection broke, the result is the reason. */
  readonly ended: Promise<string | undefined>;
  private readonly peer: string;
  private readonly socket: Socket;
  private readonly consumer: LineConsumer;
  private readonly cutter: LineCutter;
  private consumed: Promise<void> | undefined;
  private count = 0;
  private warned = false;
  /** Whether the connection ended abruptly, so that a last line with no line ending is incomplete. */
  private cutShort: boolean | undefined;

  constructor(socket: Socket, { encoding, maxLineBytes }: LineFormat, consumer: LineConsumer) {
    this.peer = peerOf(socket);
    this.socket = socket.on('error', () => undefined);
    this.consumer = consumer;
    this.cutter = new LineCutter(
      { encoding: encodingNamed(encoding), maxLineBytes },
      {
        block: (bytes) => this.consume(bytes),
        tooLong: (start) => this.rejectLine(`${start}…`, tooLongMessage(maxLineBytes)),
      },
    );
    this.ended = this.read();
  }

  /** Closes this side of the connection, and reads what the peer had already sent. */
  async finish(): Promise<void> {
    const { socket } = this;
    const deadline = performance.now() + DRAIN_TIMEOUT;
    socket.end();
    for (let read = socket.bytesRead; !(await within(QUIET_PERIOD, this.ended)); read = socket.bytesRead) {
      // Node runs timers before it polls sockets. After a long pause, data may be waiting, so let it poll once.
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
        await this.consumed;
      }
    } catch (error) {
      failure = messageOf(error);
      this.cutShort ??= true;
      this.socket.destroy();
    }
    this.cutter.end();
    await this.consumed?.catch(() => undefined);
    // `end` sends any buffered replies before it closes the socket.
    this.socket.end();
    return failure;
  }

  private consume(block: Buffer): void {
    const { encoding } = this.cutter;
    if (this.cutShort) {
      this.rejectLine(encoding.decode(block).slice(0, -1).slice(0, MAX_QUOTED_LENGTH), messages.lineCutOff);
      return;
    }
    const text = encoding === UTF8 ? undefined : encoding.decode(block);
    if (!this.warned && (text === undefined ? !isUtf8(block) : countInvalid(block, text, encoding) > 0)) {
      this.warned = true;
      this.consumer.warn(messages.wrongEncoding({ peer: this.peer, encoding: encoding.name }));
    }
    const bytes = text === undefined ? block : Buffer.from(text);
    const count = countLines(bytes);
    this.count += count;
    this.consumed = this.consumer.lines(bytes, count);
  }

  private rejectLine(start: string, reason: Localizable): void {
    this.consumed = this.consumer.reject(
      start,
      messages.lineRejected({ number: ++this.count, peer: this.peer, reason }),
    );
  }
}
