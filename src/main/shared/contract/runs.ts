import type { BatchRecord, BatchSummary } from '../history/history.ts';
import type { Localizable } from '../messages/message.ts';
import type { CheckpointSummary, Consent, EditForecast } from '../pipeline/edits.ts';
import type { ClusterRemark, ClusterTarget } from '../runs/cluster.ts';
import type { NoticeLevel, RunState } from '../runs/run.ts';
import type { NoArgument } from './no-argument.ts';
import type { PipelineOnScreen } from './pipelines.ts';

export interface RunCalls {
  'runs.list'(argument: NoArgument): RunState[];
  /** Resolves once the run has started. Fails for a file that has problems or is not trusted. */
  'runs.start'(argument: PipelineOnScreen & { fresh?: boolean; consent?: Consent; cluster?: ClusterTarget }): RunState;
  /**
   * What the pipeline needs of that cluster, and what its outputs guarantee there. It runs no code and connects to
   * nothing.
   */
  'runs.clusterForecast'(argument: PipelineOnScreen & { cluster: ClusterTarget }): ClusterRemark[];
  /** Fails, with the remedy, if a node cannot run there, Spark is not installed or the master does not answer. */
  'runs.checkCluster'(argument: PipelineOnScreen & { cluster: ClusterTarget }): null;
  /**
   * Which nodes would keep their checkpoints if the pipeline were started or applied. It runs no code and changes
   * nothing.
   */
  'runs.forecast'(argument: PipelineOnScreen): EditForecast;
  /** Moves the run of this name to the edited pipeline, at its next batch boundary. */
  'runs.apply'(argument: PipelineOnScreen & { name: string; consent: Consent }): null;
  /** Skips the batch that failed. The run stays paused. */
  'runs.skip'(argument: { name: string }): null;
  'runs.pause'(argument: { name: string }): null;
  'runs.resume'(argument: { name: string }): null;
  /** Runs one batch of a paused pipeline. */
  'runs.step'(argument: { name: string }): null;
  /** Stops gracefully; a second call stops at once. */
  'runs.stop'(argument: { name: string }): null;
  /** The newest checkpoints that match, oldest first. */
  'checkpoints.list'(argument: { name: string; before?: number; limit: number }): CheckpointSummary[];
  /** Rolls a stopped pipeline back, and returns notes on the consequences for the user. */
  'checkpoints.rollBack'(argument: { name: string; batchId: number }): Localizable[];
}

/** Batches and output are gathered, and sent at most four times a second for each run. */
export interface RunEvents {
  'run.changed': RunState;
  /** `latest` is the last of them, and `latestWithData` the last that had input or failed, if any did. */
  'run.batches': { name: string; batches: BatchSummary[]; latest: BatchRecord; latestWithData?: BatchRecord };
  'run.output': {
    name: string;
    items: { level: NoticeLevel | 'result' | 'log'; text: Localizable }[];
    dropped: number;
  };
}
