import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { syncFolderAndParents } from '../../base/sync-folder.ts';
import { codeOf, reasonOf, TransientError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/sqlite.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { sentences } from '../../shared/text/sentences.ts';

export type Connection = Database.Database;

/** Waiting for a lock blocks the driver's thread, so most of the waiting is left to the batch's retries. */
const LOCK_WAIT = 250;

const REMEDIES: [code: RegExp, remedy: Localizable][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT)/, messages.freeSpace],
  [/^SQLITE_NOTADB/, messages.setSqlitePath],
  [/^SQLITE_CORRUPT/, messages.restore],
  [/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY)/, messages.setKey],
  [/^SQLITE_(CONSTRAINT|MISMATCH)/, messages.fitRecords],
  [/^(SQLITE_(READONLY|CANTOPEN|PERM)|E[A-Z]+$)/, messages.checkPermissions],
];

function explain(path: string, error: unknown): unknown {
  const code = codeOf(error);
  if (code === undefined) return error;
  if (/^SQLITE_(BUSY|LOCKED)/.test(code)) {
    return new TransientError(messages.locked({ path }));
  }
  const remedy = REMEDIES.find(([pattern]) => pattern.test(code))?.[1];
  return new WeirError(sentences(messages.failed({ path, reason: reasonOf(error) }), remedy));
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
    if (found?.isDirectory()) throw new WeirError(messages.pathIsFolder({ path }));
    if (mode === 'write' && !found) {
      mkdirSync(dirname(path), { recursive: true });
      syncFolderAndParents(dirname(path));
    }
    database = new Database(path, { readonly: mode === 'read', timeout: LOCK_WAIT });
    if (mode === 'write') {
      // With a write-ahead log, readers never hold a batch up. An existing database keeps the mode it has.
      if (!found?.size) database.pragma('journal_mode = WAL');
      // The checkpoint must never be ahead of the table, not even after a power cut. With a rollback journal, deleting
      // the journal is the commit, and only EXTRA syncs that deletion.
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
