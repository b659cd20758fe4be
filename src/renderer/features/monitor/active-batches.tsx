import { Hourglass, LoaderCircle } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import type { RunningBatch } from '../../../main/shared/contract/monitor.ts';
import { call } from '../../api/bridge.ts';
import { usePoll } from '../../api/use-poll.ts';
import { useBatches } from '../../state/batches.ts';
import { isActive, shownRun, useWorkspace } from '../../state/workspace.ts';
import { formatBatchTime, formatSpan } from '../../ui/format.ts';
import { UNKNOWN } from './batch-facts.tsx';
import { messages } from './messages.ts';

const REFRESH_DELAY_MS = 250;
/** A batch that ends sooner than this gets no row, which would only flicker. */
const NOTICEABLE = 200;

/** The batch that is running, and the batch times that have come since and wait for it. They have no input yet. */
export function ActiveBatches(): ReactNode {
  const run = useWorkspace(shownRun);
  const name = isActive(run) ? run?.name : undefined;
  const newest = useBatches(({ batches }) => batches.findLast(({ status }) => status !== 'FAILED')?.batchId ?? 0);
  const [running, setRunning] = useState<RunningBatch | null>(null);
  const refresh = useCallback(
    async () => setRunning(name === undefined ? null : await call('monitor.running', { name })),
    [name],
  );
  usePoll(refresh, REFRESH_DELAY_MS);
  if (!run || !running) return null;

  const { batchId, schedulingDelay, elapsed } = running;
  const waiting = run.phase === 'running' ? Math.floor((schedulingDelay + elapsed) / run.interval) : 0;
  if (schedulingDelay < run.interval && (elapsed < NOTICEABLE || batchId <= newest)) return null;
  return (
    <tbody className="active-batches">
      {waiting > 0 && (
        <tr>
          <td>{formatBatchTime(batchId + run.interval)}</td>
          <td>
            <span className="with-icon warning">
              <Hourglass size={13} />
              {messages.waiting(waiting)}
            </span>
          </td>
          <td className="number">{UNKNOWN}</td>
          <td className="number">{formatSpan(schedulingDelay + elapsed - run.interval)}</td>
          <td colSpan={3} />
        </tr>
      )}
      <tr>
        <td>{formatBatchTime(batchId)}</td>
        <td>
          <span className="with-icon good">
            <LoaderCircle size={13} />
            {messages.running}
          </span>
        </td>
        <td className="number">{UNKNOWN}</td>
        <td className="number">{formatSpan(schedulingDelay)}</td>
        <td className="number">{formatSpan(elapsed)}</td>
        <td colSpan={2} />
      </tr>
    </tbody>
  );
}
