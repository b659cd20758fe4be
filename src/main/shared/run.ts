import type { BatchRecord, NodeError } from './history.ts';

export type RunPhase = 'starting' | 'running' | 'paused' | 'stopping' | 'stopped';
export type NoticeLevel = 'info' | 'warning' | 'error';

/** What a source or output says of itself between batches, such as "Reconnecting in 4 s". */
export interface NodeStatus {
  state: 'ok' | 'waiting' | 'error';
  text: string;
}

export interface RunState {
  name: string;
  path?: string;
  phase: RunPhase;
  /** Absent until the history is open. */
  runId?: number;
  interval: number;
  cores: number;
  /** By node id. */
  statuses: Record<string, NodeStatus>;
  /** Why it is paused or has stopped, when nobody asked for that. */
  failure?: NodeError;
}

export type RunEvent =
  | { type: 'stateChanged'; state: RunState }
  | { type: 'batchStarted'; batchId: number; schedulingDelay: number }
  /** Sent once the batch is in the history, whether it completed or failed. */
  | { type: 'batchEnded'; batch: BatchRecord }
  /** Results, from `print`. */
  | { type: 'printed'; text: string }
  /** What user code wrote to `console`. */
  | { type: 'logged'; text: string }
  | { type: 'noticed'; level: NoticeLevel; text: string; node?: string };
