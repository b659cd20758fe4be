import { WeirError } from '../shared/errors.ts';
import type { NodeStatus } from '../shared/history/history.ts';
import { messages } from '../shared/messages/catalogs/receivers.ts';
import type { Localizable } from '../shared/messages/message.ts';
import type { MaybePromise } from './connector.ts';

/** The engine's side of a running receiver. Each method of `Receiver` passes its call on to this. */
export interface ReceiverLink {
  readonly signal: AbortSignal;
  isStopped(): boolean;
  storeOne(record: unknown): Promise<void>;
  storeBlock(records: Iterable<unknown>): Promise<void>;
  storeEncoded(bytes: Uint8Array, count: number, format: string): Promise<void>;
  reject(record: unknown, error: unknown): Promise<void>;
  flush(): Promise<void>;
  restart(message: Localizable, error: unknown, delay: number | undefined): void;
  stop(message: Localizable, error: unknown): void;
  reportError(message: Localizable, error: unknown): void;
  setStatus(status: NodeStatus): void;
  setCaughtUp(caughtUp: boolean): void;
}

/** The symbol is global, so that a subclass of another copy of `Receiver`, such as the library's, works as well. */
export const LINK: unique symbol = Symbol.for('weir.receiver.link');

function linkOf(receiver: Receiver): ReceiverLink {
  const link = receiver[LINK];
  if (link) return link;
  throw new WeirError(messages.notStarted);
}

function isBlock(value: unknown): value is Iterable<unknown> {
  if (Array.isArray(value)) return true;
  return typeof value === 'object' && value !== null && Symbol.iterator in value && 'next' in value;
}

/** Takes records in from outside, with the life cycle of Spark's `Receiver`. */
export abstract class Receiver<Item = unknown> {
  [LINK]: ReceiverLink | undefined;

  /** Begins receiving. It may return at once, or loop until `isStopped()`. If it throws, the receiver is restarted. */
  abstract onStart(): MaybePromise<void>;

  /** Undoes `onStart`, before a restart and at the end. What it stores before it has finished is kept. */
  onStop(): MaybePromise<void> {}

  /** Aborts just before `onStop`. Each start has a new signal, so read it in `onStart`. */
  get signal(): AbortSignal {
    return linkOf(this).signal;
  }

  /** Whether the receiver should stop working. It is also true while the receiver waits to be restarted. */
  isStopped(): boolean {
    return this[LINK]?.isStopped() ?? true;
  }

  /**
   * An array or an iterator is a block of records: it is kept whole or not at all, and the promise resolves once it is
   * on disk. Anything else is one record, as for `storeOne`.
   */
  store(recordOrBlock: Item | readonly Item[] | IterableIterator<Item>): Promise<void> {
    const link = linkOf(this);
    return isBlock(recordOrBlock) ? link.storeBlock(recordOrBlock) : link.storeOne(recordOrBlock);
  }

  /** Buffers one record, even an array, for a few milliseconds. The promise resolves when there is room for more. */
  storeOne(record: Item): Promise<void> {
    return linkOf(this).storeOne(record);
  }

  /**
   * As `storeOne`, for `count` records that the node type's `decoder` makes from `bytes` on the cores. The bytes are
   * copied. Those of successive calls with the same `format` may reach the decoder joined.
   */
  storeEncoded(bytes: Uint8Array, count: number, format = ''): Promise<void> {
    return linkOf(this).storeEncoded(bytes, count, format);
  }

  /**
   * As `storeOne`, for input that could not be read. The node's `onError` setting decides what its batch does with it.
   */
  reject(record: unknown, error: unknown): Promise<void> {
    return linkOf(this).reject(record, error);
  }

  /** Resolves once everything stored so far is on disk. */
  flush(): Promise<void> {
    return linkOf(this).flush();
  }

  /** Calls `onStop`, waits, and calls `onStart`. Without `delay`, the wait grows while the restarts keep coming. */
  restart(message: Localizable, error?: unknown, delay?: number): void {
    linkOf(this).restart(message, error, delay);
  }

  /** Calls `onStop` and receives no more in this run. The pipeline goes on. */
  stop(message: Localizable, error?: unknown): void {
    linkOf(this).stop(message, error);
  }

  /** Shows an error, and changes nothing else. */
  reportError(message: Localizable, error?: unknown): void {
    linkOf(this).reportError(message, error);
  }

  /** Sets the status that the node shows, which tells what the receiver is doing. */
  setStatus(status: NodeStatus): void {
    linkOf(this).setStatus(status);
  }

  /** Pass false while records are known to be waiting upstream. `--until-idle` keeps running while they are. */
  setCaughtUp(caughtUp: boolean): void {
    linkOf(this).setCaughtUp(caughtUp);
  }
}

export function isReceiver(value: unknown): value is Receiver {
  return (
    typeof value === 'object' && value !== null && LINK in value && typeof (value as Receiver).onStart === 'function'
  );
}
