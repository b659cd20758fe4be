import type { BatchRecord, BatchStatus, NodeReport } from '../shared/history/history.ts';
import type { InEnglish } from '../shared/messages/message.ts';
import { inEnglish } from '../shared/messages/message.ts';
import type { RunEvent } from '../shared/runs/run.ts';

export interface StartedBatchInfo {
  /** Epoch milliseconds. */
  batchTime: number;
  schedulingDelay: number;
}

/** Times are in milliseconds. */
export interface BatchInfo extends StartedBatchInfo {
  status: BatchStatus;
  numRecords: number;
  processingDelay: number;
  totalDelay: number;
  /** Counts, samples and errors, by node id. */
  nodes: Record<string, InEnglish<NodeReport>>;
}

/** A batch is planned as it starts, so it is submitted and started at the same moment. */
export interface StreamingListener {
  onStreamingStarted?(event: { time: number }): unknown;
  onBatchSubmitted?(event: { batchInfo: StartedBatchInfo }): unknown;
  onBatchStarted?(event: { batchInfo: StartedBatchInfo }): unknown;
  /** For a failed batch too. */
  onBatchCompleted?(event: { batchInfo: BatchInfo }): unknown;
}

function batchInfoOf({
  batchId,
  status,
  inputSize,
  schedulingDelay,
  processingTime,
  totalDelay,
  detail,
}: BatchRecord): BatchInfo {
  return {
    batchTime: batchId,
    status,
    numRecords: inputSize,
    schedulingDelay,
    processingDelay: processingTime,
    totalDelay,
    nodes: inEnglish(detail?.nodes ?? {}),
  };
}

/** A listener that throws is reported, and disturbs neither the run nor the other listeners. */
export class ListenerBus {
  readonly listeners = new Set<StreamingListener>();
  private readonly report: (error: unknown) => void;
  private started = false;

  constructor(report: (error: unknown) => void) {
    this.report = report;
  }

  post(event: RunEvent): void {
    if (event.type === 'stateChanged' && event.state.phase === 'running' && !this.started) {
      this.started = true;
      this.each((listener) => listener.onStreamingStarted?.({ time: Date.now() }));
    } else if (event.type === 'batchStarted') {
      const batchInfo = { batchTime: event.batchId, schedulingDelay: event.schedulingDelay };
      this.each((listener) => listener.onBatchSubmitted?.({ batchInfo }));
      this.each((listener) => listener.onBatchStarted?.({ batchInfo }));
    } else if (event.type === 'batchEnded') {
      const batchInfo = batchInfoOf(event.batch);
      this.each((listener) => listener.onBatchCompleted?.({ batchInfo }));
    }
  }

  private each(call: (listener: StreamingListener) => unknown): void {
    for (const listener of this.listeners) new Promise((resolve) => resolve(call(listener))).catch(this.report);
  }
}
