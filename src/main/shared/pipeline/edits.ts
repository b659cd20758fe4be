import type { Localizable } from '../messages/message.ts';

/**
 * What becomes of a node's checkpoint under an edited pipeline. It is `kept`; the node is `new` and starts empty; it
 * must be `reset`, which needs consent; or the node is gone and its checkpoint stays on disk `unused`.
 */
export type Fate = 'kept' | 'new' | 'reset' | 'unused';

export interface NodeFate {
  node: string;
  fate: Fate;
  /** The same in words, as a sentence that follows the node's name. */
  text: Localizable;
}

/** What running a pipeline would do to the checkpoint that its name has now. */
export interface EditForecast {
  /** Whether it differs from the pipeline that ran last, apart from layout, notes and tests. */
  edited: boolean;
  /** Only nodes that have a position or state, or will have. Empty when it has never run. */
  nodes: NodeFate[];
  /** Another file that the name belongs to. Running this one then needs consent to take it over. */
  owner?: string;
}

/** What the person has agreed to. */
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
