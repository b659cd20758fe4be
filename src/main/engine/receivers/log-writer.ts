import { systemClock } from '../../base/clock.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import type { Block } from './blocks.ts';
import type { ReceiverLog } from './receiver-log.ts';

const RETRY = 1000;

interface Request {
  blocks: Block[];
  sync: boolean;
  resolve(): void;
  reject(error: Error): void;
}

export interface WriterListener {
  written(records: number): void;
  /** Why the log cannot be written, or undefined once it can again. */
  troubled(trouble: string | undefined): void;
}

/** Writes the blocks of all of a node's receivers, in order. Those that wait together share one write and one sync. */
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

  /** Waits for what is under way, and gives up on what cannot be written. */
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
        if (failed) this.listener.troubled(undefined);
        this.listener.written(records);
        return undefined;
      } catch (error) {
        const trouble = `its write-ahead log cannot be written (${messageOf(error)}). Receiving waits until it can: make room on the disk, or check the data folder.`;
        this.listener.troubled(trouble);
        if (this.closing.signal.aborted) return new WeirError(trouble);
        await systemClock.sleep(RETRY, this.closing.signal);
      }
    }
  }
}
