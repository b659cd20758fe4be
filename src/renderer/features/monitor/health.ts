import type { BatchSummary } from '../../../main/shared/history.ts';
import { formatCount, formatSpan } from '../../ui/format.ts';
import { messages } from './messages.ts';

const RECENT = 10;

/** Whether a run keeps up, judged by its recent batches. One slow batch that left no queue is no cause for alarm. */
export function healthOf(
  batches: BatchSummary[],
  runId: number | undefined,
  interval: number,
): { good: boolean; text: string } | undefined {
  const recent = batches.slice(-RECENT).filter((batch) => batch.runId === runId);
  const last = recent.at(-1);
  if (!last) return undefined;
  const load = recent.reduce((sum, { processingTime }) => sum + processingTime, 0) / recent.length / interval;
  const share = load < 0.01 ? messages.underOnePercent : `${formatCount(Math.round(load * 100))}%`;
  if (load > 1) return { good: false, text: messages.fallingBehind(share) };
  if (last.schedulingDelay > interval)
    return { good: false, text: messages.catchingUp(formatSpan(last.schedulingDelay)) };
  return { good: true, text: messages.keepingUp(share) };
}
