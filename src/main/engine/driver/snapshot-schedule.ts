import type { StateBlock } from '../../core/store.ts';

const LEAST_CHANGE_BYTES = 256 * 1024;
const MOST_CHANGE_BLOCKS = 2000;

/**
 * Says when a node saves its whole state in place of its changes: once the changes outweigh the last snapshot. A
 * restore then reads about twice the state at most, and snapshots cost no more than the changes did.
 */
export class SnapshotSchedule {
  private readonly logs = new Map<string, { snapshotBytes: number; changeBytes: number; changeBlocks: number }>();

  /** Takes note of blocks that were saved together, or loaded together. */
  saved(blocks: StateBlock[]): void {
    for (const { node, snapshot } of blocks) {
      if (snapshot || !this.logs.has(node)) this.logs.set(node, { snapshotBytes: 0, changeBytes: 0, changeBlocks: 0 });
    }
    for (const { node, snapshot, data } of blocks) {
      const log = this.logs.get(node)!;
      log[snapshot ? 'snapshotBytes' : 'changeBytes'] += data.length;
      if (!snapshot) log.changeBlocks++;
    }
  }

  due(): Set<string> {
    const due = [...this.logs].filter(
      ([, { snapshotBytes, changeBytes, changeBlocks }]) =>
        changeBytes > Math.max(snapshotBytes, LEAST_CHANGE_BYTES) || changeBlocks > MOST_CHANGE_BLOCKS,
    );
    return new Set(due.map(([node]) => node));
  }
}
