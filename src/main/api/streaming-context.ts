import { resolve } from 'node:path';
import { ActorRef, type ActorRequest } from '../connectors/actor/actor-ref.ts';
import type { ActorContext } from '../connectors/actor/mailbox.ts';
import type { ReceiverRequest } from '../connectors/host-receiver/host-receiver.ts';
import type { Receiver } from '../contracts/receiver.ts';
import { runHostReceiver } from '../engine/receivers/supervisor.ts';
import { messageOf, WeirError } from '../shared/errors.ts';
import type { PipelineDocument, PipelineTest } from '../shared/pipeline/pipeline.ts';
import { formatDuration } from '../shared/text/duration.ts';
import type { DStream, StreamOf } from './dstream.ts';
import { PairDStream } from './dstream.ts';
import type { Duration } from './durations.ts';
import { ListenerBus, type StreamingListener } from './listeners.ts';
import { liveQueue, type QueueItem } from './live-queue.ts';
import type { Settings } from './node-settings.ts';
import { type DraftNode, PipelineBuilder } from './pipeline-builder.ts';
import { insideBatch, type Resumption, ScriptRun, writeTo } from './script-run.ts';
import { testScript } from './script-tests.ts';
import { type SparkConf, SparkContext } from './spark-context.ts';
import type { StorageLevel } from './storage-level.ts';

export type StreamingContextState = 'INITIALIZED' | 'ACTIVE' | 'STOPPED';

export interface KafkaMessage<V = string, K = string> {
  key: K | null;
  value: V;
  topic: string;
  partition: number;
  offset: number;
  timestamp: number;
  headers: Record<string, unknown>;
}

/** Builds a pipeline from streams and runs it, with Spark's life cycle: it starts once, and one is active at a time. */
export class StreamingContext {
  static #active: StreamingContext | undefined;

  readonly sparkContext: SparkContext;
  readonly #builder: PipelineBuilder;
  readonly #bus = new ListenerBus((error) => this.#warn(`a listener threw: ${messageOf(error)}`));
  readonly #termination: Promise<Error | undefined>;
  #terminate!: (failure: Error | undefined) => void;
  #state: StreamingContextState = 'INITIALIZED';
  #resume: Resumption = false;
  #run: ScriptRun | undefined;
  #waiters = 0;

