import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { KafkaClient } from '../../connectors/kafka/client/client.ts';
import type { PartitionOffset } from '../../connectors/kafka/client/partitions.ts';
import { Producer } from '../../connectors/kafka/client/producer.ts';
import { type OutgoingHeaders, RecordPacker } from '../../connectors/kafka/client/record-packer.ts';
import { describeTopic, topicLimits } from '../../connectors/kafka/client/topics.ts';
import type { Payload } from '../../formats/kafka-records/batch-builder.ts';
import type { Compression } from '../../formats/kafka-records/compression.ts';
import { InputError, TransientError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';

/** After this long the topic is looked up again, since it may have grown or been deleted. */
const LAYOUT_MAX_AGE = 1000;
const RETRY_PAUSE = 250;
/** As with Kafka's producer, messages without a key stay with one partition for this long, so a few keep their order. */
const STICKY_BYTES = 16_384;

export interface OutgoingMessage {
  key: Payload;
  value: Payload;
  headers?: OutgoingHeaders;
  /** Without it, the key's hash chooses the partition. */
  partition?: number;
}

export interface WriterOptions {
  compression?: Compression;
  /** Called after each transient error, with the milliseconds since the first. Without it, nothing is retried. */
  shouldRetry?(error: TransientError, waited: number): boolean;
}

/** Writes messages to a topic in order and once each. Like any producer, it lets the broker create the topic. */
export class TopicWriter {
  readonly #client: KafkaClient;
  readonly #topic: string;
  readonly #options: WriterOptions;
  readonly #producer: Producer;
  #packer: RecordPacker | undefined;
  #layout: { partitions: number; maxBatchBytes: number } | undefined;
  #lookedUp = 0;
  #rotation = randomInt(2 ** 30);
  #bytesSinceRotation = 0;

  constructor(client: KafkaClient, topic: string, options: WriterOptions = {}) {
    this.#client = client;
    this.#topic = topic;
    this.#options = options;
    this.#producer = new Producer(client, topic);
  }

  /** Call this before each round of `add` and `flush`. */
  async prepare(): Promise<void> {
    if (!this.#layout) await this.#lookUp();
    else if (performance.now() - this.#lookedUp > LAYOUT_MAX_AGE) await this.#withRetries(() => this.#lookUp());
    this.#packer = new RecordPacker({
      ...this.#layout!,
      rotation: this.#rotation,
      compression: this.#options.compression,
    });
  }

  /** Throws, and adds nothing, when the topic cannot take the message. */
  add({ key, value, headers, partition }: OutgoingMessage, timestamp: number): void {
    const { partitions } = this.#layout!;
    if (partition !== undefined && partition >= partitions) throw noSuchPartition(this.#topic, partitions);
    this.#packer!.add(key, value, timestamp, headers, partition);
  }

  /** Returns once the broker has all that was added, with the offset after each partition's last message. */
  flush(): Promise<PartitionOffset[]> {
    const batches = this.#packer!.finish();
    for (const { bytes } of batches) this.#bytesSinceRotation += bytes.length;
    if (this.#bytesSinceRotation >= STICKY_BYTES) [this.#rotation, this.#bytesSinceRotation] = [this.#rotation + 1, 0];
    let attempts = 0;
    return this.#withRetries(async () => {
      if (attempts++ === 0) return this.#producer.send(batches);
      // The topic may have been deleted. The producer has kept what it could not send.
      await this.#lookUp();
      return this.#producer.send([]);
    });
  }

  async #lookUp(): Promise<void> {
    const { partitions } = await describeTopic(this.#client, this.#topic, { create: true });
    const { maxBatchBytes } = this.#layout ?? (await topicLimits(this.#client, this.#topic));
    this.#layout = { partitions: partitions.length, maxBatchBytes };
    this.#lookedUp = performance.now();
  }

  async #withRetries<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (const start = performance.now(); ; await sleep(RETRY_PAUSE)) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof TransientError && this.#options.shouldRetry?.(error, performance.now() - start)))
          throw error;
      }
    }
  }
}

export function noSuchPartition(topic: string, count: number): InputError {
  return new InputError(
    count === 1 ? messages.onlyOnePartition({ topic }) : messages.onlyPartitions({ topic, last: count - 1 }),
  );
}
