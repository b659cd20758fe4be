import { RecordCursor } from '../../../formats/kafka-records/record-cursor.ts';
import { WeirError } from '../../../shared/errors.ts';
import type { KafkaClient } from '../client/client.ts';
import { type Fetched, fetchBatches } from '../client/fetch.ts';
import type { OffsetRange } from './offset-ranges.ts';

const BATCH_BYTES = 128 * 1024 * 1024;
/** So few records fit in a batch at any size that Kafka takes by default. */
const FEW = 128;
const SAMPLE_BYTES = 16 * 1024;
const SAMPLED_PARTITIONS = 4;
const SAMPLE_AGE = 2000;

/** Unpacked, and 0 when nothing came. */
function bytesPerRecord({ batches: [batch] }: Fetched): number {
  return batch?.count ? new RecordCursor(batch).bytes.length / batch.count : 0;
}

/** Caps a batch by bytes too. Offsets say nothing of size, so it looks at the records that are next. */
export class RecordSize {
  readonly #client: KafkaClient;
  #bytes = 0;
  #sampled = { at: Number.NEGATIVE_INFINITY, waiting: 0 };

  constructor(client: KafkaClient) {
    this.#client = client;
  }

  /** About how many of these records a batch has room for. */
  async room(backlogs: OffsetRange[]): Promise<number> {
    const waiting = backlogs.reduce((total, { from, until }) => total + until - from, 0);
    if (waiting <= FEW) return FEW;
    if (performance.now() - this.#sampled.at > SAMPLE_AGE || waiting > 2 * this.#sampled.waiting) {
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
    // One request each, since a broker passes the limit only for the first partition of a request.
    const sizes = longest.map(({ topic, partition, from: offset }) =>
      fetchBatches(this.#client, [{ topic, partition, offset }], { maxBytes: SAMPLE_BYTES })
        .then(([fetched]) => bytesPerRecord(fetched!))
        .catch((error: unknown) => {
          // What cannot be read is for the cores to report, where the node's settings say what follows.
          if (error instanceof WeirError) return 0;
          throw error;
        }),
    );
    this.#bytes = Math.max(...(await Promise.all(sizes))) || this.#bytes;
  }
}
