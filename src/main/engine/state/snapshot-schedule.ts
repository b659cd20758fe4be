import type { StateBlock } from '../../contracts/store.ts';

const LEAST_CHANGE_BYTES = 256 * 1024;
const MOST_CHANGE_BLOCKS = 2000;

/** The size of some saved state: its last snapshot, and the changes since. */
export interface StateLog {
  snapshotBytes: number;
  changeBytes: number;
  changeBlocks: number;
}

export function emptyLog(): StateLog {
  return { snapshotBytes: 0, changeBytes: 0, changeBlocks: 0 };
}

export function addToLog(log: StateLog, { snapshot, data }: Omit<StateBlock, 'node'>): void {
  log[snapshot ? 'snapshotBytes' : 'changeBytes'] += data.length;
  if (!snapshot) log.changeBlocks++;
}

/**
 * The whole state is saved in place of its changes once those outweigh the last snapshot. A restore then reads about
 * twice the state at most, and snapshots cost no more than the changes did.
 */
export function isSnapshotDue({ snapshotBytes, changeBytes, changeBlocks }: StateLog): boolean {
  return changeBytes > Math.max(snapshotBytes, LEAST_CHANGE_BYTES) || changeBlocks > MOST_CHANGE_BLOCKS;
}

/** Says which nodes are to save their whole state. */
export class SnapshotSchedule {
  private readonly logs = new Map<string, StateLog>();

  /** Takes note of blocks that were saved together, or loaded together. */
  saved(blocks: StateBlock[]): void {
    for (const { node, snapshot } of blocks) if (snapshot || !this.logs.has(node)) this.logs.set(node, emptyLog());
    for (const block of blocks) addToLog(this.logs.get(block.node)!, block);
  }

  due(): Set<string> {
    return new Set([...this.logs].flatMap(([node, log]) => (isSnapshotDue(log) ? node : [])));
  }
}
