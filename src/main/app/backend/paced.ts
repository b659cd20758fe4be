export interface Paced {
  /** Sends as soon as the last rest is over. Asking again before then changes nothing. */
  soon(): void;
  now(): void;
}

/** Keeps calls of `send` apart. It returns how many milliseconds to rest before the next. */
export function paced(send: () => number): Paced {
  let timer: NodeJS.Timeout | undefined;
  let restEnds = 0;

  function now(): void {
    clearTimeout(timer);
    timer = undefined;
    restEnds = performance.now() + send();
  }

  return {
    now,
    soon() {
      timer ??= setTimeout(now, Math.max(0, restEnds - performance.now()));
    },
  };
}
