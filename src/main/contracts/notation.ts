export type DecimalMark = 'point' | 'comma';
export type DateOrder = 'dmy' | 'mdy';

/** What a column's cells show of how it is written. An `unclear` mark means that even a plain `1.250` is in doubt. */
export interface ColumnNotation {
  decimal?: DecimalMark | 'unclear';
  dateOrder?: DateOrder;
}

/** It is stored in splits and in recorded input. */
export type ColumnNotations = [column: string, notation: ColumnNotation][];
