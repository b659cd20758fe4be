import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/csv.ts';
import { messages as lineMessages } from '../../shared/messages/catalogs/lines.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { decodeFile } from '../lines/guess-encoding.ts';
import { forEachLine } from '../lines/line-ends.ts';
import { setField } from '../values/tags.ts';
import { type CsvLayout, findCsvLayout } from './csv-layout.ts';
import { cellsOfRows, RowAssembler, type RowText, usedWidthOf } from './csv-rows.ts';
import type { CsvOptions } from './csv-settings.ts';

type CsvRecord = Record<string, string>;

interface CsvHandlers {
  record(record: CsvRecord): void;
  /** `fault` continues a sentence such as "line 7 …". Lines count from the first one pushed. */
  bad(text: string, line: number, fault: Localizable): void;
}

const ROWS_AT_ONCE = 256;
const TOTALS_LABEL =
  /^(?:(?:grand |sub-?)?totals?(?: g[eé]n[eé]ral)?|sum|summe|gesamt(?:summe|ergebnis)?|totale|totaal|итого|[合总總小][计計]|总和)\s*[:：]?$/i;

/** Turns the lines below a header into records. Empty rows are dropped. */
export class CsvReader {
  private readonly layout: Pick<CsvLayout, 'delimiter' | 'columns' | 'header'>;
  private readonly handlers: CsvHandlers;
  private readonly assembler: RowAssembler;
  private waiting: RowText[] = [];
  private lastCells: string[] = [];

  /** `limit` is the most characters that a row may have. */
  constructor(layout: CsvReader['layout'], limit: number, handlers: CsvHandlers) {
    this.layout = layout;
    this.handlers = handlers;
    this.assembler = new RowAssembler(layout.delimiter, limit, (row) => this.waiting.push(row));
  }

  push(line: string): void {
    this.assembler.push(line);
    if (this.waiting.length >= ROWS_AT_ONCE || line.length > 4096) this.flush();
  }

  /** Counts a line that could not be read. A quoted cell cannot continue across such a line. */
  omit(): void {
    this.end();
    this.assembler.lines++;
  }

  end(): void {
    this.assembler.end();
    this.flush();
  }

  /** A warning, if the last record looks like a row of totals. It continues a sentence that starts with the file's name. */
  totalsNote(): Localizable | undefined {
    const at = this.lastCells.findIndex((cell) => TOTALS_LABEL.test(cell));
    if (at < 0 || !this.lastCells.some((cell) => /\d/.test(cell))) return undefined;
    return messages.totalsRow({ label: quote(this.lastCells[at]), column: this.layout.columns[at]! });
  }

  private flush(): void {
    const rows = this.waiting;
    this.waiting = [];
    for (const [index, cells] of cellsOfRows(rows, this.layout.delimiter).entries()) {
      const { text, line, fault = messages.notARow } = rows[index]!;
      if (cells) this.take(cells, text, line);
      else this.handlers.bad(text, line, fault);
    }
  }

  private take(cells: string[], text: string, line: number): void {
    const { columns, header, delimiter } = this.layout;
    const usedWidth = usedWidthOf(cells);
    if (usedWidth === 0) return;
    if (usedWidth > 1 && usedWidth === header.length && header.every((name, index) => name === cells[index])) return;
    if (cells.length < columns.length || usedWidth > columns.length) {
      const counts = { cells: cells.length, columns: columns.length };
      const fault =
        usedWidth > columns.length
          ? messages.tooManyCells({ ...counts, delimiter: quote(delimiter) })
          : messages.tooFewCells(counts);
      this.handlers.bad(text, line, fault);
      return;
    }
    this.lastCells = cells;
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
): { columns: string[]; rows: CsvRecord[]; notes: Localizable[] } {
  const { text, note } = decodeFile(bytes, options.encoding);
  const layout = findCsvLayout(text, options);
  if (!layout) return { columns: options.columns ?? [], rows: [], notes: [] };

  const rows: CsvRecord[] = [];
  const reader = new CsvReader(layout, Number.POSITIVE_INFINITY, {
    record: (record) => void rows.push(record),
    bad(_text, line, fault) {
      throw new InputError(lineMessages.atLine({ line, fault }));
    },
  });
  let above = layout.skippedLines;
  forEachLine(text, (line) => (above-- > 0 ? reader.omit() : reader.push(line)));
  reader.end();
  const notes = [note, ...layout.notes, reader.totalsNote()].filter((text) => text !== undefined);
  return { columns: layout.columns, rows, notes };
}
