import type { AnyRecord } from '../core/rdd.ts';
import { DStream, type Reducer, type StreamOf, windowArguments } from './dstream.ts';
import type { Duration } from './durations.ts';
import { type MappingFunction, StateSpec } from './state-spec.ts';

export type MapWithStateDStream<K, S, M> = StreamOf<M> & {
  /** Every key's state, on every batch. */
  stateSnapshots(): PairDStream<K, S>;
};

/** A stream of `[key, value]` pairs. Keys compare by value. Spark's numbers of partitions change nothing. */
export class PairDStream<K, V> extends DStream<[K, V]> {
  mapValues<U extends AnyRecord>(fn: (value: V) => U): PairDStream<K, U> {
    return this.through<[K, U]>('mapValues', { fn });
  }

  flatMapValues<U extends AnyRecord>(fn: (value: V) => Iterable<U> | null | undefined): PairDStream<K, U> {
    return this.through<[K, U]>('flatMapValues', { fn });
  }

  groupByKey(_partitions?: number): PairDStream<K, V[]> {
    return this.through<[K, V[]]>('groupByKey');
  }

  reduceByKey(fn: Reducer<V>, _partitions?: number): PairDStream<K, V> {
    return this.through<[K, V]>('reduceByKey', { fn });
  }

  combineByKey<C extends AnyRecord>(
    create: (value: V) => C,
    add: (result: C, value: V) => C,
    merge: Reducer<C>,
  ): PairDStream<K, C> {
    return this.through<[K, C]>('combineByKey', { create, add, merge });
  }

  groupByKeyAndWindow(length: Duration, slide?: Duration, _partitions?: number): PairDStream<K, V[]> {
    return this.through<[K, V[]]>('groupByKeyAndWindow', { length, slide });
  }

  reduceByKeyAndWindow(fn: Reducer<V>, length: Duration, slide?: Duration, partitions?: number): PairDStream<K, V>;
  reduceByKeyAndWindow(
    fn: Reducer<V>,
    inverse: Reducer<V> | null,
    length: Duration,
    slide?: Duration,
    partitions?: number,
    filter?: (pair: [K, V]) => unknown,
  ): PairDStream<K, V>;
  reduceByKeyAndWindow(
    fn: Reducer<V>,
    inverse: Reducer<V>,
    length: Duration,
    slide?: Duration,
    filter?: (pair: [K, V]) => unknown,
  ): PairDStream<K, V>;
  reduceByKeyAndWindow(...given: unknown[]): PairDStream<K, V> {
    return this.through<[K, V]>('reduceByKeyAndWindow', windowArguments(given));
  }

  /** Returning undefined or null removes the key. */
  updateStateByKey<S = V>(
    fn: (values: V[], state: S | undefined, key: K) => S | null | undefined,
    ...more: [initial?: Iterable<readonly [K, S]>] | [partitions: number, initial?: Iterable<readonly [K, S]>]
  ): PairDStream<K, S> {
    const initial = typeof more[0] === 'number' ? more[1] : more[0];
    return this.through<[K, S]>('updateStateByKey', { fn, initial: initial && [...initial] });
  }

  mapWithState<S = V, M extends AnyRecord = AnyRecord>(
    spec: StateSpec<K, V, S, M> | MappingFunction<K, V, S, M>,
  ): MapWithStateDStream<K, S, M> {
    const settings = { ...(typeof spec === 'function' ? StateSpec.function(spec) : spec).settings };
    const stateSnapshots = (): PairDStream<K, S> =>
      this.through<[K, S]>('mapWithState', { ...settings, emit: 'snapshots' });
    return Object.assign(this.through<M>('mapWithState', settings), { stateSnapshots });
  }

  cogroup<W>(other: PairDStream<K, W>): PairDStream<K, [V[], W[]]> {
    return this.#joined('cogroup', other);
  }

  join<W>(other: PairDStream<K, W>): PairDStream<K, [V, W]> {
    return this.#joined('join', other);
  }

  leftOuterJoin<W>(other: PairDStream<K, W>): PairDStream<K, [V, W | null]> {
    return this.#joined('leftOuterJoin', other);
  }

  rightOuterJoin<W>(other: PairDStream<K, W>): PairDStream<K, [V | null, W]> {
    return this.#joined('rightOuterJoin', other);
  }

  fullOuterJoin<W>(other: PairDStream<K, W>): PairDStream<K, [V | null, W | null]> {
    return this.#joined('fullOuterJoin', other);
  }

  #joined<Sides, W>(type: string, other: PairDStream<K, W>): PairDStream<K, Sides> {
    return this.through<[K, Sides]>(type, {}, [other as DStream<unknown>]);
  }
}
