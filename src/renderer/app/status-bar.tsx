import { Check, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { openCheckpoints } from '../features/edits/checkpoints.tsx';
import { healthOf } from '../features/monitor/health.ts';
import { useBatches } from '../state/batches.ts';
import { shownName, shownRun, useWorkspace } from '../state/workspace.ts';
import { formatBatchTime, formatBytes } from '../ui/format.ts';
import { LanguageButton } from './language-button.tsx';
import { messages } from './messages.ts';

function Health(): ReactNode {
  const run = useWorkspace(shownRun);
  const batches = useBatches((state) => state.batches);
  if (!run || run.phase === 'stopped') return <span>{messages.notRunning}</span>;
  if (run.phase !== 'running') return <span>{messages.phases[run.phase]}</span>;
  const health = healthOf(batches, run.runId, run.interval);
  if (!health) return <span>{messages.awaitingBatch}</span>;
  return (
    <span className={`with-icon ${health.good ? 'good' : 'warning'}`}>
      {health.good ? <Check size={12} /> : <TriangleAlert size={12} />}
      {health.text}
    </span>
  );
}

export function StatusBar(): ReactNode {
  const workspace = useWorkspace();
  const { broker, histories, past } = workspace;
  const bytes = histories.find(({ name }) => name === shownName(workspace))?.bytes;
  // A batch and its checkpoint are stored in one transaction.
  const checkpoint = useBatches(({ batches }) => batches.findLast(({ status }) => status === 'COMPLETED')?.batchId);
  const note = [broker?.note, broker?.owned === false && messages.sharedBroker].filter(Boolean).join(' ');

  return (
    <footer className="status-bar number">
      {!past && <Health />}
      {!past && checkpoint !== undefined && (
        <button type="button" onClick={() => openCheckpoints(shownName(workspace)!)}>
          {messages.checkpoint(formatBatchTime(checkpoint))}
        </button>
      )}
      {broker && <span>{messages.broker(broker.address)}</span>}
      <span className="spacer clip" title={note}>
        {note}
      </span>
      {bytes !== undefined && <span>{messages.historySize(formatBytes(bytes))}</span>}
      <LanguageButton />
    </footer>
  );
}
