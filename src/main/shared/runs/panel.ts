export const CHARTS = ['table', 'number', 'line', 'bars'] as const;

export type Chart = (typeof CHARTS)[number];
export type Cell = string | number | boolean | null;
/** A label is empty for a record that has none. */
export type Figure = [label: string, value: number];

/** What a `dashboard` output made of one batch. */
export interface Panel {
  /** The batch that it was made from. Between a window's slides, that is an earlier batch. */
  batchId: number;
  chart: Chart;
  title?: string;
  /** How many records it was made of. */
  records: number;
  /** The values of every chart but a table, greatest first. */
  figures?: Figure[];
  columns?: string[];
  rows?: Cell[][];
}
