import { useShallow } from 'zustand/react/shallow';
import type { NodeError, NodeReport, NodeStatus } from '../../../../main/shared/history/history.ts';
import type { Guarantee, NodeInfo } from '../../../../main/shared/pipeline/node-info.ts';
import type { NodeDocument, Problem } from '../../../../main/shared/pipeline/pipeline.ts';
import { shownBatch, useBatches, useNodeReport } from '../../../state/batches.ts';
import { own } from '../../../state/own.ts';
import { isActive, shownRun, useWorkspace } from '../../../state/workspace.ts';
import { localize } from '../../../ui/localize.ts';
import { useShownDraft } from '../editing.ts';

export interface NodeFacts {
  info?: NodeInfo;
  guarantee?: Guarantee;
  problems: Problem[];
  status?: NodeStatus;
  /** `report` and `failure` come from the selected batch. */
  report?: NodeReport;
  failure?: NodeError;
}

export const STATUS_TONES = { ok: 'info', waiting: 'warning', error: 'error' } as const;

/** Each selector is narrow, so that an edit draws only the cards that it touches. */
export function useNode({ id, type }: NodeDocument): NodeFacts {
  const status = useWorkspace((workspace) => {
    const run = shownRun(workspace);
    return isActive(run) ? own(run?.statuses, id) : undefined;
  });
  const failure = useBatches((state) => shownBatch(state)?.detail?.failure);
  const drafted = useShownDraft((draft) => own(draft?.guarantees, id));
  return {
    info: useWorkspace(({ catalog }) => catalog.get(type)),
    guarantee: useWorkspace(({ past }) => own(past?.guarantees, id)) ?? drafted,
    problems: useShownDraft(useShallow((draft) => draft?.problems.filter(({ node }) => node === id) ?? [])),
    status: status && { ...status, text: localize(status.text) },
    report: useNodeReport(id),
    failure: failure?.node === id ? failure : undefined,
  };
}
