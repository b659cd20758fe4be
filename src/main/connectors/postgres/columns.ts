import type { Client } from 'pg';
import { codeOf, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/postgres.ts';
import { type CellKind, type Column, foldName, quoteName } from '../sql/rows.ts';
import { duplicateKeys } from '../sql/table-sink.ts';
import { showTable, type TableName } from './settings.ts';

/** Column comments that mark the columns whose type Weir chose. It never changes any other column. */
// Not a message: it is stored in the database, and compared when it is read back.
const CHOSEN = 'Weir widens this type when a value needs it.';
// Not a message: it is stored and compared in the same way.
const UNDECIDED = 'Weir chooses this type at the first value.';

/** From narrow to wide. Text holds anything. */
// Not a message: these are SQL types.
const TYPES: [type: string, holds: CellKind[]][] = [
  ['bigint', ['integer', 'long']],
  ['double precision', ['integer', 'real']],
  ['numeric', ['integer', 'long', 'huge', 'real']],
  ['boolean', ['boolean']],
  ['timestamp with time zone', ['date']],
  ['bytea', ['bytes']],
];

export interface TableColumn {
  name: string;
  type: string;
  comment: string | null;
}

export function qualified({ schema, name }: TableName): string {
  return schema === undefined ? quoteName(name) : `${quoteName(schema)}.${quoteName(name)}`;
}

function typeFor(kinds: CellKind[]): string {
  if (kinds.includes('json')) return 'jsonb';
  return (kinds.length > 0 && TYPES.find(([, holds]) => kinds.every((kind) => holds.includes(kind)))?.[0]) || 'text';
}

/** A type that holds what the column has, and these kinds too. */
function widened({ type, comment }: TableColumn, kinds: CellKind[]): string {
  if (comment === UNDECIDED) return typeFor(kinds);
  const held = TYPES.find(([name]) => name === type)?.[1];
  if (comment !== CHOSEN || !held) return type;
  const wide = typeFor([...held, ...kinds]);
  return wide === 'jsonb' ? 'text' : wide;
}

async function readColumns(client: Client, table: TableName): Promise<TableColumn[]> {
  const { rows } = await client.query(
    `SELECT attname AS name, format_type(atttypid, NULL) AS type, col_description(attrelid, attnum) AS comment
     FROM pg_attribute WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum`,
    [qualified(table)],
  );
  return rows;
}

/** Makes or changes the table until it can hold the batch, and gives its column for each of the batch's. */
export async function prepareColumns(
  client: Client,
  table: TableName,
  columns: Column[],
  key: Column[],
): Promise<Map<Column, TableColumn>> {
  const existing = await readColumns(client, table);
  const matched = new Map<Column, TableColumn>();
  const [added, retyped, comments]: [string[], string[], string[]] = [[], [], []];

  for (const column of columns) {
    const kinds = [...column.kinds];
    const found =
      existing.find(({ name }) => name === column.name) ??
      existing.find(({ name }) => foldName(name) === foldName(column.name));
    const name = found?.name ?? column.name;
    const type = found ? widened(found, kinds) : typeFor(kinds);
    const undecided = !found || found.comment === UNDECIDED;
    const comment = undecided ? (kinds.length > 0 ? CHOSEN : UNDECIDED) : found.comment;
    const quoted = quoteName(name);
    if (!found) added.push(`${quoted} ${type}`);
    // By way of text, since a direct cast from a double keeps only 15 digits.
    else if (type !== found.type) retyped.push(`ALTER ${quoted} TYPE ${type} USING ${quoted}::text::${type}`);
    if (comment !== found?.comment) comments.push(`COMMENT ON COLUMN ${qualified(table)}.${quoted} IS '${comment}'`);
    matched.set(column, { name, type, comment });
  }

  const primary = key.length > 0 ? [`PRIMARY KEY (${key.map(({ name }) => quoteName(name))})`] : [];
  const changes = [...added.map((definition) => `ADD ${definition}`), ...retyped];
  if (existing.length === 0) await client.query(`CREATE TABLE ${qualified(table)} (${[...added, ...primary]})`);
  else if (changes.length > 0) await alter(client, table, changes);
  if (comments.length > 0) await client.query(comments.join(';'));
  return matched;
}

async function alter(client: Client, table: TableName, changes: string[]): Promise<void> {
  try {
    await client.query(`ALTER TABLE ${qualified(table)} ${changes}`);
  } catch (error) {
    // Not the owner, or a view depends on the column.
    if (codeOf(error) !== '42501' && codeOf(error) !== '0A000') throw error;
    const statement = `ALTER TABLE ${qualified(table)} ${changes.join(', ')}`;
    throw new WeirError(messages.cannotAlter({ table: showTable(table), reason: reasonOf(error), statement }));
  }
}

/** Makes the unique index that an upsert needs, and says whether it had to. */
export async function prepareIndex(client: Client, table: TableName, key: string[]): Promise<boolean> {
  const { rowCount } = await client.query(
    `SELECT FROM pg_index WHERE indrelid = to_regclass($1) AND indisunique AND indisvalid AND indpred IS NULL
     AND indnkeyatts = cardinality($2::text[]) AND $2::text[] <@ ARRAY(SELECT attname::text FROM pg_attribute
       WHERE attrelid = indrelid AND attnum = ANY ((indkey::int2[])[0:indnkeyatts - 1]))`,
    [qualified(table), key],
  );
  if (rowCount) return false;
  try {
    await client.query(`CREATE UNIQUE INDEX ON ${qualified(table)} (${key.map(quoteName)})`);
    return true;
  } catch (error) {
    throw codeOf(error) === '23505' ? duplicateKeys(showTable(table), key) : error;
  }
}
