import { type Batch, sequenceAfter } from '../../formats/kafka-records/batch.ts';
import { markerOf } from '../../formats/kafka-records/markers.ts';
import { KafkaError } from '../wire/errors.ts';

/** A producer has at most this many batches in flight, so only these can be sent again. */
const REMEMBERED_BATCHES = 5;
const FORGET_AFTER_MS = 24 * 60 * 60 * 1000;

interface Producer {
  epoch: number;
  writtenAt: number;
  recent: { baseSequence: number; count: number; baseOffset: number }[];
}

export interface ProducersSnapshot {
  producers: [producerId: number, Producer][];
  open: [producerId: number, firstOffset: number][];
}

export interface AbortedTransaction {
  producerId: number;
  firstOffset: number;
  markerOffset: number;
}

/** What one partition knows of idempotent producers. All of it follows from the batches in its log. */
export class Producers {
  readonly #producers: Map<number, Producer>;
  /** In the order of their first offsets. */
  readonly #open: Map<number, number>;

  constructor(snapshot?: ProducersSnapshot) {
    this.#producers = new Map(snapshot?.producers);
    this.#open = new Map(snapshot?.open);
  }

  /** Where the oldest open transaction starts. */
  get firstUnstableOffset(): number | undefined {
    return this.#open.values().next().value;
  }

  /** The producers that have a transaction open here. */
  get inTransaction(): number[] {
    return [...this.#open.keys()];
  }

  /** Throws for a batch that is out of sequence. For a duplicate of a stored batch, returns its offset. */
  check(batch: Batch): number | undefined {
    const { producerId, producerEpoch, baseSequence, count } = batch;
    if (!batch.transactional && this.#open.has(producerId)) {
      throw new KafkaError('INVALID_TXN_STATE', `Producer ${producerId} has a transaction open.`);
    }
    const producer = this.#producers.get(producerId);
    if (!producer) return undefined;
    if (producerEpoch < producer.epoch) {
      throw new KafkaError('INVALID_PRODUCER_EPOCH', `Producer ${producerId} is now in epoch ${producer.epoch}.`);
    }
    const recent = producerEpoch === producer.epoch ? producer.recent : [];
    const repeated = recent.find((sent) => sent.baseSequence === baseSequence && sent.count === count);
    if (repeated) return repeated.baseOffset;
    const last = recent.at(-1);
    const expected = last ? sequenceAfter(last.baseSequence, last.count) : 0;
    if (baseSequence === expected) return undefined;
    throw new KafkaError(
      'OUT_OF_ORDER_SEQUENCE_NUMBER',
      `Producer ${producerId} sent sequence number ${baseSequence}, and ${expected} is next.`,
    );
  }

  /** Takes note of a batch that is in the log, and returns the transaction that it aborts, if it does. */
  record(batch: Batch, now: number): AbortedTransaction | undefined {
    const { producerId, producerEpoch: epoch, baseSequence, count, baseOffset } = batch;
    if (producerId < 0) return undefined;
    const firstOffset = this.#open.get(producerId);
    if (batch.control) {
      this.#open.delete(producerId);
      const aborts = firstOffset !== undefined && markerOf(batch) === 'abort';
      return aborts ? { producerId, firstOffset, markerOffset: baseOffset } : undefined;
    }
    if (batch.transactional && firstOffset === undefined) this.#open.set(producerId, baseOffset);
    const known = this.#producers.get(producerId);
    const recent = known?.epoch === epoch ? known.recent : [];
    if (recent.push({ baseSequence, count, baseOffset }) > REMEMBERED_BATCHES) recent.shift();
    this.#producers.set(producerId, { epoch, writtenAt: now, recent });
    return undefined;
  }

  forgetIdle(now: number): void {
    for (const [producerId, { writtenAt }] of this.#producers) {
      if (now - writtenAt > FORGET_AFTER_MS && !this.#open.has(producerId)) this.#producers.delete(producerId);
    }
  }

  snapshot(): ProducersSnapshot {
    return { producers: [...this.#producers], open: [...this.#open] };
  }
}
