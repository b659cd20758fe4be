import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Kept } from '../../../contracts/format.ts';
import type { SplitOutput, SplitReader } from '../../../contracts/source.ts';
import { codeOf, TransientError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { KafkaClient } from '../client/client.ts';
import { type Fetched, fetchBatches } from '../client/fetch.ts';
import { type PartitionOffset, partitionName } from '../client/partitions.ts';
import { boundsOf, describeLoss, type LossPolicy, recoverFrom } from './lost-offsets.ts';
import type { OffsetRange } from './offset-ranges.ts';
import type { RecordDecoder } from './records.ts';

const FIRST_GUESS_PER_OFFSET = 256;
const MIN_FETCH_BYTES = 64 * 1024;
const MAX_FETCH_BYTES = 2 * 1024 * 1024;

/** A core's half of `kafka`. A range ends when the fetch position passes it, whether or not a record is there. */
export class RangeReader implements SplitReader<OffsetRange> {
  readonly #client: KafkaClient;
  readonly #decoder: RecordDecoder;
  readonly #options: LossPolicy;
  #kept: Kept = new Map();
  #bytesPerOffset = FIRST_GUESS_PER_OFFSET;

  constructor(client: KafkaClient, decoder: RecordDecoder, options: LossPolicy) {
    this.#decoder = decoder;
    this.#client = client;
    this.#options = options;
  }

  async read({ topic, partition, from, until, kept }: OffsetRange, output: SplitOutput): Promise<void> {
    this.#kept = new Map(kept);
    let prefetch: Promise<Fetched> | undefined = this.#fetch({ topic, partition, offset: from }, until);
    while (prefetch) {
      const fetched: Fetched = await prefetch;
      prefetch = fetched.next < until ? this.#fetch({ topic, partition, offset: fetched.next }, until) : undefined;
      if (prefetch) {
        // If an operator throws, this promise is never awaited, and its rejection must not go unhandled.
        prefetch.catch(() => {});
        // The request goes out now, so that the broker works while this core does.
        await nextTurn();
      }
      await this.#decoder.emitFetched(fetched, until, output, this.#kept);
    }
  }

  forHistory(range: OffsetRange): OffsetRange | undefined {
    return this.#kept.size > 0 ? { ...range, kept: [...this.#kept] } : undefined;
  }

  close(): void {
    this.#client.close();
  }

  /** The result's `next` is always past `position`, even when the offsets there are lost. */
  async #fetch(position: PartitionOffset, until: number): Promise<Fetched> {
    const { offset } = position;
    const maxBytes = Math.min(
      Math.max(Math.ceil((until - offset) * this.#bytesPerOffset * 1.2), MIN_FETCH_BYTES),
      MAX_FETCH_BYTES,
    );
    const nothing = { ...position, batches: [], end: until, outOfRange: true };
    try {
      const [fetched] = await fetchBatches(this.#client, [position], { maxBytes });
      const { next, batches } = fetched!;
      if (next === offset) return { ...nothing, next: await this.#recover(position, until) };
      const bytes = batches.reduce((total, { size }) => total + size, 0);
      if (bytes > 0) this.#bytesPerOffset = bytes / (next - batches[0]!.baseOffset);
      return fetched!;
    } catch (error) {
      if (codeOf(error) !== 'UNKNOWN_TOPIC_OR_PARTITION') throw error;
      const loss = messages.partitionDeleted({ partition: partitionName(position), first: offset, last: until - 1 });
      recoverFrom(loss, { earliest: 0, latest: 0 }, this.#options);
      return { ...nothing, next: until };
    }
  }

  /** Handles an empty fetch. The range existed when it was planned, but a batch can be run again much later. */
  async #recover(position: PartitionOffset, until: number): Promise<number> {
    const bounds = await boundsOf(this.#client, position);
    const name = partitionName(position);
    if (bounds.latest < until) {
      const loss = messages.partitionEndsBeforeBatch({ partition: name, latest: bounds.latest, last: until - 1 });
      recoverFrom(loss, bounds, this.#options);
      return until;
    }
    const loss = describeLoss(position, bounds);
    if (loss) return recoverFrom(loss, { ...bounds, latest: until }, this.#options);
    throw new TransientError(messages.emptyFetch({ partition: name, offset: position.offset }));
  }
}
