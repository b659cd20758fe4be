import type { WorkKind } from '../../shared/contract/replay.ts';

interface Work {
  page: number;
  kind: WorkKind;
  stopping: AbortController;
  ended: Promise<unknown>;
}

/**
 * Tracks each page's long replays and queries. One is aborted when its page starts another of that kind, cancels it, or
 * closes.
 */
export class PageWork {
  private readonly running = new Set<Work>();

  /** Gives the result of `work`, or null if it was aborted. */
  async run<Result>(
    page: number,
    kind: WorkKind,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | null> {
    const stopping = new AbortController();
    const result = this.stop(page, kind).then(() => work(stopping.signal));
    const entry = { page, kind, stopping, ended: result.catch(() => undefined) };
    this.running.add(entry);
    try {
      return await result;
    } catch (error) {
      if (stopping.signal.aborted) return null;
      throw error;
    } finally {
      this.running.delete(entry);
    }
  }

  /** Aborts work and waits for it to end: by default, the work of every page and of every kind. */
  async stop(page?: number, kind?: WorkKind): Promise<void> {
    const picked = [...this.running].filter(
      (work) => (page ?? work.page) === work.page && (kind ?? work.kind) === work.kind,
    );
    for (const { stopping } of picked) stopping.abort();
    await Promise.all(picked.map(({ ended }) => ended));
  }
}
