import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { forEachLine } from '../lines/line-ends.ts';
import { cellsOfRows, extentOf, RowGatherer, type RowText } from './csv-rows.ts';
import type { CsvOptions } from './csv-settings.ts';

export interface CsvLayout {
  delimiter: string;
  columns: string[];
  /** The header as it was written. A row that repeats it, as in files that were joined, is dropped. */
  header: string[];
  /** How many lines come before the first record. */
  skippedLines: number;
  /** Guesses that the user should hear of. Each continues a sentence that starts with the file's name. */
  notes: string[];
}

interface SampleRow extends RowText {
  cells: string[];
  extent: number;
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
  const gatherer = new RowGatherer(delimiter, Number.POSITIVE_INFINITY, (row) => rows.push(row));
  gatherer.lines = firstLine - 1;
  for (const line of lines.slice(firstLine - 1)) gatherer.push(line);
  gatherer.end();
  return cellsOfRows(rows, delimiter)
    .map((cells = [], index) => ({ ...rows[index]!, cells, extent: extentOf(cells) }))
    .filter(({ extent }) => extent > 0);
}

/** The most frequent number, and the greatest of those that tie. */
function commonest(numbers: number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  const [value = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return { value, count };
}

/** The one that cuts the most rows into the same number of cells. A few stray ones leave the file one column wide. */
function findDelimiter(lines: string[], firstLine: number): string {
  const scores = DELIMITERS.map((delimiter) => {
    const widths = sampleRows(lines, firstLine, delimiter).map(({ cells }) => cells.length);
    const { value, count } = commonest(widths.filter((width) => width > 1));
    return { delimiter, width: value, count: widths[0]! > 1 || count * 3 > widths.length + 1 ? count : 0 };
  });
  const [best] = scores.sort((a, b) => b.count - a.count || b.width - a.width);
  return best!.count > 0 ? best!.delimiter : ',';
}

function isNumeric(cell: string | undefined): boolean {
  return NUMERIC.test(cell ?? '') && !YEAR.test(cell!);
}

/** The first row that is as wide as the table. When that one is plainly data, the header is a narrower row above it. */
function findHeader(rows: SampleRow[]): SampleRow {
  const wide = rows.filter(({ extent }) => extent > 1);
  if (wide.length * 3 < rows.length && rows[0]!.cells.length === 1 && wide.length < 2) return rows[0]!;
  const width = commonest(wide.map(({ extent }) => extent)).value;
  const full = wide.find(({ extent }) => extent >= width) ?? rows[0]!;
  if (full.cells.some(isNumeric)) return wide.findLast(({ line }) => line < full.line) ?? full;
  const [next, ...data] = wide.filter(({ line }) => line > full.line);
  return next && isBanner(full, next, data) ? next : full;
}

/**
 * Whether `upper` only groups the columns that `lower` names, as a spreadsheet's merged cells do: it leaves some
 * unnamed, and `lower` names them all, with text above a column of numbers.
 */
function isBanner(upper: SampleRow, lower: SampleRow, data: SampleRow[]): boolean {
  const names = lower.cells.slice(0, upper.extent);
  return (
    upper.cells.slice(1, upper.extent).includes('') &&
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

function doubtsAbout(header: SampleRow, rows: SampleRow[]): string[] {
  const remedy = 'If the file has no header, set "columns". Otherwise set "headerLine".';
  if (header.cells.slice(0, header.extent).every(isNumeric)) {
    throw new InputError(`line ${header.line} holds only numbers, and is not taken for a header. ${remedy}`);
  }
  const notes = [];
  if (rows[0] !== header) {
    notes.push(
      `has its header on line ${header.line}, and what stands above was left out as a title. If that is wrong, set "headerLine".`,
    );
  }
  const number = header.cells.find(isNumeric);
  if (number) notes.push(`has the number ${number} in line ${header.line}, which was taken for its header. ${remedy}`);
  return notes;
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
    if (headerLine && lines.some((line) => line.trim()))
      throw new InputError(`line ${headerLine} holds no header. Correct "headerLine".`);
    return undefined;
  }
  const delimiter = options.delimiter ?? declared ?? findDelimiter(lines, firstLine);
  if (columns && !headerLine) {
    return { delimiter, columns: columnNames(columns), header: columns, skippedLines: firstLine - 1, notes: [] };
  }

  const rows = sampleRows(lines, firstLine, delimiter);
  if (rows.length === 0) {
    throw new InputError(
      `line ${firstLine} is not a row with ${quote(delimiter)} between its cells. Check its quotes, or set "delimiter".`,
    );
  }
  const header = headerLine ? rows[0]! : findHeader(rows);
  // A column with no name is kept only if it is used.
  const width = Math.max(...rows.map(({ line, extent }) => (line < header.line ? 0 : extent)));
  return {
    delimiter,
    columns: columnNames(columns ?? header.cells.slice(0, width)),
    header: header.cells.slice(0, header.extent),
    skippedLines: header.line + header.text.split('\n').length - 1,
    notes: headerLine ? [] : doubtsAbout(header, rows),
  };
}
