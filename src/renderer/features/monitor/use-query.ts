import { useEffect, useRef, useState } from 'react';
import { useBatches } from '../../state/batches.ts';

/**
 * Queries the history whenever `ask` changes, and again as batches arrive, at most once every `delayMs`. One query runs
 * at a time and only the newest waits, so that a fast run or fast scrolling builds no queue. A failure keeps the last
 * result, since the batch store already reports a history that cannot be read.
 */
export function useQuery<Value>(ask: (() => Promise<Value>) | undefined, delayMs: number): Value | undefined {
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
        setTimeout(afterDelay, delayMs);
      });
    };
    const afterDelay = (): void => {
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
  }, [ask, delayMs]);
  return value;
}
