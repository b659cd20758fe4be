import type { Result, RunningBatch } from '../../shared/contract/monitor.ts';
import type { BatchRecord, BatchStatus } from '../../shared/history/history.ts';
import type { RunEvent, RunState } from '../../shared/runs/run.ts';

/** Upper bounds, in seconds. */
export const TIME_BUCKETS = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10, 60, Number.POSITIVE_INFINITY];
export const TIMINGS = ['schedulingDelay', 'processingTime', 'totalDelay'] as const;

export interface NodeTotals {
  input: number;
  output: number;
  rejected: number;
  seconds: number;
}

/** What one pipeline has done in this process, over all of its runs here. Records count once, when they are committed. */
export class RunTally {
  state: RunState | undefined;
  latest: BatchRecord | undefined;
  readonly batches: Record<BatchStatus, number> = { COMPLETED: 0, FAILED: 0, SKIPPED: 0 };
  readonly nodes = new Map<string, NodeTotals>();
  /** Histograms of the completed batches' times. The buckets are cumulative, as in Prometheus. */
  readonly timings = TIMINGS.map((timing) => ({ timing, seconds: 0, buckets: TIME_BUCKETS.map(() => 0) }));
  /** By node id. */
  readonly results = new Map<string, Result>();
  private started: (Omit<RunningBatch, 'elapsed'> & { at: number }) | undefined;

  get running(): RunningBatch | undefined {
    if (!this.started) return undefined;
    const { at, ...batch } = this.started;
    return { ...batch, elapsed: performance.now() - at };
  }

  /** Counts an event, and returns the new dashboard results in it. */
  record(event: RunEvent): Result[] {
    if (event.type === 'stateChanged') {
      this.state = event.state;
      if (event.state.phase === 'stopped') this.started = undefined;
    } else if (event.type === 'batchStarted') {
      this.started = { batchId: event.batchId, schedulingDelay: event.schedulingDelay, at: performance.now() };
    } else if (event.type === 'batchEnded') {
      this.started = undefined;
      this.batches[event.batch.status]++;
      if (event.batch.status === 'COMPLETED') return this.count(event.batch);
    }
    return [];
  }

  private count(batch: BatchRecord): Result[] {
    this.latest = batch;
    for (const histogram of this.timings) {
      const seconds = batch[histogram.timing] / 1000;
      histogram.seconds += seconds;
      for (const [at, bound] of TIME_BUCKETS.entries()) if (seconds <= bound) histogram.buckets[at]!++;
    }
    return Object.entries(batch.detail!.nodes).flatMap(([node, { input, output, rejected, time = 0, panel }]) => {
      const totals = this.nodes.get(node) ?? { input: 0, output: 0, rejected: 0, seconds: 0 };
      totals.input += input;
      totals.output += output;
      totals.rejected += rejected;
      totals.seconds += time / 1000;
      this.nodes.set(node, totals);
      if (panel?.batchId !== batch.batchId) return [];
      this.results.set(node, { node, ...panel });
      return this.results.get(node)!;
    });
  }
}
