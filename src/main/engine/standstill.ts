const LOOK_EVERY = 200;

let diskWaits = 0;

/**
 * Changes when a socket, a file or another thread has had something for this thread, and while it waits for a slow
 * disk. Timers do not count.
 */
export function inputEvents(): number {
  if (process.getActiveResourcesInfo().some((resource) => resource.startsWith('FSReq'))) diskWaits++;
  // Node 18 keeps no such count.
  return ((performance.nodeTiming.uvMetricsInfo?.events ?? 0) + diskWaits) | 0;
}

/** Keeps this thread's `inputEvents` in shared memory, for another thread to watch. */
export function shareInputEvents(cells: Int32Array, cell: number): NodeJS.Timeout {
  return setInterval(() => Atomics.store(cells, cell, inputEvents()), LOOK_EVERY / 2).unref();
}

/**
 * Calls `still` each time that `sign` has stayed the same for `patience`, until the timer is cleared. A sign of
 * undefined says that work is going on. Time is counted in looks, so that a starved machine is no standstill.
 */
export function watchForStandstill(patience: number, sign: () => unknown, still: () => void): NodeJS.Timeout {
  let last = sign();
  let looks = 0;
  return setInterval(() => {
    const now = sign();
    looks = now === undefined || now !== last ? 0 : looks + 1;
    last = now;
    if (looks * LOOK_EVERY < patience) return;
    looks = 0;
    still();
  }, LOOK_EVERY);
}
