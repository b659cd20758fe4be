import type { BatchSummary } from '../../../main/shared/history.ts';

/** One column of the timeline. A gap fills several, and its first says how long nothing ran. */
export type Slot = { batch: BatchSummary; interval: number } | { batch?: undefined; gap?: number };

export const GAP_SLOTS = 3;
/** Columns from one time label to the next, at the least. */
const LABEL_SLOTS = 9;
const LABEL_STEPS = [0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 1800, 3600].map((s) => s * 1000);

/** Batches stand side by side whatever the time between them, so that last week's run is next to today's. */
export function toSlots(batches: BatchSummary[], intervalOf: (runId: number) => number): Slot[] {
  const slots: Slot[] = [];
  let before: BatchSummary | undefined;
  for (const batch of batches) {
    const interval = intervalOf(batch.runId);
    if (before && (before.runId !== batch.runId || batch.batchId - before.batchId > interval)) {
      slots.push({ gap: batch.batchId - before.batchId }, ...Array.from({ length: GAP_SLOTS - 1 }, () => ({})));
    }
    slots.push({ batch, interval });
    before = batch;
  }
  return slots;
}

/** The slot of that batch, or of the first one after it. */
export function slotOf(slots: Slot[], batchId: number): number {
  return slots.findIndex(({ batch }) => batch !== undefined && batch.batchId >= batchId);
}

/** A square-root scale, on which 3 ms can be seen beside 2 s, and twice the interval still looks like trouble. */
export function rootScale(most: number, pixels: number): (value: number) => number {
  return (value) => (most > 0 ? Math.sqrt(Math.max(0, value) / most) * pixels : 0);
}

/** The slots that get a time label: round times, and the first batch of each run where there is room. */
export function labelledSlots(slots: Slot[], startsHistory: boolean): number[] {
  const labelled: number[] = [];
  slots.forEach((slot, at) => {
    if (!slot.batch || at - (labelled.at(-1) ?? -LABEL_SLOTS) < LABEL_SLOTS) return;
    const least = slot.interval * LABEL_SLOTS;
    const step = LABEL_STEPS.find((size) => size >= least && size % slot.interval === 0) ?? least;
    const first = at === 0 ? startsHistory : !slots[at - 1]!.batch;
    if (first || slot.batch.batchId % step < slot.interval) labelled.push(at);
  });
  return labelled;
}
