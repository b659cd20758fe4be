import { hostname } from 'node:os';
import type { CallDriver, StateMetadata } from '../protocol.ts';
import { Slot } from './slot.ts';

/** A stateful task: which state it starts from. */
export interface StateNeeded {
  head: number;
  partition: number;
  batchId: number;
  metadata: StateMetadata | undefined;
}

/**
 * An executor's core threads. Each keeps the decoded state that its last task of a node left. That is only a cache of
 * what Spark holds, which spares reading it all in every batch.
 */
export class Threads {
  readonly slots: Slot[] = [];
  private readonly newSlot: () => Slot;

  constructor(callDriver: CallDriver, hadoop: (parts: Uint8Array[]) => Promise<Uint8Array[]>) {
    this.newSlot = () => new Slot((server) => callDriver('embeddedBroker', hostname(), server), hadoop);
  }

  async use<Result>(need: StateNeeded | undefined, action: (slot: Slot) => Promise<Result>): Promise<Result> {
    let slot = this.choose(need);
    for (; slot.taken; slot = this.choose(need)) await slot.taken;
    let release!: () => void;
    slot.taken = new Promise((resolve) => {
      release = resolve;
    });
    try {
      return await action(slot);
    } finally {
      slot.taken = undefined;
      release();
    }
  }

  forgetState(): void {
    for (const { held } of this.slots) held.clear();
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.slots.map((slot) => slot.close()));
  }

  /** Picks the thread that last had this partition, or else a free one that holds no state which is still needed. */
  private choose(need: StateNeeded | undefined): Slot {
    const hasRoom = ({ held }: Slot): boolean => {
      const kept = need && held.get(need.head);
      return !kept || kept.batchId < (need.metadata?.batchId ?? need.batchId);
    };
    const found =
      (need && this.slots.find(({ held }) => held.get(need.head)?.partition === need.partition)) ??
      this.slots.find((slot) => !slot.taken && hasRoom(slot));
    if (!found) this.slots.push(this.newSlot());
    return found ?? this.slots.at(-1)!;
  }
}
