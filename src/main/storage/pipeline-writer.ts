import { WeirError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/storage.ts';
import type { Localizable } from '../shared/messages/message.ts';
import { sealSpans } from './batch-spans.ts';
import { type Connection, explaining, openForWriting } from './database.ts';
import { type FileLock, tryLock } from './file-lock.ts';
import type { PipelineFolder } from './pipeline-folder.ts';

/**
 * A connection that holds the write lock of a pipeline's database. Only one thread in one process can have it at a
 * time.
 */
export class PipelineWriter {
  readonly database: Connection;
  private readonly file: string;
  private readonly lock: FileLock;
  private readonly inTransaction: (action: () => unknown) => unknown;

  /** `busy` is the error's message if someone else holds the lock. */
  constructor(folder: PipelineFolder, name: string, busy: Localizable = messages.lockedByRun({ name })) {
    const lock = explaining(folder.path, () => tryLock(folder.lock));
    if (!lock) throw new WeirError(busy);
    this.file = folder.database;
    this.lock = lock;
    try {
      this.database = explaining(this.file, () => openForWriting(this.file));
    } catch (error) {
      lock.release();
      throw error;
    }
    this.inTransaction = this.database.transaction((action: () => unknown) => action()).immediate;
  }

  transaction<Result>(action: (database: Connection) => Result): Result {
    return explaining(this.file, () => this.inTransaction(() => action(this.database)) as Result);
  }

  close(): void {
    try {
      this.transaction(sealSpans);
    } catch {
      // This can fail on a full disk. Without its spans the timeline is only slower, and the next writer makes them.
    }
    this.database.close();
    this.lock.release();
  }
}
