import type { ColumnNotation, ColumnNotations, DateOrder, DecimalMark } from '../../contracts/notation.ts';
import { isPlainNumber, spellingsOfNumber } from './numbers.ts';
import { spellingsOfTime } from './times.ts';

/** How many of a file's first lines or records are looked at. */
export const SAMPLE_SIZE = 200;
/** A cell shows nothing without one of these, and a date with its year first shows nothing either. */
const SEPARATOR = /^(?!\d{4}-).*?[.,/．，-]/;

/**
 * What a column's cells show of how it is written: `12,50` shows a decimal comma, and `24/03/2026` that the day comes
 * first. Cells that contradict each other show nothing. `commaLikely` says that the file looks European.
 */
export function notationOfColumn(cells: Iterable<unknown>, commaLikely = false): ColumnNotation {
  const marks = new Set<DecimalMark>();
  const orders = new Set<DateOrder>();
  let [hasWhole, hasOpenPoint, hasPaddedPoint] = [false, false, false];
  for (const cell of cells) {
    if (typeof cell !== 'string') continue;
    if (!SEPARATOR.test(cell)) {
      hasWhole ||= /^-?[1-9]\d*$/.test(cell);
      continue;
    }
    const { point, comma } = spellingsOfNumber(cell);
    if (point === undefined && comma === undefined) {
      const { dmy, mdy } = spellingsOfTime(cell);
      if (!dmy !== !mdy) orders.add(dmy ? 'dmy' : 'mdy');
    } else if (point === undefined || comma === undefined) marks.add(point === undefined ? 'comma' : 'point');
    else if (point === comma) hasWhole ||= Number(point) !== 0;
    else if (isPlainNumber(cell)) {
      hasOpenPoint = true;
      hasPaddedPoint ||= cell.endsWith('0');
    }
  }
  // A column that pads its decimals, as in 1.250, would write 99.000 and not 99.
  const inDoubt = marks.size > 1 || (hasOpenPoint && (commaLikely || (hasWhole && hasPaddedPoint)));
  const decimal = marks.size === 1 ? [...marks][0] : inDoubt ? 'unclear' : undefined;
  return { ...(decimal && { decimal }), ...(orders.size === 1 && { dateOrder: [...orders][0] }) };
}

/** What a reader must know of these columns. It needs to know nothing of plain numbers with decimal points. */
export function notationsOfColumns(columns: [name: string, cells: string[]][], commaLikely = false): ColumnNotations {
  const isPlain = (cell: string): boolean => isPlainNumber(cell) || spellingsOfNumber(cell).point === undefined;
  return columns.flatMap(([name, cells]): ColumnNotations => {
    const notation = notationOfColumn(cells, commaLikely);
    const needless = notation.decimal === undefined || (notation.decimal === 'point' && cells.every(isPlain));
    return needless && !notation.dateOrder ? [] : [[name, notation]];
  });
}

/** The same for the fields of the first of these records. */
export function notationsOfRecords(records: unknown[]): ColumnNotations {
  const columns = new Map<string, string[]>();
  for (const record of records.slice(0, SAMPLE_SIZE)) {
    if (typeof record !== 'object' || record === null || ArrayBuffer.isView(record)) continue;
    for (const [name, cell] of Object.entries(record)) {
      if (typeof cell === 'string' && !columns.get(name)?.push(cell)) columns.set(name, [cell]);
    }
  }
  return notationsOfColumns([...columns]);
}
