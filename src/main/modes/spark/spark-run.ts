import type { RecordedInput } from '../../contracts/store.ts';
import type { BatchAttempt } from '../../engine/batch/batch-attempt.ts';
import type { BatchRunner, Retries } from '../../engine/batch/batch-runner.ts';
import type { RunObserver } from '../../engine/batch/run-observer.ts';
import { failureOf } from '../../engine/failure.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import type { NodeError } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import type { OpenedRun, RunRequest } from '../driver/protocol.ts';
import type { Application } from './application.ts';
import { sparkBatchRunner } from './spark-batches.ts';
import type { ScheduledBatch, Streaming } from './streaming.ts';

const NOT_RECORDED: RecordedInput = { kind: 'lost', reason: messages.notRecorded };

/** A run on a cluster. Spark's clock decides when batches run, so it cannot be paused, stepped or edited. */
export class SparkRun implements OpenedRun {
  readonly runId: number;
  private readonly application: Application;
  private readonly streaming: Streaming;
  private readonly runner: BatchRunner<ScheduledBatch>;
  private readonly request: RunRequest;
  private readonly stopping = new AbortController();
  private killed = false;

  constructor(application: Application, streaming: Streaming, observer: RunObserver, request: RunRequest) {
    this.runId = request.store.beginRun(streaming.plan, [], new Map());
    this.application = application;
    this.streaming = streaming;
    this.runner = sparkBatchRunner(streaming, observer);
    this.request = request;
  }

  async run(): Promise<NodeError | undefined> {
    const { batches = Number.POSITIVE_INFINITY, untilIdle } = this.request.options;
    if (!this.stopping.signal.aborted) this.request.listener.phaseChanged('running');
    try {
      for (let done = 0; done < batches; done++) {
        const scheduled = await this.streaming.next();
        if (!scheduled) break;
        const attempt = await this.runBatch(scheduled);
        if (attempt.failure && this.killed) break;
        this.record(scheduled, attempt);
        if (attempt.failure) return attempt.failure.error;
        const isIdle = attempt.record(this.runId).inputSize === 0 && attempt.sourcesBehind.length === 0;
        if (untilIdle && isIdle && !scheduled.isRecovered) break;
      }
      return undefined;
    } catch (error) {
      return this.killed ? undefined : failureOf(undefined, error).error;
    } finally {
      await this.streaming.close();
      await this.application.close();
    }
  }

  stop(mode: 'graceful' | 'now'): void {
    const first = !this.stopping.signal.aborted;
    if (first) this.request.listener.phaseChanged('stopping');
    this.stopping.abort();
    if (mode === 'graceful') {
      if (first) this.streaming.drain();
      return;
    }
    this.killed = true;
    this.streaming.halt();
    void this.application.close();
  }

  pause(): void {}

  resume(): void {}

  step(): void {}

  apply(): Promise<never> {
    return Promise.reject(new InputError(messages.cannotBeChanged));
  }

  skip(): Promise<never> {
    return Promise.reject(new InputError(messages.cannotBeChanged));
  }

  private runBatch(scheduled: ScheduledBatch): Promise<BatchAttempt> {
    const { listener, options, host } = this.request;
    const schedulingDelay = options.manualClock ? 0 : Math.max(0, Date.now() - scheduled.batchId);
    const retries: Retries = {
      areWanted: () => !this.stopping.signal.aborted,
      interruption: () => this.stopping.signal,
      warn: (text) => host.notify('warning', text),
    };
    listener.happened({ type: 'batchStarted', batchId: scheduled.batchId, schedulingDelay });
    return this.runner.run({ ...scheduled, schedulingDelay }, retries);
  }

  /** The history is all that the store keeps of such a run. The checkpoint is Spark's. */
  private record({ sources }: ScheduledBatch, attempt: BatchAttempt): void {
    const { store, host, listener } = this.request;
    const batch = attempt.record(this.runId);
    try {
      store.record(batch, new Map([...sources.keys()].map((id) => [id, NOT_RECORDED])));
    } catch (error) {
      host.notify('warning', messages.notInHistory({ reason: reasonOf(error) }));
    }
    listener.happened({ type: 'batchEnded', batch });
  }
}
