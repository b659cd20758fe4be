import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { syncFolderAndParents } from '../../base/sync-folder.ts';
import { codeOf, messageOf, TransientError, WeirError } from '../../shared/errors.ts';

export type Connection = Database.Database;

/** Waiting for a lock blocks the driver's thread, so most of the waiting is left to the batch's retries. */
const LOCK_WAIT = 250;

const REMEDIES: [code: RegExp, remedy: string][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT)/, 'Free some space on its disk.'],
  [/^SQLITE_NOTADB/, 'Set "path" to an SQLite file.'],
  [/^SQLITE_CORRUPT/, 'Restore it from a copy, or set "path" to another file.'],
  [/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY)/, 'To update such rows, name those columns in "key".'],
  [/^SQLITE_(CONSTRAINT|MISMATCH)/, 'Change the records to fit the table, or the table to fit them.'],
  [/^(SQLITE_(READONLY|CANTOPEN|PERM)|E[A-Z]+$)/, 'Check "path", and the permissions of the file and its folder.'],
];

function explain(path: string, error: unknown): unknown {
  const code = codeOf(error);
  if (code === undefined) return error;
  if (/^SQLITE_(BUSY|LOCKED)/.test(code)) {
    return new TransientError(`${path} is locked by another program. Commit or close what has it open.`);
  }
  const remedy = REMEDIES.find(([pattern]) => pattern.test(code))?.[1];
  return new WeirError(`${path}: ${messageOf(error)}.${remedy ? ` ${remedy}` : ''}`);
}

/**
 * Opens a database for the length of `action`. Between batches nothing holds the file, so it can be copied, moved or
 * deleted, and no batch goes into a file that is no longer there.
 */
export function withDatabase<Result>(
  path: string,
  mode: 'read' | 'write',
  action: (database: Connection) => Result,
): Result {
  let database: Connection | undefined;
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found?.isDirectory()) throw new WeirError(`${path} is a folder. Set "path" to a database file.`);
    if (mode === 'write' && !found) {
      mkdirSync(dirname(path), { recursive: true });
      syncFolderAndParents(dirname(path));
    }
    database = new Database(path, { readonly: mode === 'read', timeout: LOCK_WAIT });
    if (mode === 'write') {
      // With a write-ahead log, readers never hold a batch up. An existing database keeps the mode it has.
      if (!found?.size) database.pragma('journal_mode = WAL');
      // The checkpoint must never be ahead of the table, not even after a power cut.
      // FULL would leave a rollback journal's deletion, which is the commit, to the system.
      database.pragma('synchronous = EXTRA');
      database.pragma('fullfsync = ON');
    }
    return action(database);
  } catch (error) {
    throw explain(path, error);
  } finally {
    database?.close();
  }
}
