import { ChevronLeft, ChevronRight } from 'lucide-react';
import { type MouseEvent, type ReactNode, useEffect, useEffectEvent, useMemo, useState } from 'react';
import { anchorTimeline, loadEarlier, pickBatch, shownBatch, useBatches } from '../../state/batches.ts';
import { IconButton } from '../../ui/button.tsx';
import { formatBatchTime } from '../../ui/format.ts';
import { useSize } from '../../ui/use-size.ts';
import { BatchFacts, StatusText } from './batch-facts.tsx';
import { stepBatches } from './batch-keys.ts';
import { messages } from './messages.ts';
import { MARGIN, SLOT, slotX, TimelineChart } from './timeline-chart.tsx';
import { slotOf, toSlots } from './timeline-geometry.ts';
import { useIntervalOf } from './use-interval.ts';
import './timeline.css';

const TIP_WIDTH = 210;

export function Timeline(): ReactNode {
  const state = useBatches();
  const { batches, anchor, picked, hasEarlier } = state;
  const shown = shownBatch(state);
  const intervalOf = useIntervalOf();
  const [frame, { width, height }] = useSize();
  const [hovered, setHovered] = useState<number>();

  const slots = useMemo(() => toSlots(batches, intervalOf), [batches, intervalOf]);
  const room = Math.max(1, Math.floor((width - MARGIN.left - MARGIN.right) / SLOT));
  const lastStart = Math.max(0, slots.length - room);
  const start = anchor === undefined ? lastStart : Math.max(0, Math.min(lastStart, slotOf(slots, anchor)));
  const visible = useMemo(() => slots.slice(start, start + room), [slots, start, room]);
  const shownAt = visible.findIndex(({ batch }) => batch && batch.batchId === shown?.batchId);
  const hoveredBatch = visible[hovered ?? -1]?.batch;

  function startAt(slot: number): void {
    const from = Math.max(0, Math.round(slot));
    // A gap cannot be the anchor, so the view goes on past it in the direction that it was moving.
    const first =
      from < start
        ? slots.slice(0, from + 1).findLast(({ batch }) => batch)
        : slots.slice(from).find(({ batch }) => batch);
    anchorTimeline(from >= lastStart && !picked ? undefined : first?.batch?.batchId);
    if (from < room) void loadEarlier();
  }

  // A picked batch is brought into view, and new batches never push it out.
  const revealPicked = useEffectEvent((batchId: number) => {
    const at = slotOf(slots, batchId);
    if (at < start) startAt(at - 4);
    else if (at >= start + room) startAt(at - room + 5);
  });
  const pickedId = width > 0 ? picked?.batchId : undefined;
  const followedStart = anchor === undefined ? start : undefined;
  // biome-ignore lint/correctness/useExhaustiveDependencies: it looks again each time that the view moves by itself
  useEffect(() => {
    if (pickedId !== undefined) revealPicked(pickedId);
  }, [pickedId, followedStart]);

  function slotUnder({ clientX, currentTarget }: MouseEvent): number {
    return Math.floor((clientX - currentTarget.getBoundingClientRect().left - MARGIN.left) / SLOT);
  }

  const tipAt = slotX(hovered ?? 0);
  return (
    <div ref={frame} className="timeline">
      <div
        className="timeline-plot"
        role="slider"
        tabIndex={0}
        aria-label={messages.timeline}
        aria-valuemin={batches[0]?.batchId}
        aria-valuemax={batches.at(-1)?.batchId}
        aria-valuenow={shown?.batchId}
        aria-valuetext={
          shown && messages.describe(formatBatchTime(shown.batchId), messages.statuses[shown.status], shown.inputSize)
        }
        style={{ cursor: hoveredBatch && 'pointer' }}
        onKeyDown={(event) =>
          stepBatches(event, batches, {
            ArrowLeft: -1,
            ArrowRight: 1,
            PageUp: -room,
            PageDown: room,
            Home: -Infinity,
            End: Infinity,
          })
        }
        onMouseMove={(event) => setHovered(slotUnder(event))}
        onMouseLeave={() => setHovered(undefined)}
        onWheel={({ deltaX, deltaY }) => startAt(start + (deltaX || deltaY) / SLOT)}
        onClick={(event) => {
          const batch = visible[slotUnder(event)]?.batch;
          if (batch) pickBatch(batch);
        }}
      >
        {width > 0 && (
          <svg width={width} height={height} aria-hidden="true">
            {hoveredBatch && <rect className="slot-hovered" x={tipAt} width={SLOT} height={height - MARGIN.bottom} />}
            {shownAt >= 0 && (
              <rect
                className="slot-shown"
                data-picked={picked !== undefined}
                x={slotX(shownAt) - 0.5}
                y={1.5}
                width={SLOT + 1}
                height={height - MARGIN.bottom}
                rx={2}
              />
            )}
            <TimelineChart slots={visible} startsHistory={start === 0} width={width} height={height} />
          </svg>
        )}
      </div>
      <div className="timeline-pan">
        <IconButton
          icon={ChevronLeft}
          label={messages.earlier}
          disabled={start === 0 && !hasEarlier}
          onClick={() => startAt(start - room * 0.8)}
        />
        <IconButton
          icon={ChevronRight}
          label={messages.later}
          disabled={start === lastStart}
          onClick={() => startAt(start + room * 0.8)}
        />
      </div>
      {hoveredBatch && (
        <div
          className="timeline-tip"
          role="tooltip"
          style={{ width: TIP_WIDTH, left: tipAt > width / 2 ? tipAt - TIP_WIDTH - 10 : tipAt + SLOT + 10 }}
        >
          <header className="batch-title">
            <strong>{formatBatchTime(hoveredBatch.batchId)}</strong>
            <StatusText status={hoveredBatch.status} />
          </header>
          <BatchFacts batch={hoveredBatch} />
        </div>
      )}
    </div>
  );
}
