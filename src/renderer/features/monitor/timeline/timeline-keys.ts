import type { KeyboardEvent } from 'react';
import { call } from '../../../api/bridge.ts';
import { backToLive, pickBatchId, selectRange, shownBatch, useBatches, viewTimeline } from '../../../state/batches.ts';
import { attempt } from '../../../state/workspace.ts';
import { EVERYTHING, type View, zoomToRange } from './use-view.ts';

/** Each key press starts from where the one before it ended. */
let queue = Promise.resolve();

function enqueue(action: (scope: { name: string; runId?: number }, from: number) => Promise<void>): void {
  queue = queue.then(() => {
    const state = useBatches.getState();
    const from = shownBatch(state)?.batchId;
    return state.scope && from !== undefined ? attempt(() => action(state.scope!, from)) : undefined;
  });
}

function step(by: number, withData: boolean): void {
  enqueue(async (scope, from) => {
    const target = await call('monitor.step', { ...scope, from, step: by, withData });
    if (target !== null) await pickBatchId(target);
  });
}

/** Makes the batch being shown one end of the range. */
function setRangeEnd(end: 'from' | 'to'): void {
  enqueue(async (scope, batchId) => {
    const { range } = useBatches.getState();
    const from = end === 'from' ? batchId : Math.min(batchId, range?.from ?? batchId);
    const to = end === 'to' ? batchId : Math.max(batchId, range?.to ?? batchId);
    const [before, last] = await Promise.all(
      [from, to].map((id) =>
        call('monitor.timeline', { ...scope, count: 1, columns: 1, anchor: { batchId: id, at: 0 } }),
      ),
    );
    selectRange({ from, to, count: last!.start - before!.start + 1 });
  });
}

export function pressKey(event: KeyboardEvent, { span, zoomBy }: View): void {
  const { range } = useBatches.getState();
  const stepper = (by: number) => () => step(by, event.shiftKey);
  const actions: Record<string, (() => void) | undefined> = {
    ArrowLeft: stepper(-1),
    ArrowRight: stepper(1),
    PageUp: stepper(-span),
    PageDown: stepper(span),
    Home: stepper(-EVERYTHING),
    End: stepper(EVERYTHING),
    '+': () => zoomBy(0.5),
    '=': () => zoomBy(0.5),
    '-': () => zoomBy(2),
    '0': () => viewTimeline({ zoom: undefined }),
    a: () => zoomBy(EVERYTHING),
    '[': () => setRangeEnd('from'),
    ']': () => setRangeEnd('to'),
    Enter: range && (() => zoomToRange(range)),
    Escape: range ? () => selectRange(undefined) : () => enqueue(async () => backToLive()),
  };
  // AltGr, which some layouts need for brackets, comes as Ctrl and Alt.
  const action = event.metaKey || event.ctrlKey !== event.altKey ? undefined : actions[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}
