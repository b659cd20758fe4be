export const CHARTS = ['table', 'number', 'line', 'bars'] as const;

export type Chart = (typeof CHARTS)[number];
export type Cell = string | number | boolean | null;
/** A label is empty for a record that has none. */
export type Figure = [label: string, value: number];

/** What a `dashboard` output made of one batch. */
export interface Panel {
  /** The batch that it is of: between a window's slides, an earlier one. */
  batchId: number;
  chart: Chart;
  title?: string;
  /** How many records it was made of. */
  records: number;
  /** For all but a table: the greatest first. */
  figures?: Figure[];
  columns?: string[];
  rows?: Cell[][];
}
