const CHECK_INTERVAL = 200;

let diskWaits = 0;

/**
 * A count that changes whenever a socket, a file or another thread has had something for this thread, and while the
 * thread waits for a slow disk. Timers do not change it. It tells waiting that gets somewhere from waiting that does not.
 */
export function inputEvents(): number {
  if (process.getActiveResourcesInfo().some((resource) => resource.startsWith('FSReq'))) diskWaits++;
  // Node 18 keeps no such count.
  return ((performance.nodeTiming.uvMetricsInfo?.events ?? 0) + diskWaits) | 0;
}

/** Keeps this thread's `inputEvents` in shared memory, for another thread to watch. */
export function shareInputEvents(cells: Int32Array, cell: number): NodeJS.Timeout {
  return setInterval(() => Atomics.store(cells, cell, inputEvents()), CHECK_INTERVAL / 2).unref();
}

/**
 * Calls `stalled` each time that `readProgress` has given the same value for `timeout` milliseconds, until the timer is
 * cleared. A reading of undefined means that work is going on. Time is measured by counting checks, so that an
 * overloaded machine does not look like a stall.
 */
export function watchForStall(timeout: number, readProgress: () => unknown, stalled: () => void): NodeJS.Timeout {
  let last = readProgress();
  let checks = 0;
  return setInterval(() => {
    const now = readProgress();
    checks = now === undefined || now !== last ? 0 : checks + 1;
    last = now;
    if (checks * CHECK_INTERVAL < timeout) return;
    checks = 0;
    stalled();
  }, CHECK_INTERVAL);
}
