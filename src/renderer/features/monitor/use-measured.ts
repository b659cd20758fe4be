import { useMemo } from 'react';
import type { MeasuredBatch, MeasureQuery } from '../../../main/shared/history/timeline.ts';
import { call } from '../../api/bridge.ts';
import { useBatches } from '../../state/batches.ts';
import { useQuery } from './use-query.ts';

/** As many as Spark's page keeps. */
export const MOST_MEASURED = 1000;
const REST_MS = 500;

/** Batches with their nodes' figures, oldest first. Once it has them it asks only for the newest, which may run again. */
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
  return useQuery(ask, REST_MS);
}
