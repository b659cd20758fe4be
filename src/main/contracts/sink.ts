import type { Guarantee } from '../shared/pipeline/node-info.ts';
import type { SettingsSpec, SettingValues } from '../shared/pipeline/settings.ts';
import type { Panel } from '../shared/runs/panel.ts';
import type { ConnectorContext, MaybePromise } from './connector.ts';
import type { Connectable, NodeSpec } from './node-spec.ts';
import type { BatchOffsetRange } from './source.ts';

/** Hands a request to the sink's writer on a core. User code belongs there, where a hang or a crash is contained. */
export type OnCore = (request: unknown) => Promise<void>;

/**
 * A sink's half on the driver's thread. For each batch: `begin`, the cores stage its partitions, then `commit` or
 * `abort`. After a failure or a crash the same batch id comes again with the same records, even if `commit` had
 * succeeded: an exactly-once sink stores the id with the data and skips a batch that it has. Throw a `TransientError`
 * to have the batch tried again.
 */
export interface Sink<Ticket = unknown, Staged = unknown> {
  /** Gives what the cores need to stage this batch. `offsetRanges` are those of the sources that feed it. */
  begin?(batchId: number, offsetRanges: BatchOffsetRange[]): MaybePromise<Ticket>;
  /** `staged` is in partition order. It is empty when the batch has no partitions. */
  commit(batchId: number, staged: Staged[], onCore: OnCore): MaybePromise<void>;
  abort?(batchId: number): MaybePromise<void>;
  close?(): MaybePromise<void>;
}

export interface PartitionWriter<Staged = unknown> {
  /** What it throws goes to the node's `onError` with the record. The record is the writer's to keep. */
  write(record: unknown): void;
  /** A `Uint8Array` in the result that spans its whole buffer is moved to the driver, not copied. */
  finish(): MaybePromise<Staged>;
  /** Called in place of `finish` when the task fails. */
  discard?(): void;
}

/** A sink's half on a core. One is made per core on first use. */
export interface SinkWriter<Ticket = unknown, Staged = unknown> {
  open(partition: { batchId: number; index: number; ticket: Ticket }): MaybePromise<PartitionWriter<Staged>>;
  /** Answers `onCore`. */
  serve?(request: unknown): MaybePromise<void>;
  close?(): MaybePromise<void>;
}

export interface SinkSpec<Spec extends SettingsSpec = SettingsSpec, Ticket = unknown, Staged = unknown>
  extends NodeSpec<Spec>,
    Connectable<Spec> {
  kind: 'sink';
  /** Its code takes many records at once, so `onError` has no record to set aside when that throws. */
  failsWhole?: boolean;
  guarantee(settings: SettingValues<Spec>): Guarantee;
  open(settings: SettingValues<Spec>, context: ConnectorContext): MaybePromise<Sink<Ticket, Staged>>;
  writer(settings: SettingValues<Spec>, context: ConnectorContext): MaybePromise<SinkWriter<Ticket, Staged>>;
  /** What the dashboard draws of a batch. It is stored with the batch. */
  panel?(settings: SettingValues<Spec>, staged: Staged[]): Omit<Panel, 'batchId' | 'records'>;
}

export function defineSink<Spec extends SettingsSpec, Ticket, Staged>(
  spec: Omit<SinkSpec<Spec, Ticket, Staged>, 'kind'>,
): SinkSpec<Spec, Ticket, Staged> {
  return { kind: 'sink', ...spec };
}
