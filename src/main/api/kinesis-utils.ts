import type { KinesisRecord } from '../connectors/kinesis/settings.ts';
import { InputError } from '../shared/errors.ts';
import type { DStream, StreamOf } from './dstream.ts';
import type { Duration } from './durations.ts';
import type { Settings } from './node-settings.ts';
import type { StorageLevel } from './storage-level.ts';
import type { StreamingContext } from './streaming-context.ts';

export type { KinesisRecord };

/** A number is a time, in epoch milliseconds. */
export type KinesisInitialPosition = 'latest' | 'trimHorizon' | Date | number;

/** Spark's classes, as values. */
export const KinesisInitialPositions = {
  Latest: 'latest',
  TrimHorizon: 'trimHorizon',
  AtTimestamp: (time: Date | number): KinesisInitialPosition => time,
} as const;

class KinesisStreamBuilder {
  #context: StreamingContext | undefined;
  #settings: Settings['kinesis'] = {};

  streamingContext(ssc: StreamingContext): this {
    this.#context = ssc;
    return this;
  }

  streamName(stream: string): this {
    return this.settings({ stream });
  }

  checkpointAppName(applicationName: string): this {
    return this.settings({ applicationName });
  }

  endpointUrl(endpoint: string): this {
    return this.settings({ endpoint });
  }

  regionName(region: string): this {
    return this.settings({ region });
  }

  initialPosition(position: KinesisInitialPosition): this {
    return this.settings({ initialPosition: position instanceof Date ? position.toISOString() : position });
  }

  checkpointInterval(checkpointInterval: Duration): this {
    return this.settings({ checkpointInterval });
  }

  storageLevel(storageLevel: StorageLevel): this {
    return this.settings({ storageLevel });
  }

  /** A profile, or the variables that hold a key. Without it, AWS's standard chain. */
  kinesisCredentials(credentials: Pick<Settings['kinesis'], 'profile' | 'accessKeyId' | 'secretAccessKey'>): this {
    return this.settings(credentials);
  }

  /** Any of the node's settings. */
  settings(settings: Settings['kinesis']): this {
    this.#settings = { ...this.#settings, ...settings };
    return this;
  }

  /** Gives each record's data: as in Spark its bytes, unless `format` says text. */
  build<Data = Buffer>(): StreamOf<Data> {
    return this.#records().through<Data>('map', { fn: 'record => record.data' });
  }

  buildWithMessageHandler<Result, Data = Buffer>(handler: (record: KinesisRecord<Data>) => Result): StreamOf<Result> {
    return this.#records<Data>().map(handler);
  }

  #records<Data>(): DStream<KinesisRecord<Data>> {
    if (!this.#context) throw new InputError('The builder has no context. Call streamingContext(ssc) before build().');
    return this.#context.source<KinesisRecord<Data>>('kinesis', { format: 'bytes', ...this.#settings });
  }
}

export const KinesisInputDStream = {
  builder: (): KinesisStreamBuilder => new KinesisStreamBuilder(),
};

export const KinesisUtils = {
  /** Spark's older method, which gives each record's bytes. */
  createStream(
    ssc: StreamingContext,
    applicationName: string,
    stream: string,
    endpoint: string | undefined,
    region: string | undefined,
    initialPosition: KinesisInitialPosition = 'latest',
    checkpointInterval?: Duration,
    storageLevel?: StorageLevel,
  ): DStream<Buffer> {
    return KinesisInputDStream.builder()
      .streamingContext(ssc)
      .settings({ applicationName, stream, endpoint, region, checkpointInterval, storageLevel })
      .initialPosition(initialPosition)
      .build();
  },
};
