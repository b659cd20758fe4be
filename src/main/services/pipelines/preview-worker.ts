import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../base/installation.ts';
import { type Channel, connect } from '../../base/rpc.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import type { PreviewThread } from '../../modes/preview/preview-thread.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/preview.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';

type Api = Pick<PreviewThread, 'preview' | 'asTest' | 'test' | 'peek'>;

const WARM_UP: PipelineDocument = {
  format: 1,
  name: 'warm-up',
  batchInterval: 1000,
  nodes: [
    { id: 'in', type: 'queue', batches: [[1]] },
    { id: 'pair', type: 'map', inputs: ['in'], fn: 'n => [n, n]' },
    { id: 'sum', type: 'reduceByKey', inputs: ['pair'], fn: '(a, b) => a + b' },
  ],
};

/**
 * Supervises one preview thread and its cores. It runs a small pipeline at once, so that the first real preview is
 * fast.
 */
export class PreviewWorker {
  closed = false;
  private readonly worker: Worker;
  private readonly channel: Channel<Api>;
  /** Resolves when the warm-up has ended. It never rejects. */
  readonly warm: Promise<unknown>;

  constructor(home: string, embeddedBroker: EngineHost['embeddedBroker']) {
    this.worker = new Worker(threadEntry('workers/preview'), { execArgv: [], workerData: home });
    this.channel = connect<Api>(this.worker, { embeddedBroker });
    this.worker.on(
      'error',
      (error) => void this.close(new WeirError(messages.threadFailed({ reason: reasonOf(error) }))),
    );
    this.worker.on('exit', () => void this.close(new WeirError(messages.threadEnded)));
    const job = { path: home, document: WARM_UP, samples: [] };
    this.warm = this.channel.call('preview', job).catch(() => {});
  }

  /**
   * Makes a request, and closes the worker if that takes over `seconds`. The engine itself ends an endless loop on a
   * core, so this timeout is for a source's own code and for a server that does not answer.
   */
  async request<Result>(seconds: number, send: (thread: Channel<Api>) => Promise<Result>): Promise<Result> {
    await this.warm;
    const timer = setTimeout(() => this.close(new WeirError(messages.timedOut({ seconds }))), seconds * 1000);
    return send(this.channel).finally(() => clearTimeout(timer));
  }

  /** Ends the thread and its cores, even if they are in an endless loop. */
  async close(reason: Error = new WeirError(messages.stopped)): Promise<void> {
    this.closed = true;
    this.channel.close(reason);
    await this.worker.terminate();
  }
}
