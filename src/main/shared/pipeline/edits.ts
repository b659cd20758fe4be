import type { Localizable } from '../messages/message.ts';

/**
 * What an edit does to a node's checkpoint:
 *
 * - `kept`: the node goes on from it.
 * - `new`: the node has none, and starts empty.
 * - `reset`: the node cannot use it, and dropping it needs the user's consent.
 * - `unused`: no node uses it any more, and it stays on disk.
 */
export type CheckpointOutcome = 'kept' | 'new' | 'reset' | 'unused';

export interface NodeOutcome {
  node: string;
  fate: CheckpointOutcome;
  /** The outcome in words, as a sentence that follows the node's name. */
  text: Localizable;
}

/** What running a pipeline would do to the checkpoint that its name has now. */
export interface EditForecast {
  /** Whether the pipeline differs from the one that ran last, apart from layout, notes and tests. */
  edited: boolean;
  /** The nodes that have a position or state, or will have. Empty when the pipeline has never run. */
  nodes: NodeOutcome[];
  /** Another file that the name belongs to. Running this one then needs consent to take it over. */
  owner?: string;
}

/** What the user has agreed to. */
export interface Consent {
  /** Ids of the nodes whose checkpoint is to be dropped. */
  reset?: string[];
  takeOver?: boolean;
}

/** A point that a stopped pipeline can be rolled back to: the moment just before a batch. */
export interface CheckpointSummary {
  batchId: number;
  runId: number;
  inputSize: number;
}
