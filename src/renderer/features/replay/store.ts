import { create } from 'zustand';
import type { PipelineOnScreen } from '../../../main/shared/contract/pipelines.ts';
import type { BatchComparison, BatchRange, ReplayReport } from '../../../main/shared/history/replay.ts';
import { pickBatchId, useBatches } from '../../state/batches.ts';

export interface Replay {
  name: string;
  range: BatchRange;
  /** The draft as it was replayed. Absent for a history that no open file goes with. */
  edited?: PipelineOnScreen;
  report?: ReplayReport;
  refillable: string[];
  /** The index of the step being shown. */
  at: number;
  working: boolean;
  fault?: string;
}

export const useReplay = create<{ replay?: Replay }>(() => ({}));

export function changeReplay(change: Partial<Replay>): void {
  useReplay.setState(({ replay }) => ({ replay: replay && { ...replay, ...change } }));
}

/** The replay, while its history is the one being shown. */
export function useShownReplay(): Replay | undefined {
  const name = useBatches(({ scope }) => scope?.name);
  return useReplay(({ replay }) => (replay?.name === name ? replay : undefined));
}

export function stepOf(replay: Replay | undefined): BatchComparison | undefined {
  return replay?.report?.steps[replay.at];
}

/** The rest of the window follows to that batch. */
export function stepTo(at: number): void {
  const step = useReplay.getState().replay?.report?.steps[at];
  if (!step) return;
  changeReplay({ at });
  void pickBatchId(step.batchId);
}

/** Follows a batch that the user picks elsewhere, if the replay has it. */
export function followPick(batchId: number | undefined): void {
  const at = useReplay.getState().replay?.report?.steps.findIndex((step) => step.batchId === batchId) ?? -1;
  if (at >= 0) changeReplay({ at });
}
