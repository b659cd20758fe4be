import { rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import type { Checkpoint, CheckpointStore, NodeCheckpoint } from '../../contracts/store.ts';
import { Connectors } from '../../engine/batch/connectors.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import { Topology } from '../../engine/plan/topology.ts';
import { inputEvents, watchForStandstill } from '../../engine/standstill.ts';
import { SnapshotSchedule } from '../../engine/state/snapshot-schedule.ts';
import { CorePool, type PoolSetup } from '../../engine/tasks/core-pool.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { UserCode } from '../../engine/user-code.ts';

/** How long a stop waits while nothing moves. With the supervisor's grace, that ends a run within 2 s. */
const STANDSTILL = 1200;

export interface DriverSetup {
  catalog: Catalog;
  store: CheckpointStore;
  host: EngineHost;
  home: string;
}

/** All that an open connector depends on. While it stays the same through an edit, so does the connector. */
function signatureOf({ nodes, interval, cores, starved, syncToDisk, setup }: Plan, id: string): unknown {
  const node = nodes.find((each) => each.id === id);
  return node && [node.type, node.settings, interval, cores, starved, syncToDisk, node.hasCode && setup];
}

/** A plan made ready to run: its cores, with their state, and its connectors. An edit moves it to another plan. */
export class Deployment {
  topology: Topology;
  snapshots = new SnapshotSchedule();
  readonly pool: CorePool;
  readonly connectors: Connectors;
  /** Aborts when the run ends, or is killed. */
  readonly ending = new AbortController();
  /** Aborts when the run is told to stop in any way. */
  readonly stopping = new AbortController();
  private readonly setup: DriverSetup;
  private poolSetup: PoolSetup;

  constructor(plan: Plan, setup: DriverSetup) {
    this.setup = setup;
    this.poolSetup = { plan, home: setup.home, dataDir: setup.store.dataDir, observing: false };
    this.topology = new Topology(plan, setup.catalog);
    this.pool = new CorePool(setup.host);
    this.connectors = new Connectors(this.topology, setup.host);
  }

  get plan(): Plan {
    return this.poolSetup.plan;
  }

  contextOf(node: string): ConnectorContext {
    return connectorContext(this.poolSetup, node, this.setup.host, this.ending.signal, this.stopping.signal);
  }

  /**
   * Opens what `plan` needs and is not open yet, as if the `reset` nodes had no checkpoint, and gives the starting
   * positions of the sources that it opened. It writes nothing to the checkpoint.
   */
  async moveTo(plan: Plan, saved: Checkpoint['nodes'], reset: string[]): Promise<Map<string, NodeCheckpoint>> {
    const { catalog, host } = this.setup;
    const before = this.plan;
    const poolSetup = { ...this.poolSetup, plan };
    const contextOf = (id: string): ConnectorContext => this.contextOf(id);
    this.poolSetup = poolSetup;
    this.topology = new Topology(plan, catalog);
    await this.connectors.retarget(
      this.topology,
      (id) => reset.includes(id) || !isDeepStrictEqual(signatureOf(before, id), signatureOf(plan, id)),
    );
    for (const id of reset) rmSync(contextOf(id).dataDir, { recursive: true, force: true });

    const kept = new Map([...saved].filter(([id]) => !reset.includes(id)));
    const steps = [this.connectors.open(new UserCode(plan, host.log), kept, contextOf), this.restore(reset)] as const;
    await Promise.allSettled(steps);
    const [starts] = await Promise.all(steps);
    return starts;
  }

  /** Puts the cores' state back to the checkpoint. User code may change state in place, so nothing less would do. */
  async restore(reset: string[] = []): Promise<void> {
    const state = new Map<number, Uint8Array[]>();
    this.snapshots = new SnapshotSchedule();
    this.plan.nodes.forEach(({ id, saves }, node) => {
      if (saves !== 'state' || reset.includes(id)) return;
      const blocks = this.setup.store.loadState(id);
      this.snapshots.saved(blocks);
      state.set(
        node,
        blocks.map(({ data }) => data),
      );
    });
    await this.pool.load(this.poolSetup, state);
  }

  /** From now on, tells whenever no record has moved and nothing has arrived for a while, and in which node. */
  onStandstill(tell: (node: string | undefined) => void): void {
    const { pool, connectors } = this;
    const sign = (): string | undefined => {
      const { progress, occupied } = pool;
      // What receivers send meanwhile says nothing of a core, and would pass for an output's progress.
      if (occupied !== undefined || progress === undefined) return progress;
      if (connectors.committing !== undefined) void connectors.drain();
      else if (connectors.draining) return undefined;
      return `${progress} ${inputEvents()}`;
    };
    watchForStandstill(STANDSTILL, sign, () => tell(pool.occupied ?? connectors.committing));
  }

  /** Cuts short whatever is running. */
  async kill(): Promise<void> {
    this.ending.abort();
    await this.pool.kill();
  }

  async close(): Promise<void> {
    await this.pool.close();
    await this.connectors.close();
    this.ending.abort();
  }
}
