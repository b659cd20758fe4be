import type { ConnectorContext } from '../../core/connector.ts';
import type { Plan } from '../../core/plan.ts';
import type { ClusterState, ClusterTarget } from '../../shared/cluster.ts';
import type { EngineHost, Task, TaskResult } from '../task.ts';
import type { PoolSetup } from './core-thread.ts';

/** What the driver has and cores on other machines may ask for. */
export interface Holdings {
  /** A node's state as it was before the batch under way. */
  stateOf(node: string): Uint8Array[];
  contextOf(node: string): ConnectorContext;
  /** Hears what their tasks print and report. */
  host: EngineHost;
}

export interface RemoteResult {
  /** Without its shuffle blocks, which never come to the driver. */
  result: TaskResult;
  executor: string;
  /** Tasks that ran at the same time have different numbers. */
  core: number;
  /** Milliseconds from the call of `run`. */
  start: number;
  duration: number;
  /** Its time in each node. */
  nodeTimes: Map<number, number>;
}

/** Cores on a cluster, in place of this machine's threads. The driver plans and commits just as it does with those. */
export interface RemoteCores {
  readonly state: ClusterState;
  /** Whether the cluster is at work for this driver, which then sees no sign of it. */
  readonly busy: boolean;
  /** The plan as it runs there. Throws if it cannot. */
  fit(plan: Plan): Plan;
  /** From now on the cores have this pipeline, and exactly the state in `holdings`. */
  load(setup: PoolSetup, holdings: Holdings): Promise<void>;
  /**
   * Runs a batch. Each wave's shuffle blocks and marks reach the later waves' `reduce` tasks. Gives a result for each
   * task in order, and none for those in waves after a failure.
   */
  run(waves: Task[][]): Promise<(RemoteResult | undefined)[]>;
  /** Ends the application, even in mid-batch. */
  close(): Promise<void>;
}

export interface ClusterRequest {
  target: ClusterTarget;
  /** The application's name. */
  name: string;
  home: string;
  host: EngineHost;
  /** Gives up waiting for the cluster. */
  signal?: AbortSignal;
}

export type JoinCluster = (request: ClusterRequest) => Promise<RemoteCores>;
