import type { NodeStatus } from '../../shared/history/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { NoticeLevel } from '../../shared/runs/run.ts';
import type { Block } from './blocks.ts';

// What a receiver's supervisor and the driver's tracker say to each other.

/** The cells of `ReceiverChannel.signals`. They are shared memory, and so reach a receiver that never yields. */
export const Signal = {
  /** 1 once the receiver is to stop for good. */
  Stopping: 0,
  /** 1 while the backlog has no room. */
  Full: 1,
  /** How many blocks the receiver has begun. */
  Begun: 2,
  /** The bytes that it has sent and that are not yet in the log. */
  InFlight: 3,
  /** 1 while it knows of records that wait upstream. */
  Behind: 4,
  /** While it stops: its thread's count of input events. */
  Events: 5,
} as const;

export interface TrackerApi {
  /** Resolves once the blocks are in the log, and with `sync` once the whole log is on the device. */
  append(blocks: Block[], sync: boolean): Promise<void>;
  setStatus(status: NodeStatus): void;
  notify(level: NoticeLevel, text: Localizable): void;
}

export interface SupervisorApi {
  /** Sends what is buffered, and looks again whether there is room. */
  nudge(): void;
  /** Resolves once `onStop` has finished and all that was stored is in the log. */
  stop(): Promise<void>;
}
