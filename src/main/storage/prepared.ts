import type { Statement } from 'better-sqlite3';
import type { Connection } from './database.ts';

const statements = new WeakMap<Connection, Map<string, Statement>>();

/** A statement, prepared once for each connection. */
export function sql(database: Connection, text: string): Statement {
  if (!statements.has(database)) statements.set(database, new Map());
  const known = statements.get(database)!;
  if (!known.has(text)) known.set(text, database.prepare(text));
  return known.get(text)!;
}
