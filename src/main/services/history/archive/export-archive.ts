import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { parseExactJson } from '../../../shared/json/exact-json.ts';
import { messages as replayMessages } from '../../../shared/messages/catalogs/replay.ts';
import { noteOf, reasonIn } from '../../../storage/batch-inputs.ts';
import { type Connection, openSnapshot } from '../../../storage/database.ts';
import { pipelineFolder } from '../../../storage/pipeline-folder.ts';
import { writeStreamed } from '../write-streamed.ts';
import { frameOf } from './frames.ts';
import { FIRST_LINE } from './magic.ts';
import { Scrubber } from './scrub.ts';
import { END, RECORD_TABLES, type Row, TABLES, type TableName } from './tables.ts';

const FRAME_BYTES = 256 * 1024;
const ROW_BYTES = 64;

export interface Exported {
  batches: number;
  /** The number of batches whose input was too large to store, and so is not in the file. */
  withoutInput: number;
  bytes: number;
}

/** How each table's rows are scrubbed for export. Source positions, which name files, are in no exported column. */
function rowChanges(database: Connection, home: string, records: boolean): { [Name in TableName]?: (row: Row) => Row } {
  const path = database.prepare('SELECT path FROM pipeline').pluck().get() as string | null;
  const texts = database.prepare('SELECT document FROM versions').pluck().all() as string[];
  const scrubber = new Scrubber(
    texts.map((text) => JSON.parse(text)),
    path ?? undefined,
    home,
  );
  return {
    versions: (row) => ({
      ...row,
      document: JSON.stringify(scrubber.document(parseExactJson(row.document as string), records)),
    }),
    runs: (row) => (records ? row : { ...row, without_records: 1 }),
    batch_details: (row) => ({
      ...row,
      detail: JSON.stringify(scrubber.detail(JSON.parse(row.detail as string), records)),
    }),
    batch_inputs(row) {
      if (row.kind === 'splits')
        return { ...row, kind: 'lost', note: noteOf(replayMessages.inputNotExported), data: null };
      return row.kind === 'lost' ? { ...row, note: noteOf(scrubber.message(reasonIn(row.note as string))) } : row;
    },
    node_checkpoints: (row) => ({ ...row, layout: row.layout && scrubber.text(row.layout as string) }),
  };
}

function* framesOf(database: Connection, home: string, records: boolean): Generator<Uint8Array> {
  const changes = rowChanges(database, home, records);
  for (const table of Object.keys(TABLES) as TableName[]) {
    if (!records && RECORD_TABLES.includes(table)) continue;
    const columns = Object.keys(TABLES[table]);
    let rows: unknown[][] = [];
    let size = 0;
    for (const stored of database.prepare(`SELECT ${columns} FROM ${table} ORDER BY 1`).iterate() as Iterable<Row>) {
      const row = changes[table]?.(stored) ?? stored;
      const cells = columns.map((column) => row[column]);
      rows.push(cells);
      size += cells.reduce(
        (total: number, cell) => total + ((cell as { length?: number } | null)?.length ?? 0),
        ROW_BYTES,
      );
      if (size < FRAME_BYTES) continue;
      yield frameOf([table, rows]);
      [rows, size] = [[], 0];
    }
    if (rows.length > 0) yield frameOf([table, rows]);
  }
  yield frameOf(END);
}

/** Writes a history as one file. The history must exist, and its pipeline may be running. */
export async function exportArchive(
  home: string,
  name: string,
  file: string,
  { records, signal }: { records: boolean; signal?: AbortSignal },
): Promise<Exported> {
  const database = openSnapshot(pipelineFolder(home, name));
  const frames = framesOf(database, home, records);
  const number = (query: string): number => database.prepare(query).pluck().get() as number;
  try {
    const batches = number('SELECT sum(batches) FROM runs');
    const withoutInput = records
      ? number("SELECT count(DISTINCT batch_id) FROM batch_inputs WHERE kind = 'splits'")
      : 0;
    const bytes = await writeStreamed(file, (output) => {
      output.write(FIRST_LINE);
      return pipeline(frames, createGzip({ level: 3 }), output, { signal });
    });
    return { batches, withoutInput, bytes };
  } finally {
    frames.return(undefined);
    database.close();
  }
}
