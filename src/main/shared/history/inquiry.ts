import type { CatalogMessage } from '../messages/message.ts';

/** A query of a history, whose answer is a table. */
export type Inquiry =
  | { kind: 'sql'; sql: string }
  /** Recorded input, samples and errors that hold a text in any case, newest first. */
  | { kind: 'search'; text: string }
  /** Newest first. A slow batch took longer to process than its interval. */
  | { kind: 'batches'; only: 'failed' | 'slow' }
  | { kind: 'runs'; runIds: [number, number] };

export type TableCell = string | number | null;
export type TableFormat = 'csv' | 'json';

export interface Table<Cell = TableCell> {
  columns: string[];
  rows: Cell[][];
}

/** A cell of an inquiry's answer. It holds a message where the words are Weir's own. */
export type AnswerCell = TableCell | CatalogMessage;
export type AnswerTable = Table<AnswerCell>;

/** What SQL can read, with the columns of each. */
export const HISTORY_VIEWS = {
  batches: [
    'batch_id',
    'time',
    'run_id',
    'status',
    'input_size',
    'scheduling_delay',
    'processing_time',
    'total_delay',
    'failure',
  ],
  runs: ['run_id', 'started_at', 'ended_at', 'interval', 'cores', 'batches', 'records', 'failed', 'version_id'],
  nodes: ['batch_id', 'run_id', 'node', 'input', 'output', 'rejected', 'time', 'state_size', 'lag'],
  records: ['batch_id', 'node', 'record'],
  samples: ['batch_id', 'node', 'record'],
  errors: ['batch_id', 'node', 'message', 'record'],
} as const;

/** How much of a history is kept, and how much may be. The limits are those of the pipeline that ran last. */
export interface RetentionFacts {
  usedBytes: number;
  batches: number;
  firstBatchId?: number;
  /** The oldest batch whose records and state are kept. */
  firstKeptId?: number;
  limits?: { batches: number; age: number; bytes: number; inputBytes: number };
}
