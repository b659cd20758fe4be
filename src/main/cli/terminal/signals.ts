/** Windows sends SIGBREAK for Ctrl-Break. */
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;
/** npm repeats a terminal's Ctrl-C to the script that it runs, sooner than a person could press it again. */
const ECHO_MS = 100;

function counter(): () => number {
  let count = 0;
  let last = Number.NEGATIVE_INFINITY;
  return () => {
    const now = performance.now();
    if (now - last >= ECHO_MS) count++;
    last = now;
    return count;
  };
}

/**
 * Calls `listener` once for each request to stop. A terminal signals this process and its launcher alike, `kill`
 * signals only one, and the launcher relays what it gets as a message: so the requests are the larger of two counts.
 */
export function onStopRequest(listener: () => void): void {
  let requests = 0;
  const through = (count: () => number) => (): void => {
    if (count() <= requests) return;
    requests++;
    listener();
  };
  const direct = through(counter());
  const relayed = through(counter());
  for (const signal of STOP_SIGNALS) process.on(signal, direct);
  process.on('message', (message) => message === 'stop' && relayed());
  process.channel?.unref();
}

/** Calls `listener` when the process that started this one, and holds a channel to it, has gone. */
export function onOrphaned(listener: () => void): void {
  if (!process.send) return;
  if (process.connected) process.once('disconnect', listener);
  else listener();
  process.channel?.unref();
}
