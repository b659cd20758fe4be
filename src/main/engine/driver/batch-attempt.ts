import type { BatchRecord, NodeError, NodeReport } from '../../shared/history.ts';
import type { Topology } from '../topology.ts';
import { type ComputedBatch, roundTime } from './batch-computation.ts';
import type { BatchPlan } from './connectors.ts';

const KEPT_LOG_LINES = 100;
const KEPT_LOG_WIDTH = 500;

/** What one attempt at a batch has got so far, and how that reads in the history. */
export class BatchAttempt {
  readonly batchId: number;
  readonly startedAt = performance.now();
  plan: BatchPlan | undefined;
  computed: ComputedBatch | undefined;
  private readonly topology: Topology;
  private readonly schedulingDelay: number;
  private readonly logged: string[] = [];

  constructor(topology: Topology, batchId: number, schedulingDelay: number) {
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

  record(runId: number, failure?: NodeError): BatchRecord {
    const { batchId, schedulingDelay, plan, computed } = this;
    const nodes = (computed?.reports ?? []).map((report, node) => {
      const { id } = this.topology.nodes[node]!;
      const { read, lag } = plan?.get(id) ?? {};
      return [id, { ...report, ...(read?.length && { read }), ...(lag !== undefined && { lag }) }];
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
