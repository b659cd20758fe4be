import { memo, type ReactNode } from 'react';
import type { Lack } from '../../../../main/shared/history/spark.ts';
import { formatDuration } from '../../../../main/shared/text/duration.ts';
import { formatBatchTime, formatRate, formatSpan } from '../../../ui/format.ts';
import { messages } from '../messages.ts';
import { type Layout, MARGIN, type Placed, rootScale, timeLabels } from './timeline-geometry.ts';

/** The least height of a bar in pixels: for an empty batch, and for one that had input or failed. */
const LEAST = { empty: 3, data: 8 };
/** The room that the interval line's own label takes. */
const LABEL_HEIGHT = 13;
const WIDEST_BAR = 56;
/** Narrower columns have no dots or outlines, which would run together. */
const MIN_DETAILED_SLOT = 6;

interface ChartProps {
  layout: Layout;
  startsHistory: boolean;
  lacks: readonly Lack[];
  width: number;
  height: number;
}

function kindOf({ failed, skipped, records }: Placed, counted: boolean): string {
  if (failed > 0) return 'failed';
  if (skipped > 0) return 'skipped';
  return records > 0 || !counted ? 'data' : 'empty';
}

function TimeAxis({ layout, startsHistory, width, height }: Omit<ChartProps, 'lacks'>): ReactNode {
  const room = Math.max(78, formatBatchTime(layout.columns[0]!.first).length * 6 + 24);
  return timeLabels(layout, startsHistory, room).map(({ x, time }) => (
    <g key={x} transform={`translate(${x} ${height - MARGIN.bottom})`}>
      <line y2={4} className="tick" />
      {x < width - room / 2 - 12 && (
        <text x={Math.max(0, room / 2 + 10 - x)} y={16} textAnchor="middle">
          {formatBatchTime(time)}
        </text>
      )}
    </g>
  ));
}

export const TimelineChart = memo(function TimelineChart({ lacks, ...frame }: ChartProps): ReactNode {
  const { layout, width, height } = frame;
  const { columns, slot, gapWidth } = layout;
  const [counted, hasInterval] = [!lacks.includes('inputSize'), !lacks.includes('interval')];
  const rated = counted && hasInterval;
  const { interval } = columns.at(-1)!;
  const bar = Math.min(WIDEST_BAR, slot < MIN_DETAILED_SLOT ? Math.max(1, slot - 0.6) : slot - 2);
  const right = width - MARGIN.right;
  const floor = height - MARGIN.bottom;
  const rateFloor = MARGIN.top + (rated ? Math.max(22, Math.min(60, (floor - MARGIN.top) * 0.24)) : 0);
  const mostRate = Math.max(...columns.map(({ rate }) => rate));
  const mostTime = Math.max(
    1,
    ...columns.map((each) => Math.max(hasInterval ? each.interval * 1.25 : 0, each.totalDelay)),
  );
  const tall = rootScale(mostTime, floor - rateFloor - 14);
  const rateY = (rate: number): number => rateFloor - (rate / (mostRate || 1)) * (rateFloor - MARGIN.top - 5);
  const basis = hasInterval ? interval : mostTime;
  const ticks = [mostTime, basis / 4, basis / 20].filter((time, at, all) =>
    [0, hasInterval ? interval : 0, ...all.slice(0, at)].every(
      (other) => Math.abs(tall(time) - tall(other)) >= LABEL_HEIGHT,
    ),
  );

  const rateLine = columns.map(
    ({ x, rate, gap }, at) => `${at > 0 && gap === undefined ? 'L' : 'M'}${x + slot / 2} ${rateY(rate)}h0`,
  );
  // Runs may differ in their interval, so the line steps where one begins.
  const intervalLine = columns.flatMap((column, at) => {
    if (at === 0) return `M${MARGIN.left} ${floor - tall(column.interval)}`;
    return column.interval === columns[at - 1]!.interval ? [] : `H${column.x}V${floor - tall(column.interval)}`;
  });

  return (
    <>
      <g className="axis" textAnchor="end">
        {rated && mostRate > 0 && (
          <text x={MARGIN.left - 8} y={MARGIN.top + 8}>
            {formatRate(mostRate)}
          </text>
        )}
        {rated && (
          <text x={MARGIN.left - 8} y={Math.min(rateFloor + 3, MARGIN.top + 20)}>
            {messages.rateUnit}
          </text>
        )}
        {[0, ...ticks].map((time) => (
          <g key={time} transform={`translate(0 ${floor - tall(time)})`}>
            <line x1={MARGIN.left} x2={right} />
            <text x={MARGIN.left - 8} y={3}>
              {time === 0 ? 0 : formatSpan(time)}
            </text>
          </g>
        ))}
        {hasInterval && tall(interval) >= LABEL_HEIGHT && (
          <text x={MARGIN.left - 8} y={floor - tall(interval) + 3}>
            {formatDuration(interval).replace(/\D/, ' $&')}
          </text>
        )}
        <TimeAxis {...frame} />
      </g>
      {columns.map(
        ({ x, first, gap }) =>
          gap !== undefined && (
            <g key={first} className="gap" transform={`translate(${x - gapWidth / 2} ${floor})`}>
              <rect
                x={-gapWidth / 3}
                y={MARGIN.top - floor}
                width={gapWidth / 1.5}
                height={floor - MARGIN.top}
                rx={3}
              />
              {gapWidth >= 18 && (
                <text transform="rotate(-90)" x={6} y={3.5}>
                  {messages.gap(formatSpan(gap))}
                </text>
              )}
            </g>
          ),
      )}
      {rated && <path className="rate-line" d={rateLine.join('')} />}
      {columns.map((column) => {
        const kind = kindOf(column, counted);
        const busy = Math.max(tall(column.processingTime), kind === 'empty' ? LEAST.empty : LEAST.data);
        const waiting = tall(column.totalDelay) - busy;
        const top = floor - busy - Math.max(0, waiting);
        return (
          <g
            key={column.first}
            className="bar"
            data-kind={kind}
            data-batch={column.worst}
            transform={`translate(${column.x + (slot - bar) / 2} 0)`}
          >
            <rect className="bar-busy" y={floor - busy} width={bar} height={busy} rx={1} />
            {waiting >= 3 && (
              <rect
                className="bar-waiting"
                x={0.5}
                y={top + 0.5}
                width={Math.max(0.5, bar - 1)}
                height={waiting - 1.5}
              />
            )}
            {rated && column.rate > 0 && slot >= MIN_DETAILED_SLOT && (
              <circle className="rate-dot" cx={bar / 2} cy={rateY(column.rate)} r={2.2} />
            )}
            {kind === 'failed' && <path className="bar-cross" d={`M${bar / 2 - 3} ${top - 10}l6 6m0 -6l-6 6`} />}
            {kind === 'skipped' && (
              <path className="bar-skip" d={`M${bar / 2 - 4} ${top - 10}l3 3l-3 3m4 -6l3 3l-3 3`} />
            )}
          </g>
        );
      })}
      {hasInterval && (
        <>
          <path className="interval-line" d={`${intervalLine.join('')}H${right}`} />
          <text className="interval-label" x={right} y={floor - tall(interval) - 4}>
            {messages.interval}
          </text>
        </>
      )}
    </>
  );
});
