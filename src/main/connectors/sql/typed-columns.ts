import { notationOfColumn } from '../../formats/notation/columns.ts';
import { AmbiguityError, type Notation } from '../../formats/notation/notation.ts';
import { numberRewriter } from '../../formats/notation/numbers.ts';
import { type WrittenTime, writtenTimeReader } from '../../formats/notation/times.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/sql.ts';
import type { Column, Row } from './rows.ts';

const NUMBER_TYPE = /^(?:(?:tiny|small|medium|big)?int(?:eger|\d)?|real|float\d?|double|numeric|decimal)\b/i;
const TIME_TYPE = /^(?:date|datetime|timestamp|timestamptz)\b/i;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;

/** ISO 8601 text with the clock and the zone that were written, so that the database applies its own rules to them. */
function isoText({ local, offset }: WrittenTime, type: string): string {
  const text = new Date(Math.floor(local)).toJSON().slice(0, -1);
  if (/^date$/i.test(type) && offset === undefined && text.endsWith('T00:00:00.000')) return text.slice(0, 10);
  const micros = Math.round((local - Math.floor(local)) * 1000);
  const clock = micros === 0 ? text.replace(/\.000$/, '') : text + String(micros).padStart(3, '0');
  if (offset === undefined) return clock;
  return `${clock}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toJSON().slice(11, 16)}`;
}

function rewriterFor(type: string, notation: Notation, cells: () => unknown[]): (text: string) => string | undefined {
  let shown: ReturnType<typeof notationOfColumn> | undefined;
  const context = { columnOf: () => (shown ??= notationOfColumn(cells())) };
  if (NUMBER_TYPE.test(type)) return numberRewriter(notation, context);
  const read = writtenTimeReader(notation, context);
  return (text) => {
    const time = ISO_DATE.test(text) || /^\d+$/.test(text) ? undefined : read(text);
    return time && isoText(time, type);
  };
}

/**
 * Gives the rows with the text that goes into a number or date column rewritten in the plain form that databases read.
 * The batch's other cells of that column settle what is ambiguous. Any other text is left for the database to judge.
 */
export function inColumnTypes(rows: Row[], types: Map<Column, string>, notation: Notation): Row[] {
  const rewriters = new Map<Column, (text: string) => string | undefined>();
  for (const [column, type] of types) {
    if (!column.kinds.has('text') || !(NUMBER_TYPE.test(type) || TIME_TYPE.test(type))) continue;
    const cells = (): unknown[] => rows.map((row) => row.cells[row.columns.indexOf(column)]);
    rewriters.set(column, rewriterFor(type, notation, cells));
  }
  if (rewriters.size === 0) return rows;
  return rows.map(({ columns, cells }) => ({
    columns,
    cells: cells.map((cell, at) => {
      try {
        return typeof cell === 'string' ? (rewriters.get(columns[at]!)?.(cell) ?? cell) : cell;
      } catch (error) {
        if (!(error instanceof AmbiguityError)) throw error;
        throw new WeirError(messages.inColumn({ name: columns[at]!.name, reason: reasonOf(error) }));
      }
    }),
  }));
}
