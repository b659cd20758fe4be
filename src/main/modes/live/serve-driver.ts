import { ManualClock, systemClock } from '../../base/clock.ts';
import { connect, type Port } from '../../base/rpc.ts';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import type { CheckpointStore } from '../../contracts/store.ts';
import { assertOwnership, forecastEdit } from '../../engine/plan/edits.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { InputError } from '../../shared/errors.ts';
import type { NodeError, NodeStatus } from '../../shared/history/history.ts';
import type { Consent } from '../../shared/pipeline/edits.ts';
import type { ClusterState, ClusterTarget } from '../../shared/runs/cluster.ts';
import type { RunEvent, RunPhase } from '../../shared/runs/run.ts';
import type { ClusterRun, OpenOnCluster } from './cluster-run.ts';
import { PipelineDriver } from './pipeline-driver.ts';
import { type LoopListener, type LoopOptions, RunLoop } from './run-loop.ts';

export interface RunOptions extends LoopOptions, Consent {
  /** Forget the checkpoint first. */
  fresh?: boolean;
  /** Batches follow each other without waiting, by default from the last one in the history, or from time 0. */
  manualClock?: { from?: number };
  /** Runs there, in place of this machine's threads. Such a run can only be stopped, and stops when a batch fails. */
  cluster?: ClusterTarget;
}

export interface DriverApi {
  /** Opens the history, the cores and the connectors, and gives the run's id. */
  open(plan: Plan, home: string, options: RunOptions): Promise<number>;
  /** Runs until stopped and closes everything. Gives the failure that stopped it, if one did. */
  run(): Promise<NodeError | undefined>;
  pause(): void;
  resume(): void;
  step(): void;
  /** At the next batch boundary. Gives the id of the run that the edit begins. */
  apply(plan: Plan, consent: Consent): Promise<number>;
  skip(): Promise<void>;
  stop(mode: 'graceful' | 'now'): void;
}

export interface SupervisorApi extends Pick<EngineHost, 'embeddedBroker' | 'callHost'> {
  happened(event: RunEvent): void;
  phaseChanged(phase: RunPhase, failure?: NodeError): void;
  joinedCluster(cluster: ClusterState, cores: number): void;
  statusChanged(node: string, status: NodeStatus): void;
  /** The run was told to stop, and waits for something that shows no sign of coming. */
  stoodStill(node: string | undefined): void;
}

/** Makes this thread the driver of one run, for the supervisor at the other end of `port`. */
export function serveDriver(
  port: Port,
  catalog: Catalog,
  openStore: (home: string, name: string) => CheckpointStore,
  openOnCluster: OpenOnCluster,
): void {
  let remote: { run: ClusterRun; close(): void } | undefined;
  let opened: { driver: PipelineDriver; loop: RunLoop; close(): Promise<void> } | undefined;
  const happened = (event: RunEvent): void => supervisor.send('happened', event);
  const listener: LoopListener = { happened, phaseChanged: (...change) => supervisor.send('phaseChanged', ...change) };

  const host: EngineHost = {
    embeddedBroker: () => supervisor.call('embeddedBroker'),
    callHost: (request) => supervisor.call('callHost', request),
    notify: (level, text, node) => happened({ type: 'noticed', level, text, node }),
    setStatus: (node, status) => supervisor.send('statusChanged', node, status),
    print: (text) => happened({ type: 'printed', text }),
    log: (text) => happened({ type: 'logged', text }),
  };

  function loop(): RunLoop {
    if (remote) throw new InputError('A run on a cluster cannot be changed. Stop it, and start it again.');
    return opened!.loop;
  }

  async function openRemote(plan: Plan, home: string, store: CheckpointStore, options: RunOptions): Promise<number> {
    try {
      assertOwnership(plan, forecastEdit(plan, new Map(), store.lastRun()), options);
      const request = { plan, target: options.cluster!, home, store, host, listener };
      const run = await openOnCluster({ ...request, options: { ...options, manual: Boolean(options.manualClock) } });
      remote = { run, close: () => store.close() };
      supervisor.send('joinedCluster', run.state, run.cores);
      return run.runId;
    } catch (error) {
      store.close();
      throw error;
    }
  }

  const api: DriverApi = {
    async open(plan, home, options) {
      const store = openStore(home, plan.name);
      if (options.cluster) return openRemote(plan, home, store, options);
      const driver = new PipelineDriver(plan, { catalog, store, host, home });
      const close = (): Promise<void> => driver.deployment.close().finally(() => store.close());
      try {
        await driver.open(options, options.fresh ?? false);
      } catch (error) {
        await close().catch(() => undefined);
        throw error;
      }
      const clock = options.manualClock ? new ManualClock(options.manualClock.from ?? driver.lastBatchId) : systemClock;
      opened = { driver, loop: new RunLoop(driver, clock, options, listener), close };
      return driver.runId;
    },
    async apply(plan, consent) {
      await loop().apply(plan, consent);
      return opened!.driver.runId;
    },
    skip: () => loop().skip(),
    run: () => (remote ? remote.run.run().finally(remote.close) : loop().run().finally(opened!.close)),
    pause: () => opened?.loop.pause(),
    resume: () => opened?.loop.resume(),
    step: () => opened?.loop.step(),
    stop(mode) {
      remote?.run.stop(mode);
      if (!opened) return;
      const { deployment } = opened.driver;
      if (!deployment.stopping.signal.aborted) deployment.onStandstill((node) => supervisor.send('stoodStill', node));
      opened.loop.stop(mode);
    },
  };
  const supervisor = connect<SupervisorApi>(port, api);
}
