import type { BatchRecord, NodeError, NodeStatus } from '../history/history.ts';
import { messages as common } from '../messages/catalogs/common.ts';
import { messages } from '../messages/catalogs/runs.ts';
import { englishOf, type Localizable } from '../messages/message.ts';
import type { ClusterState } from './cluster.ts';

export type RunPhase = 'starting' | 'running' | 'paused' | 'stopping' | 'stopped';
export type NoticeLevel = 'info' | 'warning' | 'error';

export interface RunState {
  name: string;
  path?: string;
  phase: RunPhase;
  /** Absent until the history is open. */
  runId?: number;
  interval: number;
  cores: number;
  /** Present once a cluster has given the run its cores. */
  cluster?: ClusterState;
  /** By node id. */
  statuses: Record<string, NodeStatus>;
  /** The failure that paused or stopped the run, if one did. */
  failure?: NodeError;
}

export type RunEvent =
  | { type: 'stateChanged'; state: RunState }
  | { type: 'batchStarted'; batchId: number; schedulingDelay: number }
  /** Sent once the batch is in the history, whether it completed or failed. */
  | { type: 'batchEnded'; batch: BatchRecord }
  /** Results, from `print`. */
  | { type: 'printed'; text: string }
  /** What user code wrote to `console`. */
  | { type: 'logged'; text: string }
  | { type: 'noticed'; level: NoticeLevel; text: Localizable; node?: string };

type Notice = Extract<RunEvent, { type: 'noticed' }>;

/** Puts the name of a node, if there is one, before what it says. */
export function withNode(node: string | undefined, text: Localizable): Localizable {
  return node === undefined ? text : common.labelled({ label: common.node({ node }), text });
}

/** A notice with its level and its node. */
export function noticeText({ level, node, text }: Notice): Localizable {
  return level === 'info' ? withNode(node, text) : messages[level]({ text: withNode(node, text) });
}

/** A notice as a line for a terminal. */
export function describeNotice(notice: Notice): string {
  return `${englishOf(noticeText(notice))}\n`;
}

/** Writes a line whenever a node's status changes, unless all was well before and still is. */
export function statusReporter(write: (line: string) => void): (state: RunState) => void {
  const statuses = new Map<string, NodeStatus>();
  return (state) => {
    for (const [node, status] of Object.entries(state.statuses)) {
      const known = statuses.get(node);
      statuses.set(node, status);
      const stillWell = known?.state === 'ok' && status.state === 'ok';
      const text = englishOf(status.text);
      if (!stillWell && !(known && englishOf(known.text) === text)) write(`${englishOf(withNode(node, text))}\n`);
    }
  };
}
