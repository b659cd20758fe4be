import type { CsvLayout } from '../../../formats/csv/csv-layout.ts';

/** How a file's bytes become records. The driver works it out once, so that every core reads alike. */
export interface Decoding {
  gzip: boolean;
  encoding: string;
  /** Whether the file's first lines left its encoding open. */
  undecided: boolean;
  csv?: Pick<CsvLayout, 'delimiter' | 'columns' | 'header'>;
}

/** Whole records of one file. `from` and `until` count unpacked bytes. */
export interface FileRange {
  path: string;
  /** Relative to the watched folder. */
  name: string;
  /** With `print`, the fingerprint of its first `size` bytes, this finds the file again after a rename. */
  inode: string;
  size: number;
  print: number;
  from: number;
  until: number;
  decoding: Decoding;
}
