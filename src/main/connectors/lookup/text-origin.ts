import { readFile } from 'node:fs/promises';
import { readCsv } from '../../formats/csv/read-csv.ts';
import { decodeFile } from '../../formats/lines/guess-encoding.ts';
import { InputError, TransientError, WeirError } from '../../shared/errors.ts';
import { messages as commonMessages } from '../../shared/messages/catalogs/common.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';
import { stampOf, unreadable } from './file-stamp.ts';
import { jsonTable } from './json-table.ts';
import type { LookupSettings } from './settings.ts';
import { MAX_ROWS, type Origin, type Table } from './table.ts';

const MAX_MIB = 128;
const MAX_LINES = 3 * MAX_ROWS;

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
  if (format !== 'json' && hasMoreLines(bytes, MAX_LINES)) {
    throw new WeirError(messages.tooManyLines({ path, max: MAX_LINES, remedy: messages.loadIntoSqlite }));
  }
  let table: Table | undefined;
  try {
    table = parse(bytes, format, settings);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(commonMessages.labelled({ label: path, text: error.reason }))
      : error;
  }
  // Saving a file empties it for a moment, which must not pass for a table with no rows.
  if (!table) throw new WeirError(format === 'csv' ? messages.emptyCsv({ path }) : messages.emptyJson({ path }));
  return table;
}

export function textOrigin(path: string, format: TextFormat, settings: LookupSettings): Origin {
  return {
    name: path,
    async read(known) {
      const { size, text: stamp, recent } = await stampOf(path);
      if (stamp === known) return { stamp };
      if (size > MAX_MIB * 2 ** 20) {
        throw new WeirError(messages.fileTooLarge({ path, max: MAX_MIB, remedy: messages.loadIntoSqlite }));
      }
      const bytes = await readFile(path).catch((error) => Promise.reject(unreadable(path, error)));
      if ((await stampOf(path)).text !== stamp) throw new TransientError(messages.stillBeingWritten({ path }));
      return { parse: () => parseFile(path, bytes, format, settings), stamp: recent ? undefined : stamp };
    },
  };
}
