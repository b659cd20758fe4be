import { csvLine } from '../../../formats/csv/write-csv.ts';
import { formatRecord, isPair } from '../../../formats/values/display.ts';
import { exactFieldReader, fieldReader } from '../../../formats/values/fields.ts';
import { toJson } from '../../../formats/values/json.ts';
import { kindOf } from '../../../formats/values/tags.ts';
import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';

export interface PartFormat {
  format: 'text' | 'jsonl' | 'csv';
  columns: string[] | undefined;
  header: boolean;
}

function hasFields(record: unknown): record is object {
  return kindOf(record) === 'Object';
}

/** The first record names the columns, unless the settings do. */
function csvLines({ columns: chosen, header }: PartFormat): (record: unknown) => string {
  let columns: Set<string> | undefined;
  let readers: ((record: unknown) => unknown)[] = [];

  function cellsOf(record: unknown): readonly unknown[] {
    if (!hasFields(record)) return Array.isArray(record) ? record : [record];
    const stray = chosen ? undefined : Object.keys(record).find((name) => !columns!.has(name));
    if (stray === undefined) return readers.map((read) => read(record));
    throw new WeirError(messages.strayField({ field: stray }));
  }

  return (record) => {
    if (columns) return csvLine(cellsOf(record));
    const names = chosen ?? (hasFields(record) ? Object.keys(record) : isPair(record) ? ['key', 'value'] : []);
    readers = names.map(chosen ? fieldReader : exactFieldReader);
    const row = csvLine(hasFields(record) ? readers.map((read) => read(record)) : cellsOf(record));
    columns = new Set(names);
    return header && names.length > 0 ? `${csvLine(names)}\n${row}` : row;
  };
}

/** Gives the text of each record of one part file in turn, without its line end. */
export function partLines(settings: PartFormat): (record: unknown) => string {
  if (settings.format === 'csv') return csvLines(settings);
  if (settings.format === 'jsonl') return (record) => toJson(record);
  return (record) => (typeof record === 'string' ? record : formatRecord(record));
}
