import type { Statement } from 'better-sqlite3';
import { codeOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { foldName, quoteName } from '../sql/rows.ts';
import { type Connection, withDatabase } from '../sqlite/database.ts';
import { stampOf } from './file-stamp.ts';
import type { LookupSettings } from './settings.ts';
import { exactInteger, MAX_ROWS, type Origin, type Table, tableOf } from './table.ts';

/** Matches a query that uses the current time, whose result can change while its file does not. */
const READS_CLOCK = /'now'|\bcurrent_(date|time|timestamp)\b|\b(date|time|datetime|julianday|unixepoch)\s*\(\s*\)/i;

function selectAll(database: Connection, table: string): string {
  const listing = database.prepare("SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')");
  const names = listing.pluck().all() as string[];
  if (names.some((name) => foldName(name) === foldName(table))) return `SELECT * FROM ${quoteName(table)}`;
  const remedy = names.length > 0 ? suggest(table, names) : messages.noTables;
  throw new WeirError(messages.tableMissing({ path: database.name, table, remedy }));
}

function prepareSelect(database: Connection, query: string): Statement {
  try {
    const statement = database.prepare(query).bind();
    if (statement.reader && statement.readonly) return statement;
  } catch (error) {
    // The library's own refusals have no code: several statements, or a parameter.
    if (codeOf(error) !== undefined) throw error;
  }
  throw new WeirError(messages.notOneSelect);
}

function readTable(database: Connection, { table, query }: LookupSettings): Table {
  const statement = prepareSelect(database, query ?? selectAll(database, table!));
  const rows: unknown[][] = [];
  for (const cells of statement.raw().safeIntegers().iterate() as Iterable<unknown[]>) {
    if (rows.push(cells.map((cell) => (typeof cell === 'bigint' ? exactInteger(cell) : cell))) > MAX_ROWS) break;
  }
  return tableOf(
    statement.columns().map(({ name }) => name),
    rows,
  );
}

export function sqliteOrigin(path: string, settings: LookupSettings): Origin {
  return {
    name:
      settings.table === undefined
        ? messages.queryOfFile({ path })
        : messages.tableOfFile({ table: settings.table, path }),
    async read(known) {
      // The newest commits are in the log beside the file. Reading may leave an empty one there.
      const log = await stampOf(`${path}-wal`).catch(() => undefined);
      const parts = [await stampOf(path), ...(log?.size ? [log] : [])];
      const stamp = parts.map(({ text }) => text).join();
      if (stamp === known) return { stamp };
      const table = withDatabase(path, 'read', (database) => readTable(database, settings));
      const stampIsReliable = !parts.some(({ recent }) => recent) && !READS_CLOCK.test(settings.query ?? '');
      return { parse: () => table, stamp: stampIsReliable ? stamp : undefined };
    },
  };
}
