import { ManualClock, systemClock } from '../../core/clock.ts';
import type { Catalog, Plan } from '../../core/plan.ts';
import { connect, type Port } from '../../core/rpc.ts';
import type { CheckpointStore } from '../../core/store.ts';
import type { NodeError } from '../../shared/history.ts';
import type { NodeStatus, RunEvent, RunPhase } from '../../shared/run.ts';
import type { EngineHost } from '../task.ts';
import { PipelineDriver } from './pipeline-driver.ts';
import { type LoopOptions, RunLoop } from './run-loop.ts';

export interface RunOptions extends LoopOptions {
  /** Forget the checkpoint first. */
  fresh?: boolean;
  /** Batches follow each other without waiting, from time 0 or from the last one in the history. */
  manualClock?: boolean;
}

export interface DriverApi {
  /** Opens the history, the cores and the connectors, and gives the run's id. */
  open(plan: Plan, home: string, options: RunOptions): Promise<number>;
  /** Runs until stopped and closes everything. Gives the failure that stopped it, if one did. */
  run(): Promise<NodeError | undefined>;
  pause(): void;
  resume(): void;
  step(): void;
  stop(mode: 'graceful' | 'now'): void;
}

export interface SupervisorApi extends Pick<EngineHost, 'embeddedBroker' | 'callHost'> {
  happened(event: RunEvent): void;
  phaseChanged(phase: RunPhase, failure?: NodeError): void;
  statusChanged(node: string, status: NodeStatus): void;
}

export interface RunStorage {
  store: CheckpointStore & { beginRun(plan: Plan, fresh: boolean): number; close(started: boolean): void };
  /** The folder under which nodes keep files. */
  dataDir: string;
}

/** Makes this thread the driver of one run, for the supervisor at the other end of `port`. */
export function serveDriver(
  port: Port,
  catalog: Catalog,
  openStorage: (home: string, name: string) => RunStorage,
): void {
  let opened: { loop: RunLoop; close(): Promise<void> } | undefined;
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
      const { store, dataDir } = openStorage(home, plan.name);
      let driver: PipelineDriver | undefined;
      const close = async (): Promise<void> => {
        await driver?.close();
        store.close(opened !== undefined);
      };
      try {
        const runId = store.beginRun(plan, options.fresh ?? false);
        driver = new PipelineDriver({ plan, catalog, store, host, runId, home, dataDir });
        await driver.open();
        const clock = options.manualClock ? new ManualClock(driver.lastBatchId) : systemClock;
        const loop = new RunLoop(driver, { interval: plan.interval, starved: plan.starved, clock }, options, {
          happened,
          phaseChanged: (...change) => supervisor.send('phaseChanged', ...change),
        });
        opened = { loop, close };
        return runId;
      } catch (error) {
        await close().catch(() => undefined);
        throw error;
      }
    },
    run: () => opened!.loop.run().finally(opened!.close),
    pause: () => opened?.loop.pause(),
    resume: () => opened?.loop.resume(),
    step: () => opened?.loop.step(),
    stop: (mode) => opened?.loop.stop(mode),
  };
  const supervisor = connect<SupervisorApi>(port, api);
}
