import { readBatchHeader, sequenceAfter, stampBatch } from '../../../formats/kafka-records/batch.ts';
import { TransientError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { ProducerIdentity } from './apis.ts';
import type { Broker, KafkaClient } from './client.ts';
import { check, checkAtLeader, ERROR } from './errors.ts';
import { kafkajs } from './kafkajs.ts';
import { type PartitionOffset, partitionName, type TopicPartition } from './partitions.ts';
import type { PackedBatch } from './record-packer.ts';

const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT = 25_000;
const MAX_REQUEST_BYTES = 4 * 1024 * 1024;
const TRANSACTION_TIMEOUT = 60_000;

/** One partition's unsent batches, and the sequence number by which its broker detects a duplicate. */
interface PartitionQueue extends TopicPartition {
  batches: Buffer[];
  identity?: ProducerIdentity;
  sequence: number;
  /** The offset after the last record that was written, if the broker told it. */
  end?: number;
}

/** With a transactional id, this also fences that id's earlier producers and ends what they left open. */
export function newProducerIdentity(client: KafkaClient, transactionalId: string | null): Promise<ProducerIdentity> {
  return client.retry(async () => {
    const link = await (transactionalId === null
      ? client.anyLink()
      : client.link(await client.coordinator('transaction', transactionalId)));
    const answer = await link.call('InitProducerId', { transactionalId, transactionTimeout: TRANSACTION_TIMEOUT });
    check(
      answer,
      transactionalId === null ? messages.cannotStartProducer : messages.cannotStartTransactions({ transactionalId }),
    );
    return { producerId: Number(answer.producerId), producerEpoch: answer.producerEpoch };
  });
}

/** An idempotent producer for one topic. Batches arrive in order, and a retried batch keeps its sequence number. */
export class Producer {
  readonly #client: KafkaClient;
  readonly #topic: string;
  readonly #transactionalId: string | null;
  readonly #queues = new Map<number, PartitionQueue>();
  #identity: ProducerIdentity | undefined;
  #lastSend: Promise<unknown> = Promise.resolve();

  constructor(client: KafkaClient, topic: string, transaction?: ProducerIdentity & { transactionalId: string }) {
    this.#client = client;
    this.#topic = topic;
    this.#transactionalId = transaction?.transactionalId ?? null;
    this.#identity = transaction;
  }

  /**
   * Returns once all replicas have the batches, with the offset after each partition's last record. After a
   * `TransientError` the unsent batches stay queued, and the next call sends them first; `send([])` sends only them.
   * Any other error drops them.
   */
  send(batches: readonly PackedBatch[]): Promise<PartitionOffset[]> {
    const sent = this.#lastSend.then(() => this.#send(batches));
    this.#lastSend = sent.catch(() => {});
    return sent;
  }

  async #send(batches: readonly PackedBatch[]): Promise<PartitionOffset[]> {
    for (const { partition, bytes } of batches) {
      const queue = this.#queues.get(partition) ?? { topic: this.#topic, partition, batches: [], sequence: 0 };
      this.#queues.set(partition, queue);
      queue.batches.push(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    }
    const queues = this.#waiting();
    try {
      while (this.#waiting().length > 0) await this.#client.retry(() => this.#sendRound());
    } catch (error) {
      if (!(error instanceof TransientError)) {
        this.#queues.clear();
        if (this.#transactionalId === null) this.#identity = undefined;
      }
      throw error;
    }
    return queues.flatMap(({ topic, partition, end }) =>
      end === undefined ? [] : [{ topic, partition, offset: end }],
    );
  }

  #waiting(): PartitionQueue[] {
    return [...this.#queues.values()].filter((queue) => queue.batches.length > 0);
  }

  /** Sends one request to each leader, and waits for all of them, so that no batch is in flight twice. */
  async #sendRound(): Promise<void> {
    const queues = this.#waiting();
    const leaders = await this.#client.byLeader(queues);
    this.#identity ??= await newProducerIdentity(this.#client, null);
    for (const queue of queues) queue.identity ??= this.#identity;
    const results = await Promise.allSettled(leaders.map(([leader, led]) => this.#sendTo(leader, led)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  async #sendTo(leader: Broker, waiting: PartitionQueue[]): Promise<void> {
    const link = await this.#client.link(leader);
    let size = 0;
    const queues = waiting.filter((queue) => {
      if (size >= MAX_REQUEST_BYTES) return false;
      size += queue.batches[0]!.length;
      return true;
    });
    const answer = await link.call('Produce', { topicData: [] }, { encode: () => this.#encode(queues) });
    const outcomes = new Map(answer.topics[0]?.partitions.map((outcome) => [outcome.partition, outcome]));
    const refused = queues.filter((queue) => {
      const outcome = outcomes.get(queue.partition);
      if (outcome?.errorCode !== 0 && outcome?.errorCode !== ERROR.duplicateSequence) return true;
      const { count } = readBatchHeader(queue.batches.shift()!);
      const baseOffset = Number(outcome.baseOffset);
      queue.sequence = sequenceAfter(queue.sequence, count);
      queue.end = baseOffset < 0 ? undefined : baseOffset + count;
      return false;
    });
    for (const queue of refused) {
      const outcome = outcomes.get(queue.partition);
      const isExpired = outcome?.errorCode === ERROR.unknownProducer || outcome?.errorCode === ERROR.outOfOrderSequence;
      const renewable = isExpired && queue.sequence > 0 && this.#transactionalId === null;
      if (!renewable) checkAtLeader(outcome, messages.cannotProduce({ partition: partitionName(queue) }));
      // The partition has lost track of this producer, as after retention or when the topic was made again.
      queue.identity = this.#identity = undefined;
      queue.sequence = 0;
    }
  }

  /** Encodes a Produce request, whose layout is the same in versions 3 to 7. It takes one batch for each partition. */
  #encode(queues: PartitionQueue[]): Buffer[] {
    const { Encoder } = kafkajs();
    const transactional = this.#transactionalId !== null;
    const head = new Encoder(64)
      .writeString(this.#transactionalId)
      .writeInt16(ALL_REPLICAS)
      .writeInt32(REPLICATION_TIMEOUT);
    const parts = [head.writeInt32(1).writeString(this.#topic).writeInt32(queues.length).buffer];
    for (const { partition, batches, identity, sequence } of queues) {
      const batch = batches[0]!;
      stampBatch(batch, { ...identity!, baseSequence: sequence, transactional });
      parts.push(new Encoder(8).writeInt32(partition).writeInt32(batch.length).buffer, batch);
    }
    return parts;
  }
}
