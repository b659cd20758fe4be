import { type MouseEvent, type ReactNode, useState } from 'react';
import type { BatchSummary } from '../../../main/shared/history/history.ts';
import { pickBatch, useBatches } from '../../state/batches.ts';
import { formatBatchTime } from '../../ui/format.ts';
import { useSize } from '../../ui/use-size.ts';
import './plot.css';

const EDGE = { left: 48, right: 6, top: 7, bottom: 16 };

/** One value for each batch. The line breaks where there is none. */
export type Series = (number | undefined)[];

interface PlotProps {
  label: string;
  batches: BatchSummary[];
  series: Series[];
  format(value: number): string;
  /** The scale reaches at least this, so that plots can share one. */
  most?: number;
  /** A dashed line, such as the batch interval. */
  limit?: number;
}

export function known(series: Series): number[] {
  return series.filter((value) => value !== undefined);
}

/** Lines over batches, with those that failed marked. A click picks a batch. */
export function Plot({ label, batches, series, format, most = 0, limit }: PlotProps): ReactNode {
  const [frame, { width, height }] = useSize();
  const [hovered, setHovered] = useState(-1);
  const pickedId = useBatches(({ picked }) => picked?.batchId);
  const values = series.flatMap(known);
  const low = values.reduce((least, value) => Math.min(least, value), 0);
  const high = values.reduce((greatest, value) => Math.max(greatest, value), most) || Number(low === 0);
  const [right, floor] = [width - EDGE.right, height - EDGE.bottom];
  const x = (at: number): number =>
    EDGE.left + (batches.length > 1 ? at / (batches.length - 1) : 0.5) * (right - EDGE.left);
  const y = (value: number): number => floor - ((value - low) / (high - low)) * (floor - EDGE.top);
  const pathOf = (line: Series): string =>
    line
      .map((value, at) =>
        value === undefined
          ? ''
          : `${line[at - 1] === undefined ? 'M' : 'L'}${x(at).toFixed(1)} ${y(value).toFixed(1)}h0`,
      )
      .join('');

  function indexAt({ clientX, currentTarget }: MouseEvent): number {
    const across = (clientX - currentTarget.getBoundingClientRect().left - EDGE.left) / (right - EDGE.left);
    return Math.round(Math.max(0, Math.min(1, across)) * (batches.length - 1));
  }

  const marked = batches[hovered] ? hovered : batches.findIndex(({ batchId }) => batchId === pickedId);
  const readout = batches[hovered] && [
    formatBatchTime(batches[hovered].batchId),
    ...known(series.slice(0, 3).map((line) => line[hovered])).map(format),
  ];
  return (
    <div ref={frame} className="plot">
      {width > 0 && batches.length > 0 && (
        // biome-ignore lint/a11y/useKeyWithClickEvents: the timeline and the Batches tab pick the same batches by key
        <svg
          width={width}
          height={height}
          role="img"
          aria-label={label}
          onMouseMove={(event) => setHovered(indexAt(event))}
          onMouseLeave={() => setHovered(-1)}
          onClick={(event) => pickBatch(batches[indexAt(event)]!)}
        >
          <g className="axis" textAnchor="end">
            {[low, high].map((value) => (
              <g key={value} transform={`translate(0 ${y(value)})`}>
                <line x1={EDGE.left} x2={right} />
                <text x={EDGE.left - 6} y={3}>
                  {value === 0 ? 0 : format(value)}
                </text>
              </g>
            ))}
            <text x={EDGE.left} y={height - 3} textAnchor="start">
              {readout ? readout.join(' · ') : formatBatchTime(batches[0]!.batchId)}
            </text>
            {!readout && width > 260 && batches.length > 1 && (
              <text x={right} y={height - 3}>
                {formatBatchTime(batches.at(-1)!.batchId)}
              </text>
            )}
          </g>
          {limit !== undefined && limit <= high && (
            <path className="interval-line" d={`M${EDGE.left} ${y(limit)}H${right}`} />
          )}
          {marked >= 0 && <path className="plot-cursor" d={`M${x(marked)} ${EDGE.top}V${floor}`} />}
          {[...series.entries()].map(([at, line]) => (
            <path key={at} className="plot-line" data-series={at % 10} d={pathOf(line)} />
          ))}
          <path
            className="bar-cross"
            d={batches
              .map(({ status }, at) =>
                status === 'COMPLETED' ? '' : `M${x(at) - 3} ${y(series[0]?.[at] ?? low) - 3}l6 6m0 -6l-6 6`,
              )
              .join('')}
          />
        </svg>
      )}
    </div>
  );
}
