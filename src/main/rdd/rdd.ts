import { slicesOf } from '../base/slices.ts';
import type { BatchOffsetRange } from '../contracts/source.ts';
import { isPair, quoteRecord } from '../formats/values/display.ts';
import { KeyMap } from '../formats/values/keys.ts';
import { recordsOf } from '../formats/values/records.ts';
import { WeirError } from '../shared/errors.ts';
import { LongInteger } from '../shared/json/long-integer.ts';
import { messages } from '../shared/messages/catalogs/rdd.ts';

/** Any record. Naming the pair makes TypeScript read `[word, 1]` as one, and not as an array of either. */
export type AnyRecord = readonly [unknown, unknown] | NonNullable<unknown> | null | undefined;

/** A promise when the function that an action was given is async. */
type Done<Result> = Result extends Promise<unknown> ? Promise<void> : undefined;

function pairOf<Pair>(method: string, record: Pair): Pair {
  if (isPair(record)) return record;
  throw new WeirError(messages.needsPairs({ method, record: quoteRecord(record) }));
}

function compare(a: unknown, b: unknown): number {
  if (a instanceof LongInteger) return compare(a.toBigInt(), b);
  if (b instanceof LongInteger) return compare(a, b.toBigInt());
  if (!Array.isArray(a) || !Array.isArray(b))
    return (a as number) < (b as number) ? -1 : Number((a as number) > (b as number));
  return a.reduce<number>((order, item, index) => order || compare(item, b[index]), 0) || a.length - b.length;
}

function joined<K, V, W>(
  method: string,
  left: RDD<readonly [K, V]>,
  right: Iterable<readonly [K, W]>,
  unmatched: W[],
): RDD<[K, [V, W]]> {
  const matches = new KeyMap<W[]>();
  for (const record of right) matches.ensure(pairOf(method, record)[0], () => []).push(record[1]);
  return left.flatMap((record) => {
    const [key, value] = pairOf(method, record);
    return (matches.entry(key)?.value ?? unmatched).map((match): [K, [V, W]] => [key, [value, match]]);
  });
}

/**
 * One batch's records, in partitions, with Spark's methods. It lives in the thread that holds it and is computed at
 * once, so its functions are ordinary closures.
 */
export class RDD<T> implements Iterable<T> {
  /** The offset ranges that this batch read, if it came from Kafka. */
  readonly offsetRanges: readonly BatchOffsetRange[];
  readonly #partitions: readonly (readonly T[])[];
  readonly #unfinished: Promise<unknown>[] | undefined;

  /** `unfinished` collects the promises of async actions, so that a batch can wait for one that nobody awaited. */
  constructor(
    partitions: readonly (readonly T[])[],
    offsetRanges: readonly BatchOffsetRange[] = [],
    unfinished?: Promise<unknown>[],
  ) {
    this.#partitions = partitions;
    this.offsetRanges = offsetRanges;
    this.#unfinished = unfinished;
  }

  mapPartitions<U extends AnyRecord>(fn: (records: T[]) => Iterable<U> | null | undefined): RDD<U> {
    return this.#derive(this.#partitions.map((records) => recordsOf(fn([...records])) as U[]));
  }

  map<U extends AnyRecord>(fn: (record: T) => U): RDD<U> {
    return this.mapPartitions((records) => records.map((record) => fn(record)));
  }

  flatMap<U extends AnyRecord>(fn: (record: T) => Iterable<U> | null | undefined): RDD<U> {
    return this.mapPartitions((records) => records.flatMap((record) => recordsOf(fn(record)) as U[]));
  }

  filter<S extends T>(fn: (record: T) => record is S): RDD<S>;
  filter(fn: (record: T) => unknown): RDD<T>;
  filter(fn: (record: T) => unknown): RDD<T> {
    return this.#derive(this.#partitions.map((records) => records.filter((record) => fn(record))));
  }

  glom(): RDD<T[]> {
    return this.mapPartitions((records) => [records]);
  }

