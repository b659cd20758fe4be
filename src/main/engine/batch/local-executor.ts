import type { Catalog } from '../../contracts/plan.ts';
import { Topology } from '../plan/topology.ts';
import { SnapshotSchedule } from '../state/snapshot-schedule.ts';
import { CorePool } from '../tasks/core-pool.ts';
import type { EngineHost, PipelineSetup } from '../tasks/task.ts';
import type { BatchRequest, ComputedBatch, ComputeRequest, Executor, SavedState } from './parts.ts';
import { TaskScheduler } from './task-scheduler.ts';

/** Computes batches on this machine's core threads. The threads can serve one pipeline after another. */
export class LocalExecutor implements Executor<BatchRequest> {
  readonly pool: CorePool;
  topology!: Topology;
  setup!: PipelineSetup;
  private readonly catalog: Catalog;
  private snapshots = new SnapshotSchedule();
  /** Whether the cores' state may differ from the checkpoint. */
  private isDirty = true;

  constructor(catalog: Catalog, host: EngineHost) {
    this.catalog = catalog;
    this.pool = new CorePool(host);
  }

  /** Chooses the pipeline to compute. The cores load it at the next `restore`, and run its `setup` again. */
  deploy(setup: PipelineSetup): void {
    this.setup = setup;
    this.topology = new Topology(setup.plan, this.catalog);
    this.isDirty = true;
  }

  /** Says that the checkpoint was changed by something other than a batch, so that the next `restore` loads it. */
  invalidate(): void {
    this.isDirty = true;
  }

  /** All of the state is loaded again, because user code may have changed any of it in place. */
  async restore(saved: Pick<SavedState, 'loadState'>): Promise<void> {
    if (!this.isDirty && !this.pool.damaged) return;
    const state = new Map<number, Uint8Array[]>();
    this.isDirty = true;
    this.snapshots = new SnapshotSchedule();
    for (const [node, { id, saves }] of this.topology.nodes.entries()) {
      if (saves !== 'state') continue;
      const blocks = saved.loadState(id);
      this.snapshots.saved(blocks);
      state.set(
        node,
        blocks.map(({ data }) => data),
      );
    }
    await this.pool.load(this.setup, state);
    this.isDirty = false;
  }

  compute(request: ComputeRequest): Promise<ComputedBatch> {
    this.isDirty = true;
    return new TaskScheduler(this.topology, this.pool, request, this.snapshots.due()).run();
  }

  serve(node: number, request: unknown): Promise<void> {
    return this.pool.serve(node, request);
  }

  committed({ state }: ComputedBatch): void {
    this.snapshots.saved(state);
    this.isDirty = false;
  }
}
