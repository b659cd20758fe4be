import type { Statement } from 'better-sqlite3';
import type { Notation } from '../../formats/notation/notation.ts';
import { codeOf } from '../../shared/errors.ts';
import { type Cell, type CellKind, type Column, foldName, quoteName, type RowBatch } from '../sql/rows.ts';
import { duplicateKeys, RECEIPTS_TABLE } from '../sql/table-sink.ts';
import { inColumnTypes } from '../sql/typed-columns.ts';
import type { Receipt } from '../support/receipts.ts';
import type { Connection } from './database.ts';

export interface Target extends Notation {
  table: string;
  key: string[];
}

const TYPES: [type: string, holds: CellKind[]][] = [
  ['INTEGER', ['integer', 'long', 'boolean']],
  ['REAL', ['integer', 'real']],
  ['TEXT', ['text', 'date', 'json']],
  ['BLOB', ['bytes']],
];

/** A column of mixed or unknown kinds gets no type, under which SQLite stores each value as it is. */
function definition({ name, kinds }: Column): string {
  const type = kinds.size > 0 && TYPES.find(([, holds]) => [...kinds].every((kind) => holds.includes(kind)));
  return type ? `${quoteName(name)} ${type[0]}` : quoteName(name);
}

/** A number would be bound as a float, and a whole one read back from a text column as "1.0". */
function parameter(cell: Cell): unknown {
  if (typeof cell === 'number') return Number.isSafeInteger(cell) ? BigInt(cell) : cell;
  if (typeof cell === 'boolean') return BigInt(cell);
  if (cell instanceof Date) return cell.toISOString();
  return Array.isArray(cell) ? cell[0] : cell;
}

function prepareColumns(database: Connection, { table, key }: Target, columns: Column[]): void {
  const names = database.prepare('SELECT name FROM pragma_table_xinfo(?)').pluck().all(table) as string[];
  if (names.length === 0) {
    const unique = key.length > 0 ? [`UNIQUE (${key.map(quoteName)})`] : [];
    database.exec(`CREATE TABLE ${quoteName(table)} (${[...columns.map(definition), ...unique].join(', ')})`);
    return;
  }
  const known = new Set(names.map(foldName));
  for (const column of columns) {
    if (known.has(foldName(column.name))) continue;
    database.exec(`ALTER TABLE ${quoteName(table)} ADD COLUMN ${definition(column)}`);
  }
}

function declaredTypes(database: Connection, { table }: Target, columns: Column[]): Map<Column, string> {
  const declared = database.prepare('SELECT name, type FROM pragma_table_xinfo(?)').raw().all(table) as string[][];
  const types = new Map(declared.map(([name, type]) => [foldName(name!), type]));
  return new Map(columns.map((column) => [column, types.get(foldName(column.name)) ?? '']));
}

/** Makes the unique index that an upsert needs, and says whether it had to. */
function prepareIndex(database: Connection, { table, key }: Target): boolean {
  const indexed = database
    .prepare(
      `SELECT json_group_array(coalesce(info.name, '')) FROM pragma_index_list(@table) list, pragma_index_info(list.name) info
       WHERE list."unique" AND NOT list.partial GROUP BY list.name
       UNION ALL SELECT json_group_array(name) FROM pragma_table_info(@table) WHERE pk`,
    )
    .pluck()
    .all({ table }) as string[];
  const asSet = (names: string[]): string => JSON.stringify(names.map(foldName).sort());
  if (indexed.some((names) => asSet(JSON.parse(names)) === asSet(key))) return false;
  try {
    // Not a message: it is the name of the index in the database.
    const name = quoteName(`weir key of ${table} (${key})`);
    database.exec(`CREATE UNIQUE INDEX ${name} ON ${quoteName(table)} (${key.map(quoteName)})`);
    return true;
  } catch (error) {
    throw codeOf(error) === 'SQLITE_CONSTRAINT_UNIQUE' ? duplicateKeys(table, key) : error;
  }
}

function insertion({ table, key }: Target, columns: Column[]): string {
  const names = columns.map(({ name }) => quoteName(name));
  const insert = `INSERT INTO ${quoteName(table)} (${names}) VALUES (${names.map(() => '?')})`;
  if (key.length === 0) return insert;
  const updates = names.map((name) => `${name} = excluded.${name}`);
  return `${insert} ON CONFLICT (${key.map(quoteName)}) DO UPDATE SET ${updates}`;
}

/** Stores the receipt, unless one says that the batch is there already. */
function storeReceipt(database: Connection, table: string, receipt: Receipt): boolean {
  database.exec(`CREATE TABLE IF NOT EXISTS ${RECEIPTS_TABLE} (run TEXT PRIMARY KEY, pipeline TEXT NOT NULL,
    node TEXT NOT NULL, table_name TEXT NOT NULL, batch_id INTEGER NOT NULL)`);
  const values = { ...receipt, table, runs: JSON.stringify(receipt.runs) };
  const own = `FROM ${RECEIPTS_TABLE} WHERE run IN (SELECT value FROM json_each(@runs))`;
  if (database.prepare(`SELECT 1 ${own} AND batch_id = @batchId AND table_name = @table`).get(values)) return false;
  database.prepare(`DELETE ${own}`).run(values);
  database.prepare(`INSERT INTO ${RECEIPTS_TABLE} VALUES (@run, @pipeline, @node, @table, @batchId)`).run(values);
  return true;
}

export function writeTable(
  database: Connection,
  target: Target,
  { columns, rows }: RowBatch,
  receipt: Receipt,
): { written: boolean; indexed?: boolean } {
  const write = (): ReturnType<typeof writeTable> => {
    if (!storeReceipt(database, target.table, receipt)) return { written: false };
    prepareColumns(database, target, columns);
    const indexed = target.key.length > 0 && prepareIndex(database, target);
    const statements = new Map<Column[], Statement>();
    for (const row of inColumnTypes(rows, declaredTypes(database, target, columns), target)) {
      if (!statements.has(row.columns)) statements.set(row.columns, database.prepare(insertion(target, row.columns)));
      statements.get(row.columns)!.run(row.cells.map(parameter));
    }
    return { written: true, indexed };
  };
  return database.transaction(write).immediate();
}
