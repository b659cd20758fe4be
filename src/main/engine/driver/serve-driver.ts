import { ManualClock, systemClock } from '../../core/clock.ts';
import type { Catalog, Plan } from '../../core/plan.ts';
import { connect, type Port } from '../../core/rpc.ts';
import type { CheckpointStore } from '../../core/store.ts';
import type { ClusterState, ClusterTarget } from '../../shared/cluster.ts';
import type { Consent } from '../../shared/edits.ts';
import type { NodeError } from '../../shared/history.ts';
import type { NodeStatus, RunEvent, RunPhase } from '../../shared/run.ts';
import type { EngineHost } from '../task.ts';
import { PipelineDriver } from './pipeline-driver.ts';
import type { JoinCluster, RemoteCores } from './remote-cores.ts';
import { type LoopOptions, RunLoop } from './run-loop.ts';

export interface RunOptions extends LoopOptions, Consent {
  /** Forget the checkpoint first. */
  fresh?: boolean;
  /** Batches follow each other without waiting, by default from the last one in the history, or from time 0. */
  manualClock?: { from?: number };
  /** Computes there, in place of this machine's threads. */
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
  joinCluster: JoinCluster,
): void {
  let remote: RemoteCores | undefined;
  let opened: { driver: PipelineDriver; loop: RunLoop; close(): Promise<void> } | undefined;
  const happened = (event: RunEvent): void => supervisor.send('happened', event);

  const host: EngineHost = {
    embeddedBroker: () => supervisor.call('embeddedBroker'),
    callHost: (request) => supervisor.call('callHost', request),
    notify: (level, text, node) => happened({ type: 'noticed', level, text, node }),
    setStatus: (node, status) => supervisor.send('statusChanged', node, status),
    print: (text) => happened({ type: 'printed', text }),
    log: (text) => happened({ type: 'logged', text }),
  };

  const api: DriverApi = {
    async open(plan, home, options) {
      const store = openStore(home, plan.name);
      try {
        remote = options.cluster && (await joinCluster({ target: options.cluster, name: plan.name, home, host }));
      } catch (error) {
        store.close();
        throw error;
      }
      const driver = new PipelineDriver(remote?.fit(plan) ?? plan, { catalog, store, host, home, remote });
      if (remote) supervisor.send('joinedCluster', remote.state, driver.deployment.plan.cores);
      const close = (): Promise<void> => driver.deployment.close().finally(() => store.close());
      try {
        await driver.open(options, options.fresh ?? false);
      } catch (error) {
        await close().catch(() => undefined);
        throw error;
      }
      const clock = options.manualClock ? new ManualClock(options.manualClock.from ?? driver.lastBatchId) : systemClock;
      const phaseChanged: SupervisorApi['phaseChanged'] = (...change) => supervisor.send('phaseChanged', ...change);
      opened = { driver, loop: new RunLoop(driver, clock, options, { happened, phaseChanged }), close };
      return driver.runId;
    },
    async apply(plan, consent) {
      await opened!.loop.apply(remote?.fit(plan) ?? plan, consent);
      return opened!.driver.runId;
    },
    skip: () => opened!.loop.skip(),
    run: () => opened!.loop.run().finally(opened!.close),
    pause: () => opened?.loop.pause(),
    resume: () => opened?.loop.resume(),
    step: () => opened?.loop.step(),
    stop(mode) {
      if (!opened) return;
      const { deployment } = opened.driver;
      if (!deployment.stopping.signal.aborted) deployment.onStandstill((node) => supervisor.send('stoodStill', node));
      opened.loop.stop(mode);
    },
  };
  const supervisor = connect<SupervisorApi>(port, api);
}
