import type { ColumnNotation, ColumnNotations, DateOrder, DecimalMark } from '../../contracts/notation.ts';
import { WeirError } from '../../shared/errors.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { choice, optional } from '../../shared/pipeline/settings.ts';

/** What settles a text that can be read in two ways, such as `1.250` or `03/04/2026`. */
export interface Notation {
  decimal?: DecimalMark | undefined;
  dateOrder?: DateOrder | undefined;
}

export const notationSettings = {
  decimal: optional(
    choice<DecimalMark>(['point', 'comma'], {
      help: 'The decimal mark of numbers in text. It settles whether 1.250 and 1,250 are over a thousand.',
    }),
  ),
  dateOrder: optional(
    choice<DateOrder>(['dmy', 'mdy'], {
      help: 'Whether the day or the month comes first in a date such as 03/04/2026.',
    }),
  ),
};

/** What a reader of numbers or times may ask of the node that uses it. */
export interface ReadingContext {
  /** Tells of a guess. */
  warn?(message: Localizable): void;
  /** The batch's time, from which a time with no year gets one. */
  batchTime?(): number;
  /** What the column that holds this text shows. By default, the column of the row that a source is handing on. */
  columnOf?(text: string): ColumnNotation | undefined;
}

/** A text has two readings, and nothing says which is meant. */
export class AmbiguityError extends WeirError {
  readonly readings: number[];

  constructor(message: Localizable, readings: number[]) {
    super(message);
    this.readings = readings;
  }
}

let rowColumns: ColumnNotations = [];
let rowCells: unknown[] = [];

/**
 * Wraps a source's `emit`, so that the nodes up to the next shuffle can ask what a cell's column shows. The record is
 * left as it is. A cell is known by its text, so it may be renamed or moved, and a text that a function made is not
 * taken for it.
 */
export function emitWithColumns(columns: ColumnNotations, emit: (record: unknown) => void): (record: unknown) => void {
  if (columns.length === 0) return emit;
  return (record) => {
    rowColumns = columns;
    rowCells = columns.map(([name]) => (record as Record<string, unknown> | null)?.[name]);
    try {
      emit(record);
    } finally {
      rowColumns = [];
    }
  };
}

/** What the columns of the current row that hold this text show. Nothing if they disagree. */
export function columnInRow(text: string): ColumnNotation | undefined {
  let found: ColumnNotation | undefined;
  for (let index = 0; index < rowColumns.length; index++) {
    if (rowCells[index] !== text) continue;
    const notation = rowColumns[index]![1];
    if (found && (found.decimal !== notation.decimal || found.dateOrder !== notation.dateOrder)) {
      return { decimal: 'unclear' };
    }
    found = notation;
  }
  return found;
}
