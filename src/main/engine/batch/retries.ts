import { formatNodeError } from '../../shared/history/history.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import type { Failure } from '../tasks/task.ts';

const FIRST_RETRY = 200;
const SLOWEST_RETRY = 5000;
/** A cause that may pass gets this long to do so. */
const TIMEOUT = 60_000;

/** For one batch: each call gives the wait before its next attempt, or undefined once it has had its time. */
export function retryWaits(): () => number | undefined {
  const began = performance.now();
  let attempts = 0;
  return () =>
    performance.now() - began > TIMEOUT ? undefined : Math.min(FIRST_RETRY * 2 ** attempts++, SLOWEST_RETRY);
}

export function tryingAgain({ error }: Failure, wait: number): string {
  return `${formatNodeError(error)} Trying again in ${formatDuration(wait)}.`;
}
