import { type Fetched, type FetchedRecord, recordsIn } from '../../connectors/kafka/client/fetch.ts';
import type { PartitionOffset } from '../../connectors/kafka/client/partitions.ts';
import type { PartitionBounds } from './bounds.ts';

const GROWTH = 8;
const MAX_SPAN = 250_000;
/** The bytes that each record and each span add to the cost of a scan, apart from keys and values. */
const RECORD_COST = 50;
const SPAN_COST = 20_000;

export interface ScanOptions {
  forward: boolean;
  limit: number;
  /** Roughly how many bytes to look through. The first span is read whatever it costs. */
  budget: number;
  matches(record: FetchedRecord): boolean;
}

/**
 * Looks through one partition from an offset, in either direction. Kafka reads only forwards, so it goes in spans of
 * offsets, each longer than the last, until it has found enough or used up its budget.
 */
export class PartitionScan {
  readonly bounds: PartitionBounds;
  readonly origin: number;
  /** Nearest to `origin` first. The caller takes from the front. */
  readonly found: FetchedRecord[] = [];
  /** Where to fetch next, until it is done. */
  position: PartitionOffset | undefined;
  readonly #options: ScanOptions;
  /** Every offset between `origin` and this one has been scanned. */
  #reached: number;
  #span = { from: 0, to: 0 };
  #inSpan: FetchedRecord[] = [];
  #spent = 0;

  constructor(bounds: PartitionBounds, origin: number, options: ScanOptions) {
    this.bounds = bounds;
    this.origin = this.#reached = origin;
    this.#options = options;
    this.#open(options.limit);
  }

  /** Where the next page begins, given what has been taken from `found`. */
  get nextPageOffset(): number {
    const next = this.found[0];
    if (!next) return this.#reached;
    return this.#options.forward ? next.offset : next.offset + 1;
  }

  accept(fetched: Fetched): void {
    const { forward, limit, matches } = this.#options;
    let { next } = fetched;
    for (const record of recordsIn(fetched)) {
      if (record.offset >= this.#span.to) break;
      this.#spent += RECORD_COST + (record.key?.length ?? 0) + (record.value?.length ?? 0);
      if (!matches(record)) continue;
      this.#inSpan.push(record);
      if (forward && this.found.length + this.#inSpan.length >= limit) next = this.#span.to = record.offset + 1;
    }
    // One more than a page, so that `nextPageOffset` never falls back to `#reached` past records that were dropped here.
    this.#inSpan = this.#inSpan.slice(-limit - 1);
    const ended = fetched.outOfRange || next >= Math.min(this.#span.to, fetched.end);
    if (ended) this.#close();
    else this.position = { ...this.position!, offset: next };
  }

  #close(): void {
    const { forward, limit, budget } = this.#options;
    const { from, to } = this.#span;
    this.found.push(...(forward ? this.#inSpan : this.#inSpan.reverse()));
    this.#inSpan = [];
    this.#reached = forward ? to : from;
    this.#spent += SPAN_COST;
    const affordable = Math.floor(((budget - this.#spent) / this.#spent) * Math.abs(this.#reached - this.origin));
    this.#open(this.found.length >= limit ? 0 : Math.min((to - from) * GROWTH, affordable, MAX_SPAN));
  }

  #open(length: number): void {
    const { topic, partition, start, end } = this.bounds;
    const at = this.#reached;
    this.#span = this.#options.forward
      ? { from: at, to: Math.min(end, at + length) }
      : { from: Math.max(start, at - length), to: at };
    this.position = this.#span.from < this.#span.to ? { topic, partition, offset: this.#span.from } : undefined;
  }
}
