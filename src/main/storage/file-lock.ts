import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { codeOf } from '../shared/errors.ts';

export interface FileLock {
  release(): void;
}

/**
 * Takes the lock at `file`, or returns undefined while another thread or process holds it. It is SQLite's own file
 * lock, so it works on every platform and the system frees it when its holder is killed. Keep a reference to the
 * result: a collected lock is released. Open the file through nothing else, since on POSIX any close drops the lock.
 */
export function tryLock(file: string): FileLock | undefined {
  mkdirSync(dirname(file), { recursive: true });
  const database = new Database(file, { timeout: 0 });
  try {
    // A reserved lock has one winner when several ask at once; an exclusive one can refuse them all.
    database.pragma('journal_mode = MEMORY');
    database.exec('BEGIN IMMEDIATE');
    return { release: () => void database.close() };
  } catch (error) {
    database.close();
    if (codeOf(error)?.startsWith('SQLITE_BUSY')) return undefined;
    throw error;
  }
}
