import type { ColumnNotations } from '../../contracts/notation.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/csv.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { forEachLine } from '../lines/line-ends.ts';
import { notationsOfColumns } from '../notation/columns.ts';
import { cellsOfRows, RowAssembler, type RowText, usedWidthOf } from './csv-rows.ts';
import type { CsvOptions } from './csv-settings.ts';

export interface CsvLayout {
  delimiter: string;
  columns: string[];
  /** The header as it was written. A row that repeats it, as in files that were joined, is dropped. */
  header: string[];
  /** What the first rows show of how numbers and dates are written. */
  notations: ColumnNotations;
  /** How many lines come before the first record. */
  skippedLines: number;
  /** Guesses that the user should hear of. Each continues a sentence that starts with the file's name. */
  notes: Localizable[];
}

interface SampleRow extends RowText {
  cells: string[];
  usedWidth: number;
}

/** A comma comes late because it is also a decimal mark and is common in text. */
const DELIMITERS = ['\t', ';', ',', '|'];
const SAMPLE_LINES = 200;
/** Excel's own way to name the delimiter, on the first line. */
const SEPARATOR_LINE = /^"?sep=(.)"?\s*$/i;
const NUMERIC = /^[-+]?\d[\d.,:/-]*$/;
const YEAR = /^(19|20)\d\d([-/]\d\d){0,2}$/;

function sampleRows(lines: string[], firstLine: number, delimiter: string): SampleRow[] {
  const rows: RowText[] = [];
  const assembler = new RowAssembler(delimiter, Number.POSITIVE_INFINITY, (row) => rows.push(row));
  assembler.lines = firstLine - 1;
  for (const line of lines.slice(firstLine - 1)) assembler.push(line);
  assembler.end();
  return cellsOfRows(rows, delimiter)
    .map((cells = [], index) => ({ ...rows[index]!, cells, usedWidth: usedWidthOf(cells) }))
    .filter(({ usedWidth }) => usedWidth > 0);
}

/** The most frequent number, and the greatest of those that tie. */
function mostFrequent(numbers: number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  const [value = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return { value, count };
}

/**
 * Picks the delimiter that splits the most rows into the same number of cells. If only a few rows hold a delimiter at
 * all, the file is taken to have one column.
 */
function findDelimiter(lines: string[], firstLine: number): string {
  const scores = DELIMITERS.map((delimiter) => {
    const widths = sampleRows(lines, firstLine, delimiter).map(({ cells }) => cells.length);
    const { value, count } = mostFrequent(widths.filter((width) => width > 1));
    return { delimiter, width: value, count: widths[0]! > 1 || count * 3 > widths.length + 1 ? count : 0 };
  });
  const [best] = scores.sort((a, b) => b.count - a.count || b.width - a.width);
  return best!.count > 0 ? best!.delimiter : ',';
}

function isNumeric(cell: string | undefined): boolean {
  return NUMERIC.test(cell ?? '') && !YEAR.test(cell!);
}

/** The header is the first row that is as wide as the table. If that row is plainly data, it is the row above. */
function findHeader(rows: SampleRow[]): SampleRow {
  const wide = rows.filter(({ usedWidth }) => usedWidth > 1);
  if (wide.length * 3 < rows.length && rows[0]!.cells.length === 1 && wide.length < 2) return rows[0]!;
  const width = mostFrequent(wide.map(({ usedWidth }) => usedWidth)).value;
  const full = wide.find(({ usedWidth }) => usedWidth >= width) ?? rows[0]!;
  if (full.cells.some(isNumeric)) return wide.findLast(({ line }) => line < full.line) ?? full;
  const [next, ...data] = wide.filter(({ line }) => line > full.line);
  return next && isGroupHeader(full, next, data) ? next : full;
}

/**
 * Whether `upper` only groups the columns that `lower` names, as a spreadsheet's merged cells do: it leaves some
 * unnamed, and `lower` names them all, with text above a column of numbers.
 */
function isGroupHeader(upper: SampleRow, lower: SampleRow, data: SampleRow[]): boolean {
  const names = lower.cells.slice(0, upper.usedWidth);
  return (
    upper.cells.slice(1, upper.usedWidth).includes('') &&
    names.every((name) => name !== '' && !isNumeric(name)) &&
    data.length > 0 &&
    names.some((_, column) => data.every(({ cells }) => isNumeric(cells[column])))
  );
}

function columnNames(cells: string[]): string[] {
  const names = new Set<string>();
  for (const [index, cell] of cells.entries()) {
    const base = cell.trim() || `column${index + 1}`;
    let name = base;
    for (let copy = 2; names.has(name); copy++) name = `${base}_${copy}`;
    names.add(name);
  }
  return [...names];
}

function headerWarnings(header: SampleRow, rows: SampleRow[]): Localizable[] {
  const remedy = messages.setColumnsOrHeaderLine;
  if (header.cells.slice(0, header.usedWidth).every(isNumeric)) {
    throw new InputError(messages.headerAllNumbers({ line: header.line, remedy }));
  }
  const notes: Localizable[] = [];
  if (rows[0] !== header) {
    notes.push(messages.titleLeftOut({ line: header.line }));
  }
  const number = header.cells.find(isNumeric);
  if (number) notes.push(messages.numberInHeader({ number, line: header.line, remedy }));
  return notes;
}

/** Spreadsheets put semicolons between cells where the comma is the decimal mark. */
function notationsOfRows(rows: SampleRow[], names: string[], delimiter: string): ColumnNotations {
  const columns = names.map((name, at): [string, string[]] => [name, rows.map(({ cells }) => cells[at] ?? '')]);
  return notationsOfColumns(columns, delimiter === ';');
}

/** Works out a file's layout from its first whole lines. Undefined when they hold no row. Throws an `InputError`. */
export function findCsvLayout(head: string, options: CsvOptions): CsvLayout | undefined {
  const { columns, headerLine } = options;
  const lines: string[] = [];
  forEachLine(head, (line) => {
    if (lines.length < SAMPLE_LINES + (headerLine ?? 0)) lines.push(line);
  });
  const declared = SEPARATOR_LINE.exec(lines[0] ?? '')?.[1];
  const firstLine = headerLine ?? (declared ? 2 : 1);
  if (lines.slice(firstLine - 1).every((line) => /^[\s,;|"]*$/.test(line))) {
    if (headerLine && lines.some((line) => line.trim())) throw new InputError(messages.noHeaderAtLine({ headerLine }));
    return undefined;
  }
  const delimiter = options.delimiter ?? declared ?? findDelimiter(lines, firstLine);
  const rows = sampleRows(lines, firstLine, delimiter);
  if (columns && !headerLine) {
    const names = columnNames(columns);
    const notations = notationsOfRows(rows, names, delimiter);
    return { delimiter, columns: names, header: columns, notations, skippedLines: firstLine - 1, notes: [] };
  }

  if (rows.length === 0) {
    throw new InputError(messages.notDelimited({ line: firstLine, delimiter: quote(delimiter) }));
  }
  const header = headerLine ? rows[0]! : findHeader(rows);
  // A column with no name is kept only if it is used.
  const width = Math.max(...rows.map(({ line, usedWidth }) => (line < header.line ? 0 : usedWidth)));
  const names = columnNames(columns ?? header.cells.slice(0, width));
  const data = rows.filter(({ line }) => line > header.line);
  return {
    delimiter,
    columns: names,
    notations: notationsOfRows(data, names, delimiter),
    header: header.cells.slice(0, header.usedWidth),
    skippedLines: header.line + header.text.split('\n').length - 1,
    notes: headerLine ? [] : headerWarnings(header, rows),
  };
}
