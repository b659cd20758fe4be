import type { PartitionWriter } from '../../contracts/sink.ts';
import { formatRecord, isPair } from '../../formats/values/display.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import type { Cell, Panel } from '../../shared/runs/panel.ts';

const MAX_COLUMNS = 20;
const CELL_LENGTH = 200;

export type Row = [column: string, cell: Cell][];

function cellOf(value: unknown): Cell {
  if (value === undefined || value === null) return null;
  if (typeof value === 'boolean' || Number.isFinite(value)) return value as Cell;
  return formatRecord(value, CELL_LENGTH);
}

function rowOf(record: unknown): Row {
  const fields = isPair(record) ? { key: record[0], value: record[1] } : isPlainObject(record) ? record : { record };
  return Object.entries(fields)
    .slice(0, MAX_COLUMNS)
    .map(([column, value]) => [formatRecord(column, CELL_LENGTH), cellOf(value)]);
}

export function rowWriter(limit: number): PartitionWriter<Row[]> {
  const rows: Row[] = [];
  return {
    write(record) {
      if (rows.length < limit) rows.push(rowOf(record));
    },
    finish: () => rows,
  };
}

/** Columns come in the order in which they were first seen. */
export function tableOf(rows: Row[]): Pick<Panel, 'columns' | 'rows'> {
  const cells = rows.map((row) => new Map(row));
  const columns = [...new Set(cells.flatMap((row) => [...row.keys()]))].slice(0, MAX_COLUMNS);
  return { columns, rows: cells.map((row) => columns.map((column) => row.get(column) ?? null)) };
}
