import type { NodeError, NodeReport } from '../../../main/shared/history.ts';
import type { Guarantee, NodeInfo } from '../../../main/shared/node-info.ts';
import type { NodeDocument, Problem } from '../../../main/shared/pipeline.ts';
import type { NodeStatus } from '../../../main/shared/run.ts';
import { shownBatch, useBatches, useNodeReport } from '../../state/batches.ts';
import { own } from '../../state/own.ts';
import { isActive, shownFile, shownRun, useWorkspace } from '../../state/workspace.ts';

export interface NodeFacts {
  info?: NodeInfo;
  guarantee?: Guarantee;
  problems: Problem[];
  status?: NodeStatus;
  /** These two are of the selected batch. */
  report?: NodeReport;
  failure?: NodeError;
}

export const STATUS_TONES = { ok: 'info', waiting: 'warning', error: 'error' } as const;

export function useNode({ id, type }: NodeDocument): NodeFacts {
  const file = useWorkspace(shownFile);
  const run = useWorkspace(shownRun);
  const failure = useBatches((state) => shownBatch(state)?.detail?.failure);
  return {
    info: useWorkspace(({ catalog }) => catalog.get(type)),
    guarantee: own(file?.guarantees, id),
    problems: file?.problems.filter(({ node }) => node === id) ?? [],
    status: isActive(run) ? own(run?.statuses, id) : undefined,
    report: useNodeReport(id),
    failure: failure?.node === id ? failure : undefined,
  };
}
