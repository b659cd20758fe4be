import { useEffect, useEffectEvent, useMemo } from 'react';
import type { BatchRange, TimelinePage, TimelineView } from '../../../../main/shared/history/timeline.ts';
import { call } from '../../../api/bridge.ts';
import { useBatches, viewTimeline } from '../../../state/batches.ts';
import { useQuery } from '../use-query.ts';
import { NARROWEST, SLOT } from './timeline-geometry.ts';

/** A zoom that shows every batch, however many come. */
export const EVERYTHING = 2 ** 40;
const REFRESH_DELAY_MS = 80;

/** A page of the timeline, with the view that it was requested for. */
export type Shown = TimelinePage & TimelineView;

export interface View {
  page: Shown | undefined;
  /** How many columns the width is divided into. */
  slots: number;
  /** How many batches it spans, or will once the page has come. */
  span: number;
  /** Moves later by this many batches. */
  pan(batches: number): void;
  /** Spans `factor` times as many batches. The one that is `place` of the way across stays there, if one is named. */
  zoomBy(factor: number, about?: { batchId: number; place: number }): void;
}

export function zoomToRange({ from, count }: BatchRange): void {
  viewTimeline({ zoom: count, anchor: { batchId: from, at: 0 } });
}

/** What the timeline shows in `width` pixels, and how that is moved. */
export function useView(width: number): View {
  const scope = useBatches((state) => state.scope);
  const anchor = useBatches((state) => state.anchor);
  const zoom = useBatches((state) => state.zoom);
  const pickedId = useBatches((state) => state.picked?.batchId);
  const room = Math.max(1, Math.floor(width / SLOT));
  const columns = Math.min(2000, Math.floor(width / NARROWEST));
  const count = zoom === undefined ? room : Math.max(1, Math.round(zoom));

  const ask = useMemo(() => {
    if (!scope || columns <= 0) return undefined;
    return async () => ({ ...(await call('monitor.timeline', { ...scope, count, anchor, columns })), count, anchor });
  }, [scope, count, anchor, columns]);
  const answer = useQuery(ask, REFRESH_DELAY_MS);
  const page = answer?.columns.length ? answer : undefined;
  const spanOf = (zoomed: number): number => Math.min(zoomed, Math.max(room, page?.total ?? 0));
  const span = spanOf(count);

  // A picked batch is brought into view, and new batches never push it out.
  const reveal = useEffectEvent((batchId: number) => {
    if (!page || (batchId >= page.columns[0]!.first && batchId <= page.columns.at(-1)!.last)) return;
    // While the view follows the newest batches, one that has just ended will be in the next page.
    if (!anchor && batchId > page.columns[0]!.first) return;
    viewTimeline({ anchor: { batchId, at: (span - 1) * (batchId < page.columns[0]!.first ? 0.1 : 0.9) } });
  });
  const followedStart = anchor ? undefined : page?.start;
  // biome-ignore lint/correctness/useExhaustiveDependencies: it looks again each time that the view moves by itself
  useEffect(() => {
    if (pickedId !== undefined) reveal(pickedId);
  }, [pickedId, followedStart]);

  function pan(batches: number): void {
    if (!page) return;
    const now = useBatches.getState();
    const first = page.columns[0]!.first;
    // Pans accumulate while a page is being fetched, and while they total less than one batch.
    const ahead = now.anchor?.batchId === first ? -now.anchor.at : 0;
    const start = Math.max(0, Math.min(page.total - span, page.start + ahead + batches));
    const follows = start >= page.total - span && !now.picked;
    viewTimeline({ anchor: follows ? undefined : { batchId: first, at: page.start - start } });
  }

  function zoomBy(factor: number, about?: { batchId: number; place: number }): void {
    if (!page) return;
    const now = useBatches.getState();
    const next = Math.max(1, spanOf(now.zoom ?? room) * factor);
    if (next >= Math.max(room, page.total)) {
      viewTimeline({ zoom: page.total > room ? EVERYTHING : undefined, anchor: undefined });
      return;
    }
    const middle = page.columns[page.columns.length >> 1]!.first;
    const inView =
      now.picked && page.columns.some(({ first, last }) => first <= now.picked!.batchId && now.picked!.batchId <= last);
    const kept =
      about ?? (inView || now.anchor ? { batchId: inView ? now.picked!.batchId : middle, place: 0.5 } : undefined);
    const follows = !kept || (!now.anchor && factor > 1);
    viewTimeline({ zoom: next, anchor: follows ? undefined : { batchId: kept.batchId, at: kept.place * (next - 1) } });
  }

  let slots = room;
  if (page && page.total >= page.count) slots = Math.ceil(page.count / page.perColumn) + Number(page.perColumn > 1);
  else if (page) slots = Math.min(page.count, page.perColumn > 1 ? page.columns.length : room);
  return { page, slots, span, pan, zoomBy };
}
