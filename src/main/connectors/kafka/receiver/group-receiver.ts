import { setTimeout as sleep } from 'node:timers/promises';
import { Receiver } from '../../../contracts/receiver.ts';
import { TransientError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { englishOf, type Localizable } from '../../../shared/messages/message.ts';
import { type KafkaClient, partitionsOf } from '../client/client.ts';
import { type Fetched, fetchBatches } from '../client/fetch.ts';
import { type Assignment, GroupMember } from '../client/group-member.ts';
import { groupOffsets } from '../client/groups.ts';
import { listOffsets } from '../client/offsets.ts';
import { byPartitionName, type PartitionOffset, partitionName, type TopicPartition } from '../client/partitions.ts';
import { ensureTopic, flushEveryMessage } from '../client/topics.ts';
import { boundsOf, describeLoss, type LossPolicy, recoverFrom } from '../source/lost-offsets.ts';
import { toBlock } from './stored-batches.ts';

/** Also how soon a member that has nothing to read notices that it must give its partitions up. */
const FETCH_WAIT = 500;

export interface GroupOptions extends LossPolicy {
  topics: { topic: string; threads: number }[];
  groupId: string;
  startAt: 'earliest' | 'latest';
  partitions: number | undefined;
}

/** One of the "threads" of Spark's topic map: a member of the group. */
interface Consumer {
  topic: string;
  member: GroupMember;
  /** How many partitions it has. Undefined while it is joining. */
  assigned?: number;
  caughtUp: boolean;
}

/** Offsets go to the group once their records are on disk, and always before the partitions are given up. */
export class GroupReceiver extends Receiver {
  readonly #client: KafkaClient;
  readonly #options: GroupOptions;
  /** Under `latest`, where each partition ended at the start. */
  #initial: Map<string, PartitionOffset> | undefined;
  #awaited = new Set<string>();
  #consumers: Consumer[] = [];
  #status = '';
  #running: Promise<unknown> | undefined;

  constructor(client: KafkaClient, options: GroupOptions) {
    super();
    this.#client = client;
    this.#options = options;
  }

  /** Resolves `startAt` to offsets now, so that `latest` misses nothing that arrives while the members are joining. */
  async prepare(): Promise<void> {
    if (this.#initial) return;
    const { partitions, startAt } = this.#options;
    const names = this.#options.topics.map(({ topic }) => topic);
    if (partitions !== undefined) for (const topic of names) await ensureTopic(this.#client, topic, { partitions });
    const { topics } = await this.#client.metadata(names);
    this.#awaited = new Set(names.filter((topic) => !topics.some(({ name }) => name === topic)));
    this.#initial = byPartitionName(
      startAt === 'latest' ? await listOffsets(this.#client, partitionsOf(topics), startAt) : [],
    );
  }

  async onStart(): Promise<void> {
    const { signal } = this;
    const { topics, groupId } = this.#options;
    this.#status = '';
    this.#consumers = topics.flatMap(({ topic, threads }) =>
      Array.from({ length: threads }, () => ({
        topic,
        member: new GroupMember(this.#client, groupId, [topic]),
        caughtUp: false,
      })),
    );
    try {
      await this.prepare();
      const members = this.#consumers.map((consumer) => this.#consume(consumer, signal));
      this.#running = Promise.allSettled(members);
      await Promise.all(members);
    } catch (error) {
      if (signal.aborted) return;
      if (error instanceof TransientError) throw error;
      this.stop('', error);
    }
  }

  override async onStop(): Promise<void> {
    await this.#running;
  }

  async #consume(consumer: Consumer, signal: AbortSignal): Promise<void> {
    try {
      for (;;) {
        signal.throwIfAborted();
        this.#update(consumer, { assigned: undefined, caughtUp: false });
        const assignment = await consumer.member.join(signal);
        if (assignment.partitions.length > 0) this.#awaited.delete(consumer.topic);
        this.#update(consumer, {
          assigned: assignment.partitions.length,
          caughtUp: assignment.partitions.length === 0,
        });
        await this.#read(consumer, assignment, signal);
      }
    } finally {
      await consumer.member.leave();
    }
  }

  async #read(consumer: Consumer, { partitions, revoked }: Assignment, signal: AbortSignal): Promise<void> {
    while (partitions.length === 0 && !revoked.aborted) await sleep(FETCH_WAIT, undefined, { signal });
    await flushEveryMessage(this.#client, partitions);
    let positions = await this.#startingPoints(partitions);
    let isMember = await consumer.member.commit(positions);
    while (isMember && !revoked.aborted) {
      signal.throwIfAborted();
      const fetched = await fetchBatches(this.#client, positions, { wait: consumer.caughtUp ? FETCH_WAIT : 0, signal });
      positions = await Promise.all(fetched.map((each) => this.#positionAfter(each)));
      const blocks = fetched.map(toBlock).filter(({ count }) => count > 0);
      const backpressure = blocks.map(({ bytes, count, format }) => this.storeEncoded(bytes, count, format));
      if (blocks.length > 0) await this.flush();
      isMember = await consumer.member.commit(
        positions.filter(({ offset }, index) => offset !== fetched[index]!.offset),
      );
      this.#update(consumer, { caughtUp: fetched.every(({ next, end, outOfRange }) => next >= end && !outOfRange) });
      await Promise.all(backpressure);
      // A broker fills a full response from the first partitions, so the order rotates to give each its share.
      positions.push(positions.shift()!);
    }
  }

  /** A partition that was not there at the start is read from its beginning. */
  async #startingPoints(partitions: TopicPartition[]): Promise<PartitionOffset[]> {
    const committed = byPartitionName(await groupOffsets(this.#client, this.#options.groupId));
    const firsts = await listOffsets(this.#client, partitions, 'earliest');
    return firsts.map((first) => {
      const name = partitionName(first);
      return committed.get(name) ?? this.#initial!.get(name) ?? first;
    });
  }

  async #positionAfter({ topic, partition, next: offset, outOfRange }: Fetched): Promise<PartitionOffset> {
    const position = { topic, partition, offset };
    if (!outOfRange) return position;
    const bounds = await boundsOf(this.#client, position);
    const loss = describeLoss(position, bounds);
    if (loss) return { topic, partition, offset: recoverFrom(loss, bounds, this.#options) };
    throw new TransientError(messages.offsetNotFound({ offset, partition: partitionName(position) }));
  }

  #update(consumer: Consumer, change: Partial<Consumer>): void {
    Object.assign(consumer, change);
    const consumers = this.#consumers;
    this.setCaughtUp(consumers.every(({ caughtUp }) => caughtUp));
    if (!('assigned' in change)) return;
    const { groupId } = this.#options;
    const total = consumers.reduce((sum, { assigned = 0 }) => sum + assigned, 0);
    if (consumers.some(({ assigned }) => assigned === undefined))
      this.#show('waiting', messages.joiningGroup({ groupId }));
    else if (this.#awaited.size > 0) this.#show('waiting', messages.waitingForTopics({ names: [...this.#awaited] }));
    else this.#show('ok', messages.readingInGroup({ count: total, groupId }));
  }

  #show(state: 'ok' | 'waiting', text: Localizable): void {
    if (englishOf(text) !== this.#status) this.setStatus({ state, text });
    this.#status = englishOf(text);
  }
}
