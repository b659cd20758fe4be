import { readFile } from 'node:fs/promises';
import { readCsv } from '../../formats/csv/read-csv.ts';
import { decodeFile } from '../../formats/lines/guess-encoding.ts';
import { InputError, TransientError, WeirError } from '../../shared/errors.ts';
import { stampOf, unreadable } from './file-stamp.ts';
import { jsonTable } from './json-table.ts';
import type { LookupSettings } from './settings.ts';
import { MOST_ROWS, type Origin, type Table } from './table.ts';

const LARGEST_MIB = 128;
const MOST_LINES = 3 * MOST_ROWS;
const USE_SQLITE = 'Load it into SQLite, and read what you need with "query".';

type TextFormat = 'csv' | 'json' | 'jsonl';

function parse(bytes: Uint8Array, format: TextFormat, settings: LookupSettings): Table | undefined {
  if (format === 'csv') {
    const table = readCsv(bytes, settings);
    return table.columns.length > 0 && bytes.length > 0 ? table : undefined;
  }
  const { text, note } = decodeFile(bytes, settings.encoding);
  return text.trim() === '' ? undefined : { ...jsonTable(text, format, settings.key), notes: note ? [note] : [] };
}

function hasMoreLines(bytes: Buffer, limit: number): boolean {
  let lines = 0;
  for (let at = bytes.indexOf(0x0a); at >= 0 && lines <= limit; at = bytes.indexOf(0x0a, at + 1)) lines++;
  return lines > limit;
}

function parseFile(path: string, bytes: Buffer, format: TextFormat, settings: LookupSettings): Table {
  // Rows are counted once they are parsed, and far too many would exhaust the memory before that.
  if (format !== 'json' && hasMoreLines(bytes, MOST_LINES)) {
    throw new WeirError(`${path} has more than ${MOST_LINES.toLocaleString('en')} lines. ${USE_SQLITE}`);
  }
  let table: Table | undefined;
  try {
    table = parse(bytes, format, settings);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
  // Saving a file empties it for a moment, which must not pass for a table with no rows.
  if (!table) throw new WeirError(`${path} is empty. Give it ${format === 'csv' ? 'a header line' : 'some rows'}.`);
  return table;
}

export function textOrigin(path: string, format: TextFormat, settings: LookupSettings): Origin {
  return {
    name: path,
    async read(known) {
      const { size, text: stamp, fresh } = await stampOf(path);
      if (stamp === known) return { stamp };
      if (size > LARGEST_MIB * 2 ** 20) {
        throw new WeirError(`${path} is over ${LARGEST_MIB} MiB. ${USE_SQLITE}`);
      }
      const bytes = await readFile(path).catch((error) => Promise.reject(unreadable(path, error)));
      if ((await stampOf(path)).text !== stamp) throw new TransientError(`${path} is still being written.`);
      return { parse: () => parseFile(path, bytes, format, settings), stamp: fresh ? undefined : stamp };
    },
  };
}