  constructor(master: string | SparkConf | SparkContext, batchInterval: Duration);
  constructor(master: string, appName: string, batchInterval: Duration);
  constructor(master: string | SparkConf | SparkContext, ...rest: [Duration] | [string, Duration]) {
    const [appName, interval] = rest.length === 2 ? rest : [undefined, rest[0]];
    this.sparkContext = master instanceof SparkContext ? master : new SparkContext(master, appName);
    const batchInterval = typeof interval === 'number' ? formatDuration(interval) : interval;
    this.#builder = new PipelineBuilder(
      { name: this.sparkContext.appName, batchInterval, master: this.sparkContext.master },
      process.cwd(),
    );
    this.#termination = new Promise((resolve) => {
      this.#terminate = resolve;
    });
  }

  static getActive(): StreamingContext | undefined {
    return StreamingContext.#active;
  }

  /** Unlike Spark, it always calls `create`: a checkpoint holds data and no code, so the script may change. */
  static getOrCreate(folder: string, create: () => StreamingContext): StreamingContext {
    const context = create();
    context.checkpoint(folder);
    return context;
  }

  getState(): StreamingContextState {
    return this.#state;
  }

  /** Goes on from the last run of this name. With a folder, only while the marker that Weir puts there is in it. */
  checkpoint(folder?: string): void {
    if (this.#state !== 'INITIALIZED') throw new WeirError('checkpoint() must be called before start().');
    this.#resume = folder === undefined ? true : { folder: resolve(folder) };
  }

  /** Changes nothing: an RDD lasts for as long as the script holds it. */
  remember(_duration: Duration): void {}

  addStreamingListener(listener: StreamingListener): void {
    this.#bus.listeners.add(listener);
  }

  removeStreamingListener(listener: StreamingListener): void {
    this.#bus.listeners.delete(listener);
  }

  /** The pipeline as a file would hold it. `JSON.stringify(ssc)` is a `.weir.json` file. */
  toJSON(): PipelineDocument {
    return this.#builder.document();
  }

  /**
   * Declares helpers for the functions to use. `declare` never runs in the script: its statements run once on each core,
   * and it ends by returning their names, as in `return { helper, limit }`.
   */
  setup<Names extends object>(declare: () => Names): Names {
    return this.#builder.shipper.addSetup(declare) as Names;
  }

  /** Runs tests like those of a pipeline file, as `weir test` does, and says whether all passed. Streams go by `setName`. */
  test(tests: readonly PipelineTest[]): Promise<boolean> {
    return testScript(this.#builder.testPlan(tests));
  }

  /** A source of any type that a pipeline file can hold. */
  source<T = unknown>(type: string, settings: object = {}): StreamOf<T> {
    return this.#streamOf<T>(type, settings);
  }

  /** Takes items off the front of `queue`, which may grow after the start. An empty queue gives `defaultRDD`, if any. */
  queueStream<T>(queue: QueueItem<T>[], oneAtATime = true, defaultRDD?: QueueItem<T>): StreamOf<T> {
    const cores = this.sparkContext.defaultParallelism;
    return this.#streamOf<T>('scriptQueue', {}, liveQueue(queue, { oneAtATime, fallback: defaultRDD, cores }));
  }

  socketTextStream(host: string, port: number, settings?: StorageLevel | Settings['socket']): DStream<string> {
    return this.source<string>('socket', {
      host,
      port,
      ...(typeof settings === 'string' ? { storageLevel: settings } : settings),
    });
  }

  textFileStream(path: string, settings?: Settings['files']): DStream<string> {
    return this.fileStream<string>(path, settings);
  }

  fileStream<T = string>(path: string, settings?: Settings['files']): StreamOf<T> {
    return this.source<T>('files', { ...settings, path });
  }

  binaryRecordsStream(path: string, recordLength: number, settings?: Settings['files']): DStream<Uint8Array> {
    return this.fileStream<Uint8Array>(path, { ...settings, format: 'binary', recordLength });
  }

  /** Spark's direct stream. */
  kafkaStream<V = string, K = string>(settings: Settings['kafka']): DStream<KafkaMessage<V, K>> {
    return this.source<KafkaMessage<V, K>>('kafka', settings);
  }

  /** Spark's older `createStream`: receivers in one consumer group, as in `topics: { topic1: 2 }`. */
  kafkaReceiverStream<V = string, K = string>(settings: Settings['kafkaReceiver']): PairDStream<K | null, V> {
    return this.source<[K | null, V]>('kafkaReceiver', settings);
  }

  /** `receive` runs on the actor's own thread. The script reaches it by the stream's `actor`, and others by its port. */
  actorStream<T = unknown, Message = unknown, Reply = unknown>(
    receive: (message: Message, context: ActorContext<T>) => unknown,
    settings?: Settings['actor'],
  ): StreamOf<T> & { actor: Pick<ActorRef<Message, Reply>, 'tell' | 'ask'> } {
    const actor = new ActorRef<Message, Reply>();
    void this.#termination.then(() => actor.close());
    const answer = (request: ActorRequest): Promise<unknown> => actor.answer(request);
    return Object.assign(this.#streamOf<T>('actor', { ...settings, receive }, answer), { actor });
  }

  generatorStream<T = unknown>(settings: Settings['generator']): StreamOf<T> {
    return this.source<T>('generator', settings);
  }

  /** The receiver runs in this thread, so it may use the script's variables, and must not block. */
  receiverStream<T>(receiver: Receiver<T>, storageLevel?: StorageLevel): StreamOf<T> {
    return this.#streamOf<T>('hostReceiver', { storageLevel }, (request: ReceiverRequest) =>
      runHostReceiver(receiver, request),
    );
  }

  union<T>([first, ...others]: [DStream<T>, ...DStream<T>[]] | DStream<T>[]): StreamOf<T> {
    if (!first) throw new WeirError('union() needs at least one stream.');
    return others.length > 0 ? first.union(...others) : (first as StreamOf<T>);
  }

  /** Resolves once the sources are open. */
  async start(): Promise<void> {
    if (this.#state === 'STOPPED') throw new WeirError('This StreamingContext has been stopped. Make a new one.');
    if (this.#run) {
      this.#warn('this StreamingContext has already been started.');
      return this.#run.started;
    }
    if (StreamingContext.#active)
      throw new WeirError('Only one StreamingContext may be active at a time. Stop the other first.');
    StreamingContext.#active = this;
    this.#state = 'ACTIVE';
    this.#builder.seal();
    const run = new ScriptRun(this.#builder, this.#resume, (event) => this.#bus.post(event));
    this.#run = run;
    void run.ended.then((failure) => this.#end(failure));
    await this.#waitingOn(run.started.catch(() => run.ended.then((failure) => Promise.reject(failure))));
  }

  /**
   * A graceful stop finishes all that was received or queued. Otherwise the batch under way gets two seconds. There is
   * no SparkContext to stop, so Spark's first argument changes nothing.
   */
  stop(options?: { graceful?: boolean }): Promise<void>;
  stop(stopSparkContext: boolean, stopGracefully?: boolean): Promise<void>;
  async stop(first?: boolean | { graceful?: boolean }, stopGracefully = false): Promise<void> {
    if (this.#state === 'ACTIVE') {
      this.#run!.stop(stopGracefully || (typeof first === 'object' && first.graceful) ? 'graceful' : 'prompt');
      // The batch that called this would otherwise wait for itself.
      if (!insideBatch()) await this.#termination;
    } else {
      this.#warn(
        `this StreamingContext has ${this.#state === 'STOPPED' ? 'already been stopped' : 'not been started'}.`,
      );
      this.#end(undefined);
    }
  }

  /** Resolves once stopped, and rejects if a batch failed. */
  async awaitTermination(): Promise<void> {
    await this.awaitTerminationOrTimeout(Number.POSITIVE_INFINITY);
  }

  /** Whether it stopped within `milliseconds`. Rejects if a batch failed. */
  async awaitTerminationOrTimeout(milliseconds: number): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<'timeout'>((resolve) => {
      // A timer cannot wait longer than this, which is over three weeks.
      if (milliseconds < 2 ** 31) timer = setTimeout(resolve, milliseconds, 'timeout');
    });
    const outcome = await this.#waitingOn(Promise.race([this.#termination, timeout]));
    clearTimeout(timer);
    if (outcome instanceof Error) throw outcome;
    return outcome !== 'timeout';
  }

  #streamOf<T>(type: string, settings: object, host?: DraftNode['host']): StreamOf<T> {
    return new PairDStream(this.#builder, {
      node: this.#builder.add(type, [], settings, host),
      errors: false,
    }) as StreamOf<T>;
  }

  async #waitingOn<Outcome>(outcome: Promise<Outcome>): Promise<Outcome> {
    this.#waiters++;
    try {
      return await outcome;
    } finally {
      this.#waiters--;
    }
  }

  #end(failure: Error | undefined): void {
    this.#state = 'STOPPED';
    this.#builder.seal();
    if (StreamingContext.#active === this) StreamingContext.#active = undefined;
    // With nobody waiting, a failure would otherwise look like a clean end.
    if (failure && this.#waiters === 0) {
      writeTo(process.stderr, `${this.sparkContext.appName}: ${failure.message}\n`);
      process.exitCode = 1;
    }
    this.#terminate(failure);
  }

  #warn(text: string): void {
    writeTo(process.stderr, `warning: ${text}\n`);
  }
}
