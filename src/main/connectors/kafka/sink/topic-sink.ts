import type { Sink } from '../../../contracts/sink.ts';
import { codeOf, TransientError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { KafkaClient } from '../client/client.ts';
import { missingTopic } from '../client/errors.ts';
import type { PackedBatch } from '../client/record-packer.ts';
import { describeTopic, ensureTopic, flushEveryMessage, topicLimits } from '../client/topics.ts';
import type { Deliver } from './delivery.ts';

/** New partitions and changed settings are noticed within this many milliseconds. */
const LAYOUT_MAX_AGE = 10_000;

interface TopicLayout {
  partitions: number;
  maxBatchBytes: number;
  compacted: boolean;
}

export interface KafkaTicket extends TopicLayout {
  /** Grows with each batch written, to spread records that have no key. */
  rotation: number;
}

/** The driver's half of `toKafka`. Cores only encode, so a batch that fails before `commit` has written nothing. */
export class TopicSink implements Sink<KafkaTicket, PackedBatch[]> {
  readonly #client: KafkaClient;
  readonly #target: { topic: string; partitions: number | undefined };
  readonly #deliver: Deliver;
  #cached: { layout: TopicLayout; at: number } | undefined;
  #rotation = 0;

  constructor(client: KafkaClient, target: { topic: string; partitions: number | undefined }, deliver: Deliver) {
    this.#client = client;
    this.#target = target;
    this.#deliver = deliver;
  }

  /** Creates the topic, and reports a refused login early. If the cluster is unreachable, the first batch retries. */
  async prepare(): Promise<void> {
    try {
      await this.begin();
    } catch (error) {
      if (error instanceof TransientError) return;
      this.close();
      throw error;
    }
  }

  async begin(): Promise<KafkaTicket> {
    if (!this.#cached || performance.now() - this.#cached.at > LAYOUT_MAX_AGE) {
      this.#cached = { layout: await this.#layout(), at: performance.now() };
    }
    return { ...this.#cached.layout, rotation: this.#rotation };
  }

  async commit(batchId: number, staged: PackedBatch[][]): Promise<void> {
    const batches = staged.flat();
    try {
      await this.#deliver(batchId, batches);
    } catch (error) {
      this.#cached = undefined;
      throw error;
    }
    if (batches.length > 0) this.#rotation++;
  }

  close(): void {
    this.#client.close();
  }

  async #layout(): Promise<TopicLayout> {
    const { topic, partitions } = this.#target;
    if (partitions !== undefined) await ensureTopic(this.#client, topic, { partitions });
    const found = await describeTopic(this.#client, topic, { create: true }).catch((error: unknown) => {
      if (codeOf(error) !== 'UNKNOWN_TOPIC_OR_PARTITION') throw error;
      throw missingTopic(topic, messages.createOrSetPartitions);
    });
    await flushEveryMessage(this.#client, [{ topic }]);
    return { partitions: found.partitions.length, ...(await topicLimits(this.#client, topic)) };
  }
}
