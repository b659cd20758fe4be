import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { AnySpec, Catalog, Plan } from '../../contracts/plan.ts';
import type { Recording } from '../../contracts/recording.ts';
import type { RecordedInput } from '../../contracts/store.ts';
import { BatchRunner } from '../../engine/batch/batch-runner.ts';
import { Connectors } from '../../engine/batch/connectors.ts';
import { InputKeeper } from '../../engine/batch/input-keeper.ts';
import { LocalExecutor } from '../../engine/batch/local-executor.ts';
import { MemoryCheckpoints } from '../../engine/batch/memory-checkpoints.ts';
import type { BatchRequest, ComputedBatch, PlannedInput } from '../../engine/batch/parts.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import { blaming, NodeFailure } from '../../engine/failure.ts';
import type { Topology } from '../../engine/plan/topology.ts';
import type { EngineHost, Work } from '../../engine/tasks/task.ts';
import { UserCode } from '../../engine/user-code.ts';

export interface ReplayContext {
  catalog: Catalog;
  /** The name of the pipeline whose history is replayed. */
  name: string;
  recording: Recording;
  host: EngineHost;
  home: string;
  /** A folder that is removed after the replay. */
  scratch: string;
}

/** A recorded batch with all of its input in hand. */
export interface BatchWithInput extends BatchRequest {
  /** Each source's recorded partitions, by node id. */
  partitions: Map<string, Uint8Array[]>;
  /** The version of each side input, by node id. */
  versions: Map<string, string>;
}

/**
 * One version of a pipeline in a replay: the batch runner with recorded input, cores of its own, and a checkpoint in
 * memory. The history is only read.
 */
export class ReplayedPipeline {
  readonly checkpoints = new MemoryCheckpoints();
  private readonly context: ReplayContext;
  /** Whether it writes to the real outputs. If not, every stream's records are collected. */
  private readonly sends: boolean;
  private readonly executor: LocalExecutor;
  private readonly ending = new AbortController();
  private opened: { connectors: Connectors; runner: BatchRunner<BatchWithInput> } | undefined;
  /** The version that each side input has unpacked. */
  private readonly unpacked = new Map<string, string>();

  constructor(context: ReplayContext, sends = false) {
    this.context = context;
    this.sends = sends;
    this.executor = new LocalExecutor(context.catalog, context.host);
  }

  get topology(): Topology {
    return this.executor.topology;
  }

  /**
   * Changes to another plan as a restart would: `setup` runs again, and the state stays. The side inputs named in `live`
   * read today's data in place of what was recorded.
   */
  async moveTo(plan: Plan, live: string[] = []): Promise<void> {
    const { executor, checkpoints } = this;
    const { host, home, scratch } = this.context;
    await this.closeConnectors();
    const dataDir = mkdtempSync(join(scratch, 'nodes-'));
    executor.deploy({ plan, home, dataDir, observing: this.sends ? false : 'encoded' });
    const connectors = new Connectors(executor.topology, host);
    const input = { plan: (batch: BatchWithInput) => this.planInput(batch) };
    this.opened = { connectors, runner: new BatchRunner({ input, executor, outputs: connectors, checkpoints }) };
    for (const { id, layout, saves } of plan.nodes) if (saves === 'position') checkpoints.set(id, { layout });
    const wanted = (id: string, { kind }: AnySpec): boolean => live.includes(id) || (this.sends && kind === 'sink');
    const starts = await connectors.open(new UserCode(plan, host.log), new Map(), (id) => this.contextOf(id), wanted);
    for (const [id, start] of starts) checkpoints.set(id, start);
  }

  /** Gives the picked nodes the state that they had before a batch, and names those whose layout it does not fit. */
  loadRecordedState(batchId: number, picks: (id: string) => boolean = () => true): string[] {
    const { recording } = this.context;
    const recorded = recording.nodesBefore(batchId);
    const unfit: string[] = [];
    for (const { id, layout, saves } of this.topology.nodes) {
      if (saves !== 'state' || !picks(id)) continue;
      const checkpoint = recorded.get(id);
      this.clearState(id);
      if (checkpoint?.layout === layout) this.checkpoints.set(id, checkpoint, recording.stateBefore(id, batchId));
      else if (checkpoint) unfit.push(id);
    }
    return unfit;
  }

  clearState(id: string): void {
    this.checkpoints.delete(id);
    this.executor.invalidate();
  }

  /** Loads the cores ahead of the next batch, which runs `setup`. Throws a `NodeFailure`. */
  loadCores(): Promise<void> {
    return this.executor.restore(this.checkpoints);
  }

  /** Has a source read its splits again. Throws a `NodeFailure`. */
  async readAgain(id: string, splits: unknown[]): Promise<RecordedInput> {
    await this.loadCores();
    const keeper = new InputKeeper(this.topology, new Map([[id, { splits }]]), Number.POSITIVE_INFINITY);
    const failure = await keeper.readRest(this.executor.pool);
    if (failure) throw new NodeFailure(failure);
    return keeper.gathered().get(id)!;
  }

  /** A failure of a task is part of the result, since a replay compares failures too. Any other is thrown. */
  async run(batch: BatchWithInput): Promise<ComputedBatch> {
    const { computed, failure } = await this.opened!.runner.run(batch);
    if (failure && !computed?.failure) throw new NodeFailure(failure);
    return computed!;
  }

  /** Puts the state back to what it was before the last batch, which must have succeeded. */
  undoLastBatch(): void {
    this.checkpoints.undoLastCommit();
    this.executor.invalidate();
  }

  async close(): Promise<void> {
    await this.executor.pool.close();
    await this.closeConnectors();
    this.ending.abort();
  }

  private async planInput({ batchId, partitions, versions }: BatchWithInput): Promise<PlannedInput> {
    const plan = await this.opened!.connectors.plan(batchId, this.checkpoints, 0);
    for (const [id, version] of versions) {
      if (plan.has(id) || !(await this.unpack(id, version))) continue;
      plan.set(id, { splits: [version], position: undefined, caughtUp: true });
    }
    const asWork = (partition: Uint8Array): Work => ({ kind: 'recorded', partition });
    return { plan, supplied: new Map([...partitions].map(([id, recorded]) => [id, recorded.map(asWork)])) };
  }

  private async closeConnectors(): Promise<void> {
    await this.opened?.connectors.close();
    this.unpacked.clear();
  }

  private contextOf(id: string): ConnectorContext {
    return connectorContext(this.executor.setup, id, this.context.host, this.ending.signal);
  }

  /** False when this version of the pipeline has no such side input. */
  private async unpack(id: string, version: string): Promise<boolean> {
    const spec = this.topology.specs[this.topology.nodes.findIndex((node) => node.id === id)];
    const side = spec?.kind === 'narrow' && spec.side;
    if (!side) return false;
    if (this.unpacked.get(id) === version) return true;
    const context = this.contextOf(id);
    rmSync(context.dataDir, { recursive: true, force: true });
    await blaming(id, () => side.unpack(context, version, this.context.recording.sideData(version)!));
    this.unpacked.set(id, version);
    return true;
  }
}
