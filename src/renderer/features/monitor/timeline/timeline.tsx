import { ChevronLeft, ChevronRight, Maximize2, Minimize2, X, ZoomIn, ZoomOut } from 'lucide-react';
import { type MouseEvent, type ReactNode, useCallback, useEffectEvent, useMemo, useState } from 'react';
import type { BatchRange } from '../../../../main/shared/history/timeline.ts';
import { pickBatchId, selectRange, shownBatch, useBatches, viewTimeline } from '../../../state/batches.ts';
import { IconButton } from '../../../ui/button.tsx';
import { formatBatchTime } from '../../../ui/format.ts';
import { useSize } from '../../../ui/use-size.ts';
import { useShownReplay } from '../../replay/store.ts';
import { useLacks } from '../../spark/use-lacks.ts';
import { messages } from '../messages.ts';
import { ColumnTip } from './column-tip.tsx';
import { TimelineChart } from './timeline-chart.tsx';
import { columnNear, type Layout, layOut, MARGIN } from './timeline-geometry.ts';
import { pressKey } from './timeline-keys.ts';
import { EVERYTHING, useView, type View, zoomToRange } from './use-view.ts';
import './timeline.css';

const TIP_WIDTH = 220;
/** A press that moves less than this is a click. */
const LEAST_DRAG = 4;
/** Turning the wheel this far doubles the span. */
const WHEEL_DOUBLES = 150;

function xOf({ clientX, currentTarget }: Pick<MouseEvent, 'clientX'> & { currentTarget: EventTarget | null }): number {
  return clientX - (currentTarget as Element).getBoundingClientRect().left;
}

function rangeBetween(layout: Layout, one: number, other: number): BatchRange {
  const chosen = layout.columns.slice(
    columnNear(layout, Math.min(one, other)),
    columnNear(layout, Math.max(one, other)) + 1,
  );
  const count = chosen.reduce((total, { batches }) => total + batches, 0);
  return { from: chosen[0]!.first, to: chosen.at(-1)!.last, count };
}

/** Marks the columns that hold any batch from one id to another. */
function Band(props: { layout: Layout; from: number; to: number; height: number; kind: string }): ReactNode {
  const { layout, from, to, height, kind } = props;
  const held = layout.columns.filter(({ first, last }) => last >= from && first <= to);
  if (held.length === 0) return null;
  const [x, end] = [held[0]!.x, held.at(-1)!.x + layout.slot];
  return (
    <rect
      className="band"
      data-kind={kind}
      x={x - 0.5}
      y={1.5}
      width={end - x + 1}
      height={height - MARGIN.bottom}
      rx={2}
    />
  );
}

/** Underlines the columns in which the replay being shown found a difference. */
function Differences({ layout, height }: { layout: Layout; height: number }): ReactNode {
  const ids = useShownReplay()?.report?.steps.flatMap(({ batchId, differs }) => (differs ? batchId : [])) ?? [];
  const marked = layout.columns.filter(({ first, last }) => ids.some((id) => id >= first && id <= last));
  return marked.map(({ first, x }) => (
    <rect key={first} className="differs" x={x} y={height - MARGIN.bottom + 2} width={layout.slot} height={3} />
  ));
}

function Controls({ view: { page, span, pan, zoomBy }, range }: { view: View; range?: BatchRange }): ReactNode {
  const zoom = useBatches((state) => state.zoom);
  if (!page) return null;
  const [isAll, isLast] = [span >= page.total, page.start + span >= page.total];
  return (
    <>
      <div className="timeline-pan">
        <IconButton
          icon={ChevronLeft}
          label={messages.earlier}
          disabled={page.start === 0}
          onClick={() => pan(-span * 0.8)}
        />
        <IconButton icon={ChevronRight} label={messages.later} disabled={isLast} onClick={() => pan(span * 0.8)} />
      </div>
      <div className="timeline-bar number">
        <ul className="legend">
          {Object.entries(messages.legend).map(([kind, label]) => (
            <li key={kind} data-kind={kind}>
              {label}
            </li>
          ))}
        </ul>
        {range ? (
          <span className="range">
            <button type="button" className="link" title={messages.zoomToRange} onClick={() => zoomToRange(range)}>
              {messages.selected(range.count)}
            </button>
            <IconButton icon={X} label={messages.clearRange} onClick={() => selectRange(undefined)} />
          </span>
        ) : (
          <span className="muted" title={messages.brushHint}>
            {page.count >= page.total ? messages.batches(page.total) : messages.someOf(page.count, page.total)}
          </span>
        )}
        <IconButton icon={ZoomIn} label={messages.zoomIn} disabled={span <= 1} onClick={() => zoomBy(0.5)} />
        <IconButton icon={ZoomOut} label={messages.zoomOut} disabled={isAll} onClick={() => zoomBy(2)} />
        {isAll && zoom !== undefined ? (
          <IconButton icon={Minimize2} label={messages.zoomBack} onClick={() => viewTimeline({ zoom: undefined })} />
        ) : (
          <IconButton icon={Maximize2} label={messages.zoomAll} disabled={isAll} onClick={() => zoomBy(EVERYTHING)} />
        )}
      </div>
    </>
  );
}

