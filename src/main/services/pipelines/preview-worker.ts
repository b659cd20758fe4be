import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../base/installation.ts';
import { type Channel, connect } from '../../base/rpc.ts';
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

/** A preview thread with its cores, warm from the start, and watched from outside. */
export class Stage {
  closed = false;
  private readonly worker: Worker;
  private readonly channel: Channel<Api>;
  /** It never rejects. */
  readonly warm: Promise<unknown>;

  constructor(home: string, embeddedBroker: () => Promise<string>) {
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

  /** A loop on a core is the engine's to end. `seconds` bounds the rest: a source's own code, or a server that is away. */
  async ask<Result>(seconds: number, question: (thread: Channel<Api>) => Promise<Result>): Promise<Result> {
    await this.warm;
    const timer = setTimeout(() => this.close(new WeirError(messages.timedOut({ seconds }))), seconds * 1000);
    return question(this.channel).finally(() => clearTimeout(timer));
  }

  /** Ends its threads, even in an endless loop. */
  async close(reason: Error = new WeirError(messages.stopped)): Promise<void> {
    this.closed = true;
    this.channel.close(reason);
    await this.worker.terminate();
  }
}
