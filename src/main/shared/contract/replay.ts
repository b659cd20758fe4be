import type { AnswerTable, Inquiry, RetentionFacts, TableFormat } from '../history/inquiry.ts';
import type { BatchRange, ReplayReport } from '../history/replay.ts';
import type { Localizable } from '../messages/message.ts';
import type { Guarantee } from '../pipeline/node-info.ts';
import type { PipelineDocument, PipelineTest } from '../pipeline/pipeline.ts';
import type { PipelineOnScreen } from './pipelines.ts';

/** A page runs one job of each kind at a time. Starting another aborts the first, whose call then gives null. */
export type WorkKind = 'replay' | 'inquiry';

export interface ReplayCalls {
  /** Without `edited`, each batch goes through the version that ran it. `refillable` are the windows that it changes. */
  'replay.compare'(argument: { name: string; edited?: PipelineOnScreen; range: BatchRange }): {
    report: ReplayReport;
    refillable: string[];
  } | null;
  'replay.asTest'(argument: { name: string; edited: PipelineOnScreen; batchId: number }): PipelineTest | null;
  /** Sends batches to the real outputs. Returns how many were sent, and the outputs' first notices. */
  'replay.send'(argument: { name: string; edited: PipelineOnScreen; range: BatchRange }): {
    batches: number;
    notices: Localizable[];
  } | null;
  /** Recomputes the windows' state, and returns how many batches that took. */
  'replay.refill'(argument: { edited: PipelineOnScreen; windows: string[] }): number | null;
  /** The imported versions of the pipeline whose code the user has not trusted yet. */
  'replay.untrusted'(argument: { name: string }): PipelineDocument[];
  'replay.trust'(argument: { name: string }): null;
  'history.cancel'(argument: { kind: WorkKind }): null;
  /** The first rows of the answer. `cut` says that there are more, or that time ran out. */
  'history.ask'(argument: { name: string; inquiry: Inquiry }): (AnswerTable & { cut: boolean }) | null;
  /** Writes the whole answer, and gives its size. */
  'history.saveTable'(argument: { name: string; inquiry: Inquiry; path: string; format: TableFormat }): number | null;
  'history.export'(argument: { name: string; path: string; records: boolean }): {
    bytes: number;
    withoutInput: number;
  } | null;
  'history.retention'(argument: { name: string }): RetentionFacts | null;
  'history.guarantees'(argument: { name: string; runId: number }): Record<string, Guarantee>;
}

export interface ReplayEvents {
  'replay.progress': { done: number; total: number };
}
