/** Waits until `work` settles, `signal` aborts or the time is up, and says whether it was the first. Never rejects. */
export function within(milliseconds: number, work: unknown, signal?: AbortSignal): Promise<boolean> {
  return new Promise((resolve) => {
    const end = (settled: boolean): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
      resolve(settled);
    };
    const giveUp = (): void => end(false);
    const timer = setTimeout(giveUp, signal?.aborted ? 0 : milliseconds);
    signal?.addEventListener('abort', giveUp);
    const done = (): void => end(true);
    Promise.resolve(work).then(done, done);
  });
}
