import { RDD } from './rdd.ts';

/** A whole batch, as `transform` sees it: an array that also has those methods of an RDD that arrays lack. */
export class BatchArray<T> extends Array<T> {
  /** Adds the methods to the given array itself, without copying it. */
  static wrap<T>(records: T[]): BatchArray<T> {
    return Object.setPrototypeOf(records, BatchArray.prototype);
  }

  sortBy(keyOf: (record: T) => unknown, ascending = true): BatchArray<T> {
    return BatchArray.wrap(new RDD([this]).sortBy(keyOf, ascending).collect());
  }

  reduceByKey<K, V>(this: BatchArray<readonly [K, V]>, fn: (a: V, b: V) => V): BatchArray<[K, V]> {
    return BatchArray.wrap(new RDD([this]).reduceByKey(fn).collect());
  }

  mapValues<K, V, U>(this: BatchArray<readonly [K, V]>, fn: (value: V) => U): BatchArray<[K, U]> {
    return BatchArray.wrap(new RDD([this]).mapValues(fn).collect());
  }

  /** Spark's join when given pairs, and the array's own when given a separator. */
  override join(separator?: string): string;
  override join<K, V, W>(this: BatchArray<readonly [K, V]>, other: Iterable<readonly [K, W]>): BatchArray<[K, [V, W]]>;
  override join(other?: string | Iterable<readonly [unknown, unknown]>): unknown {
    if (typeof other !== 'object') return super.join(other);
    return BatchArray.wrap(new RDD([this as readonly unknown[] as [unknown, unknown][]]).join(other).collect());
  }

  leftOuterJoin<K, V, W>(
    this: BatchArray<readonly [K, V]>,
    other: Iterable<readonly [K, W]>,
  ): BatchArray<[K, [V, W | null]]> {
    return BatchArray.wrap(new RDD([this]).leftOuterJoin(other).collect());
  }

  sortByKey<K, V>(this: BatchArray<readonly [K, V]>, ascending = true): BatchArray<[K, V]> {
    return BatchArray.wrap(new RDD([this]).sortByKey(ascending).collect());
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
