import type { Catalog, Plan } from '../../contracts/plan.ts';
import type { CheckpointStore } from '../../contracts/store.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import type { NodeError, NodeStatus } from '../../shared/history/history.ts';
import type { Consent } from '../../shared/pipeline/edits.ts';
import type { RunEvent, RunPhase, RunState } from '../../shared/runs/run.ts';

// What a driver's thread and its supervisor, in the services, say to each other. It is the same wherever batches run.

export interface RunOptions extends Consent {
  /** Forget the checkpoint first. */
  fresh?: boolean;
  /** Batches follow each other without waiting, by default from the last one in the history, or from time 0. */
  manualClock?: { from?: number };
  /** Stop after this many batches. */
  batches?: number;
  /** Stop once every source has caught up and a batch was empty. */
  untilIdle?: boolean;
  /** Begin paused, so that batches run only by `step`. */
  paused?: boolean;
  /** Begin by skipping the batch that failed last time, if one did. */
  skipFailed?: boolean;
  onFailure: 'pause' | 'stop';
}

export interface RunListener {
  happened(event: RunEvent): void;
  phaseChanged(phase: RunPhase, failure?: NodeError): void;
  /** Tells what only the opened run knows of itself, such as how many cores it was given. */
  stateChanged(change: Partial<RunState>): void;
  /** The run was told to stop, and is waiting for something that makes no progress. */
  stalled(node: string | undefined): void;
}

export interface RunControls {
  /** Runs until it is stopped, and closes everything. Gives the failure that stopped it, if one did. */
  run(): Promise<NodeError | undefined>;
  /** A graceful stop finishes the batch under way, and what receivers hold. */
  stop(mode: 'graceful' | 'now'): void;
  pause(): void;
  resume(): void;
  step(): void;
  /** Applies an edit before the next batch. Gives the id of the run that the edit begins. */
  apply(plan: Plan, consent: Consent): Promise<number>;
  /** Gives up the batch that failed. */
  skip(): Promise<void>;
}

export interface OpenedRun extends RunControls {
  readonly runId: number;
}

/** What a mode is given to open a run with. */
export interface RunRequest<Options extends RunOptions = RunOptions> {
  plan: Plan;
  options: Options;
  catalog: Catalog;
  home: string;
  store: CheckpointStore;
  host: EngineHost;
  listener: RunListener;
}

export interface DriverApi<Options extends RunOptions> extends RunControls {
  /** Opens the history, the cores and the connectors, and gives the run's id. */
  open(plan: Plan, home: string, options: Options): Promise<number>;
}

export interface SupervisorApi extends RunListener, Pick<EngineHost, 'embeddedBroker' | 'callHost'> {
  statusChanged(node: string, status: NodeStatus): void;
}
