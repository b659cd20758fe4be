import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/spark.ts';

/**
 * How one task gets its input from the JVM. The JVM makes every call, and this side only replies.
 * An empty reply asks for the next block of input. Spark's own task thread therefore reads the input, and a partition
 * is never held whole.
 */
export class TaskChannel {
  private reply!: { resolve(parts: Uint8Array[]): void; reject(error: unknown): void };
  private waitingForBlock: { resolve(block: Buffer | undefined): void; reject(error: unknown): void } | undefined;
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
      this.waitingForBlock = { resolve, reject };
      if (this.dropped) this.drop();
      else this.reply.resolve([]);
    });
  }

  feed(block: Buffer | undefined): Promise<Uint8Array[]> {
    const next = this.nextReply();
    this.waitingForBlock!.resolve(block);
    return next;
  }

  /** Spark has given the task up, or could not read its input. */
  drop(): void {
    this.dropped = true;
    this.waitingForBlock?.reject(new WeirError(messages.taskDropped));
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
