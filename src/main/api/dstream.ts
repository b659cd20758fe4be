import { callWithRdd, type RddRequest } from '../connectors/script/foreach-rdd.ts';
import type { BatchArray } from '../rdd/batch-array.ts';
import type { AnyRecord, RDD } from '../rdd/rdd.ts';
import type { ErrorPolicy } from '../shared/pipeline/pipeline.ts';
import type { Duration } from './durations.ts';
import type { Settings } from './node-settings.ts';
import type { Outlet, PipelineBuilder } from './pipeline-builder.ts';
import { type MappingFunction, StateSpec } from './state-spec.ts';

/** A stream of pairs has the keyed operations, and no other stream does. */
export type StreamOf<T> = 0 extends 1 & T
  ? DStream<T>
  : [T] extends [readonly [infer K, infer V]]
    ? PairDStream<K, V>
    : DStream<T>;

export type Reducer<T> = (a: T, b: T) => T;
type Records<T> = Iterable<T> | null | undefined;

/** A record of an error stream. */
export interface Rejection {
  node: string;
  error: string;
  line?: number;
  record: unknown;
}

export interface WindowResult<K> {
  start: number;
  end: number;
  key: K;
  value: number | null;
}

/**
 * Spark's two forms: `(fn, length, slide?)`, and `(fn, inverse, length, slide?)`, where PySpark's inverse may be null.
 * After them may come a number of partitions, which Weir has no use for, and a filter.
 */
export function windowArguments(given: unknown[]): Record<string, unknown> {
  const [fn, inverse, length, slide, ...rest] =
    typeof given[1] === 'function' || given[1] === null ? given : [given[0], undefined, ...given.slice(1)];
  return { fn, inverse: inverse ?? undefined, length, slide, filter: rest.find((each) => typeof each !== 'number') };
}

/**
 * A stream of batches, with Spark's operations. Each call adds a node to the pipeline. Functions run on the cores and
 * may capture only broadcasts, except that of `foreachRDD`.
 */
export class DStream<T> {
  readonly #builder: PipelineBuilder;
  readonly #outlet: Outlet;

  constructor(builder: PipelineBuilder, outlet: Outlet) {
    this.#builder = builder;
    this.#outlet = outlet;
  }

  /** Adds a node of any type that a pipeline file can hold, reading this stream and then `others`. */
  through<U = unknown>(type: string, settings: object = {}, others: DStream<unknown>[] = []): StreamOf<U> {
    const node = this.#builder.add(type, [this.#outlet, ...others.map((other) => other.#outlet)], settings);
    return this.#streamAt({ node, errors: false });
  }

  /** Sets the id of the node that makes this stream. State is kept by id, so name what must outlive edits to the script. */
  setName(id: string): this {
    this.#builder.revise(this.#outlet.node, { id });
    return this;
  }

  /** What the node that makes this stream does with a record that its function throws on. */
  onError(onError: ErrorPolicy): this {
    const { node } = this.#outlet;
    this.#builder.revise(node, { settings: { ...node.settings, onError } });
    return this;
  }

  /** That node's error stream. Reading it routes errors there. */
  errors(): DStream<Rejection> {
    return this.#streamAt({ node: this.#outlet.node, errors: true });
  }

  /** Changes nothing: a stream is always computed once. */
  cache(): this {
    return this;
  }

  /** Changes nothing: a stream is always computed once. */
  persist(_storageLevel?: string): this {
    return this;
  }

  /** Changes nothing: every batch is checkpointed. */
  checkpoint(_interval?: Duration): this {
    return this;
  }

  map<U extends AnyRecord>(fn: (record: T) => U): StreamOf<U> {
    return this.through<U>('map', { fn });
  }

  flatMap<U extends AnyRecord>(fn: (record: T) => Records<U>): StreamOf<U> {
    return this.through<U>('flatMap', { fn });
  }

  filter<S extends T>(fn: (record: T) => record is S): StreamOf<S>;
  filter(fn: (record: T) => unknown): StreamOf<T>;
  filter(fn: (record: T) => unknown): StreamOf<T> {
    return this.through<T>('filter', { fn });
  }

  mapPartitions<U extends AnyRecord>(fn: (records: T[]) => Records<U>): StreamOf<U> {
    return this.through<U>('mapPartitions', { fn });
  }

  glom(): DStream<T[]> {
    return this.through<T[]>('glom');
  }

  repartition(partitions: number): StreamOf<T> {
    return this.through<T>('repartition', { partitions });
  }

  union(...others: DStream<T>[]): StreamOf<T> {
    return this.through<T>('union', {}, others as DStream<unknown>[]);
  }

  count(): DStream<number> {
    return this.through<number>('count');
  }

  countByValue(_partitions?: number): PairDStream<T, number> {
    return this.through<[T, number]>('countByValue');
  }

  reduce(fn: Reducer<T>): StreamOf<T> {
    return this.through<T>('reduce', { fn });
  }

