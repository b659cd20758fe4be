import type { ColumnNotations } from '../../../contracts/notation.ts';
import type { CsvLayout } from '../../../formats/csv/csv-layout.ts';

/** How a file's bytes become records. The driver works it out once, so that every core reads alike. */
export interface Decoding {
  gzip: boolean;
  encoding: string;
  /** Whether the file's first lines were not enough to determine its encoding. */
  undecided: boolean;
  csv?: Pick<CsvLayout, 'delimiter' | 'columns' | 'header'>;
  /** What the file's first lines show of how its numbers and dates are written. */
  notations?: ColumnNotations;
}

/** Whole records of one file. `from` and `until` count unpacked bytes. */
export interface FileRange {
  path: string;
  /** Relative to the watched folder. */
  name: string;
  /** The inode helps to find the file again after a rename. */
  inode: string;
  size: number;
  /** The fingerprint of the file's first `size` bytes. Splits are stored, so these fields keep their names. */
  print: number;
  from: number;
  until: number;
  decoding: Decoding;
}
