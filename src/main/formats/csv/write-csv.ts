import { asNumber } from '../notation/numbers.ts';
import { toJson } from '../values/json.ts';

/** What makes a spreadsheet evaluate a cell. East Asian versions take the full-width signs too. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** Semicolons and tabs are quoted too, since some spreadsheets would start a new cell at them. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

function textOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (value instanceof Date) return value.toJSON() ?? '';
  return typeof value === 'object' ? toJson(value) : String(value);
}

function csvCell(value: unknown): string {
  let text = textOf(value);
  if (FORMULA.test(text) && asNumber(text) === undefined) text = `'${text}`;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row, without its line end. A cell that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvLine(cells: readonly unknown[]): string {
  return cells.map(csvCell).join(',') || '""';
}
