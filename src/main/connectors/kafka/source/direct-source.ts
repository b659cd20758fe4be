import { isDeepStrictEqual } from 'node:util';
import type { ConnectorContext } from '../../../contracts/connector.ts';
import type { PlanRequest, Source, SourcePlan } from '../../../contracts/source.ts';
import { messageOf, TransientError } from '../../../shared/errors.ts';
import type { NodeStatus } from '../../../shared/history/history.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { englishOf } from '../../../shared/messages/message.ts';
import type { KafkaClient } from '../client/client.ts';
import { commitOffsets } from '../client/groups.ts';
import { ensureTopic, flushEveryMessage, topicLimits } from '../client/topics.ts';
import { describeRange, endAfterRecords, type OffsetRange, shareFairly } from './offset-ranges.ts';
import {
  type Discovery,
  type DiscoveryOptions,
  discoverPartitions,
  type KafkaPosition,
} from './partition-discovery.ts';
import { RecordSize } from './record-size.ts';
import { namedTopics } from './subscription.ts';

interface DirectOptions extends DiscoveryOptions {
  maxRatePerPartition: number | undefined;
  partitions: number | undefined;
}

function statusOf({ live, awaited }: Discovery, pattern: string | undefined): NodeStatus {
  if (awaited.length > 0) return { state: 'waiting', text: messages.waitingForTopics({ names: awaited }) };
  if (live.length === 0) return { state: 'waiting', text: messages.waitingForPattern({ pattern: String(pattern) }) };
  return { state: 'ok', text: messages.reading({ count: live.length }) };
}

/** The driver's half of `kafka`: it fixes each batch's offset ranges, as Spark's direct stream does. */
export class DirectSource implements Source<OffsetRange, KafkaPosition> {
  start!: KafkaPosition;
  readonly #client: KafkaClient;
  readonly #options: DirectOptions;
  readonly #context: ConnectorContext;
  readonly #compacted = new Map<string, boolean>();
  readonly #recordSize: RecordSize;
  #topicsCreated = false;
  #rotation = 0;
  #status = '';
  #acknowledged: KafkaPosition | undefined;
  #lastCommitError: string | undefined;

  /** Where to start is settled now, so that `latest` misses nothing that comes before the first tick. */
  static async open(
    client: KafkaClient,
    options: DirectOptions,
    context: ConnectorContext,
    saved: KafkaPosition | undefined,
  ): Promise<DirectSource> {
    const source = new DirectSource(client, options, context);
    const unchanged = saved && JSON.stringify(saved.subscription) === JSON.stringify(options.subscription);
    try {
      source.start = unchanged ? saved : source.#positionAfter(await source.#discover(saved));
    } catch (error) {
      client.close();
      throw error;
    }
    return source;
  }

  private constructor(client: KafkaClient, options: DirectOptions, context: ConnectorContext) {
    this.#client = client;
    this.#recordSize = new RecordSize(client);
    this.#options = options;
    this.#context = context;
  }

  async plan({ from, limit }: PlanRequest<KafkaPosition>): Promise<SourcePlan<OffsetRange, KafkaPosition>> {
    const discovery = await this.#discover(from);
    const { maxRatePerPartition: rate = Number.POSITIVE_INFINITY } = this.#options;
    const cap = Math.max(1, Math.floor((rate * this.#context.interval) / 1000));
    const backlogs = discovery.live.map(({ topic, partition, offset, end }) => ({
      topic,
      partition,
      from: offset,
      until: Math.max(offset, end),
    }));
    const wanted = backlogs.map((backlog) => Math.min(backlog.until - backlog.from, cap));
    const most = Math.min(limit, await this.#recordSize.maxRecords(backlogs));
    const shares = shareFairly(wanted, Math.max(1, Math.floor(most)), this.#rotation++);

    const ranges: OffsetRange[] = [];
    for (const [index, backlog] of backlogs.entries())
      ranges.push({ ...backlog, until: await this.#endOf(backlog, shares[index]!) });
    const splits = ranges.filter((range) => range.until > range.from);
    const lag = ranges.reduce((total, range, index) => total + backlogs[index]!.until - range.until, 0);
    const position = this.#positionAfter(discovery, ranges);
    return {
      splits,
      position: isDeepStrictEqual(position, from) ? from : position,
      caughtUp: lag === 0,
      read: splits.map(describeRange),
      lag,
      offsetRanges: ranges.map(({ from, until, ...partition }) => ({
        ...partition,
        fromOffset: from,
        untilOffset: until,
      })),
    };
  }

  /** The group's offsets are for other tools to see. The checkpoint is what the pipeline goes by. */
  async acknowledge(position: KafkaPosition): Promise<void> {
    const { groupId } = this.#options;
    if (groupId === undefined || position === this.#acknowledged) return;
    try {
      await commitOffsets(
        this.#client,
        groupId,
        position.offsets.filter(({ deleted }) => !deleted),
      );
      this.#acknowledged = position;
      this.#lastCommitError = undefined;
    } catch (error) {
      // The commit is tried after every batch, but the same error is reported only once.
      if (this.#lastCommitError === messageOf(error)) return;
      this.#lastCommitError = messageOf(error);
      throw error;
    }
  }

  close(): void {
    this.#client.close();
  }

  async #discover(from: KafkaPosition | undefined): Promise<Discovery> {
    const { subscription, partitions } = this.#options;
    try {
      if (partitions !== undefined && !this.#topicsCreated) {
        for (const topic of namedTopics(subscription) ?? []) await ensureTopic(this.#client, topic, { partitions });
        this.#topicsCreated = true;
      }
      const discovery = await discoverPartitions(this.#client, from, this.#options);
      // Records must be on disk before their offsets are checkpointed, or a power cut could leave the checkpoint past
      // the end of a partition.
      await flushEveryMessage(this.#client, discovery.live);
      this.#show(statusOf(discovery, subscription.pattern));
      return discovery;
    } catch (error) {
      // Without a position the run is starting, and this error ends it, so no status is shown.
      if (from && error instanceof TransientError) this.#show({ state: 'waiting', text: messages.waitingForKafka });
      else if (from) this.#show({ state: 'error', text: messages.unreadable });
      throw error;
    }
  }

  #show(status: NodeStatus): void {
    if (englishOf(status.text) !== this.#status) this.#context.setStatus(status);
    this.#status = englishOf(status.text);
  }

  async #endOf(backlog: OffsetRange, share: number): Promise<number> {
    const { topic, from, until } = backlog;
    if (share === 0 || from + share === until) return from + share;
    if (!this.#compacted.has(topic)) this.#compacted.set(topic, (await topicLimits(this.#client, topic)).compacted);
    return this.#compacted.get(topic) ? endAfterRecords(this.#client, backlog, share) : from + share;
  }

  #positionAfter({ clusterId, live, deleted }: Discovery, ranges: OffsetRange[] = []): KafkaPosition {
    const offsets = live.map(({ topic, partition, offset }, index) => ({
      topic,
      partition,
      offset: ranges[index]?.until ?? offset,
    }));
    return { clusterId, subscription: this.#options.subscription, offsets: [...offsets, ...deleted] };
  }
}
