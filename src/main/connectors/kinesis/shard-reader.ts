import type { _Record, Shard } from '@aws-sdk/client-kinesis';
import { within } from '../../base/timeout.ts';
import type { ShardPosition } from './positions.ts';
import { type KinesisSettings, MIN_POLL_INTERVAL } from './settings.ts';
import { IteratorExpired, type Stream, Throttled } from './stream.ts';

const MAX_RECORDS = 10_000;
/** Kinesis refuses reads for a second once a shard is over its limits, and for five after a read of 10 MiB. */
const THROTTLE_BACKOFF = { first: 1000, longest: 8000 };
const TIME_LOOKUP_TIMEOUT = 1000;
/** `readTo` is rounded down to this, so that an idle stream's position is not written to disk after every poll. */
const TIME_STEP = 60_000;

export type ShardState = 'behind' | 'throttled' | 'caughtUp' | 'ended';

export interface ShardRead {
  records: _Record[];
  /** The shard's position once these records are stored. */
  position: ShardPosition;
  state: ShardState;
  millisBehind: number;
  /** How long to wait before the next read of this shard. */
  wait: number;
}

/** Goes through one shard, from a sequence number or else from a time. */
export class ShardReader {
  private readonly stream: Stream;
  private readonly shard: Shard;
  private readonly settings: KinesisSettings;
  private readonly since: number | undefined;
  private position: ShardPosition;
  private iterator: string | undefined;
  private skipBefore = 0;
  private throttledWait = THROTTLE_BACKOFF.first;

  constructor(stream: Stream, shard: Shard, settings: KinesisSettings, position: ShardPosition, since?: number) {
    this.stream = stream;
    this.shard = shard;
    this.settings = settings;
    this.position = position;
    this.since = since;
  }

  async next(limit = MAX_RECORDS): Promise<ShardRead> {
    try {
      return await this.read(limit);
    } catch (error) {
      const nothing = { records: [], position: this.position, millisBehind: 0 };
      if (error instanceof IteratorExpired) {
        this.iterator = undefined;
        return { ...nothing, state: 'behind', wait: MIN_POLL_INTERVAL };
      }
      if (!(error instanceof Throttled)) throw error;
      // The jitter keeps readers that were throttled together from retrying together.
      const wait = this.throttledWait * (1 + Math.random() / 4);
      this.throttledWait = Math.min(2 * this.throttledWait, THROTTLE_BACKOFF.longest);
      return { ...nothing, state: 'throttled', wait };
    }
  }

  private async read(limit: number): Promise<ShardRead> {
    this.iterator ??= await this.seek();
    const answer = this.iterator === undefined ? undefined : await this.stream.records(this.iterator, limit);
    const { Records: all = [], NextShardIterator, MillisBehindLatest: millisBehind = 0 } = answer ?? {};
    this.iterator = NextShardIterator ?? undefined;
    this.throttledWait = THROTTLE_BACKOFF.first;

    const first = all.findIndex((record) => (record.ApproximateArrivalTimestamp?.getTime() ?? 0) >= this.skipBefore);
    if (first >= 0) this.skipBefore = 0;
    const records = first < 0 ? [] : all.slice(first);
    const ended = this.iterator === undefined;
    const readTo = Math.floor((Date.now() - millisBehind) / TIME_STEP) * TIME_STEP;
    this.position = ended ? { ended } : { after: records.at(-1)?.SequenceNumber ?? this.position.after, readTo };

    // An empty answer does not mean the end: only MillisBehindLatest tells.
    const closed = this.shard.SequenceNumberRange?.EndingSequenceNumber !== undefined;
    const behind = closed || millisBehind > 0 || all.length === limit;
    const state = ended ? 'ended' : behind ? 'behind' : 'caughtUp';
    return {
      records,
      position: this.position,
      state,
      millisBehind,
      wait: behind ? MIN_POLL_INTERVAL : this.settings.pollInterval,
    };
  }

  private async seek(): Promise<string | undefined> {
    const { stream, since } = this;
    const id = this.shard.ShardId!;
    const { after } = this.position;
    if (after)
      return stream.iterator(id, { ShardIteratorType: 'AFTER_SEQUENCE_NUMBER', StartingSequenceNumber: after });
    if (since !== undefined) {
      const byTime = stream.iterator(id, { ShardIteratorType: 'AT_TIMESTAMP', Timestamp: new Date(since) });
      // kinesalite never answers when no record is that new. Reading from the start and skipping comes to the same.
      const isEmulator = /^http:/.test(this.settings.endpoint ?? '');
      if (!isEmulator || (await within(TIME_LOOKUP_TIMEOUT, byTime))) return byTime;
      this.skipBefore = since;
    }
    return stream.iterator(id, { ShardIteratorType: 'TRIM_HORIZON' });
  }
}