  transform<U extends AnyRecord>(fn: (batch: BatchArray<T>, time: number) => Records<U>): StreamOf<U> {
    return this.through<U>('transform', { fn });
  }

  transformWith<O, U extends AnyRecord>(
    other: DStream<O>,
    fn: (batch: BatchArray<T>, otherBatch: BatchArray<O>, time: number) => Records<U>,
  ): StreamOf<U> {
    return this.through<U>('transformWith', { fn }, [other as DStream<unknown>]);
  }

  window(length: Duration, slide?: Duration): StreamOf<T> {
    return this.through<T>('window', { length, slide });
  }

  countByWindow(length: Duration, slide?: Duration): DStream<number> {
    return this.through<number>('countByWindow', { length, slide });
  }

  countByValueAndWindow(length: Duration, slide?: Duration, _partitions?: number): PairDStream<T, number> {
    return this.through<[T, number]>('countByValueAndWindow', { length, slide });
  }

  reduceByWindow(fn: Reducer<T>, length: Duration, slide?: Duration): StreamOf<T>;
  reduceByWindow(fn: Reducer<T>, inverse: Reducer<T>, length: Duration, slide?: Duration): StreamOf<T>;
  reduceByWindow(...given: unknown[]): StreamOf<T> {
    return this.through<T>('reduceByWindow', windowArguments(given));
  }

  splitWords(settings?: Settings['splitWords']): DStream<string> {
    return this.through<string>('splitWords', settings);
  }

  grep(settings: string | Settings['grep']): StreamOf<T> {
    return this.through<T>('grep', typeof settings === 'string' ? { text: settings } : settings);
  }

  parseJson<U = unknown>(settings?: Settings['parseJson']): StreamOf<U> {
    return this.through<U>('parseJson', settings);
  }

  parseCsv<U = Record<string, string>>(settings?: Settings['parseCsv']): StreamOf<U> {
    return this.through<U>('parseCsv', settings);
  }

  extract<U = Record<string, string | null>>(settings: Settings['extract']): StreamOf<U> {
    return this.through<U>('extract', settings);
  }

  select<U = Record<string, unknown>>(fields: readonly string[] | Record<string, string>): StreamOf<U> {
    return this.through<U>('select', { fields });
  }

  where(settings: Settings['where']): StreamOf<T> {
    return this.through<T>('where', settings);
  }

  keyBy<K = unknown, V = T>(settings: Settings['keyBy']): PairDStream<K, V> {
    return this.through<[K, V]>('keyBy', settings);
  }

  aggregate<U = unknown>(settings?: Settings['aggregate']): StreamOf<U> {
    return this.through<U>('aggregate', settings);
  }

  top(settings?: Settings['top']): StreamOf<T> {
    return this.through<T>('top', settings);
  }

  distinct(settings?: Settings['distinct']): StreamOf<T> {
    return this.through<T>('distinct', settings);
  }

  eventTimeWindow<K = unknown>(settings: Settings['eventTimeWindow']): DStream<WindowResult<K>> {
    return this.through<WindowResult<K>>('eventTimeWindow', settings);
  }

  lookup<U = unknown>(settings: Settings['lookup']): StreamOf<U> {
    return this.through<U>('lookup', settings);
  }

  print(limit?: number): void {
    this.through('print', { limit });
  }

  /** Draws each batch on the window's Dashboard tab, then and later. */
  dashboard(settings?: Settings['dashboard']): void {
    this.through('dashboard', settings);
  }

  /** The callback runs in this thread, with ordinary closures. The batch is committed once it, or its promise, is done. */
  foreachRDD(callback: (rdd: RDD<T>, time: number) => unknown): void {
    const answer = (request: RddRequest): Promise<void> => callWithRdd(callback as never, request);
    this.#builder.add('foreachRDD', [this.#outlet], { script: String(callback) }, answer);
  }

  saveAsTextFiles(prefix: string, suffix?: string): void {
    this.toFiles({ prefix, suffix: suffix || undefined });
  }

  toFiles(settings: Settings['toFiles']): void {
    this.through('toFiles', settings);
  }

  toKafka(settings: Settings['toKafka']): void {
    this.through('toKafka', settings);
  }

  toSqlite(settings: Settings['toSqlite']): void {
    this.through('toSqlite', settings);
  }

  toPostgres(settings: Settings['toPostgres']): void {
    this.through('toPostgres', settings);
  }

  toHttp(settings: Settings['toHttp']): void {
    this.through('toHttp', settings);
  }

  /** Runs on the cores, unlike the method of an RDD. */
  foreachPartition<Connection = undefined>(
    fn: (records: T[], partition: { connection: Connection; batchId: number; partition: number }) => unknown,
    settings?: { open?: () => Connection | Promise<Connection>; close?: (connection: Connection) => unknown },
  ): void {
    this.through('foreachPartition', { ...settings, fn });
  }

  /** Every stream is made by the same class, which has the keyed operations. Only its type hides them. */
  #streamAt<Stream>(outlet: Outlet): Stream {
    return Reflect.construct(this.constructor, [this.#builder, outlet]);
  }
}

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
