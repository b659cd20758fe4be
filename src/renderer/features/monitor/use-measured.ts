import { useMemo } from 'react';
import type { MeasuredBatch, MeasureQuery } from '../../../main/shared/history/timeline.ts';
import { call } from '../../api/bridge.ts';
import { useBatches } from '../../state/batches.ts';
import { useQuery } from './use-query.ts';

/** Spark's Streaming page keeps this many batches. */
export const MAX_MEASURED = 1000;
const REFRESH_DELAY_MS = 500;

/** Batches with their nodes' figures, oldest first. Later calls fetch only from the newest on, as it may be retried. */
export function useMeasured({ runId, after, to, limit }: MeasureQuery): MeasuredBatch[] | undefined {
  const name = useBatches(({ scope }) => scope?.name);
  const ask = useMemo(() => {
    if (name === undefined) return undefined;
    let known: MeasuredBatch[] = [];
    return async () => {
      const settled = known.slice(0, -1);
      const added = await call('monitor.measures', { name, runId, after: settled.at(-1)?.batchId ?? after, to, limit });
      known = [...settled, ...added].slice(-limit);
      return known;
    };
  }, [name, runId, after, to, limit]);
  return useQuery(ask, REFRESH_DELAY_MS);
}
