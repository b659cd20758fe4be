import type { ConnectorContext } from '../../contracts/connector.ts';
import type { BatchCommit, Checkpoint, CheckpointStore, RecordedInput, StateBlock } from '../../contracts/store.ts';
import type { BatchAttempt } from '../../engine/batch/batch-attempt.ts';
import type { Checkpoints } from '../../engine/batch/batch-runner.ts';
import { sideInputs } from '../../engine/batch/input-keeper.ts';
import type { BatchPlan, BatchRequest, ComputedBatch } from '../../engine/batch/parts.ts';
import type { BatchRecord } from '../../shared/history/history.ts';

/** A live run's checkpoint. Every change is written to the store, together with the history, before it counts. */
export class StoredCheckpoints implements Checkpoints<BatchRequest> {
  /** A copy of what the store holds, so that a batch need not read it. */
  current: Checkpoint = { nodes: new Map() };
  /** Each applied edit begins a new run in the history. */
  runId = 0;
  private readonly store: CheckpointStore;
  private readonly contextOf: (node: string) => ConnectorContext;

  constructor(store: CheckpointStore, contextOf: (node: string) => ConnectorContext) {
    this.store = store;
    this.contextOf = contextOf;
  }

  get nodes(): Checkpoint['nodes'] {
    return this.current.nodes;
  }

  reload(): void {
    this.current = this.store.load();
  }

  loadState(node: string): StateBlock[] {
    return this.store.loadState(node);
  }

  savePlan({ batchId, origin }: BatchRequest, plan: BatchPlan): void {
    // A position can be large, such as a list of files, so one that has not moved is not saved again.
    const sources: BatchPlan = new Map(
      [...plan].map(([id, each]) => [
        id,
        each.position === this.nodes.get(id)!.position ? { ...each, position: undefined } : each,
      ]),
    );
    const planned = { batchId, sources };
    this.store.savePlanned(planned, origin);
    Object.assign(this.current, { planned, origin });
    this.noteTried(batchId);
  }

  async commit({ nodes, state }: ComputedBatch, attempt: BatchAttempt): Promise<void> {
    const inputs = await this.inputsOf(attempt);
    this.save({ batch: attempt.record(this.runId), nodes, state, inputs });
  }

  /** Puts a failed batch and its input in the history, and leaves the checkpoint as it was. */
  async recordFailure(attempt: BatchAttempt): Promise<void> {
    this.store.record(attempt.record(this.runId), await this.inputsOf(attempt));
    this.noteTried(attempt.batch.batchId);
  }

  /** Moves the sources past the batch that failed, and leaves the state as it was. Undefined when none has failed. */
  skipFailed(): BatchCommit | undefined {
    const { planned, nodes: saved } = this.current;
    const failed = planned && this.store.failedBatch(planned.batchId);
    if (!planned || !failed) return undefined;
    const nodes = new Map(
      [...planned.sources].map(([id, { position }]) => [
        id,
        { ...saved.get(id)!, position: position ?? saved.get(id)!.position },
      ]),
    );
    const batch: BatchRecord = { ...failed, runId: this.runId, status: 'SKIPPED' };
    return this.save({ batch, nodes, state: [] });
  }

  private save(commit: BatchCommit): BatchCommit {
    this.store.commit(commit);
    for (const [id, node] of commit.nodes) this.nodes.set(id, node);
    Object.assign(this.current, { planned: undefined, committedBatchId: commit.batch.batchId });
    return commit;
  }

  private noteTried(batchId: number): void {
    this.current.lastBatchId = Math.max(batchId, this.current.lastBatchId ?? 0);
  }

  private async inputsOf({ topology, input }: BatchAttempt): Promise<Map<string, RecordedInput>> {
    if (!input?.keeper) return new Map();
    const isStored = (version: string): boolean => this.store.hasSideVersion(version);
    const sides = await sideInputs(topology, input.plan, this.contextOf, isStored);
    return new Map([...input.keeper.gathered(), ...sides]);
  }
}
