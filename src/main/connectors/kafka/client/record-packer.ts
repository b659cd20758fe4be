import { HEADER_SIZE } from '../../../formats/kafka-records/batch.ts';
import { BatchBuilder, type Payload } from '../../../formats/kafka-records/batch-builder.ts';
import type { Compression } from '../../../formats/kafka-records/compression.ts';
import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { partitionForKey } from './partitioner.ts';

const TARGET_BYTES = 512 * 1024;
/** The most bytes that a record's lengths, offset and timestamp take, and the most that a header's lengths take. */
const RECORD_OVERHEAD = 36;
const HEADER_OVERHEAD = 10;

export type OutgoingHeaders = readonly (readonly [name: string | Uint8Array, value: Payload])[];

export interface PackedBatch {
  partition: number;
  /** In memory of its own, so that it can be moved to another thread. */
  bytes: Uint8Array;
}

interface PackerOptions {
  /** How many partitions the topic has. */
  partitions: number;
  /** The topic's limit, from `topicLimits`. */
  maxBatchBytes: number;
  compression?: Compression;
  /**
   * Picks the partition for the first records without a key. Such records move to the next partition with each batch.
   */
  rotation?: number;
}

type Measure = (text: string) => number;
const maxUtf8Length: Measure = (text) => text.length * 3;

function recordSize(key: Payload, value: Payload, headers: OutgoingHeaders | undefined, measure: Measure): number {
  let size = RECORD_OVERHEAD + payloadSize(key, measure) + payloadSize(value, measure);
  if (headers)
    for (const [name, field] of headers)
      size += HEADER_OVERHEAD + payloadSize(name, measure) + payloadSize(field, measure);
  return size;
}

function payloadSize(payload: Payload, measure: Measure): number {
  return typeof payload === 'string' ? measure(payload) : (payload?.length ?? 0);
}

/** Sorts records into a topic's partitions, and encodes them as batches that the topic will take. */
export class RecordPacker {
  readonly #options: PackerOptions;
  readonly #target: number;
  readonly #builders: (BatchBuilder | undefined)[] = [];
  readonly #packed: PackedBatch[] = [];
  #unkeyed: number;

  constructor(options: PackerOptions) {
    this.#options = options;
    // Half the limit leaves room for data that grows under compression.
    this.#target = Math.min(TARGET_BYTES, options.maxBatchBytes / 2);
    this.#unkeyed = (options.rotation ?? 0) % options.partitions;
  }

  /** Throws, and adds nothing, when the record is too large for the topic. */
  add(key: Payload, value: Payload, timestamp: number, headers?: OutgoingHeaders, partition?: number): void {
    const { partitions, maxBatchBytes } = this.#options;
    const size = recordSize(key, value, headers, maxUtf8Length);
    if (HEADER_SIZE + size > maxBatchBytes) this.#refuseIfTooLarge(recordSize(key, value, headers, Buffer.byteLength));
    const chosen = partition ?? (key === null ? this.#unkeyed : partitionForKey(key, partitions));
    this.#builders[chosen] ??= new BatchBuilder(1024);
    const builder = this.#builders[chosen];
    if (builder.count > 0 && builder.size + size > this.#target) this.#seal(chosen);
    const moved = partition === undefined && key === null && chosen !== this.#unkeyed;
    if (moved) this.add(key, value, timestamp, headers);
    else builder.append(key, value, timestamp, headers);
  }

  /** Returns the records added since the last call, with each partition's batches in order. */
  finish(): PackedBatch[] {
    const next = this.#unkeyed + (this.#builders[this.#unkeyed]?.count ? 1 : 0);
    this.#builders.forEach((builder, partition) => {
      if (builder?.count) this.#seal(partition);
    });
    this.#unkeyed = next % this.#options.partitions;
    return this.#packed.splice(0);
  }

  #seal(partition: number): void {
    const { compression, partitions } = this.#options;
    this.#packed.push({ partition, bytes: this.#builders[partition]!.finish({ compression }) });
    if (partition === this.#unkeyed) this.#unkeyed = (partition + 1) % partitions;
  }

  #refuseIfTooLarge(size: number): void {
    const { maxBatchBytes } = this.#options;
    if (HEADER_SIZE + size <= maxBatchBytes) return;
    throw new WeirError(messages.recordTooLarge({ size: HEADER_SIZE + size, limit: maxBatchBytes }));
  }
}
