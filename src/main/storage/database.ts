import { existsSync } from 'node:fs';
import Database from 'better-sqlite3';
import { codeOf, reasonOf, WeirError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/storage.ts';
import type { Localizable } from '../shared/messages/message.ts';
import { sentences } from '../shared/text/sentences.ts';
import { migrations as currentMigrations } from './migrations/index.ts';
import type { PipelineFolder } from './pipeline-folder.ts';

export type Connection = Database.Database;

const REMEDIES: [code: RegExp, remedy: Localizable][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT)/, messages.diskFull],
  [/^SQLITE_IOERR/, messages.checkDisk],
  [/^SQLITE_(CORRUPT|NOTADB)/, messages.damaged],
  [
    // Making a folder with its parents on a read-only disk fails with ENOENT.
    /^(SQLITE_(READONLY|CANTOPEN|PERM)|EACCES|EPERM|EROFS|ENOENT|ENOTDIR|EEXIST)/,
    messages.makeWritable,
  ],
];

/** Runs `action`, and explains a storage error by its file and its remedy. */
export function explaining<Result>(file: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    const remedy = REMEDIES.find(([pattern]) => pattern.test(code))?.[1];
    throw new WeirError(sentences(messages.failed({ file, reason: reasonOf(error) }), remedy));
  }
}

function versionOf(database: Connection): number {
  return database.pragma('user_version', { simple: true }) as number;
}

function refuseNewer(file: string, version: number, known: number): void {
  if (version <= known) return;
  throw new WeirError(messages.newerSchema({ file, version, known }));
}

/** Closes the connection if `prepare` fails. */
function prepared(database: Connection, prepare: () => void): Connection {
  try {
    prepare();
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

/** A read-only connection never checkpoints the WAL on closing, so a database that is refused stays unchanged. */
function openReadOnly(file: string, known: number): Connection {
  const database = new Database(file, { readonly: true });
  return prepared(database, () => refuseNewer(file, versionOf(database), known));
}

/** Opens a database at the current schema, creating or migrating it in one transaction. */
export function openForWriting(file: string, migrations: readonly string[] = currentMigrations): Connection {
  if (existsSync(file)) openReadOnly(file, migrations.length).close();
  const database = new Database(file);
  return prepared(database, () => {
    database.pragma('journal_mode = WAL');
    database.pragma('synchronous = NORMAL');
    if (versionOf(database) === migrations.length) return;
    const migrate = database.transaction(() => {
      const version = versionOf(database);
      refuseNewer(file, version, migrations.length);
      for (const migration of migrations.slice(version)) database.exec(migration);
      database.pragma(`user_version = ${migrations.length}`);
    });
    migrate.immediate();
  });
}

/** Opens an existing database to read it, migrating an older one first. Undefined while it is still being created. */
function openForReading(file: string): Connection | undefined {
  if (!existsSync(file)) return undefined;
  const database = openReadOnly(file, currentMigrations.length);
  const version = versionOf(database);
  if (version === currentMigrations.length) return database;
  database.close();
  return version === 0 ? undefined : openForWriting(file);
}

/** Holds the file only for the query, so that it can be moved or deleted while the window is open. */
export function queryPipeline<Result>(
  { database: file }: PipelineFolder,
  read: (database: Connection) => Result,
): Result | undefined {
  return explaining(file, () => {
    const database = openForReading(file);
    try {
      return database && read(database);
    } finally {
      database?.close();
    }
  });
}

/**
 * Opens a read transaction for a long read. The connection sees one snapshot of the history until the caller closes it.
 */
export function openSnapshot({ database: file }: PipelineFolder): Connection {
  const database = explaining(file, () => openForReading(file));
  if (!database) throw new WeirError(messages.empty({ file }));
  return database.exec('BEGIN');
}
