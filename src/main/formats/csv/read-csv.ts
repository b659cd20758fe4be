import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { decodeFile } from '../lines/guess-encoding.ts';
import { forEachLine } from '../lines/line-ends.ts';
import { setField } from '../values/tags.ts';
import { type CsvLayout, findCsvLayout } from './csv-layout.ts';
import { cellsOfRows, extentOf, RowGatherer, type RowText } from './csv-rows.ts';
import type { CsvOptions } from './csv-settings.ts';

type CsvRecord = Record<string, string>;

interface CsvHandlers {
  record(record: CsvRecord): void;
  /** `fault` continues a sentence such as "line 7 …". Lines count from the first one pushed. */
  bad(text: string, line: number, fault: string): void;
}

const ROWS_AT_ONCE = 256;

/** Turns the lines below a header into records. Empty rows are dropped. */
export class CsvReader {
  private readonly layout: Pick<CsvLayout, 'delimiter' | 'columns' | 'header'>;
  private readonly handlers: CsvHandlers;
  private readonly gatherer: RowGatherer;
  private waiting: RowText[] = [];

  /** `limit` is the most characters that a row may have. */
  constructor(layout: CsvReader['layout'], limit: number, handlers: CsvHandlers) {
    this.layout = layout;
    this.handlers = handlers;
    this.gatherer = new RowGatherer(layout.delimiter, limit, (row) => this.waiting.push(row));
  }

  push(line: string): void {
    this.gatherer.push(line);
    if (this.waiting.length >= ROWS_AT_ONCE || line.length > 4096) this.flush();
  }

  /** Counts a line that could not be read. No row goes on across it. */
  omit(): void {
    this.end();
    this.gatherer.lines++;
  }

  end(): void {
    this.gatherer.end();
    this.flush();
  }

  private flush(): void {
    const rows = this.waiting;
    this.waiting = [];
    for (const [index, cells] of cellsOfRows(rows, this.layout.delimiter).entries()) {
      const { text, line, fault = 'is not a CSV row. Check its quotes.' } = rows[index]!;
      if (cells) this.take(cells, text, line);
      else this.handlers.bad(text, line, fault);
    }
  }

  private take(cells: string[], text: string, line: number): void {
    const { columns, header, delimiter } = this.layout;
    const extent = extentOf(cells);
    if (extent === 0) return;
    if (extent > 1 && extent === header.length && header.every((name, index) => name === cells[index])) return;
    if (cells.length < columns.length || extent > columns.length) {
      const remedy = extent > columns.length ? `Quote any cell that holds ${quote(delimiter)}` : 'Add what is missing';
      const counts = `${cells.length} ${cells.length === 1 ? 'cell' : 'cells'} where the table has ${columns.length}`;
      this.handlers.bad(text, line, `has ${counts}. ${remedy}, or set "delimiter" or "headerLine".`);
      return;
    }
    const record: CsvRecord = {};
    for (let index = 0; index < columns.length; index++) setField(record, columns[index]!, cells[index]);
    this.handlers.record(record);
  }
}

/**
 * Reads a whole file. Its first bad line is an `InputError` that starts with "line 7". Each note tells of a guess, and
 * continues a sentence that starts with the file's name.
 */
export function readCsv(
  bytes: Uint8Array,
  options: CsvOptions & { encoding?: string } = {},
): { columns: string[]; rows: CsvRecord[]; notes: string[] } {
  const { text, note } = decodeFile(bytes, options.encoding);
  const layout = findCsvLayout(text, options);
  if (!layout) return { columns: options.columns ?? [], rows: [], notes: [] };

  const rows: CsvRecord[] = [];
  const reader = new CsvReader(layout, Number.POSITIVE_INFINITY, {
    record: (record) => void rows.push(record),
    bad(_text, line, fault) {
      throw new InputError(`line ${line} ${fault}`);
    },
  });
  let above = layout.skippedLines;
  forEachLine(text, (line) => (above-- > 0 ? reader.omit() : reader.push(line)));
  reader.end();
  return { columns: layout.columns, rows, notes: note ? [note, ...layout.notes] : layout.notes };
}
