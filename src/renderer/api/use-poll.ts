import { useEffect } from 'react';
import { useConnection } from './bridge.ts';

/**
 * Runs `refresh` now and after each rest, while the page is connected and in view. It is for what other processes
 * change without an event. A failed round leaves the last answer on show. `refresh` must keep its identity.
 */
export function usePoll(refresh: (() => Promise<void>) | undefined, restMs: number): void {
  const connected = useConnection() === 'connected';
  useEffect(() => {
    if (!refresh || !connected) return;
    let timer: number | undefined;
    let stopped = false;
    const round = async (): Promise<void> => {
      if (!document.hidden) await refresh().catch(() => {});
      if (!stopped) timer = window.setTimeout(round, restMs);
    };
    void round();
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }, [refresh, restMs, connected]);
}
