import type { ReactNode } from 'react';
import { formatCount } from '../../ui/format.ts';

export interface Column<Row> {
  title: string;
  hint?: string;
  /** Aligns it to the right. */
  numeric?: boolean;
  cell(row: Row): ReactNode;
}

export function countColumn<Row>(title: string, count: (row: Row) => number | undefined, hint?: string): Column<Row> {
  const cell = (row: Row): string => {
    const number = count(row);
    return number === undefined ? '–' : formatCount(number);
  };
  return { title, hint, numeric: true, cell };
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  keyOf(row: Row): string | number;
}

export function Table<Row>({ label, columns, rows, keyOf }: TableProps<Row>): ReactNode {
  return (
    <table className="table" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ title, hint, numeric }) => (
            <th key={title} title={hint} className={numeric ? 'number' : undefined}>
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map(({ title, numeric, cell }) => (
              <td key={title} className={numeric ? 'number' : undefined}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
