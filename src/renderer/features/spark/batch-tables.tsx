import type { ReactNode } from 'react';
import type { SparkBatch, SparkReceiver } from '../../../main/shared/history/spark.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { formatBytes, formatCount, formatRate, formatSpan } from '../../ui/format.ts';
import { messages } from './messages.ts';

type Cell = string | undefined;

interface TableProps {
  headings: string[];
  /** The first column that holds figures. */
  figuresFrom: number;
  rows: Cell[][] | undefined;
}

function known(value: number | undefined, format: (value: number) => string): Cell {
  return value === undefined ? undefined : format(value);
}

/** A column that Spark gave nothing for is left out. */
function Table({ headings, figuresFrom, rows }: TableProps): ReactNode {
  if (!rows?.length) return null;
  const columns = [...headings.keys()].filter((column) => rows.some((row) => row[column] !== undefined));
  const classOf = (column: number): string | undefined => (column >= figuresFrom ? 'number' : undefined);
  return (
    <table className="table" aria-label={headings[0]}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column} className={classOf(column)}>
              {headings[column]}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {[...rows.entries()].map(([at, row]) => (
          <tr key={at}>
            {columns.map((column) => (
              <td key={column} className={classOf(column)}>
                {showControls(row[column] ?? '—')}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function BatchTables({ batch, receivers }: { batch: SparkBatch; receivers?: SparkReceiver[] }): ReactNode {
  const { tables } = messages;
  const sources = batch.sources?.map(({ description, from, to, latest, rows, inputRate, processRate }) => [
    description,
    from,
    to,
    latest,
    known(rows, formatCount),
    known(inputRate, formatRate),
    known(processRate, formatRate),
  ]);
  const operations = batch.operations?.map(({ id, name, failure, jobs, duration }) => [
    name ? `${id} · ${name}` : String(id),
    failure === undefined ? messages.succeeded : messages.failed,
    jobs.join(', ') || undefined,
    known(duration, formatSpan),
  ]);
  const state = batch.state?.map(({ name, rows, updated, removed, late, bytes }) => [
    name,
    ...[rows, updated, removed, late].map((count) => known(count, formatCount)),
    known(bytes, formatBytes),
  ]);
  const sink = batch.sink && [[batch.sink.description, known(batch.sink.rows, formatCount)]];
  const phases = batch.phases?.map(([name, time]) => [name, formatSpan(time)]);
  const statuses = receivers?.map(({ name, active, lastError }) => [
    name,
    active ? messages.active : messages.inactive,
    lastError,
  ]);
  return (
    <div className="spark-tables">
      <div className="stack">
        <Table headings={tables.sources} figuresFrom={4} rows={sources} />
        <Table headings={tables.state} figuresFrom={1} rows={state} />
        <Table headings={tables.operations} figuresFrom={3} rows={operations} />
        <Table headings={tables.sink} figuresFrom={1} rows={sink} />
      </div>
      <Table headings={tables.phases} figuresFrom={1} rows={phases} />
      <Table headings={tables.receivers} figuresFrom={3} rows={statuses} />
    </div>
  );
}
