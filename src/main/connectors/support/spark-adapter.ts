import type { ConnectorContext, MaybePromise } from '../../contracts/connector.ts';
import type { SourcePlan, SplitOutput } from '../../contracts/source.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { SettingsSpec, SettingValues } from '../../shared/pipeline/settings.ts';
import type { ClusterRemark } from '../../shared/runs/cluster.ts';

// A connector that needs something on a Spark cluster says so in a `spark.ts` in its own folder.
// `modes/spark/adapters.ts` lists those adapters. A connector without one runs there as it does here, or is refused.

/**
 * What `ConnectorContext.callHost` takes on a cluster. `hadoop` is a call of the Java runner's `HadoopFiles.java`, and
 * `block` asks for the next block of the task's input.
 */
export type SparkRequest = { hadoop: Uint8Array[] } | 'block';

/** The driver's side of a source whose records one of Spark's own streams reads. */
export interface SparkStream {
  /** Describes the stream to the Java runner's `Graph.java`. It may hold secrets. */
  input: { kind: 'kafka' | 'socket'; [setting: string]: unknown };
  /** What it reads. A checkpoint fits only while this stays the same. */
  identity: unknown;
  /** Reads the Java runner's note of what a batch holds. */
  planOf?(note: string): Pick<SourcePlan<never, unknown>, 'position' | 'read' | 'offsetRanges'>;
  /** The remedy, if this is a failure of Spark's that the stream is known for. */
  remedyFor?(message: string): Localizable | undefined;
  acknowledge?(position: unknown): MaybePromise<void>;
  close?(): MaybePromise<void>;
}

export type BlockReader = (block: Buffer, output: SplitOutput) => MaybePromise<void>;

/** One of Spark's own input streams, which reads in a source's place. */
export interface SparkSource<Spec extends SettingsSpec = SettingsSpec> {
  /** What is different there, or cannot be done. `isRemote` is false where the executors are on this machine. */
  remarks(settings: SettingValues<Spec>, isRemote: boolean): Omit<ClusterRemark, 'node'>[];
  /** A Maven artifact of Spark's that the stream needs, without its versions. */
  artifact?: string;
  open(settings: SettingValues<Spec>, context: ConnectorContext): MaybePromise<SparkStream>;
  /** On an executor: turns the Java runner's blocks into records. */
  reader(settings: SettingValues<Spec>, context: ConnectorContext): MaybePromise<BlockReader>;
}

export interface SparkAdapter<Spec extends SettingsSpec = SettingsSpec> {
  /** Without one, a source runs on a cluster only if its splits can be read again. */
  stream?: SparkSource<Spec>;
  /**
   * Gives settings to add to the node's, or to replace them with, on a cluster. They may hold what executors cannot
   * find on their own machines, such as a saved login, since settings are never stored there.
   */
  settings?(settings: SettingValues<Spec>, context: ConnectorContext): MaybePromise<Record<string, unknown>>;
  /** Whether an output's partitions can be committed one by one. Each task then opens a `Sink`, and commits its own. */
  commitsInTasks?(settings: SettingValues<Spec>): boolean;
  /** Whether it uses the embedded broker, which only this machine can reach. */
  usesEmbeddedBroker?(settings: SettingValues<Spec>): boolean;
  /** Whether the executors open its paths. Other nodes' paths are opened only on the driver. */
  sharesFiles?: boolean;
}
