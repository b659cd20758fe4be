import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { WeirError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/broker.ts';
import { readJson, writeJson } from './files.ts';

export type Database = Sqlite.Database;

/** The version of the whole folder: these tables, the segments and their summaries. */
const FORMAT = 1;

const TABLES = `
  CREATE TABLE IF NOT EXISTS cluster (id TEXT NOT NULL, nextProducerId INTEGER NOT NULL);
  INSERT INTO cluster SELECT lower(hex(randomblob(11))), 0 WHERE NOT EXISTS (SELECT 1 FROM cluster);
  -- A topic without a name is deleted, and its folder is still to be removed.
  CREATE TABLE IF NOT EXISTS topics (
    folder TEXT PRIMARY KEY, name TEXT UNIQUE, partitions INTEGER NOT NULL, settings TEXT NOT NULL
  );
  CREATE TABLE IF NOT EXISTS groups (id TEXT PRIMARY KEY, protocolType TEXT NOT NULL) WITHOUT ROWID;
  -- producerId is -1 for a committed offset, and otherwise names the open transaction that holds it.
  CREATE TABLE IF NOT EXISTS offsets (
    producerId INTEGER, groupId TEXT, topic TEXT, partition INTEGER, offset INTEGER NOT NULL, metadata TEXT NOT NULL,
    PRIMARY KEY (producerId, groupId, topic, partition)
  ) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS transactions (id TEXT PRIMARY KEY, state TEXT NOT NULL) WITHOUT ROWID;
`;

/** Opens what the broker keeps beside its records. A folder in a newer format is refused before anything is opened. */
export function openDatabase(folder: string): Database {
  const formatFile = join(folder, 'format.json');
  const format = readJson<{ version: number }>(formatFile)?.version;
  if (format !== undefined && format !== FORMAT) {
    throw new WeirError(messages.newerFormat({ folder, format, supported: FORMAT }));
  }
  mkdirSync(folder, { recursive: true });
  if (format === undefined) writeJson(formatFile, { version: FORMAT });
  const database = new Sqlite(join(folder, 'state.sqlite'));
  try {
    // A commit reaches the operating system before it returns, so it survives a kill without waiting for the disk.
    database.pragma('journal_mode = WAL');
    database.pragma('synchronous = NORMAL');
    database.transaction(() => database.exec(TABLES))();
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}
