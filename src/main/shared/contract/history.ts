import type { BatchRecord, BatchSummary, PipelineHistory, RunSummary } from '../history/history.ts';
import type { PipelineDocument } from '../pipeline/pipeline.ts';
import type { NoArgument } from './no-argument.ts';

export interface BatchQuery {
  runId?: number;
  /** Only batches with a smaller id. */
  before?: number;
  /** Only batches that had input or failed. */
  withData?: boolean;
  limit: number;
}

export interface HistoryCalls {
  'history.pipelines'(argument: NoArgument): PipelineHistory[];
  /** Newest first. Empty for a pipeline that never ran. */
  'history.runs'(argument: { name: string }): RunSummary[];
  /** The newest batches that match, oldest first. */
  'history.batches'(argument: { name: string } & BatchQuery): BatchSummary[];
  'history.batch'(argument: { name: string; batchId: number }): BatchRecord | null;
  /** The pipeline as it was in that run. */
  'history.document'(argument: { name: string; runId: number }): PipelineDocument | null;
  /** Deletes a history and its checkpoint. */
  'history.delete'(argument: { name: string }): null;
}
