import { WeirError } from '../../../shared/errors.ts';

/**
 * One task's talk with the JVM, in which the JVM always calls. An empty reply asks for the next block of input, so that
 * Spark's task thread is the one that reads it, and a partition is never held whole.
 */
export class Exchange {
  private reply!: { resolve(parts: Uint8Array[]): void; reject(error: unknown): void };
  private hungry: { resolve(block: Buffer | undefined): void; reject(error: unknown): void } | undefined;
  private dropped = false;

  /** Gives the reply to the first call. */
  start(task: () => Promise<Uint8Array[]>): Promise<Uint8Array[]> {
    const first = this.nextReply();
    task().then(
      (parts) => this.reply.resolve(parts),
      (error) => this.reply.reject(error),
    );
    return first;
  }

  /** Undefined when there are no more. */
  nextBlock(): Promise<Buffer | undefined> {
    return new Promise((resolve, reject) => {
      this.hungry = { resolve, reject };
      if (this.dropped) this.drop();
      else this.reply.resolve([]);
    });
  }

  feed(block: Buffer | undefined): Promise<Uint8Array[]> {
    const next = this.nextReply();
    this.hungry!.resolve(block);
    return next;
  }

  /** Spark has given the task up, or could not read its input. */
  drop(): void {
    this.dropped = true;
    this.hungry?.reject(new WeirError('Spark gave up the task.'));
  }

  get isDropped(): boolean {
    return this.dropped;
  }

  private nextReply(): Promise<Uint8Array[]> {
    return new Promise((resolve, reject) => {
      this.reply = { resolve, reject };
    });
  }
}
