import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Channel, moving } from '../../base/rpc.ts';
import { ValueWriter } from '../../formats/values/writer.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { type Block, BlockKind, sealBlock } from './blocks.ts';
import { Signal, type TrackerApi } from './protocol.ts';

/** How long a record may wait for others to share its block. The first record after an idle period is sent at once. */
const BLOCK_INTERVAL = 10;
const BLOCK_BYTES = 128 * 1024;
const BLOCK_RECORDS = 8192;
const MIB = 1024 * 1024;
const MAX_IN_FLIGHT_BYTES = 8 * MIB;
/** A receiver that stores this much while the backlog is full is not awaiting `store`, so its thread is blocked. */
const OVERRUN = { bytes: 4 * MIB, records: 100_000 };
/** A script's thread must not be blocked. There, the log accepts this many extra bytes, and then `store` throws. */
const SCRIPT_OVERRUN_BYTES = 256 * MIB;
const BLOCKED_POLL_INTERVAL = 5;
const RESOLVED = Promise.resolve();

interface OpenBlock {
  kind: number;
  format: string;
  count: number;
  /** The bytes of an encoded block. The records of the other kinds are in the outbox's `writer`. */
  parts: Uint8Array[];
  size: number;
}

interface PendingWrite {
  blocks: Block[];
  sync: boolean;
  settle(written: Promise<void>): void;
}

function isOverrun({ bytes, records }: typeof OVERRUN): boolean {
  return bytes > OVERRUN.bytes || records > OVERRUN.records;
}

/** Prevents an unhandled rejection, for a promise that the receiver's code is free to ignore. */
export function ignorable(promise: Promise<void>): Promise<void> {
  promise.catch(() => undefined);
  return promise;
}

/**
 * Groups a receiver's records into blocks, sends them to the log in order, and applies backpressure to the receiver.
 */
export class Outbox {
  private readonly tracker: Channel<TrackerApi>;
  private readonly signals: Int32Array;
  private readonly ownThread: boolean;
  private readonly writer = new ValueWriter();
  /**
   * The writes that are not yet sent. If there are any, the first is a block that is waiting for room in the backlog.
   */
  private readonly queue: PendingWrite[] = [];
  private overrun = { bytes: 0, records: 0 };
  /**
   * How much was stored since the stop was signalled, by code that has not yielded since, so that the thread could not
   * handle the `stop` call. It is undefined once that call has been handled.
   */
  private storedSinceStop: typeof OVERRUN | undefined = { bytes: 0, records: 0 };
  private openBlock: OpenBlock | undefined;
  private timer: NodeJS.Timeout | undefined;
  private lastSealed = Number.NEGATIVE_INFINITY;
  private room: { promise: Promise<void>; open(): void } | undefined;

  constructor(tracker: Channel<TrackerApi>, signals: Int32Array, ownThread: boolean) {
    this.tracker = tracker;
    this.signals = signals;
    this.ownThread = ownThread;
  }

  addValue(record: unknown): Promise<void> {
    this.prepare(BlockKind.Values, '');
    this.writer.value(record);
    return this.added(BlockKind.Values, '', 1);
  }

  addRejected(record: unknown, reason: Localizable): Promise<void> {
    this.prepare(BlockKind.Rejected, '');
    this.writer.value(record);
    this.writer.value(reason);
    return this.added(BlockKind.Rejected, '', 1);
  }

  addEncoded(bytes: Uint8Array, count: number, format: string): Promise<void> {
    this.prepare(BlockKind.Encoded, format);
    return count > 0 ? this.added(BlockKind.Encoded, format, count, Buffer.from(bytes)) : RESOLVED;
  }

  /**
   * The block is not written until the backlog has room, so that the receiver can acknowledge it upstream soon after it
   * is on disk.
   */
  addBlock(records: Iterable<unknown>): Promise<void> {
    this.prepare(undefined, '');
    const writer = new ValueWriter();
    let count = 0;
    for (const record of records) {
      writer.value(record);
      count++;
    }
    if (count === 0) return nextTurn();
    Atomics.add(this.signals, Signal.Begun, 1);
    return this.enqueue([sealBlock(BlockKind.Values, count, [writer.finish()])], count, true);
  }

  flush(sync: boolean): Promise<void> {
    this.seal();
    return this.enqueue([], 0, sync);
  }

  sendBuffered(): void {
    this.seal();
    this.sendQueued();
  }

