import type { BatchDetail, BatchSummary } from '../shared/history/history.ts';
import type { BatchRange } from '../shared/history/replay.ts';
import type { PipelineDocument } from '../shared/pipeline/pipeline.ts';
import type { NodeCheckpoint, RecordedInput, StateBlock } from './store.ts';

export type RecordedBatch = Pick<BatchSummary, 'batchId' | 'runId' | 'status'>;

export interface RecordedRun {
  document: PipelineDocument;
  interval: number;
  cores: number;
  origin: number | null;
  /** False for a version that was imported, until the person lets its code run. */
  trusted: boolean;
  withoutRecords: boolean;
}

/** A pipeline's history as it stood at one moment, whatever a run adds or retention drops meanwhile. */
export interface Recording {
  /** The file that ran last. Absent for a script and for an import. */
  readonly path: string | undefined;
  /** The oldest batch whose input and state are kept. */
  readonly firstKept: number | undefined;
  readonly lastCommitted: number | undefined;
  /** Oldest first. */
  batches(range: Required<BatchRange>): RecordedBatch[];
  run(runId: number): RecordedRun;
  detail(batchId: number): BatchDetail | undefined;
  inputs(batchId: number): Map<string, RecordedInput>;
  sideData(version: string): Uint8Array | undefined;
  nodesBefore(batchId: number): Map<string, NodeCheckpoint>;
  stateBefore(node: string, batchId: number): StateBlock[];
  /** The nodes that were reset, started over or rolled back after one batch committed and before another began. */
  forgottenBetween(committed: number, batchId: number): string[];
  close(): void;
}
