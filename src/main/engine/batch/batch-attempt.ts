import type { SinkSpec } from '../../contracts/sink.ts';
import type { BatchRecord, NodeError, NodeReport } from '../../shared/history/history.ts';
import type { Topology } from '../plan/topology.ts';
import type { ComputedBatch } from './batch-computation.ts';
import { roundTime } from './batch-report.ts';
import type { BatchPlan } from './connectors.ts';
import type { InputKeeper } from './input-keeper.ts';
import type { NodeHealth } from './node-health.ts';

const KEPT_LOG_LINES = 100;
const KEPT_LOG_WIDTH = 500;

/** What one attempt at a batch has got so far, and how that reads in the history. */
export class BatchAttempt {
  readonly batchId: number;
  readonly startedAt = performance.now();
  plan: BatchPlan | undefined;
  keeper: InputKeeper | undefined;
  computed: ComputedBatch | undefined;
  private readonly topology: Topology;
  private readonly schedulingDelay: number;
  private readonly logged: string[] = [];
  private readonly health: NodeHealth;
  private readonly commits = new Map<number, NodeReport['commit']>();

  constructor(topology: Topology, batchId: number, schedulingDelay: number, health: NodeHealth) {
    this.health = health;
    this.topology = topology;
    this.batchId = batchId;
    this.schedulingDelay = schedulingDelay;
  }

  get sourceReports(): NodeReport[] {
    return (this.computed?.reports ?? []).filter((_, node) => this.topology.specs[node]!.kind === 'source');
  }

  log(text: string): void {
    const lines = text.replace(/\n$/, '').split('\n', KEPT_LOG_LINES - this.logged.length);
    this.logged.push(...lines.map((line) => line.slice(0, KEPT_LOG_WIDTH)));
  }

  /** Times an output's commit, and keeps what it draws. */
  async deliver(node: number, commit: (staged: unknown[]) => Promise<void>): Promise<void> {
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
    if (drawn) this.health.keep(id, { panel: { batchId: this.batchId, records, ...drawn } });
  }

  /** What the cores cannot know of a node. */
  private standing(node: number, fired: boolean): Partial<NodeReport> {
    const { id, settings } = this.topology.nodes[node]!;
    const spec = this.topology.specs[node]!;
    const { panel, ...health } = this.health.of(id) ?? {};
    const receivers = spec.kind === 'source' && spec.receivers?.(settings);
    return {
      ...health,
      ...(panel && spec.kind === 'sink' && spec.panel && { panel }),
      ...(spec.kind === 'source' && { source: true }),
      ...(receivers && { receivers }),
      ...(spec.kind === 'sink' && fired && { commit: this.commits.get(node) ?? { done: false } }),
    };
  }

  record(runId: number, failure?: NodeError): BatchRecord {
    const { batchId, schedulingDelay, plan, computed } = this;
    const nodes = (computed?.reports ?? []).map((report, node) => {
      const { id } = this.topology.nodes[node]!;
      const { read, lag } = plan?.get(id) ?? {};
      return [
        id,
        {
          ...report,
          ...this.standing(node, report.fired),
          ...(read?.length && { read }),
          ...(lag !== undefined && { lag }),
        },
      ];
    });
    const processingTime = roundTime(performance.now() - this.startedAt);
    return {
      batchId,
      runId,
      status: failure ? 'FAILED' : 'COMPLETED',
      inputSize: this.sourceReports.reduce((total, { input }) => total + input, 0),
      schedulingDelay,
      processingTime,
      totalDelay: schedulingDelay + processingTime,
      detail: {
        nodes: Object.fromEntries(nodes),
        tasks: computed?.tasks ?? [],
        console: this.logged,
        ...(failure && { failure }),
      },
    };
  }
}
