import { createHash } from 'node:crypto';
import { createReadStream, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { z } from 'zod';
import { renameOverSync } from '../../../base/rename.ts';
import { checkName } from '../../../engine/plan/pipeline-settings.ts';
import { encodeValue } from '../../../formats/values/writer.ts';
import { codeOf, InputError, reasonOf, WeirError } from '../../../shared/errors.ts';
import { SPARK_PREFIX } from '../../../shared/history/spark.ts';
import { messages } from '../../../shared/messages/catalogs/archive.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { sealSpans } from '../../../storage/batch-spans.ts';
import { forgetNodes, loggedNodes } from '../../../storage/checkpoint-log.ts';
import { type Connection, explaining, openForWriting } from '../../../storage/database.ts';
import { pipelineFolder } from '../../../storage/pipeline-folder.ts';
import { sql } from '../../../storage/prepared.ts';
import { valuesIn } from './frames.ts';
import { FIRST_LINE, FORMAT, formatOf } from './magic.ts';
import { END, type Row, TABLES, type TableName } from './tables.ts';

export interface ImportedArchive {
  name: string;
  batches: number;
  notes: Localizable[];
}

const frame = z.tuple([z.enum(Object.keys(TABLES) as TableName[]), z.array(z.array(z.unknown()))]);
const NO_POSITION = encodeValue(undefined);

/** The columns that are never taken from the file. */
const OWN_COLUMNS: { [Name in TableName]?: (row: Row) => Row } = {
  // Two versions may have differed only in what the export took out.
  versions: (row) => ({
    hash: createHash('sha256').update(`${row.version_id} ${row.document}`).digest('hex'),
    trusted: 0,
  }),
  node_checkpoints: () => ({ position: NO_POSITION }),
};

/** Each query finds an inconsistency between the imported rows. */
const FAULTS: [query: string, fault: Localizable][] = [
  ['SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM pipeline, runs)', messages.noRun],
  ['SELECT 1 FROM runs WHERE interval = 0 AND run_id NOT IN (SELECT run_id FROM spark_runs)', messages.noInterval],
  [
    "SELECT 1 FROM batch_inputs WHERE iif(kind = 'records', data, note) IS NULL OR kind = 'side' AND note NOT IN (SELECT version FROM side_versions)",
    messages.inputIncomplete,
  ],
];

function addRows(database: Connection, value: unknown): void {
  const { data } = frame.safeParse(value);
  if (!data) throw new WeirError(messages.unknownTable);
  const [table, rows] = data;
  const columns = Object.entries(TABLES[table]) as [string, z.ZodType][];
  for (const cells of rows) {
    const row: Row = {};
    for (const [at, [column, shape]] of columns.entries()) {
      const issue = shape.safeParse(cells[at]).error?.issues[0];
      if (issue) {
        // The only custom check is that of a JSON column.
        const reason = issue.code === 'custom' ? messages.badJson : issue.message;
        throw new WeirError(messages.badCell({ table, column, reason }));
      }
      row[column] = cells[at];
    }
    Object.assign(row, OWN_COLUMNS[table]?.(row));
    const names = Object.keys(row);
    sql(database, `INSERT INTO ${table} (${names}) VALUES (${names.map(() => '?')})`).run(Object.values(row));
  }
}

async function copyRows(database: Connection, path: string, signal: AbortSignal | undefined): Promise<void> {
  let ended = false;
  const copy = async (chunks: AsyncIterable<Buffer>): Promise<void> => {
    for await (const value of valuesIn(chunks)) {
      if (ended) throw new WeirError(messages.dataAfterEnd);
      if (value === END) ended = true;
      else addRows(database, value);
    }
  };
  try {
    await pipeline(createReadStream(path, { start: FIRST_LINE.length }), createGunzip(), copy, { signal });
    if (!ended) throw new WeirError(messages.cutOff);
    const [, fault] = FAULTS.find(([query]) => database.prepare(query).get()) ?? [];
    if (fault) throw new WeirError(fault);
  } catch (error) {
    const code = codeOf(error) ?? '';
    if (signal?.aborted) throw new WeirError(messages.stopped);
    if (/^SQLITE_(FULL|IOERR)/.test(code)) throw new WeirError(messages.noSpace({ reason: reasonOf(error) }));
    const cause = code === 'Z_BUF_ERROR' ? messages.cutOff : reasonOf(error);
    throw new InputError(messages.damaged({ file: basename(path), cause }));
  }
}

function assertValidName(name: string): void {
  try {
    checkName(name.startsWith(SPARK_PREFIX) ? 'spark' : name);
  } catch (error) {
    throw new InputError(messages.badName({ reason: reasonOf(error) }));
  }
}

function freeName(home: string, wanted: string): string {
  let name = wanted;
  for (let copy = 2; existsSync(pipelineFolder(home, name).path); copy++) name = `${wanted.slice(0, 110)}-${copy}`;
  return name;
}

/**
 * Names the imported history and clears its checkpoint, whose positions were another machine's. A run under this name
 * then starts afresh, and the past batches stay readable. Returns their number.
 */
function finishImport(database: Connection, name: string): number {
  const last = '(SELECT max(batch_id) FROM batches)';
  database.prepare(`UPDATE pipeline SET name = ?, last_batch_id = ${last}, committed_batch_id = ${last}`).run(name);
  forgetNodes(database, [...loggedNodes(database)]);
  sealSpans(database);
  return database.prepare('SELECT sum(batches) FROM runs').pluck().get() as number;
}

/**
 * Checks every row of an exported history, and copies it into a new database, which is moved into place once it is
 * complete. No history is overwritten: a name that is taken gets a number added, or is refused if the caller chose it.
 */
export async function importArchive(
  home: string,
  path: string,
  { name: asked, signal }: { name?: string; signal?: AbortSignal } = {},
): Promise<ImportedArchive> {
  const format = formatOf(path);
  if (format === undefined) throw new InputError(messages.notAnArchive({ file: basename(path) }));
  if (format !== FORMAT) throw new InputError(messages.otherFormat({ file: basename(path), format, known: FORMAT }));
  if (asked !== undefined && freeName(home, asked) !== asked) throw new InputError(messages.nameTaken({ name: asked }));
  const temporary = explaining(home, () => {
    mkdirSync(home, { recursive: true });
    return mkdtempSync(join(home, 'importing-'));
  });
  try {
    const database = openForWriting(join(temporary, basename(pipelineFolder(home, '').database)));
    let imported: ImportedArchive;
    try {
      // Nothing else can see this file yet, so a large import need not be written twice.
      database.pragma('journal_mode = MEMORY');
      database.exec('BEGIN');
      await copyRows(database, path, signal);
      const wanted = asked ?? (database.prepare('SELECT name FROM pipeline').pluck().get() as string);
      assertValidName(wanted);
      const name = freeName(home, wanted);
      const notes = name === wanted ? [] : [messages.renamed({ wanted, name })];
      if (database.prepare('SELECT 1 FROM runs WHERE without_records').get()) notes.push(messages.withoutRecords);
      imported = { name, batches: finishImport(database, name), notes };
      database.exec('COMMIT');
      database.pragma('journal_mode = WAL');
    } finally {
      database.close();
    }
    const { path: folder } = pipelineFolder(home, imported.name);
    explaining(folder, () => {
      mkdirSync(dirname(folder), { recursive: true });
      renameOverSync(temporary, folder);
    });
    return imported;
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}
