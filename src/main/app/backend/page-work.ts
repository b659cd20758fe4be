import type { WorkKind } from '../../shared/contract/replay.ts';

interface Work {
  page: number;
  kind: WorkKind;
  stopping: AbortController;
  ended: Promise<unknown>;
}

/** Long work on histories, which ends when its page asks for the next of its kind, cancels it, or leaves. */
export class PageWork {
  private readonly running = new Set<Work>();

  /** Null when it was ended. */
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

  /** By default, that of every page and of every kind. */
  async stop(page?: number, kind?: WorkKind): Promise<void> {
    const picked = [...this.running].filter(
      (work) => (page ?? work.page) === work.page && (kind ?? work.kind) === work.kind,
    );
    for (const { stopping } of picked) stopping.abort();
    await Promise.all(picked.map(({ ended }) => ended));
  }
}
