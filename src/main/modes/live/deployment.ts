import { rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import type { CheckpointStore, NodeCheckpoint } from '../../contracts/store.ts';
import { Connectors } from '../../engine/batch/connectors.ts';
import { LocalExecutor } from '../../engine/batch/local-executor.ts';
import type { SavedState } from '../../engine/batch/parts.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import { inputEvents, watchForStall } from '../../engine/progress.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { UserCode } from '../../engine/user-code.ts';

/** How long a stopping run waits while nothing makes progress. A run that is stuck then ends within 2 s in all. */
const STALL_TIMEOUT = 1200;

export interface DriverSetup {
  catalog: Catalog;
  store: CheckpointStore;
  host: EngineHost;
  home: string;
}

/** Everything that an open connector depends on. A connector stays open through an edit that leaves this the same. */
function signatureOf({ nodes, interval, cores, starved, syncToDisk, setup }: Plan, id: string): unknown {
  const node = nodes.find((each) => each.id === id);
  return node && [node.type, node.settings, interval, cores, starved, syncToDisk, node.hasCode && setup];
}

/** A plan made ready to run: its cores, with their state, and its connectors. An edit moves it to another plan. */
export class Deployment {
  readonly executor: LocalExecutor;
  readonly connectors: Connectors;
  /** Aborts when the run ends, or is killed. */
  readonly ending = new AbortController();
  /** Aborts when the run is told to stop in any way. */
  readonly stopping = new AbortController();
  private readonly host: EngineHost;

  constructor(plan: Plan, { catalog, store, host, home }: DriverSetup) {
    this.host = host;
    this.executor = new LocalExecutor(catalog, host);
    this.executor.deploy({ plan, home, dataDir: store.dataDir, observing: false });
    this.connectors = new Connectors(this.executor.topology, host);
  }

  get plan(): Plan {
    return this.executor.setup.plan;
  }

  contextOf(node: string): ConnectorContext {
    return connectorContext(this.executor.setup, node, this.host, this.ending.signal, this.stopping.signal);
  }

  /**
   * Opens what `plan` needs and is not open yet, as if the `reset` nodes had no checkpoint, and gives the starting
   * positions of the sources that it opened. It writes nothing to the checkpoint.
   */
  async moveTo(plan: Plan, saved: SavedState, reset: string[]): Promise<Map<string, NodeCheckpoint>> {
    const { executor, connectors, plan: before } = this;
    const contextOf = (id: string): ConnectorContext => this.contextOf(id);
    executor.deploy({ ...executor.setup, plan });
    await connectors.retarget(
      executor.topology,
      (id) => reset.includes(id) || !isDeepStrictEqual(signatureOf(before, id), signatureOf(plan, id)),
    );
    for (const id of reset) rmSync(contextOf(id).dataDir, { recursive: true, force: true });

    const kept = new Map([...saved.nodes].filter(([id]) => !reset.includes(id)));
    const steps = [
      connectors.open(new UserCode(plan, this.host.log), kept, contextOf),
      executor.restore({ loadState: (id) => (reset.includes(id) ? [] : saved.loadState(id)) }),
    ] as const;
    await Promise.allSettled(steps);
    const [starts] = await Promise.all(steps);
    return starts;
  }

  /** For a run that is stopping: calls `report`, with the node that is stuck, whenever nothing has made progress for a while. */
  watchForStall(report: (node: string | undefined) => void): void {
    const { connectors } = this;
    const { pool } = this.executor;
    const readProgress = (): string | undefined => {
      const { progress, busyNode } = pool;
      // While a core is inside a node, only the core's own progress counts. This thread's input events may be nothing
      // more than receivers sending records, which would hide a core that is stuck.
      if (busyNode !== undefined || progress === undefined) return progress;
      // An output's commit shows its progress only as input events, so receivers are stopped to keep them out of the count.
      if (connectors.committing !== undefined) void connectors.drain();
      else if (connectors.draining) return undefined;
      return `${progress} ${inputEvents()}`;
    };
    watchForStall(STALL_TIMEOUT, readProgress, () => report(pool.busyNode ?? connectors.committing));
  }

  /** Cuts short whatever is running. */
  async kill(): Promise<void> {
    this.ending.abort();
    await this.executor.pool.kill();
  }

  async close(): Promise<void> {
    await this.executor.pool.close();
    await this.connectors.close();
    this.ending.abort();
  }
}
