/** A terminal's two signals: the first Ctrl-C asks a command to stop, and the second to stop at once. */
export class Interrupts {
  readonly #first = new AbortController();
  readonly #second = new AbortController();
  readonly interrupted = this.#first.signal;
  readonly killed = this.#second.signal;

  /** One Ctrl-C. */
  press(): void {
    if (this.interrupted.aborted) this.kill();
    else this.interrupt();
  }

  interrupt(): void {
    this.#first.abort();
  }

  kill(): void {
    this.#first.abort();
    this.#second.abort();
  }
}

export function whenAborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    else signal.addEventListener('abort', () => resolve(), { once: true });
  });
}
