import type { BatchRecord, BatchSummary } from '../history.ts';
import type { NoticeLevel, RunState } from '../run.ts';
import type { NoArgument } from './index.ts';

export interface RunCalls {
  'runs.list'(argument: NoArgument): RunState[];
  /** Resolves once the run has started. Fails for a file that has problems or is not trusted. */
  'runs.start'(argument: { path: string; fresh?: boolean }): RunState;
  'runs.pause'(argument: { name: string }): null;
  'runs.resume'(argument: { name: string }): null;
  /** Runs one batch of a paused pipeline. */
  'runs.step'(argument: { name: string }): null;
  /** Stops gracefully; a second call stops at once. */
  'runs.stop'(argument: { name: string }): null;
}

/** Batches and output are gathered, and sent at most ten times a second for each run. */
export interface RunEvents {
  'run.changed': RunState;
  /** `latest` is the last of them, and `latestWithData` the last that had input or failed, if any did. */
  'run.batches': { name: string; batches: BatchSummary[]; latest: BatchRecord; latestWithData?: BatchRecord };
  'run.output': { name: string; items: { level: NoticeLevel | 'result' | 'log'; text: string }[]; dropped: number };
}
