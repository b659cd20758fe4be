import { systemClock } from '../../base/clock.ts';
import type { MaybePromise } from '../../contracts/connector.ts';
import { describeNodeError } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/engine.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { failureOf, NodeFailure } from '../failure.ts';
import { BatchAttempt } from './batch-attempt.ts';
import type { BatchPlan, BatchRequest, ComputedBatch, Executor, Input, Outputs, SavedState } from './parts.ts';
import { RunObserver } from './run-observer.ts';

const FIRST_RETRY_WAIT = 200;
const LONGEST_RETRY_WAIT = 5000;
/** A batch is retried for this long before it counts as failed. */
const RETRY_TIMEOUT = 60_000;

/** Keeps what a pipeline needs to go on from one batch to the next. */
export interface Checkpoints<Batch extends BatchRequest> extends SavedState {
  /** Called before anything is computed, so that a rerun after a crash can read the same records. */
  savePlan?(batch: Batch, plan: BatchPlan): void;
  /** Saves the batch's positions and state, all or nothing. */
  commit(computed: ComputedBatch, attempt: BatchAttempt): MaybePromise<void>;
}

export interface RunnerParts<Batch extends BatchRequest> {
  input: Input<Batch>;
  executor: Executor<Batch>;
  outputs: Outputs;
  checkpoints: Checkpoints<Batch>;
}

/** Lets a batch be tried again after a failure whose cause may pass. */
export interface Retries {
  /** Asked before and after each wait. */
  areWanted(): boolean;
  /** Gives the signal that cuts the next wait short. */
  interruption(): AbortSignal;
  warn(text: Localizable): void;
}

/**
 * Takes a pipeline from one checkpoint to the next. Live runs, tests, previews, replays and Spark all run their batches
 * here, and differ only in the parts that they give it.
 */
export class BatchRunner<Batch extends BatchRequest = BatchRequest> {
  private readonly parts: RunnerParts<Batch>;
  private readonly observer: RunObserver;
  /** The outputs that have committed a batch which is not yet in the checkpoint. A retry does not write to them again. */
  private committed: { batchId: number; outputs: Set<string> } | undefined;

  constructor(parts: RunnerParts<Batch>, observer = new RunObserver()) {
    this.parts = parts;
    this.observer = observer;
  }

  /** Gives the last attempt, and never throws. If that attempt has a `failure`, the checkpoint is as it was. */
  async run(batch: Batch, retries?: Retries): Promise<BatchAttempt> {
    const began = performance.now();
    let attempt = await this.attempt(batch);
    for (let count = 0; attempt.failure?.transient && retries?.areWanted(); count++) {
      if (performance.now() - began > RETRY_TIMEOUT) break;
      const wait = Math.min(FIRST_RETRY_WAIT * 2 ** count, LONGEST_RETRY_WAIT);
      retries.warn(messages.retrying({ error: describeNodeError(attempt.failure.error), wait: formatDuration(wait) }));
      await systemClock.sleep(wait, retries.interruption());
      const schedulingDelay = (batch.schedulingDelay ?? 0) + Math.round(performance.now() - began);
      if (retries.areWanted()) attempt = await this.attempt({ ...batch, schedulingDelay });
    }
    return attempt;
  }

  /** The commit order. A crash at any point leaves either the batch done, or its plan saved. */
  private async attempt(batch: Batch): Promise<BatchAttempt> {
    const { input, executor, outputs, checkpoints } = this.parts;
    const { batchId } = batch;
    const elapsed = batchId - batch.origin;
    const attempt = new BatchAttempt(executor.topology, batch, this.observer);
    if (this.committed?.batchId !== batchId) this.committed = { batchId, outputs: new Set() };
    const committed = this.committed.outputs;
    try {
      // 1. Plan the batch, and save the plan.
      await executor.restore?.(checkpoints);
      attempt.input = await input.plan(batch);
      checkpoints.savePlan?.(batch, attempt.input.plan);

      // 2. Compute it, which stages the outputs.
      const tickets = await outputs.begin(batchId, elapsed, attempt.input.plan);
      const request = { batch, saved: checkpoints.nodes, tickets, committed, startedAt: attempt.startedAt };
      const computed = await executor.compute({ ...attempt.input, ...request });
      attempt.computed = computed;
      if (computed.failure) throw new NodeFailure(computed.failure);

      // 3. Commit the outputs, one after another.
      for (const id of computed.committedByTasks ?? []) committed.add(id);
      for (const node of tickets.keys()) {
        const { id } = attempt.topology.nodes[node]!;
        await attempt.timeCommit(node, (staged) =>
          committed.has(id)
            ? outputs.abort(batchId, (other) => other === node)
            : outputs.commit(node, batchId, staged, (call) => executor.serve(node, call)),
        );
        committed.add(id);
      }

      // 4. Save positions and state.
      await checkpoints.commit(computed, attempt);
      executor.committed?.(computed);
      this.committed = undefined;
    } catch (error) {
      if (attempt.input) await outputs.abort(batchId, (node) => attempt.topology.fires(node, elapsed));
      attempt.fail(failureOf(undefined, error));
      return attempt;
    } finally {
      this.observer.stopLog();
    }

    // 5. Tell the sources.
    await input.acknowledge?.(attempt.input.plan);
    return attempt;
  }
}
