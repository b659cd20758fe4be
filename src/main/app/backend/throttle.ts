export interface Throttle {
  /** Sends once the delay after the last send is over. Further calls before then change nothing. */
  soon(): void;
  now(): void;
}

/** Throttles `send`, which returns how many milliseconds must pass before it is called again. */
export function throttle(send: () => number): Throttle {
  let timer: NodeJS.Timeout | undefined;
  let nextAllowed = 0;

  function now(): void {
    clearTimeout(timer);
    timer = undefined;
    nextAllowed = performance.now() + send();
  }

  return {
    now,
    soon() {
      timer ??= setTimeout(now, Math.max(0, nextAllowed - performance.now()));
    },
  };
}