  /**
   * Called when the thread handles the stop. From then on, the supervisor's timeouts limit how long the receiver may go
   * on.
   */
  stopReceived(): void {
    this.storedSinceStop = undefined;
  }

  private hasRoom(): boolean {
    const { signals } = this;
    if (Atomics.load(signals, Signal.Stopping)) return true;
    return !Atomics.load(signals, Signal.Full) && Atomics.load(signals, Signal.InFlight) < MAX_IN_FLIGHT_BYTES;
  }

  private prepare(kind: number | undefined, format: string): void {
    if (this.storedSinceStop && isOverrun(this.storedSinceStop)) throw new WeirError(messages.storingAfterStop);
    if (this.overrun.bytes > SCRIPT_OVERRUN_BYTES && !this.ownThread && !this.hasRoom()) {
      throw new WeirError(messages.tooFarAhead);
    }
    if (this.openBlock && (this.openBlock.kind !== kind || this.openBlock.format !== format)) this.seal();
  }

  private added(kind: number, format: string, count: number, part?: Uint8Array): Promise<void> {
    if (!this.openBlock) {
      this.openBlock = { kind, format, count: 0, parts: [], size: 0 };
      Atomics.add(this.signals, Signal.Begun, 1);
    }
    const { openBlock } = this;
    openBlock.count += count;
    if (part) openBlock.parts.push(part);
    openBlock.size = part ? openBlock.size + part.length : this.writer.length;

    // The clock is read here as well, since no timer fires under a loop that never yields.
    const intervalPassed = performance.now() - this.lastSealed >= BLOCK_INTERVAL;
    if (!intervalPassed && openBlock.size < BLOCK_BYTES && openBlock.count < BLOCK_RECORDS) {
      this.timer ??= setTimeout(() => this.seal(), BLOCK_INTERVAL);
      return this.room?.promise ?? RESOLVED;
    }
    this.seal();
    return this.room?.promise ?? nextTurn();
  }

  private seal(): void {
    const { openBlock } = this;
    if (!openBlock) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.openBlock = undefined;
    this.lastSealed = performance.now();
    const format = Buffer.from(openBlock.format);
    const parts =
      openBlock.kind === BlockKind.Encoded
        ? [Uint8Array.of(format.length, format.length >> 8), format, ...openBlock.parts]
        : [this.writer.finish()];
    this.writer.truncate(0);
    void this.enqueue([sealBlock(openBlock.kind, openBlock.count, parts)], openBlock.count, false);
  }

  private enqueue(blocks: Block[], records: number, sync: boolean): Promise<void> {
    const bytes = blocks[0]?.length ?? 0;
    const written = new Promise<void>((settle) => this.queue.push({ blocks, sync, settle }));
    // A single block that is waiting for room does not count as an overrun, however large it is.
    if (!this.hasRoom() && (!sync || this.queue.length > 1)) {
      this.overrun.bytes += bytes;
      this.overrun.records += records;
    }
    if (this.storedSinceStop && this.ownThread && Atomics.load(this.signals, Signal.Stopping)) {
      this.storedSinceStop.bytes += bytes;
      this.storedSinceStop.records += records;
      if (isOverrun(this.storedSinceStop)) this.tracker.send('notify', 'warning', messages.storingAfterStop);
    }
    this.sendQueued();
    while (this.ownThread && isOverrun(this.overrun) && !this.hasRoom()) {
      Atomics.wait(this.signals, Signal.Stopping, 0, BLOCKED_POLL_INTERVAL);
    }
    return ignorable(written);
  }

  private sendQueued(): void {
    if (this.hasRoom()) this.overrun = { bytes: 0, records: 0 };
    for (let write = this.queue[0]; write; write = this.queue[0]) {
      if (write.sync && write.blocks.length > 0 && !this.hasRoom() && !isOverrun(this.overrun)) break;
      this.queue.shift();
      this.send(write);
    }
    if (this.hasRoom()) {
      this.room?.open();
      this.room = undefined;
    } else if (!this.room) {
      let open!: () => void;
      this.room = { promise: new Promise((resolve) => (open = resolve)), open };
    }
  }

  private send({ blocks, sync, settle }: PendingWrite): void {
    Atomics.add(this.signals, Signal.InFlight, blocks[0]?.length ?? 0);
    const buffers = blocks.map(({ buffer }) => buffer);
    settle(this.tracker.call('append', moving(blocks, buffers), sync).finally(() => this.sendQueued()));
  }
}
