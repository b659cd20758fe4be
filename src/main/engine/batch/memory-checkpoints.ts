import type { NodeCheckpoint, StateBlock } from '../../contracts/store.ts';
import type { Checkpoints } from './batch-runner.ts';
import type { BatchRequest, ComputedBatch } from './parts.ts';

/** A checkpoint that is never written to disk, for tests, previews and replays. */
export class MemoryCheckpoints implements Checkpoints<BatchRequest> {
  nodes = new Map<string, NodeCheckpoint>();
  private state = new Map<string, StateBlock[]>();
  private beforeLastCommit = { nodes: this.nodes, state: this.state };

  loadState(node: string): StateBlock[] {
    return this.state.get(node) ?? [];
  }

  set(node: string, checkpoint: NodeCheckpoint, state: StateBlock[] = []): void {
    this.nodes.set(node, checkpoint);
    this.state.set(node, state);
  }

  delete(node: string): void {
    this.nodes.delete(node);
    this.state.delete(node);
  }

  commit({ nodes, state }: Pick<ComputedBatch, 'nodes' | 'state'>): void {
    this.beforeLastCommit = { nodes: this.nodes, state: this.state };
    this.nodes = new Map([...this.nodes, ...nodes]);
    this.state = new Map(this.state);
    for (const { node, snapshot } of state) if (snapshot) this.state.delete(node);
    for (const block of state) this.state.set(block.node, [...this.loadState(block.node), block]);
  }

  undoLastCommit(): void {
    Object.assign(this, this.beforeLastCommit);
  }
}
