import type { NodeStatus } from '../../shared/history/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { NoticeLevel } from '../../shared/runs/run.ts';
import type { Block } from './blocks.ts';

// The calls between a receiver's supervisor, on the receiver's thread, and its tracker, on the driver's.

/**
 * The indexes into `ReceiverChannel.signals`. That is shared memory, so it reaches even a receiver that never yields.
 */
export const Signal = {
  /** 1 once the receiver is to stop for good. */
  Stopping: 0,
  /** 1 while the backlog has no room. */
  Full: 1,
  /** How many blocks the receiver has begun. */
  Begun: 2,
  /** How many bytes the receiver has sent that are not yet in the log. */
  InFlight: 3,
  /** 1 while the receiver knows of records that are waiting upstream. */
  Behind: 4,
  /**
   * The count of input events on the receiver's thread. It is updated during a stop, to tell a slow stop from a hang.
   */
  Events: 5,
} as const;

export interface TrackerApi {
  /** Resolves once the blocks are in the log, and with `sync` once the whole log is on the device. */
  append(blocks: Block[], sync: boolean): Promise<void>;
  setStatus(status: NodeStatus): void;
  notify(level: NoticeLevel, text: Localizable): void;
}

export interface SupervisorApi {
  /** Sends the buffered records, and checks again whether the backlog has room. */
  sendBuffered(): void;
  /** Resolves once `onStop` has finished and all that was stored is in the log. */
  stop(): Promise<void>;
}
