import { codeOf, reasonOf, TransientError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { ProducerIdentity } from './apis.ts';
import type { KafkaClient } from './client.ts';
import { check } from './errors.ts';
import type { GroupOffset } from './groups.ts';
import { byTopic, flatten, type PartitionOffset } from './partitions.ts';
import { newProducerIdentity, Producer } from './producer.ts';
import type { PackedBatch } from './record-packer.ts';

/** These errors mean that the cluster has expired the producer, as after a long idle time. A new producer will work. */
const PRODUCER_EXPIRED = ['UNKNOWN_PRODUCER_ID', 'OUT_OF_ORDER_SEQUENCE_NUMBER', 'INVALID_PRODUCER_ID_MAPPING'];

export interface Transaction {
  batches: readonly PackedBatch[];
  /** The group whose offsets are committed together with the batches. */
  groupId: string;
  offsets(written: PartitionOffset[]): GroupOffset[];
}

/**
 * Writes to one topic in transactions. After any failure, start a new producer, which aborts what this one left open.
 */
export class TransactionalProducer {
  readonly #client: KafkaClient;
  readonly #topic: string;
  readonly #identity: ProducerIdentity & { transactionalId: string };
  readonly #producer: Producer;

  /** By the time it returns, every earlier transaction under this id is committed or aborted for good. */
  static async start(client: KafkaClient, topic: string, transactionalId: string): Promise<TransactionalProducer> {
    const identity = await newProducerIdentity(client, transactionalId);
    return new TransactionalProducer(client, topic, { ...identity, transactionalId });
  }

  private constructor(client: KafkaClient, topic: string, identity: ProducerIdentity & { transactionalId: string }) {
    this.#client = client;
    this.#topic = topic;
    this.#identity = identity;
    this.#producer = new Producer(client, topic, identity);
  }

  async commit(transaction: Transaction): Promise<void> {
    try {
      await this.#write(transaction);
    } catch (error) {
      // An open transaction would block the topic's readers until it timed out. After a transient error the broker is
      // probably unreachable, so no abort is sent.
      if (!(error instanceof TransientError)) await this.#end(false).catch(() => {});
      throw PRODUCER_EXPIRED.includes(codeOf(error) ?? '') ? new TransientError(reasonOf(error)) : error;
    }
  }

  async #write({ batches, groupId, offsets }: Transaction): Promise<void> {
    const identity = this.#identity;
    const failure = messages.cannotWriteInTransaction({ topic: this.#topic });
    const topics = [{ topic: this.#topic, partitions: [...new Set(batches.map(({ partition }) => partition))] }];
    await this.#client.askCoordinator('transaction', identity.transactionalId, async (link) => {
      const { errors } = await link.call('AddPartitionsToTxn', { ...identity, topics });
      for (const outcome of errors.flatMap(({ partitionErrors }) => partitionErrors)) check(outcome, failure);
    });
    const written = await this.#producer.send(batches);
    await this.#client.askCoordinator('transaction', identity.transactionalId, async (link) => {
      check(await link.call('AddOffsetsToTxn', { ...identity, groupId }), failure);
    });
    await this.#client.askCoordinator('group', groupId, async (link) => {
      const answer = await link.call('TxnOffsetCommit', { ...identity, groupId, topics: byTopic(offsets(written)) });
      for (const outcome of flatten(answer.topics)) check(outcome, failure);
    });
    await this.#end(true);
  }

  #end(transactionResult: boolean): Promise<void> {
    return this.#client.askCoordinator('transaction', this.#identity.transactionalId, async (link) => {
      const answer = await link.call('EndTxn', { ...this.#identity, transactionResult });
      check(answer, messages.cannotEndTransaction({ topic: this.#topic }));
    });
  }
}
