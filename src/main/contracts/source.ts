import type { Localizable } from '../shared/messages/message.ts';
import type { SettingsSpec, SettingValues } from '../shared/pipeline/settings.ts';
import type { ConnectorContext, MaybePromise } from './connector.ts';
import type { Connectable, NodeSpec } from './node-spec.ts';
import type { ColumnNotations } from './notation.ts';

export interface PlanRequest<Position> {
  batchId: number;
  /** Where the last committed batch ended. */
  from: Position;
  /** About how many records this batch may hold. */
  limit: number;
}

/** What a batch reads of one Kafka partition, under Spark's names. `untilOffset` is not included. */
export interface BatchOffsetRange {
  topic: string;
  partition: number;
  fromOffset: number;
  untilOffset: number;
}

/** Splits and positions are stored before the batch runs, so that a rerun after a crash reads the same records. */
export interface SourcePlan<Split, Position> {
  /** One task each, in record order. A split describes records, and any structured-clone value will do. */
  splits: Split[];
  /** Where the batch ends. Give back `from` itself when nothing moved, and never change `from`. */
  position: Position;
  /** Whether nothing is known to wait beyond `position`. */
  caughtUp: boolean;
  /** What the batch reads, for the history: one line per range or file. */
  read?: Localizable[];
  /** Records waiting beyond `position`. */
  lag?: number;
  offsetRanges?: BatchOffsetRange[];
}

/** A source's half on the driver's thread. It never touches records. Throw a `TransientError` to be asked again. */
export interface Source<Split = unknown, Position = unknown> {
  /** The saved position, or where a new run begins. It is saved before the first batch. */
  start: Position;
  plan(request: PlanRequest<Position>): MaybePromise<SourcePlan<Split, Position>>;
  /** Called once `position` is on disk. A failure here is reported and does not fail the batch. */
  acknowledge?(position: Position): MaybePromise<void>;
  /** On a graceful stop: take in nothing more. Batches then run until every source that has this is caught up. */
  drain?(): MaybePromise<void>;
  close?(): MaybePromise<void>;
}

export interface SplitOutput {
  /** Runs the record through the fused operators. Let what it throws pass. */
  emit(record: unknown): void;
  /** Hands a record that cannot be read to the node's `onError`, which throws under `fail`. */
  reject(record: unknown, error: unknown): void;
  /**
   * A source whose records are lines of UTF-8 may offer them here as bytes first: whole lines, ending in LF. It gives
   * how many lines it took, or undefined if they must be emitted after all.
   */
  lines?: (block: Buffer) => number | undefined;
  /**
   * Gives the `emit` for the rows of a table whose columns show how their numbers and dates are written. It is valid
   * until the next call. What they show must not depend on how the table was cut into splits.
   */
  emitRows?: (columns: ColumnNotations) => (record: unknown) => void;
}

/** A source's half on a core. One is made per core on first use, and reads one split at a time. */
export interface SplitReader<Split = unknown> {
  read(split: Split, output: SplitOutput): MaybePromise<void>;
  /** The split that was just read, if it has gained something that a replay needs to read it again, such as schemas. */
  forHistory?(split: Split): Split | undefined;
  close?(): MaybePromise<void>;
}

export interface SourceSpec<Spec extends SettingsSpec = SettingsSpec, Split = unknown, Position = unknown>
  extends NodeSpec<Spec>,
    Connectable<Spec> {
  kind: 'source';
  /** Whether a split can still be read after its batch was committed. */
  rereadable: boolean;
  /** Whether its records follow from its settings alone. A test that does not replace such a source runs it. */
  selfContained?: boolean;
  /** Whether it uses `emitRows`. The records that a test gives it are then taken for a table too. */
  readsTables?: boolean;
  /** For a preview: reads about `limit` records that are there now, and leaves no trace of it outside. */
  peek?(settings: SettingValues<Spec>, context: ConnectorContext, limit: number, output: SplitOutput): Promise<void>;
  /** For a preview: how a batch of pasted lines would arrive as records. By default, as they are. */
  lineReader?(settings: SettingValues<Spec>): Promise<(lines: string[]) => unknown[]>;
  /** How many cores this node's receivers hold under `receiversTakeCores`. */
  receivers?(settings: SettingValues<Spec>): number;
  open(
    settings: SettingValues<Spec>,
    context: ConnectorContext,
    saved: Position | undefined,
  ): MaybePromise<Source<Split, Position>>;
  reader(settings: SettingValues<Spec>, context: ConnectorContext): MaybePromise<SplitReader<Split>>;
}

export function defineSource<Spec extends SettingsSpec, Split, Position>(
  spec: Omit<SourceSpec<Spec, Split, Position>, 'kind'>,
): SourceSpec<Spec, Split, Position> {
  return { kind: 'source', ...spec };
}
