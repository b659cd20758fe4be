import { useMemo } from 'react';
import { parseDuration } from '../../../main/shared/text/duration.ts';
import { useBatches } from '../../state/batches.ts';
import { shownDocument, useWorkspace } from '../../state/workspace.ts';

/** Each run's batch interval. The file's own stands in for a run that has only just begun. */
export function useIntervalOf(): (runId: number) => number {
  const runs = useBatches((state) => state.runs);
  const written = useWorkspace((workspace) => parseDuration(shownDocument(workspace)?.batchInterval));
  return useMemo(() => {
    const intervals = new Map(runs.map(({ runId, interval }) => [runId, interval]));
    return (runId) => intervals.get(runId) ?? (written || 1);
  }, [runs, written]);
}
