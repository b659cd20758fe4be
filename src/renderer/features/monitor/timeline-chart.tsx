import { memo, type ReactNode } from 'react';
import { formatDuration } from '../../../main/shared/duration.ts';
import { formatRate, formatSpan, formatTime } from '../../ui/format.ts';
import { messages } from './messages.ts';
import { GAP_SLOTS, labelledSlots, rootScale, type Slot } from './timeline-geometry.ts';

export const SLOT = 9;
export const MARGIN = { left: 54, right: 14, top: 6, bottom: 22 };
const BAR = SLOT - 2;
/** However quick, a batch is this tall, and taller if it had input or failed. */
const LEAST = { empty: 3, data: 8 };
/** The room that the interval line's own label takes. */
const LABEL_HEIGHT = 13;

interface ChartProps {
  slots: Slot[];
  startsHistory: boolean;
  width: number;
  height: number;
}

export function slotX(at: number): number {
  return MARGIN.left + at * SLOT;
}

export const TimelineChart = memo(function TimelineChart({
  slots,
  startsHistory,
  width,
  height,
}: ChartProps): ReactNode {
  const filled = slots.flatMap((slot, at) =>
    slot.batch ? [{ ...slot, at, rate: (slot.batch.inputSize / slot.interval) * 1000 }] : [],
  );
  const interval = filled.at(-1)?.interval ?? 1;
  const right = width - MARGIN.right;
  const floor = height - MARGIN.bottom;
  const rateFloor = MARGIN.top + Math.max(22, Math.min(60, (floor - MARGIN.top) * 0.24));
  const mostRate = Math.max(0, ...filled.map(({ rate }) => rate));
  const mostTime = Math.max(...filled.map((slot) => Math.max(slot.interval * 1.25, slot.batch.totalDelay)));
  const tall = rootScale(mostTime, floor - rateFloor - 14);
  const rateY = (rate: number): number => rateFloor - (rate / (mostRate || 1)) * (rateFloor - MARGIN.top - 5);
  const ticks = [mostTime, interval / 4, interval / 20].filter((time, at, all) =>
    [0, interval, ...all.slice(1, at)].every((other) => Math.abs(tall(time) - tall(other)) >= LABEL_HEIGHT),
  );

  const rateLine = filled.map(
    ({ at, rate }) => `${slots[at - 1]?.batch ? 'L' : 'M'}${slotX(at) + SLOT / 2} ${rateY(rate)}h0`,
  );
  // Runs may differ in their interval, so the line steps where one begins.
  const intervalLine = filled.flatMap((slot, index) => {
    if (index === 0) return `M${MARGIN.left} ${floor - tall(slot.interval)}`;
    return slot.interval === filled[index - 1]!.interval ? [] : `H${slotX(slot.at)}V${floor - tall(slot.interval)}`;
  });

  return (
    <>
      <g className="axis" textAnchor="end">
        {mostRate > 0 && (
          <text x={MARGIN.left - 8} y={MARGIN.top + 8}>
            {formatRate(mostRate)}
          </text>
        )}
        <text x={MARGIN.left - 8} y={rateFloor + 3}>
          {messages.rateUnit}
        </text>
        {[0, ...ticks].map((time) => (
          <g key={time} transform={`translate(0 ${floor - tall(time)})`}>
            <line x1={MARGIN.left} x2={right} />
            <text x={MARGIN.left - 8} y={3}>
              {time === 0 ? 0 : formatSpan(time)}
            </text>
          </g>
        ))}
        <text x={MARGIN.left - 8} y={floor - tall(interval) + 3}>
          {formatDuration(interval).replace(/\D/, ' $&')}
        </text>
        {labelledSlots(slots, startsHistory).map((at) => (
          <g key={slots[at]!.batch!.batchId} transform={`translate(${slotX(at) + SLOT / 2} ${floor})`}>
            <line y2={4} className="tick" />
            {slotX(at) < right - 38 && (
              <text y={16} textAnchor="middle">
                {formatTime(slots[at]!.batch!.batchId)}
              </text>
            )}
          </g>
        ))}
      </g>
      {[...slots.entries()].map(
        ([at, slot]) =>
          !slot.batch &&
          slot.gap !== undefined && (
            <g key={at} className="gap" transform={`translate(${slotX(at + GAP_SLOTS / 2)} ${floor})`}>
              <rect x={-9} y={MARGIN.top - floor} width={18} height={floor - MARGIN.top} rx={3} />
              <text transform="rotate(-90)" x={6} y={3.5}>
                {messages.gap(formatSpan(slot.gap))}
              </text>
            </g>
          ),
      )}
      <path className="rate-line" d={rateLine.join('')} />
      {filled.map(({ batch, at, rate }) => {
        const kind = batch.status === 'FAILED' ? 'failed' : batch.inputSize > 0 ? 'data' : 'empty';
        const busy = Math.max(tall(batch.processingTime), kind === 'empty' ? LEAST.empty : LEAST.data);
        const waiting = tall(batch.totalDelay) - busy;
        const top = floor - busy - Math.max(0, waiting);
        return (
          <g
            key={batch.batchId}
            className="bar"
            data-kind={kind}
            data-batch={batch.batchId}
            transform={`translate(${slotX(at) + 1} 0)`}
          >
            <rect className="bar-busy" y={floor - busy} width={BAR} height={busy} rx={1} />
            {waiting >= 3 && (
              <rect className="bar-waiting" x={0.5} y={top + 0.5} width={BAR - 1} height={waiting - 1.5} rx={1} />
            )}
            {rate > 0 && <circle className="rate-dot" cx={BAR / 2} cy={rateY(rate)} r={2.2} />}
            {kind === 'failed' && <path className="bar-cross" d={`M0.5 ${top - 10}l6 6m0 -6l-6 6`} />}
          </g>
        );
      })}
      <path className="interval-line" d={`${intervalLine.join('')}H${right}`} />
      <text className="interval-label" x={right} y={floor - tall(interval) - 4}>
        {messages.interval}
      </text>
    </>
  );
});
