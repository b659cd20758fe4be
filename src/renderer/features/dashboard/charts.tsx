import type { ReactNode } from 'react';
import type { MeasuredBatch } from '../../../main/shared/history/timeline.ts';
import type { Cell, Figure, Panel } from '../../../main/shared/runs/panel.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { own } from '../../state/own.ts';
import { formatCount, formatRate } from '../../ui/format.ts';
import { language } from '../../ui/language.ts';
import { Plot } from '../monitor/plot.tsx';

const small = new Intl.NumberFormat(language, { maximumSignificantDigits: 3 });

export function formatFigure(value: number): string {
  return Math.abs(value) < 1 ? small.format(value) : formatCount(value);
}

export function Bars({ figures }: { figures: Figure[] }): ReactNode {
  const longest = Math.max(...figures.map(([, value]) => Math.abs(value))) || 1;
  return (
    <ol className="top-bars">
      {[...figures.entries()].map(([at, [label, value]]) => (
        <li key={at}>
          <span className="clip" title={label}>
            {showControls(label)}
          </span>
          <span
            className="top-bar-length"
            data-negative={value < 0}
            style={{ width: `${(Math.abs(value) / longest) * 100}%` }}
          />
          <span className="number">{formatFigure(value)}</span>
        </li>
      ))}
    </ol>
  );
}

/** The history of this batch's labels, over the batches in which the node fired. */
export function Lines({ node, figures, past }: { node: string; figures: Figure[]; past: MeasuredBatch[] }): ReactNode {
  const batches = past.filter(({ nodes }) => own(nodes, node)?.figures);
  const values = batches.map(({ nodes }) => new Map(own(nodes, node)!.figures));
  const latest =
    figures.length > 0 ? new Map(figures) : (values.findLast(({ size }) => size > 0) ?? new Map<string, number>());
  // In the order of their names, so that a line keeps its colour and dashes when the ranking changes.
  const labels = [...latest.keys()].sort();
  return (
    <div className="lines">
      <Plot
        label={node}
        batches={batches}
        series={labels.map((label) => values.map((each) => each.get(label)))}
        format={formatRate}
      />
      {labels.some(Boolean) && (
        <ul>
          {labels.map((label, at) => (
            <li key={label}>
              <svg width={16} height={8} aria-hidden="true">
                <path className="plot-line" data-series={at % 10} d="M1 4H15" />
              </svg>
              <span className="clip" title={label}>
                {showControls(label)}
              </span>
              {figures.length > 0 && <span className="number muted">{formatFigure(latest.get(label)!)}</span>}
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}

export function Rows({ panel: { columns = [], rows = [] } }: { panel: Panel }): ReactNode {
  const numeric = columns.map((_, at) => rows.every((row) => typeof (row[at] ?? 0) === 'number'));
  const textOf = (cell: Cell): string => (cell === null ? '' : showControls(String(cell)));
  return (
    <table className="table">
      <thead>
        <tr>
          {columns.map((column, at) => (
            <th key={column} className={numeric[at] ? 'number' : undefined}>
              {showControls(column)}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {[...rows.entries()].map(([index, row]) => (
          <tr key={index}>
            {columns.map((column, at) => (
              <td key={column} className={numeric[at] ? 'number' : undefined}>
                {textOf(row[at]!)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