export function Timeline(): ReactNode {
  const shown = useBatches(shownBatch);
  const picked = useBatches((state) => state.picked !== undefined);
  const chosen = useBatches((state) => state.range);
  const lacks = useLacks();
  const [frame, { width, height }] = useSize();
  const [pointer, setPointer] = useState<number>();
  const [pressedAt, setPressedAt] = useState<number>();

  const plotWidth = width - MARGIN.left - MARGIN.right;
  const view = useView(plotWidth);
  const { page, slots } = view;
  const hasInterval = !lacks.includes('interval');
  const layout = useMemo(
    () => page && layOut(page.columns, slots, plotWidth, hasInterval),
    [page, slots, plotWidth, hasInterval],
  );

  const dragged = (x: number | undefined): BatchRange | undefined =>
    layout && x !== undefined && pressedAt !== undefined && Math.abs(x - pressedAt) >= LEAST_DRAG
      ? rangeBetween(layout, pressedAt, x)
      : undefined;
  const under = (x = -1): Layout['columns'][number] | undefined =>
    layout?.columns.find((column) => x >= column.x && x < column.x + layout.slot);
  const brushing = dragged(pointer);
  const hovered = brushing ? undefined : under(pointer);
  const range = brushing ?? chosen;

  const turnWheel = useEffectEvent((event: WheelEvent) => {
    event.preventDefault();
    if (!layout || !page) return;
    const { deltaX, deltaY, shiftKey, ctrlKey } = event;
    if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) return view.pan(((deltaX || deltaY) / plotWidth) * view.span);
    const at = columnNear(layout, xOf(event));
    const about = { batchId: layout.columns[at]!.worst, place: (at + 0.5) / layout.columns.length };
    // A pinch comes as small turns with Ctrl.
    view.zoomBy(2 ** Math.max(-2, Math.min(2, (deltaY * (ctrlKey ? 3 : 1)) / WHEEL_DOUBLES)), about);
  });
  // React's own listener is passive, and could not keep a pinch from zooming the page.
  const plot = useCallback(
    (element: HTMLDivElement) => {
      const listener = (event: WheelEvent): void => turnWheel(event);
      element.addEventListener('wheel', listener, { passive: false });
      const unframe = frame(element);
      return () => {
        element.removeEventListener('wheel', listener);
        unframe?.();
      };
    },
    [frame],
  );

  return (
    <div className="timeline">
      <div
        ref={plot}
        className="timeline-plot"
        role="slider"
        tabIndex={0}
        aria-label={messages.timeline}
        aria-valuemin={Math.min(page?.columns[0]?.first ?? 0, shown?.batchId ?? 0)}
        aria-valuemax={Math.max(page?.columns.at(-1)?.last ?? 0, shown?.batchId ?? 0)}
        aria-valuenow={shown?.batchId}
        aria-valuetext={
          shown &&
          messages.describe(
            formatBatchTime(shown.batchId),
            messages.statuses[shown.status],
            lacks.includes('inputSize') ? undefined : shown.inputSize,
          )
        }
        style={{ cursor: brushing ? 'ew-resize' : hovered && 'pointer' }}
        onKeyDown={(event) => pressKey(event, view)}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setPressedAt(xOf(event));
        }}
        onPointerMove={(event) => setPointer(xOf(event))}
        onPointerLeave={() => setPointer(undefined)}
        onLostPointerCapture={() => setPressedAt(undefined)}
        onPointerUp={(event) => {
          const [brushed, clicked] = [dragged(xOf(event)), under(xOf(event))];
          if (brushed) selectRange(brushed);
          else if (clicked && pressedAt !== undefined) void pickBatchId(clicked.worst);
        }}
      >
        {layout && page && (
          <svg width={width} height={height} aria-hidden="true">
            {hovered && <Band layout={layout} from={hovered.first} to={hovered.last} height={height} kind="hovered" />}
            {range && <Band layout={layout} from={range.from} to={range.to} height={height} kind="range" />}
            {shown && (
              <Band
                layout={layout}
                from={shown.batchId}
                to={shown.batchId}
                height={height}
                kind={picked ? 'picked' : 'live'}
              />
            )}
            <TimelineChart
              layout={layout}
              startsHistory={page.start === 0}
              lacks={lacks}
              width={width}
              height={height}
            />
            <Differences layout={layout} height={height} />
          </svg>
        )}
      </div>
      <Controls view={view} range={range} />
      {hovered && pointer !== undefined && (
        <div
          className="timeline-tip"
          role="tooltip"
          style={{ width: TIP_WIDTH, left: pointer > width / 2 ? pointer - TIP_WIDTH - 16 : pointer + 16 }}
        >
          <ColumnTip column={hovered} />
        </div>
      )}
    </div>
  );
}
