import type { Localizable } from '../shared/messages/message.ts';
import type { SettingsSpec, SettingValues } from '../shared/pipeline/settings.ts';
import type { ConnectorContext, MaybePromise } from './connector.ts';
import type { NodeSpec } from './node-spec.ts';
import type { Source } from './source.ts';

/** A key and its value in a table. Changing `value` in place changes the table. */
export interface KeyEntry<Value> {
  readonly key: unknown;
  value: Value;
}

// Operators are synchronous, do no I/O and never read the wall clock. A record handed to one is its own to change,
// and so a record that it emits must share nothing with its state or with another record.

export type Emit = (record: unknown) => void;
export type Pair = [key: unknown, value: unknown];

/** The forms of step that the engine fuses into one loop. What a step throws goes to the node's `onError`. */
export interface NarrowSteps {
  map: (record: unknown) => unknown;
  filter: (record: unknown) => unknown;
  /** Gives an iterable of records, or null or undefined for none. */
  flatMap: (record: unknown) => unknown;
  /** As `flatMap`, of all of a partition's records. */
  partition: (records: unknown[]) => unknown;
}

/** Stored data that a step reads. It is a source with one version per batch, so that a rerun sees the same data. */
export interface SideInput<Spec extends SettingsSpec = SettingsSpec> {
  /** On the driver. Each plan has one split, which names the version: a text that is equal while the data is. */
  open(settings: SettingValues<Spec>, context: ConnectorContext, saved: unknown): MaybePromise<Source>;
  /** On a core, before the first task that needs this version. */
  load(settings: SettingValues<Spec>, context: ConnectorContext, version: unknown): MaybePromise<unknown>;
  /** On the driver: a version's data, for the history. */
  pack(context: ConnectorContext, version: string): Promise<Uint8Array>;
  /** For a replay: makes packed data ready for `load`. Both arguments may come from an imported file. */
  unpack(context: ConnectorContext, version: string, data: Uint8Array): Promise<void>;
  /** The settings that decide what is read. While an edit leaves them alone, a replay uses the recorded data. */
  readsBy: readonly string[];
}

/** What the engine lends to an operator on a core. It is for use during a task. */
export interface OperatorContext {
  /** The time of the batch that is being computed. */
  batchTime(): number;
  /** Shows a warning that names the node. */
  warn(message: Localizable): void;
  /** Counts and shows a record as rejected, and routes it if `onError` says so, but never fails the batch. */
  setAside(record: unknown, reason: Localizable): void;
}

export interface NarrowSpec<
  Spec extends SettingsSpec = SettingsSpec,
  Form extends keyof NarrowSteps = keyof NarrowSteps,
> extends NodeSpec<Spec> {
  kind: 'narrow';
  form: Form;
  side?: SideInput<Spec>;
  /** Called once per core. During a task, `side` gives what the side input loaded for that batch. */
  step(settings: SettingValues<Spec>, side: () => unknown, context: OperatorContext): NarrowSteps[Form];
}

export function defineNarrow<Spec extends SettingsSpec, Form extends keyof NarrowSteps>(
  spec: Omit<NarrowSpec<Spec, Form>, 'kind'>,
): NarrowSpec<Spec, Form> {
  return { kind: 'narrow', ...spec };
}

/** One task's side of a shuffle. */
export interface ShuffleOutput {
  /** Which of the node's inputs this is. */
  side: number;
  time: number;
  send(key: unknown, value: unknown): void;
  /** The greatest event time that any task of this node saw in earlier batches. It is checkpointed. */
  maxEventTime: number | undefined;
  seeEventTime(time: number): void;
  /** Sends a record to the error stream and counts it, whatever the node's `onError`. */
  divert(record: unknown, reason: Localizable): void;
}

export interface Collector {
  /** What it throws goes to the node's `onError` with the record. */
  add(record: unknown): void;
  /** As `add` that many times. Used only where the node's shortcut says that it adds. */
  addTimes?(record: unknown, times: number): void;
  /** The task has no more records: send what was combined. */
  flush?(): void;
}

/** Keyed state, in insertion order. Only what passes through `set` and `delete` reaches the checkpoint. */
export interface StateTable<Value> extends Iterable<KeyEntry<Value>> {
  readonly size: number;
  get(key: unknown): Value | undefined;
  has(key: unknown): boolean;
  /** Call it again after changing a value in place. */
  set(key: unknown, value: Value): void;
  delete(key: unknown): void;
}

/** One key group in one batch. */
export interface Group {
  time: number;
  /** False for a window between its slides: it takes its input in, and emits nothing. */
  fires: boolean;
  /** What was sent, for each input, in record order. */
  inputs: Pair[][];
  /** This group's share of the operator's `initial`, the first time the node runs. Otherwise empty. */
  initial: Pair[];
  /** The greatest event time seen so far, this batch included. */
  maxEventTime: number | undefined;
  table<Value>(name: string): StateTable<Value>;
  /** Something worked out from the state, such as an index. It is never saved, and is built again after a restore. */
  derived<Value>(build: () => Value): Value;
  /** Hands an error to the node's `onError`, which throws under `fail`. It rethrows a later node's failure. */
  reject(record: unknown, error: unknown): void;
}

export interface WideOperator {
  initial?: Pair[];
  collect(output: ShuffleOutput): Collector;
  /**
   * Runs for each group that has input or state, and under `single` and `spread` for each group always. A stateful
   * operator gives the number of entries that the group now holds.
   */
  reduce(group: Group, emit: Emit): number | undefined;
}

/** By key; all in one group; or dealt out to a number of partitions, which then can hold no state. */
export type Placement = 'key' | 'single' | { spread: number };

export interface WideSpec<Spec extends SettingsSpec = SettingsSpec> extends NodeSpec<Spec> {
  kind: 'wide';
  placement(settings: SettingValues<Spec>): Placement;
  /** For a window over batches. Both are checked to be multiples of the input's interval. */
  window?(settings: SettingValues<Spec>): { length: number; slide: number | undefined } | undefined;
  /** Whether it keeps state. A window does without saying so. */
  stateful?(settings: SettingValues<Spec>): boolean;
  /** One group's state by key, as a person thinks of it. It runs no user code. By default, the table named `state`. */
  showState?(table: Group['table'], settings: SettingValues<Spec>): Iterable<Pair>;
  /** Whether it uses `divert`, so that its error stream can be read under any `onError`. */
  diverts?: boolean;
  /** Called once per core. */
  make(settings: SettingValues<Spec>, context: OperatorContext): WideOperator;
}

export function* pairsOf(table: StateTable<unknown>): Generator<Pair> {
  for (const { key, value } of table) yield [key, value];
}

export function shownState(spec: WideSpec, table: Group['table'], settings: Record<string, unknown>): Iterable<Pair> {
  return spec.showState?.(table, settings) ?? pairsOf(table('state'));
}

export function defineWide<Spec extends SettingsSpec>(spec: Omit<WideSpec<Spec>, 'kind'>): WideSpec<Spec> {
  return { kind: 'wide', ...spec };
}
