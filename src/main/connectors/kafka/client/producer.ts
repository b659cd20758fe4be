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

/** One partition's batches that wait, and the numbering by which its broker knows a repeat. */
interface Lane extends TopicPartition {
  queue: Buffer[];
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

/** Writes packed batches to one topic, in order and without repeats: a batch sent twice has the same number twice. */
export class Producer {
  readonly #client: KafkaClient;
  readonly #topic: string;
  readonly #transactionalId: string | null;
  readonly #lanes = new Map<number, Lane>();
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
   * `TransientError` the rest still waits, and the next call sends it first; `send([])` sends it alone. Any other error
   * drops the rest.
   */
  send(batches: readonly PackedBatch[]): Promise<PartitionOffset[]> {
    const sent = this.#lastSend.then(() => this.#send(batches));
    this.#lastSend = sent.catch(() => {});
    return sent;
  }

  async #send(batches: readonly PackedBatch[]): Promise<PartitionOffset[]> {
    for (const { partition, bytes } of batches) {
      const lane = this.#lanes.get(partition) ?? { topic: this.#topic, partition, queue: [], sequence: 0 };
      this.#lanes.set(partition, lane);
      lane.queue.push(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    }
    const lanes = this.#waiting();
    try {
      while (this.#waiting().length > 0) await this.#client.retry(() => this.#sendRound());
    } catch (error) {
      if (!(error instanceof TransientError)) {
        this.#lanes.clear();
        if (this.#transactionalId === null) this.#identity = undefined;
      }
      throw error;
    }
    return lanes.flatMap(({ topic, partition, end }) => (end === undefined ? [] : [{ topic, partition, offset: end }]));
  }

  #waiting(): Lane[] {
    return [...this.#lanes.values()].filter((lane) => lane.queue.length > 0);
  }

  /** One request to each leader. All of them have ended before this does, so that no batch is in flight twice. */
  async #sendRound(): Promise<void> {
    const lanes = this.#waiting();
    const leaders = await this.#client.byLeader(lanes);
    this.#identity ??= await newProducerIdentity(this.#client, null);
    for (const lane of lanes) lane.identity ??= this.#identity;
    const results = await Promise.allSettled(leaders.map(([leader, led]) => this.#sendTo(leader, led)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  async #sendTo(leader: Broker, waiting: Lane[]): Promise<void> {
    const link = await this.#client.link(leader);
    let size = 0;
    const lanes = waiting.filter((lane) => {
      if (size >= MAX_REQUEST_BYTES) return false;
      size += lane.queue[0]!.length;
      return true;
    });
    const answer = await link.call('Produce', { topicData: [] }, { encode: () => this.#encode(lanes) });
    const outcomes = new Map(answer.topics[0]?.partitions.map((outcome) => [outcome.partition, outcome]));
    const refused = lanes.filter((lane) => {
      const outcome = outcomes.get(lane.partition);
      if (outcome?.errorCode !== 0 && outcome?.errorCode !== ERROR.duplicateSequence) return true;
      const { count } = readBatchHeader(lane.queue.shift()!);
      const baseOffset = Number(outcome.baseOffset);
      lane.sequence = sequenceAfter(lane.sequence, count);
      lane.end = baseOffset < 0 ? undefined : baseOffset + count;
      return false;
    });
    for (const lane of refused) {
      const outcome = outcomes.get(lane.partition);
      const forgotten = outcome?.errorCode === ERROR.unknownProducer || outcome?.errorCode === ERROR.outOfOrderSequence;
      const renewable = forgotten && lane.sequence > 0 && this.#transactionalId === null;
      if (!renewable) checkAtLeader(outcome, messages.cannotProduce({ partition: partitionName(lane) }));
      // The partition has lost track of this producer, as after retention or when the topic was made again.
      lane.identity = this.#identity = undefined;
      lane.sequence = 0;
    }
  }

  /** Versions 3 to 7 are laid out alike. A request takes one batch for each partition. */
  #encode(lanes: Lane[]): Buffer[] {
    const { Encoder } = kafkajs();
    const transactional = this.#transactionalId !== null;
    const head = new Encoder(64)
      .writeString(this.#transactionalId)
      .writeInt16(ALL_REPLICAS)
      .writeInt32(REPLICATION_TIMEOUT);
    const parts = [head.writeInt32(1).writeString(this.#topic).writeInt32(lanes.length).buffer];
    for (const { partition, queue, identity, sequence } of lanes) {
      const batch = queue[0]!;
      stampBatch(batch, { ...identity!, baseSequence: sequence, transactional });
      parts.push(new Encoder(8).writeInt32(partition).writeInt32(batch.length).buffer, batch);
    }
    return parts;
  }
}
