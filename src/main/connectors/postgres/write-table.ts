import type { Client } from 'pg';
import type { Notation } from '../../formats/notation/notation.ts';
import { codeOf } from '../../shared/errors.ts';
import { type Column, foldName, quoteName, type RowBatch } from '../sql/rows.ts';
import { RECEIPTS_TABLE } from '../sql/table-sink.ts';
import { inColumnTypes } from '../sql/typed-columns.ts';
import type { Receipt } from '../support/receipts.ts';
import { prepareColumns, prepareIndex, qualified, type TableColumn } from './columns.ts';
import type { ColumnError } from './errors.ts';
import { type Parameter, parameterFor } from './parameters.ts';
import type { TableName } from './settings.ts';

/** A statement is sent once it has this many values, or this many characters in them. */
const STATEMENT_VALUES = 5000;
const STATEMENT_SIZE = 8_000_000;
/** The first half of the key of Weir's advisory locks: "weir" in ASCII. */
const LOCK_SPACE = 0x77656972;

export interface Written {
  written: boolean;
  indexed?: boolean;
  /** Columns in which a character was replaced. */
  sanitizedColumns: Set<string>;
}

/** A row's values by the index of their column. A hole is a field that the record does not have. */
type Values = Parameter[];

interface Target {
  table: TableName;
  columns: TableColumn[];
  /** Indexes into `columns`. */
  key: number[];
}

function lock(client: Client, name: string): Promise<unknown> {
  return client.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [LOCK_SPACE, name]);
}

/**
 * Stores the receipt, unless one says that the batch is there already. Writers of one table take turns, so a commit
 * that was still under way when its connection broke has ended before its receipt is looked for.
 */
async function storeReceipt(client: Client, table: TableName, receipt: Receipt): Promise<boolean> {
  const receipts = qualified({ schema: table.schema, name: RECEIPTS_TABLE });
  await lock(client, table.name);
  // Checking first means that a user whose tables already exist does not need the right to create tables.
  if (!(await client.query('SELECT to_regclass($1) AS found', [receipts])).rows[0].found) {
    await lock(client, RECEIPTS_TABLE);
    await client.query(`CREATE TABLE IF NOT EXISTS ${receipts} (run text PRIMARY KEY, pipeline text NOT NULL,
      node text NOT NULL, table_name text NOT NULL, batch_id bigint NOT NULL)`);
  }
  const { run, runs, pipeline, node, batchId } = receipt;
  const own = `FROM ${receipts} WHERE run = ANY ($1)`;
  const found = await client.query(`SELECT ${own} AND batch_id = $2 AND table_name = $3`, [runs, batchId, table.name]);
  if (found.rowCount) return false;
  await client.query(`DELETE ${own}`, [runs]);
  await client.query(`INSERT INTO ${receipts} VALUES ($1, $2, $3, $4, $5)`, [run, pipeline, node, table.name, batchId]);
  return true;
}

/** Inserts the columns at `indexes`, in as few statements as fit. A hole takes the column's default. */
async function insert(
  client: Client,
  { table, columns, key }: Target,
  indexes: number[],
  rows: Values[],
): Promise<void> {
  const nameAt = (index: number): string => quoteName(columns[index]!.name);
  const updates = indexes.map((index) => `${nameAt(index)} = excluded.${nameAt(index)}`);
  const ending = key.length > 0 ? ` ON CONFLICT (${key.map(nameAt)}) DO UPDATE SET ${updates}` : '';

  for (let next = 0; next < rows.length; ) {
    const [tuples, values, origins]: [string[], Parameter[], number[]] = [[], [], []];
    let size = 0;
    const slot = (value: Parameter | undefined, index: number): string => {
      if (value === undefined) return 'DEFAULT';
      size += value?.length ?? 0;
      origins.push(index);
      return `$${values.push(value)}`;
    };
    while (next < rows.length && tuples.length * indexes.length < STATEMENT_VALUES && size < STATEMENT_SIZE) {
      const row = rows[next++]!;
      tuples.push(`(${indexes.map((index) => slot(row[index], index))})`);
    }
    try {
      await client.query(
        `INSERT INTO ${qualified(table)} AS t (${indexes.map(nameAt)}) VALUES ${tuples}${ending}`,
        values,
      );
    } catch (error) {
      // The server names a value that it cannot parse only by its number.
      const index = origins[Number(/parameter \$(\d+)/.exec((error as { where?: string }).where ?? '')?.[1]) - 1];
      if (index !== undefined) (error as ColumnError).unparsedColumn = nameAt(index);
      throw error;
    }
  }
}

function indexesOf(row: Values): number[] {
  return Object.keys(row).map(Number);
}

/** One statement may not touch a row twice, so the records of each key are first merged, with later values winning. */
async function upsert(client: Client, target: Target, rows: Values[]): Promise<void> {
  const merged = new Map<string, Values>();
  for (const row of rows) {
    const id = JSON.stringify(target.key.map((index) => row[index]));
    merged.set(id, Object.assign(merged.get(id) ?? [], row));
  }
  const shapes = new Map<string, Values[]>();
  for (const row of merged.values()) {
    const shape = indexesOf(row).join();
    if (!shapes.get(shape)?.push(row)) shapes.set(shape, [row]);
  }
  await client.query('SAVEPOINT merged');
  try {
    for (const sameShape of shapes.values()) await insert(client, target, indexesOf(sameShape[0]!), sameShape);
  } catch (error) {
    if (codeOf(error) !== '21000') throw error;
    // Keys that are spelled differently were equal to the column, as "01" and 1 are to an integer.
    await client.query('ROLLBACK TO merged');
    for (const row of rows) await insert(client, target, indexesOf(row), [row]);
  }
}

/** Runs inside a transaction. */
export async function writeTable(
  client: Client,
  { table, key, ...notation }: { table: TableName; key: string[] } & Notation,
  batch: RowBatch,
  receipt: Receipt,
): Promise<Written> {
  const sanitizedColumns = new Set<string>();
  if (!(await storeReceipt(client, table, receipt))) return { written: false, sanitizedColumns };

  const keyColumns = key.map((name) => batch.columns.find((column) => foldName(column.name) === foldName(name))!);
  const matched = await prepareColumns(client, table, batch.columns, keyColumns);
  const indexes = new Map<Column, number>(batch.columns.map((column, index) => [column, index]));
  const columns = batch.columns.map((column) => matched.get(column)!);
  const target = { table, columns, key: keyColumns.map((column) => indexes.get(column)!) };
  const types = new Map([...matched].map(([column, { type }]) => [column, type]));
  const rows = inColumnTypes(batch.rows, types, notation).map((row) => {
    const values: Values = [];
    row.cells.forEach((cell, at) => {
      const index = indexes.get(row.columns[at]!)!;
      const { name, type } = columns[index]!;
      values[index] = parameterFor(cell, type, () => sanitizedColumns.add(name));
    });
    return values;
  });

  if (key.length === 0) {
    await insert(client, target, [...columns.keys()], rows);
    return { written: true, sanitizedColumns };
  }
  const indexed = await prepareIndex(
    client,
    table,
    target.key.map((index) => columns[index]!.name),
  );
  await upsert(client, target, rows);
  return { written: true, indexed, sanitizedColumns };
}
