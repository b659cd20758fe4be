import { useEffect, useRef, useState } from 'react';
import { useBatches } from '../../state/batches.ts';

/**
 * Asks the history whenever `ask` changes, and again as batches arrive, with `restMs` between those. One question is
 * out at a time and only the newest waits, so that a fast run or a spun wheel builds no queue. A failure leaves the
 * last answer on show: the batch store reports a history that cannot be read.
 */
export function useQuery<Value>(ask: (() => Promise<Value>) | undefined, restMs: number): Value | undefined {
  const [value, setValue] = useState<Value>();
  const running = useRef<Promise<unknown>>(Promise.resolve());
  useEffect(() => {
    if (!ask) return setValue(undefined);
    let state: 'idle' | 'busy' | 'stale' | 'ended' = 'idle';
    const request = (): void => {
      if (state !== 'idle') {
        if (state === 'busy') state = 'stale';
        return;
      }
      state = 'busy';
      running.current = running.current.then(async () => {
        if (state === 'ended') return;
        await ask().then(setValue, () => undefined);
        setTimeout(rested, restMs);
      });
    };
    const rested = (): void => {
      if (state === 'ended') return;
      const again = state === 'stale';
      state = 'idle';
      if (again) request();
    };
    request();
    const unsubscribe = useBatches.subscribe(({ batches }, before) => batches !== before.batches && request());
    return () => {
      state = 'ended';
      unsubscribe();
    };
  }, [ask, restMs]);
  return value;
}
