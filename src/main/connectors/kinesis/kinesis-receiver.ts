import { setMaxListeners } from 'node:events';
import type { Shard } from '@aws-sdk/client-kinesis';
import pLimit from 'p-limit';
import { systemClock } from '../../base/clock.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { Receiver } from '../../contracts/receiver.ts';
import { reasonOf, TransientError } from '../../shared/errors.ts';
import type { NodeStatus } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/kinesis.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { type PayloadReader, storeRead } from '../support/payloads.ts';
import { Positions } from './positions.ts';
import { recordsOf } from './records.ts';
import type { KinesisRecord, KinesisSettings } from './settings.ts';
import { type ShardRead, ShardReader } from './shard-reader.ts';
import { Stream, type StreamInfo } from './stream.ts';

/** A read may give 10 MiB, which is held until it is stored. */
const READS_AT_ONCE = 16;
const RELIST_INTERVAL = 1000;
const MAX_TIMER_DELAY = 2 ** 31 - 1;
const MINUTE = 60_000;

type Progress = Pick<ShardRead, 'state' | 'millisBehind'>;

/** The shards that are not finished and whose parents are. A parent that is no longer listed has expired. */
export function readableShards(shards: Shard[], hasEnded: (id: string) => boolean): Shard[] {
  const unfinished = new Set(shards.map(({ ShardId }) => ShardId).filter((id) => !hasEnded(id!)));
  return shards.filter(
    (shard) =>
      unfinished.has(shard.ShardId) &&
      !unfinished.has(shard.ParentShardId) &&
      !unfinished.has(shard.AdjacentParentShardId),
  );
}

/** Whether an ended shard has no children in the listing, which then predates the split or merge that ended it. */
function lacksChildren(shards: Shard[], hasEnded: (id: string) => boolean): boolean {
  const parents = new Set(shards.flatMap((shard) => [shard.ParentShardId, shard.AdjacentParentShardId]));
  return shards.some(({ ShardId }) => hasEnded(ShardId!) && !parents.has(ShardId));
}

function statusOf(stream: string, shards: Progress[]): NodeStatus {
  const throttled = shards.filter(({ state }) => state === 'throttled').length;
  const counted = { stream, shards: shards.length };
  if (throttled > 0) return { state: 'waiting', text: messages.statusThrottled({ ...counted, throttled }) };
  const minutes = Math.floor(shards.reduce((most, { millisBehind }) => Math.max(most, millisBehind), 0) / MINUTE);
  const lag = formatDuration(minutes * MINUTE);
  return {
    state: 'ok',
    text: minutes > 0 ? messages.statusBehind({ ...counted, lag }) : messages.statusReading(counted),
  };
}

/** Reads all the shards of a stream side by side. A sequence number is saved only once its record is stored. */
export class KinesisReceiver extends Receiver<KinesisRecord<unknown>> {
  private readonly settings: KinesisSettings;
  private readonly context: ConnectorContext;
  private readonly startedAt: number;
  private readonly readData: PayloadReader;
  private readonly limit = pLimit(READS_AT_ONCE);
  private hasRead = false;
  private running: Promise<void> | undefined;

  constructor(settings: KinesisSettings, readData: PayloadReader, context: ConnectorContext, startedAt: number) {
    super();
    this.settings = settings;
    this.context = context;
    this.startedAt = startedAt;
    this.readData = readData;
  }

  /** It never gives up, since even credentials that have expired may be renewed. */
  onStart(): Promise<void> {
    const { signal } = this;
    this.running = this.run(signal).catch((error) => {
      if (signal.aborted) return;
      if (error instanceof TransientError) this.restart(error.reason);
      else this.restart('', error);
    });
    return this.running;
  }

  /**
   * Waits until the records being stored have their sequence numbers saved, so that a graceful stop repeats nothing.
   */
  override async onStop(): Promise<void> {
    await this.running;
  }

