import { RDD } from './rdd.ts';

/** A whole batch, as `transform` sees it: an array that also has those methods of an RDD that arrays lack. */
export class BatchArray<T> extends Array<T> {
  /** Gives the methods to this very array, without a copy. */
  static wrap<T>(records: T[]): BatchArray<T> {
    return Object.setPrototypeOf(records, BatchArray.prototype);
  }

  sortBy(keyOf: (record: T) => unknown, ascending = true): BatchArray<T> {
    return BatchArray.wrap(new RDD([this]).sortBy(keyOf, ascending).collect());
  }

  reduceByKey<K, V>(this: BatchArray<readonly [K, V]>, fn: (a: V, b: V) => V): BatchArray<[K, V]> {
    return BatchArray.wrap(new RDD([this]).reduceByKey(fn).collect());
  }

  take(count: number): BatchArray<T> {
    return this.slice(0, count) as BatchArray<T>;
  }

  collect(): T[] {
    return [...this];
  }

  count(): number {
    return this.length;
  }

  isEmpty(): boolean {
    return this.length === 0;
  }
}
