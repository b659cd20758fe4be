import type { SettingsSpec, SettingValues } from '../shared/pipeline/settings.ts';
import type { ClusterRemark } from '../shared/runs/cluster.ts';
import type { ConnectorContext, MaybePromise } from './connector.ts';
import type { SourcePlan, SourceSpec, SplitOutput } from './source.ts';

/** What a connector has of the Spark application that it runs in, on the driver or on an executor. */
export interface SparkSide {
  /** Names the application's checkpoint, for as long as that lasts. */
  token: string;
  /** Calls `resources/spark-runner/weir/HadoopFiles.java`, in the JVM on this machine. */
  hadoop(parts: Uint8Array[]): Promise<Uint8Array[]>;
}

/** How threads reach that JVM, through their host. `block` asks for the next of their task's input. */
export type SparkRequest = { hadoop: Uint8Array[] } | 'block';

/** The driver's half of a source whose records one of Spark's own streams reads. */
export interface SparkStream {
  /** For the runner's `Graph.java`. It may hold secrets. */
  input: { kind: 'kafka' | 'socket'; [setting: string]: unknown };
  /** What it reads. A checkpoint fits only while this stays the same. */
  identity: unknown;
  /** Reads the runner's note on a batch. */
  planOf?(note: string): Pick<SourcePlan<never, unknown>, 'position' | 'read' | 'offsetRanges'>;
  /** The remedy, if this is a failure of Spark's that the stream is known for. */
  remedyFor?(message: string): string | undefined;
  acknowledge?(position: unknown): MaybePromise<void>;
  close?(): MaybePromise<void>;
}

export type BlockReader = (block: Buffer, output: SplitOutput) => void;

export interface SparkSource<Spec extends SettingsSpec = SettingsSpec> {
  /** What is different there, or cannot be done. `apart` is false where the executors are on this machine. */
  remarks(settings: SettingValues<Spec>, apart: boolean): Omit<ClusterRemark, 'node'>[];
  /** A Maven artifact of Spark's that the stream needs, without its versions. */
  artifact?: string;
  open(settings: SettingValues<Spec>, context: ConnectorContext): MaybePromise<SparkStream>;
  /** On an executor: turns the runner's blocks into records. */
  reader(settings: SettingValues<Spec>): MaybePromise<BlockReader>;
}

/** The stream of Spark's that reads in a source's place. Under `spark.weir.ownReaders` that is only a receiver. */
export function streamFor(spec: SourceSpec, ownReaders: boolean): SparkSource | undefined {
  return ownReaders && spec.rereadable ? undefined : spec.spark;
}
