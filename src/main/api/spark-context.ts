import { basename, extname } from 'node:path';
import { slicesOf } from '../base/slices.ts';
import { pipelineSettings } from '../engine/plan/pipeline-settings.ts';
import { RDD } from '../rdd/rdd.ts';
import { InputError } from '../shared/errors.ts';
import { englishOf } from '../shared/messages/message.ts';
import { SettingError } from '../shared/pipeline/settings.ts';
import { Broadcast } from './broadcast.ts';

/** Spark's settings object. Weir reads `spark.master` and `spark.app.name`, and keeps the others unused. */
export class SparkConf {
  readonly #values = new Map<string, string>();

  setMaster(master: string): this {
    return this.set('spark.master', master);
  }

  /** The name under which runs and checkpoints are kept. */
  setAppName(name: string): this {
    return this.set('spark.app.name', name);
  }

  set(key: string, value: string): this {
    this.#values.set(key, value);
    return this;
  }

  get(key: string): string | undefined {
    return this.#values.get(key);
  }
}

function scriptName(): string {
  const script = process.argv[1];
  return script === undefined ? 'script' : basename(script, extname(script));
}

function coresOf(master: string): number {
  try {
    return pipelineSettings.master.read(master) as number;
  } catch (error) {
    throw error instanceof SettingError
      ? new InputError(`The master ${error.message} ${englishOf(error.suggestion ?? '')}`)
      : error;
  }
}

/** Holds the master and the application's name, and makes RDDs and broadcasts. It starts nothing. */
export class SparkContext {
  readonly master: string;
  /** By default, the name of the script's file. */
  readonly appName: string;
  readonly defaultParallelism: number;

  constructor(conf: SparkConf | string = new SparkConf(), appName?: string) {
    const given = typeof conf === 'string' ? new SparkConf().setMaster(conf) : conf;
    this.master = given.get('spark.master') ?? 'local[*]';
    this.appName = appName ?? given.get('spark.app.name') ?? scriptName();
    this.defaultParallelism = coresOf(this.master);
  }

  parallelize<T>(records: Iterable<T>, partitions: number = this.defaultParallelism): RDD<T> {
    if (!Number.isInteger(partitions) || partitions < 1) {
      throw new InputError(`The number of partitions must be a whole number from 1 up, not ${partitions}.`);
    }
    return new RDD(slicesOf([...records], partitions));
  }

  makeRDD<T>(records: Iterable<T>, partitions?: number): RDD<T> {
    return this.parallelize(records, partitions);
  }

  /** Changes nothing: Weir has no log to quieten. */
  setLogLevel(_level: string): void {}

  broadcast<Value>(value: Value): Broadcast<Value> {
    return new Broadcast(value);
  }
}
