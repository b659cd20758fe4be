import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { AnySpec, Catalog, Plan } from '../../contracts/plan.ts';
import type { Recording } from '../../contracts/recording.ts';
import type { NodeCheckpoint, RecordedInput, StateBlock } from '../../contracts/store.ts';
import { BatchComputation, type ComputedBatch } from '../../engine/batch/batch-computation.ts';
import { Connectors } from '../../engine/batch/connectors.ts';
import { InputKeeper } from '../../engine/batch/input-keeper.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import { blaming, NodeFailure } from '../../engine/failure.ts';
import { Topology } from '../../engine/plan/topology.ts';
import { SnapshotSchedule } from '../../engine/state/snapshot-schedule.ts';
import { CorePool, type PoolSetup } from '../../engine/tasks/core-pool.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { UserCode } from '../../engine/user-code.ts';

export interface LaneSurroundings {
  catalog: Catalog;
  /** The history's. */
  name: string;
  recording: Recording;
  host: EngineHost;
  home: string;
  /** A folder that is removed after the replay. */
  scratch: string;
}

/** A recorded batch, ready to run. */
export interface Feed {
  batchId: number;
  origin: number;
  /** By node id. */
  partitions: Map<string, Uint8Array[]>;
  versions: Map<string, string>;
}

/** One version of a pipeline on cores of its own. Its checkpoint lives in memory, and nothing is ever saved. */
export class Lane {
  readonly saved = new Map<string, NodeCheckpoint>();
  readonly state = new Map<string, StateBlock[]>();
  private readonly surroundings: LaneSurroundings;
  /** Whether its outputs are the real ones. If not, every stream's records come back. */
  private readonly sends: boolean;
  private readonly pool: CorePool;
  private readonly ending = new AbortController();
  private loaded: { setup: PoolSetup; topology: Topology; connectors: Connectors } | undefined;
  private snapshots = new SnapshotSchedule();
  /** The version that each side input has unpacked. */
  private readonly unpacked = new Map<string, string>();
  /** Whether the cores' state may differ from `state`. */
  private stale = true;

  constructor(surroundings: LaneSurroundings, sends = false) {
    this.surroundings = surroundings;
    this.sends = sends;
    this.pool = new CorePool(surroundings.host);
  }

  get topology(): Topology {
    return this.loaded!.topology;
  }

  /** As at a restart: `setup` runs again, and the state stays. The `live` side inputs read their data of today. */
  async moveTo(plan: Plan, live: string[] = []): Promise<void> {
    const { catalog, host, home, scratch } = this.surroundings;
    await this.unload();
    const topology = new Topology(plan, catalog);
    const connectors = new Connectors(topology, host);
    const dataDir = mkdtempSync(join(scratch, 'lane-'));
    this.loaded = { setup: { plan, home, dataDir, observing: this.sends ? false : 'sealed' }, topology, connectors };
    this.stale = true;
    for (const { id, layout, saves } of plan.nodes) if (saves === 'position') this.saved.set(id, { layout });
    const wanted = (id: string, { kind }: AnySpec): boolean => live.includes(id) || (this.sends && kind === 'sink');
    const starts = await connectors.open(new UserCode(plan, host.log), new Map(), (id) => this.contextOf(id), wanted);
    for (const [id, start] of starts) this.saved.set(id, start);
  }

  /** Gives the picked nodes the state that they had before a batch, and names those that it does not fit. */
  adopt(batchId: number, picks: (id: string) => boolean = () => true): string[] {
    const { recording } = this.surroundings;
    const then = recording.nodesBefore(batchId);
    const unfit: string[] = [];
    for (const { id, layout, saves } of this.topology.nodes) {
      if (saves !== 'state' || !picks(id)) continue;
      const checkpoint = then.get(id);
      this.empty(id);
      if (checkpoint?.layout === layout) {
        this.saved.set(id, checkpoint);
        this.state.set(id, recording.stateBefore(id, batchId));
      } else if (checkpoint) unfit.push(id);
    }
    return unfit;
  }

  empty(id: string): void {
    this.saved.delete(id);
    this.state.delete(id);
    this.stale = true;
  }

  /** Loads the cores, which runs `setup`. */
  async ready(): Promise<void> {
    if (!this.stale && !this.pool.damaged) return;
    const state = new Map<number, Uint8Array[]>();
    this.snapshots = new SnapshotSchedule();
    this.topology.nodes.forEach(({ id }, node) => {
      const blocks = this.state.get(id) ?? [];
      this.snapshots.saved(blocks);
      state.set(
        node,
        blocks.map(({ data }) => data),
      );
    });
    await this.pool.load(this.loaded!.setup, state);
    this.stale = false;
  }

  /** Has a source read its splits again. Throws a `NodeFailure`. */
  async readAgain(id: string, splits: unknown[]): Promise<RecordedInput> {
    await this.ready();
    const keeper = new InputKeeper(this.topology, new Map([[id, { splits }]]), Number.POSITIVE_INFINITY);
    const failure = await keeper.readRest(this.pool);
    if (failure) throw new NodeFailure(failure);
    return keeper.gathered().get(id)!;
  }

  /** The next batch starts from the same state again, unless this one is given to `keep`. */
  async run({ batchId, origin, partitions, versions }: Feed): Promise<ComputedBatch> {
    await this.ready();
    const { topology, connectors } = this.loaded!;
    const plan = await connectors.plan(batchId, { nodes: this.saved }, 0);
    for (const [id, version] of versions) {
      if (plan.has(id) || !(await this.unpack(id, version))) continue;
      plan.set(id, { splits: [version], position: undefined, caughtUp: true });
    }
    const tickets = await connectors.begin(batchId, batchId - origin, plan);
    const { saved, pool } = this;
    const input = { batchId, origin, plan, recorded: partitions, tickets, saved, snapshots: this.snapshots.due() };
    this.stale = true;
    const computed = await new BatchComputation(topology, pool, { ...input, startedAt: performance.now() }).run();
    try {
      for (const node of computed.failure ? [] : [...tickets.keys()]) {
        await connectors.commit(node, batchId, computed.staged.get(node) ?? [], (request) => pool.serve(node, request));
        tickets.delete(node);
      }
    } finally {
      await connectors.abort(batchId, (node) => tickets.has(node));
    }
    return computed;
  }

  keep({ nodes, state }: ComputedBatch): void {
    for (const [id, node] of nodes) this.saved.set(id, node);
    for (const { node, snapshot } of state) if (snapshot || !this.state.has(node)) this.state.set(node, []);
    for (const block of state) this.state.get(block.node)!.push(block);
    this.snapshots.saved(state);
    this.stale = false;
  }

  async close(): Promise<void> {
    await this.pool.close();
    await this.unload();
    this.ending.abort();
  }

  private async unload(): Promise<void> {
    await this.loaded?.connectors.close();
    this.unpacked.clear();
  }

  private contextOf(id: string): ConnectorContext {
    return connectorContext(this.loaded!.setup, id, this.surroundings.host, this.ending.signal);
  }

  /** False when this version of the pipeline has no such side input. */
  private async unpack(id: string, version: string): Promise<boolean> {
    const spec = this.topology.specs[this.topology.nodes.findIndex((node) => node.id === id)];
    const side = spec?.kind === 'narrow' && spec.side;
    if (!side) return false;
    if (this.unpacked.get(id) === version) return true;
    const context = this.contextOf(id);
    rmSync(context.dataDir, { recursive: true, force: true });
    await blaming(id, () => side.unpack(context, version, this.surroundings.recording.sideData(version)!));
    this.unpacked.set(id, version);
    return true;
  }
}