  reduceByKey<K, V>(this: RDD<readonly [K, V]>, fn: (a: V, b: V) => V): RDD<[K, V]> {
    const totals = new KeyMap<V>();
    for (const record of this) {
      const [key, value] = pairOf('reduceByKey', record);
      const entry = totals.entry(key);
      if (entry) entry.value = fn(entry.value, value);
      else totals.set(key, value);
    }
    return this.#resliced(Array.from(totals, ({ key, value }): [K, V] => [key as K, value]));
  }

  mapValues<K, V, U>(this: RDD<readonly [K, V]>, fn: (value: V) => U): RDD<[K, U]> {
    return this.map((record): [K, U] => [pairOf('mapValues', record)[0], fn(record[1])]);
  }

  /** `other` is any collection of pairs, such as an RDD or a Map. */
  join<K, V, W>(this: RDD<readonly [K, V]>, other: Iterable<readonly [K, W]>): RDD<[K, [V, W]]> {
    return joined('join', this, other, []);
  }

  leftOuterJoin<K, V, W>(this: RDD<readonly [K, V]>, other: Iterable<readonly [K, W]>): RDD<[K, [V, W | null]]> {
    return joined<K, V, W | null>('leftOuterJoin', this, other, [null]);
  }

  sortByKey<K, V>(this: RDD<readonly [K, V]>, ascending = true): RDD<[K, V]> {
    return this.sortBy((record) => pairOf('sortByKey', record)[0], ascending) as RDD<[K, V]>;
  }

  /** A key may be a number, text, a Date, or an array of them. */
  sortBy(keyOf: (record: T) => unknown, ascending = true): RDD<T> {
    const keyed = this.collect().map((record) => ({ key: keyOf(record), record }));
    keyed.sort((a, b) => (ascending ? compare(a.key, b.key) : compare(b.key, a.key)));
    return this.#resliced(keyed.map(({ record }) => record));
  }

  /** Fails when there are no records, as in Spark. */
  reduce(fn: (a: T, b: T) => T): T {
    return this.#requireRecords('reduce')
      .collect()
      .reduce((a, b) => fn(a, b));
  }

  first(): T {
    return this.#requireRecords('first').take(1)[0]!;
  }

  collect(): T[] {
    return [...this];
  }

  take(count: number): T[] {
    const taken: T[] = [];
    for (const record of this) {
      if (taken.length >= count) break;
      taken.push(record);
    }
    return taken;
  }

  count(): number {
    return this.#partitions.reduce((total, { length }) => total + length, 0);
  }

  isEmpty(): boolean {
    return this.count() === 0;
  }

  getNumPartitions(): number {
    return this.#partitions.length;
  }

  /** An async function is awaited before the next record. */
  foreach<Result>(fn: (record: T) => Result): Done<Result> {
    return this.#sequentially(this.collect(), (record) => fn(record));
  }

  /** An async function is awaited before the next partition. */
  foreachPartition<Result>(fn: (records: T[], partition: number) => Result): Done<Result> {
    return this.#sequentially(this.#partitions, (records, partition) => fn([...records], partition));
  }

  *[Symbol.iterator](): Iterator<T> {
    for (const records of this.#partitions) yield* records;
  }

  #sequentially<Item, Result>(items: readonly Item[], fn: (item: Item, index: number) => Result): Done<Result> {
    for (const [index, item] of items.entries()) {
      const result = fn(item, index);
      if (!(result instanceof Promise)) continue;
      const rest = result.then(async () => {
        for (let next = index + 1; next < items.length; next++) await fn(items[next]!, next);
      });
      // The batch awaits this promise after the callback returns, and reports a failure then. Until then it must not
      // count as an unhandled rejection.
      if (this.#unfinished?.push(rest)) rest.catch(() => undefined);
      return rest as Done<Result>;
    }
    return undefined as Done<Result>;
  }

  #requireRecords(action: string): this {
    if (this.isEmpty()) throw new WeirError(messages.empty({ action }));
    return this;
  }

  #derive<U>(partitions: readonly (readonly U[])[]): RDD<U> {
    return new RDD(partitions, this.offsetRanges, this.#unfinished);
  }

  #resliced<U>(records: U[]): RDD<U> {
    return this.#derive(slicesOf(records, this.#partitions.length));
  }
}
