import { homedir } from 'node:os';
import { resolve as resolvePath } from 'node:path';
import { isMeantAsArchive } from '../../services/history/archive/magic.ts';
import { importSparkJob } from '../../services/history/spark-import.ts';
import type { ImportState } from '../../shared/contract/imports.ts';
import type { CallResult } from '../../shared/contract/index.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import type { ImportProgress } from '../../shared/history/spark.ts';
import { messages } from '../../shared/messages/catalogs/history.ts';
import type { Emit } from './api.ts';
import { type Throttle, throttle } from './throttle.ts';

const THROTTLE_MS = 100;

type Outcome = CallResult<'imports.start'>;

interface Running {
  stopping: AbortController;
  progress?: ImportProgress;
  ended?: Promise<void>;
}

/**
 * The imports that the window has started. The recording of a running Spark application outlives the page that started
 * it.
 */
export class Imports {
  private readonly home: string;
  private readonly emit: Emit;
  private readonly changes: Throttle;
  private readonly running = new Map<string, Running>();

  constructor(home: string, emit: Emit) {
    this.home = home;
    this.emit = emit;
    this.changes = throttle(() => {
      emit('imports.changed', this.list());
      return THROTTLE_MS;
    });
  }

  list(): ImportState[] {
    return [...this.running].flatMap(([id, { progress }]) => (progress ? { id, progress } : []));
  }

  start(id: string, source: string): Promise<Outcome> {
    if (this.running.has(id)) throw new InputError(messages.importUnderWay);
    const entry: Running = { stopping: new AbortController() };
    this.running.set(id, entry);
    return new Promise((resolve, reject) => {
      let answered = false;
      const progressed = (progress: ImportProgress): void => {
        entry.progress = progress;
        this.changes.soon();
        if (!('following' in progress)) return;
        answered = true;
        resolve({ names: [progress.following.name], notes: [] });
      };
      entry.ended = this.run(source, progressed, entry.stopping.signal)
        .then(resolve, (error) =>
          answered ? this.emit('imports.failed', { message: reasonOf(error) }) : reject(error),
        )
        .finally(() => {
          this.running.delete(id);
          this.changes.now();
        });
    });
  }

  async stop(id: string): Promise<void> {
    const entry = this.running.get(id);
    entry?.stopping.abort();
    await entry?.ended;
  }

  async close(): Promise<void> {
    await Promise.all([...this.running.keys()].map((id) => this.stop(id)));
  }

  private async run(
    source: string,
    progress: (progress: ImportProgress) => void,
    signal: AbortSignal,
  ): Promise<Outcome> {
    const path = resolvePath(homedir(), source);
    if (isMeantAsArchive(path)) {
      const { importArchive } = await import('../../services/history/archive/import-archive.ts');
      const { name, notes } = await importArchive(this.home, path, { signal });
      return { names: [name], notes };
    }
    const { histories, skipped } = await importSparkJob(this.home, { source, cwd: homedir(), progress, signal });
    return { names: histories.map(({ name }) => name), notes: skipped };
  }
}
