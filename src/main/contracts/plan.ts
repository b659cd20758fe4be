import type { Localizable } from '../shared/messages/message.ts';
import type { ErrorPolicy, PipelineDocument } from '../shared/pipeline/pipeline.ts';
import type { NarrowSpec, WideSpec } from './operator.ts';
import type { Shortcut } from './shortcut.ts';
import type { SinkSpec } from './sink.ts';
import type { SourceSpec } from './source.ts';

export type AnySpec = SourceSpec | NarrowSpec | WideSpec | SinkSpec;
export type Catalog = ReadonlyMap<string, AnySpec>;

export function inputRange(spec: AnySpec): { min: number; max: number } {
  return spec.inputs ?? (spec.kind === 'source' ? { min: 0, max: 0 } : { min: 1, max: 1 });
}

export interface PlanNode {
  id: string;
  type: string;
  /** `node` is an index into the plan's nodes, and always an earlier one. */
  inputs: { node: number; errors: boolean }[];
  /** As read: defaults filled in, variables and paths resolved, code as plain JavaScript. May hold secrets. */
  settings: Record<string, unknown>;
  onError: ErrorPolicy;
  /** How often it takes input in, which is also the interval of its error stream. */
  inputSlide: number;
  /** How often it fires. */
  slide: number;
  /** What it has in the checkpoint, if anything. */
  saves?: 'position' | 'state';
  /** Whether any of its settings is the user's code. */
  hasCode: boolean;
  /** Whether a second on one record means that it has run away, as code can, and a pattern that backtracks. */
  mayRunAway: boolean;
  shortcut?: Shortcut;
  /** The form of its saved state: see `NodeSpec.stateLayout`. */
  layout: string;
}

export interface Retention {
  /** Timings are kept for this many batches. */
  batches: number;
  /** Records, details and earlier state are kept for this many milliseconds, and while the database is under `bytes`. */
  age: number;
  bytes: number;
  /** A batch's input is kept whole up to this many bytes, apart from what cannot be read again. */
  inputBytes: number;
}

/** A checked pipeline, as plain data that crosses threads. Only `document` is ever stored. */
export interface Plan {
  name: string;
  /** Absent for a script. */
  path?: string;
  /** Where relative paths and imports start. */
  baseDir: string;
  interval: number;
  /** How many compute. */
  cores: number;
  receiversTakeCores: boolean;
  syncToDisk: boolean;
  stallTimeout: number;
  /** MiB. */
  coreMemory: number;
  retention: Retention;
  /** Why no batch can run, when receivers hold every core. */
  starved?: Localizable;
  /** Plain JavaScript, with its imports turned into calls of `require`. */
  setup: string;
  nodes: PlanNode[];
  document: PipelineDocument;
}
