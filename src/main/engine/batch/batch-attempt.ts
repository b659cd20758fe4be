import type { SinkSpec } from '../../contracts/sink.ts';
import type { BatchRecord, NodeReport } from '../../shared/history/history.ts';
import type { Topology } from '../plan/topology.ts';
import type { Failure } from '../tasks/task.ts';
import { roundTime } from './batch-report.ts';
import type { BatchRequest, ComputedBatch, PlannedInput } from './parts.ts';
import type { RunObserver } from './run-observer.ts';

/** One attempt at a batch: what its steps have produced so far, and the record that the history keeps of it. */
export class BatchAttempt {
  readonly topology: Topology;
  readonly batch: BatchRequest;
  readonly startedAt = performance.now();
  /** Absent if the attempt failed before it was planned. */
  input: PlannedInput | undefined;
  /** Absent if the attempt failed before its tasks began. */
  computed: ComputedBatch | undefined;
  failure: Failure | undefined;
  private readonly observer: RunObserver;
  private readonly logged: string[];
  private readonly commits = new Map<number, NodeReport['commit']>();
  private endedAt: number | undefined;
  private recorded: BatchRecord | undefined;

  constructor(topology: Topology, batch: BatchRequest, observer: RunObserver) {
    this.topology = topology;
    this.batch = batch;
    this.observer = observer;
    this.logged = observer.startLog();
  }

  get sourceReports(): NodeReport[] {
    return (this.computed?.reports ?? []).filter((_, node) => this.topology.specs[node]!.kind === 'source');
  }

  /** Ids of the sources that have more records waiting than this batch took. */
  get sourcesBehind(): string[] {
    return [...(this.input?.plan ?? [])].filter(([, { caughtUp }]) => !caughtUp).map(([id]) => id);
  }

  fail(failure: Failure): void {
    this.failure = failure;
    this.endedAt = performance.now();
    this.recorded = undefined;
  }

  /** Runs an output's commit, and keeps its timing and the panel that it draws on the dashboard. */
  async timeCommit(node: number, commit: (staged: unknown[]) => Promise<void>): Promise<void> {
    const staged = this.computed!.staged.get(node) ?? [];
    const began = performance.now();
    let done = false;
    try {
      await commit(staged);
      done = true;
    } finally {
      const duration = roundTime(performance.now() - began);
      this.commits.set(node, { done, start: roundTime(began - this.startedAt), duration });
    }
    const { id, settings } = this.topology.nodes[node]!;
    const drawn = (this.topology.specs[node] as SinkSpec).panel?.(settings, staged);
    const records = this.computed!.reports[node]!.output;
    if (drawn) this.observer.keep(id, { panel: { batchId: this.batch.batchId, records, ...drawn } });
  }

  /** The record is made at the first call, so that the history and the run's listeners get the very same one. */
  record(runId: number): BatchRecord {
    const { batchId, schedulingDelay = 0 } = this.batch;
    const processingTime = roundTime((this.endedAt ?? performance.now()) - this.startedAt);
    this.recorded ??= {
      batchId,
      runId,
      status: this.failure ? 'FAILED' : 'COMPLETED',
      inputSize: this.sourceReports.reduce((total, { input }) => total + input, 0),
      schedulingDelay,
      processingTime,
      totalDelay: schedulingDelay + processingTime,
      detail: {
        nodes: Object.fromEntries(
          (this.computed?.reports ?? []).map((report, node) => [
            this.topology.nodes[node]!.id,
            this.complete(report, node),
          ]),
        ),
        tasks: this.computed?.tasks ?? [],
        console: this.logged,
        ...(this.failure && { failure: this.failure.error }),
      },
    };
    return this.recorded;
  }

  /** Adds to the tasks' report on a node what only the driver knows. */
  private complete(report: NodeReport, node: number): NodeReport {
    const { id, settings } = this.topology.nodes[node]!;
    const spec = this.topology.specs[node]!;
    const { panel, ...condition } = this.observer.conditionOf(id) ?? {};
    const { read, lag } = this.input?.plan.get(id) ?? {};
    const receivers = spec.kind === 'source' && spec.receivers?.(settings);
    return {
      ...report,
      ...condition,
      ...(panel && spec.kind === 'sink' && spec.panel && { panel }),
      ...(spec.kind === 'source' && { source: true }),
      ...(receivers && { receivers }),
      ...(spec.kind === 'sink' && report.fired && { commit: this.commits.get(node) ?? { done: false } }),
      ...(read?.length && { read }),
      ...(lag !== undefined && { lag }),
    };
  }
}
