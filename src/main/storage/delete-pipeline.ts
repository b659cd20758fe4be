import { readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { WeirError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/storage.ts';
import { explaining } from './database.ts';
import { tryLock } from './file-lock.ts';
import type { PipelineFolder } from './pipeline-folder.ts';

/**
 * Removes a pipeline's history, checkpoint and write-ahead logs. The lock file goes last, since Windows cannot delete
 * an open file.
 */
export function deletePipeline(folder: PipelineFolder, name: string): void {
  const lock = explaining(folder.path, () => tryLock(folder.lock));
  if (!lock) throw new WeirError(messages.notDeleted({ name }));
  const remove = (path: string): void => rmSync(path, { recursive: true, force: true, maxRetries: 5 });
  explaining(folder.path, () => {
    try {
      remove(folder.database);
      for (const entry of readdirSync(folder.path))
        if (entry !== basename(folder.lock)) remove(join(folder.path, entry));
    } finally {
      lock.release();
    }
    remove(folder.path);
  });
}
