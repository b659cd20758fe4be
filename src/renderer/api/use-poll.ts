import { useEffect } from 'react';
import { useConnection } from './bridge.ts';

/**
 * Runs `refresh` now, and again `delayMs` after each run ends, while the page is connected and visible. Use it for data
 * that other processes change without an event. Failures are ignored. `refresh` must be the same function each render.
 */
export function usePoll(refresh: (() => Promise<void>) | undefined, delayMs: number): void {
  const connected = useConnection() === 'connected';
  useEffect(() => {
    if (!refresh || !connected) return;
    let timer: number | undefined;
    let stopped = false;
    const round = async (): Promise<void> => {
      if (!document.hidden) await refresh().catch(() => {});
      if (!stopped) timer = window.setTimeout(round, delayMs);
    };
    void round();
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }, [refresh, delayMs, connected]);
}