  private async run(stopping: AbortSignal): Promise<void> {
    const { settings, context } = this;
    const controller = new AbortController();
    const end = (): void => controller.abort();
    setMaxListeners(0, controller.signal);
    stopping.addEventListener('abort', end);
    this.setCaughtUp(false);
    const stream = await Stream.open(settings, controller.signal);
    let positions: Positions | undefined;
    let timer: NodeJS.Timeout | undefined;
    const checkpoint = async (): Promise<void> =>
      positions?.saveForApplication().catch((error) => this.reportError(reasonOf(error)));
    try {
      const info = await stream.describe();
      positions = await Positions.open(info, settings, context, this.startedAt);
      timer = setInterval(checkpoint, Math.min(settings.checkpointInterval ?? context.interval, MAX_TIMER_DELAY));
      this.warnOfExpiry(info, positions);
      await this.awaitStart(info, positions, controller.signal);
      await this.readShards(stream, positions, controller);
    } finally {
      clearInterval(timer);
      stream.close();
      await checkpoint();
    }
  }

  private warnOfExpiry({ retention }: StreamInfo, { readTo }: Positions): void {
    if (this.hasRead || readTo === undefined || Date.now() - readTo <= retention) return;
    const warning = messages.mayHaveExpired({
      retention: formatDuration(retention),
      time: new Date(readTo).toISOString(),
    });
    this.context.notify('warning', warning);
  }

  /** Kinesis refuses a time that has not come yet. */
  private async awaitStart({ skew }: StreamInfo, { since = 0 }: Positions, signal: AbortSignal): Promise<void> {
    while (since > Date.now() + skew && !signal.aborted) {
      this.setStatus({ state: 'waiting', text: messages.statusWaiting({ time: new Date(since).toISOString() }) });
      await systemClock.sleep(Math.min(since - Date.now() - skew, MINUTE), signal);
    }
  }

  /** Shards are listed again whenever one ends, since not every server names the children then. */
  private async readShards(stream: Stream, positions: Positions, controller: AbortController): Promise<void> {
    const { signal } = controller;
    const readers = new Map<string, Promise<string>>();
    const progress = new Map<string, Progress>();
    const hasEnded = (id: string): boolean => !readers.has(id) && positions.of(id).ended === true;
    let shown = '';
    const report = (id: string, { state, millisBehind }: Progress): void => {
      const all = [...progress.set(id, { state, millisBehind }).values()];
      const status = statusOf(this.settings.stream, all);
      if (englishOf(status.text) !== shown) this.setStatus(status);
      shown = englishOf(status.text);
      this.setCaughtUp(all.every((shard) => shard.state === 'caughtUp'));
    };
    try {
      while (!signal.aborted) {
        const shards = await stream.shards();
        positions.keepOnly(new Set(shards.map(({ ShardId }) => ShardId!)));
        const readable = readableShards(shards, hasEnded);
        for (const shard of readable.filter(({ ShardId }) => !readers.has(ShardId!))) {
          const id = shard.ShardId!;
          const reader = new ShardReader(stream, shard, this.settings, positions.of(id), positions.since);
          progress.set(id, { state: 'behind', millisBehind: 0 });
          readers.set(
            id,
            this.follow(id, reader, positions, report, signal).then(() => id),
          );
        }
        const incomplete = readers.size === 0 || lacksChildren(shards, hasEnded);
        // An ended shard keeps the receiver from counting as caught up until its children are listed.
        if (!incomplete) for (const id of progress.keys()) if (hasEnded(id)) progress.delete(id);
        const ended = await Promise.race([
          ...readers.values(),
          ...(incomplete ? [systemClock.sleep(RELIST_INTERVAL, signal)] : []),
        ]);
        if (ended) readers.delete(ended);
      }
    } finally {
      controller.abort();
      await Promise.allSettled(readers.values());
    }
  }

  private async follow(
    id: string,
    reader: ShardReader,
    positions: Positions,
    report: (id: string, progress: Progress) => void,
    signal: AbortSignal,
  ): Promise<void> {
    while (!signal.aborted) {
      const { state, millisBehind, wait } = await this.limit(() => this.readOnce(id, reader, positions));
      report(id, { state, millisBehind });
      if (state === 'ended') return;
      await systemClock.sleep(wait, signal);
    }
  }

  private async readOnce(id: string, reader: ShardReader, positions: Positions): Promise<ShardRead> {
    const read = await reader.next();
    this.hasRead = true;
    await storeRead(this, (reject) => recordsOf(read.records, id, this.readData, reject));
    positions.set(id, read.position);
    await positions.save();
    return read;
  }
}
