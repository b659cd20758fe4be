import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Channel, moving } from '../../base/rpc.ts';
import { ValueWriter } from '../../formats/values/writer.ts';
import { WeirError } from '../../shared/errors.ts';
import { type Block, BlockKind, sealBlock } from './blocks.ts';
import { Signal, type TrackerApi } from './protocol.ts';

/** How long a record may wait for others to share its block. The first after a quiet spell does not wait. */
const BLOCK_INTERVAL = 10;
const BLOCK_BYTES = 128 * 1024;
const BLOCK_RECORDS = 8192;
const MIB = 1024 * 1024;
const MOST_IN_FLIGHT = 8 * MIB;
/** A receiver that stores this much while there is no room is not awaiting `store`. */
const OVERRUN = { bytes: 4 * MIB, records: 100_000 };
/** A script's thread cannot be held, so there the log takes this much more before `store` refuses. */
const SCRIPT_OVERRUN_BYTES = 256 * MIB;
const HOLD_CHECK = 5;
const ROOM = Promise.resolve();
const DEAF = 'the receiver goes on storing after the stop, and is cut off. End its loop once isStopped().';

interface Draft {
  kind: number;
  format: string;
  count: number;
  /** Of an encoded block. The others' records are in the writer. */
  parts: Uint8Array[];
  size: number;
}

interface Parcel {
  blocks: Block[];
  sync: boolean;
  settle(written: Promise<void>): void;
}

function isOverrun({ bytes, records }: typeof OVERRUN): boolean {
  return bytes > OVERRUN.bytes || records > OVERRUN.records;
}

/** For a promise that the receiver's code is free to ignore. */
export function ignorable(promise: Promise<void>): Promise<void> {
  promise.catch(() => undefined);
  return promise;
}

/** Cuts what a receiver stores into blocks, sends them to the log in order, and holds the receiver back. */
export class Outbox {
  private readonly tracker: Channel<TrackerApi>;
  private readonly signals: Int32Array;
  private readonly ownThread: boolean;
  private readonly writer = new ValueWriter();
  /** Starts with a block that waits for room. */
  private readonly queue: Parcel[] = [];
  private overrun = { bytes: 0, records: 0 };
  /** What was stored since the stop, by code that has not once let its thread hear of it. Undefined once it has. */
  private unheeding: typeof OVERRUN | undefined = { bytes: 0, records: 0 };
  private draft: Draft | undefined;
  private timer: NodeJS.Timeout | undefined;
  private lastCut = Number.NEGATIVE_INFINITY;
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

  addRejected(record: unknown, reason: string): Promise<void> {
    this.prepare(BlockKind.Rejected, '');
    this.writer.value(record);
    this.writer.value(reason);
    return this.added(BlockKind.Rejected, '', 1);
  }

  addEncoded(bytes: Uint8Array, count: number, format: string): Promise<void> {
    this.prepare(BlockKind.Encoded, format);
    return count > 0 ? this.added(BlockKind.Encoded, format, count, Buffer.from(bytes)) : ROOM;
  }

  /** The block is not written until there is room, so that it is never on disk for long and unacknowledged. */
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
    return this.post([sealBlock(BlockKind.Values, count, [writer.finish()])], count, true);
  }

  flush(sync: boolean): Promise<void> {
    this.cut();
    return this.post([], 0, sync);
  }

  nudge(): void {
    this.cut();
    this.pump();
  }

  /** From now on the supervisor limits how long the receiver may go on. */
  stopHeard(): void {
    this.unheeding = undefined;
  }

  private hasRoom(): boolean {
    const { signals } = this;
    if (Atomics.load(signals, Signal.Stopping)) return true;
    return !Atomics.load(signals, Signal.Full) && Atomics.load(signals, Signal.InFlight) < MOST_IN_FLIGHT;
  }

  private prepare(kind: number | undefined, format: string): void {
    if (this.unheeding && isOverrun(this.unheeding)) throw new WeirError(DEAF);
    if (this.overrun.bytes > SCRIPT_OVERRUN_BYTES && !this.ownThread && !this.hasRoom()) {
      throw new WeirError('the receiver is too far ahead of the pipeline. Await store(), which waits for room.');
    }
    if (this.draft && (this.draft.kind !== kind || this.draft.format !== format)) this.cut();
  }

  private added(kind: number, format: string, count: number, part?: Uint8Array): Promise<void> {
    if (!this.draft) {
      this.draft = { kind, format, count: 0, parts: [], size: 0 };
      Atomics.add(this.signals, Signal.Begun, 1);
    }
    const { draft } = this;
    draft.count += count;
    if (part) draft.parts.push(part);
    draft.size = part ? draft.size + part.length : this.writer.length;

    // The clock is read here as well, since no timer fires under a loop that never yields.
    const due = performance.now() - this.lastCut >= BLOCK_INTERVAL;
    if (!due && draft.size < BLOCK_BYTES && draft.count < BLOCK_RECORDS) {
      this.timer ??= setTimeout(() => this.cut(), BLOCK_INTERVAL);
      return this.room?.promise ?? ROOM;
    }
    this.cut();
    return this.room?.promise ?? nextTurn();
  }

  private cut(): void {
    const { draft } = this;
    if (!draft) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.draft = undefined;
    this.lastCut = performance.now();
    const format = Buffer.from(draft.format);
    const parts =
      draft.kind === BlockKind.Encoded
        ? [Uint8Array.of(format.length, format.length >> 8), format, ...draft.parts]
        : [this.writer.finish()];
    this.writer.truncate(0);
    void this.post([sealBlock(draft.kind, draft.count, parts)], draft.count, false);
  }

  private post(blocks: Block[], records: number, sync: boolean): Promise<void> {
    const bytes = blocks[0]?.length ?? 0;
    const written = new Promise<void>((settle) => this.queue.push({ blocks, sync, settle }));
    // One block, however large, may always wait its turn.
    if (!this.hasRoom() && (!sync || this.queue.length > 1)) {
      this.overrun.bytes += bytes;
      this.overrun.records += records;
    }
    if (this.unheeding && this.ownThread && Atomics.load(this.signals, Signal.Stopping)) {
      this.unheeding.bytes += bytes;
      this.unheeding.records += records;
      if (isOverrun(this.unheeding)) this.tracker.send('notify', 'warning', DEAF);
    }
    this.pump();
    while (this.ownThread && isOverrun(this.overrun) && !this.hasRoom()) {
      Atomics.wait(this.signals, Signal.Stopping, 0, HOLD_CHECK);
    }
    return ignorable(written);
  }

  private pump(): void {
    if (this.hasRoom()) this.overrun = { bytes: 0, records: 0 };
    for (let parcel = this.queue[0]; parcel; parcel = this.queue[0]) {
      if (parcel.sync && parcel.blocks.length > 0 && !this.hasRoom() && !isOverrun(this.overrun)) break;
      this.queue.shift();
      this.send(parcel);
    }
    if (this.hasRoom()) {
      this.room?.open();
      this.room = undefined;
    } else if (!this.room) {
      let open!: () => void;
      this.room = { promise: new Promise((resolve) => (open = resolve)), open };
    }
  }

  private send({ blocks, sync, settle }: Parcel): void {
    Atomics.add(this.signals, Signal.InFlight, blocks[0]?.length ?? 0);
    const buffers = blocks.map(({ buffer }) => buffer);
    settle(this.tracker.call('append', moving(blocks, buffers), sync).finally(() => this.pump()));
  }
}
