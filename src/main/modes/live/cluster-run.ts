import type { Plan } from '../../contracts/plan.ts';
import type { CheckpointStore } from '../../contracts/store.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import type { NodeError } from '../../shared/history/history.ts';
import type { ClusterState, ClusterTarget } from '../../shared/runs/cluster.ts';
import type { LoopListener, LoopOptions } from './run-loop.ts';

export interface ClusterRunRequest {
  plan: Plan;
  target: ClusterTarget;
  home: string;
  /** For the history alone. The checkpoint is Spark's. */
  store: CheckpointStore;
  host: EngineHost;
  listener: LoopListener;
  options: Pick<LoopOptions, 'batches' | 'untilIdle'> & { fresh?: boolean; manual: boolean };
}

/** A pipeline that Spark Streaming runs, in place of this machine's clock and cores. */
export interface ClusterRun {
  readonly state: ClusterState;
  readonly cores: number;
  readonly runId: number;
  /** Until it is stopped or a batch fails. It then ends the application, and gives that failure. */
  run(): Promise<NodeError | undefined>;
  stop(mode: 'graceful' | 'now'): void;
}

export type OpenOnCluster = (request: ClusterRunRequest) => Promise<ClusterRun>;
