import { systemClock } from '../../base/clock.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { Block } from './blocks.ts';
import type { ReceiverLog } from './receiver-log.ts';

const RETRY_DELAY = 1000;

interface Request {
  blocks: Block[];
  sync: boolean;
  resolve(): void;
  reject(error: Error): void;
}

export interface WriterListener {
  written(records: number): void;
  /** Called with the reason when a write fails, and with undefined once writing works again. */
  failureChanged(reason: Localizable | undefined): void;
}

/**
 * Writes the blocks of all of a node's receivers, in order. Blocks that are queued together share one write and one
 * sync.
 */
export class LogWriter {
  private readonly log: ReceiverLog;
  private readonly listener: WriterListener;
  private readonly closing = new AbortController();
  private readonly waiting: Request[] = [];
  private writing: Promise<void> | undefined;

  constructor(log: ReceiverLog, listener: WriterListener) {
    this.log = log;
    this.listener = listener;
  }

  /** A write that fails, as on a full disk, is tried again until the writer is closed. */
  append(blocks: Block[], sync: boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ blocks, sync, resolve, reject });
      this.writing ??= this.writeAll();
    });
  }

  /** Waits for the queued writes. One that fails is no longer retried. */
  async close(): Promise<void> {
    this.closing.abort();
    await this.writing;
  }

  private async writeAll(): Promise<void> {
    while (this.waiting.length > 0) {
      const requests = this.waiting.splice(0);
      const failure = await this.write(requests);
      for (const { resolve, reject } of requests) failure ? reject(failure) : resolve();
    }
    this.writing = undefined;
  }

  private async write(requests: Request[]): Promise<Error | undefined> {
    const blocks = requests.flatMap((request) => request.blocks);
    const sync = requests.some((request) => request.sync);
    for (let failed = false; ; failed = true) {
      try {
        const records = await this.log.append(blocks, sync);
        if (failed) this.listener.failureChanged(undefined);
        this.listener.written(records);
        return undefined;
      } catch (error) {
        const reason = messages.logCannotWrite({ reason: reasonOf(error) });
        this.listener.failureChanged(reason);
        if (this.closing.signal.aborted) return new WeirError(reason);
        await systemClock.sleep(RETRY_DELAY, this.closing.signal);
      }
    }
  }
}
