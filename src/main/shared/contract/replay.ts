import type { AnswerTable, Inquiry, RetentionFacts, TableFormat } from '../history/inquiry.ts';
import type { BatchRange, ReplayReport } from '../history/replay.ts';
import type { Localizable } from '../messages/message.ts';
import type { Guarantee } from '../pipeline/node-info.ts';
import type { PipelineDocument, PipelineTest } from '../pipeline/pipeline.ts';
import type { PipelineOnScreen } from './pipelines.ts';

/** A page has one piece of work of each kind under way. The next ends the last, whose call then gives null. */
export type WorkKind = 'replay' | 'inquiry';

export interface ReplayCalls {
  /** Without `edited`, each batch goes through the version that ran it. `refillable` are the windows that it changes. */
  'replay.compare'(argument: { name: string; edited?: PipelineOnScreen; range: BatchRange }): {
    report: ReplayReport;
    refillable: string[];
  } | null;
  'replay.asTest'(argument: { name: string; edited: PipelineOnScreen; batchId: number }): PipelineTest | null;
  /** Gives how many batches went to the real outputs, and what those said. */
  'replay.send'(argument: { name: string; edited: PipelineOnScreen; range: BatchRange }): {
    batches: number;
    notices: Localizable[];
  } | null;
  /** Gives from how many batches. */
  'replay.refill'(argument: { edited: PipelineOnScreen; windows: string[] }): number | null;
  /** The imported versions whose code has not been let run. */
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
