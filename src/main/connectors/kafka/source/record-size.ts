import { RecordCursor } from '../../../formats/kafka-records/record-cursor.ts';
import { WeirError } from '../../../shared/errors.ts';
import type { KafkaClient } from '../client/client.ts';
import { type Fetched, fetchBatches } from '../client/fetch.ts';
import type { OffsetRange } from './offset-ranges.ts';

const BATCH_BYTES = 128 * 1024 * 1024;
/** This many records always fit in a batch, even at the largest size that Kafka accepts by default. */
const ALWAYS_FITS = 128;
const SAMPLE_BYTES = 16 * 1024;
const SAMPLED_PARTITIONS = 4;
const SAMPLE_MAX_AGE = 2000;

/** The average size of a record after decompression, or 0 if the fetch was empty. */
function bytesPerRecord({ batches: [batch] }: Fetched): number {
  return batch?.count ? new RecordCursor(batch).bytes.length / batch.count : 0;
}

/**
 * Limits a batch's size in bytes. Offsets do not tell sizes, so it estimates them from a sample of the next records.
 */
export class RecordSize {
  readonly #client: KafkaClient;
  #bytes = 0;
  #sampled = { at: Number.NEGATIVE_INFINITY, waiting: 0 };

  constructor(client: KafkaClient) {
    this.#client = client;
  }

  /** About how many of these records a batch has room for. */
  async maxRecords(backlogs: OffsetRange[]): Promise<number> {
    const waiting = backlogs.reduce((total, { from, until }) => total + until - from, 0);
    if (waiting <= ALWAYS_FITS) return ALWAYS_FITS;
    if (performance.now() - this.#sampled.at > SAMPLE_MAX_AGE || waiting > 2 * this.#sampled.waiting) {
      await this.#sample(backlogs);
      this.#sampled = { at: performance.now(), waiting };
    }
    return BATCH_BYTES / this.#bytes;
  }

  async #sample(backlogs: OffsetRange[]): Promise<void> {
    const longest = backlogs
      .filter(({ from, until }) => until > from)
      .sort((a, b) => b.until - b.from - (a.until - a.from))
      .slice(0, SAMPLED_PARTITIONS);
    // Each partition gets its own request, since a broker exceeds `maxBytes` only for the first partition of a request.
    const sizes = longest.map(({ topic, partition, from: offset }) =>
      fetchBatches(this.#client, [{ topic, partition, offset }], { maxBytes: SAMPLE_BYTES })
        .then(([fetched]) => bytesPerRecord(fetched!))
        .catch((error: unknown) => {
          // The task that reads the range reports the error, and applies the node's settings to it.
          if (error instanceof WeirError) return 0;
          throw error;
        }),
    );
    this.#bytes = Math.max(...(await Promise.all(sizes))) || this.#bytes;
  }
}
