/** Standard input for a command whose lines are pushed to it. Lines that come before it reads are queued. */
export class LineQueue {
  #waiting: string[] = [];
  #ended = false;
  #wake: (() => void) | undefined;

  push(lines: readonly string[]): void {
    if (this.#ended) return;
    for (const line of lines) this.#waiting.push(line);
    this.#wake?.();
  }

  end(): void {
    this.#ended = true;
    this.#wake?.();
  }

  /** Lines that were entered before `stop` aborted are still given. */
  async *read(stop: AbortSignal): AsyncGenerator<string[]> {
    const wake = (): void => this.#wake?.();
    stop.addEventListener('abort', wake);
    try {
      while (true) {
        if (this.#waiting.length > 0) yield this.#waiting.splice(0);
        else if (this.#ended || stop.aborted) return;
        else await new Promise<void>((resolve) => (this.#wake = resolve));
      }
    } finally {
      stop.removeEventListener('abort', wake);
    }
  }
}
