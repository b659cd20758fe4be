import type { ReactNode } from 'react';
import { ClusterStatus } from '../features/cluster/cluster-status.tsx';
import { openCheckpoints } from '../features/edits/checkpoints.tsx';
import { openExplorer } from '../features/history/explorer.tsx';
import { Health as Diagnosed } from '../features/monitor/diagnosis.tsx';
import { useBatches } from '../state/batches.ts';
import { shownName, shownRun, useWorkspace } from '../state/workspace.ts';
import { formatBatchTime, formatBytes } from '../ui/format.ts';
import { localize } from '../ui/localize.ts';
import { ConnectorStatus } from './connector-status.tsx';
import { LanguageButton } from './language-button.tsx';
import { messages } from './messages.ts';

function Health(): ReactNode {
  const run = useWorkspace(shownRun);
  if (!run || run.phase === 'stopped') return <span>{messages.notRunning}</span>;
  if (run.phase !== 'running') return <span>{messages.phases[run.phase]}</span>;
  return (
    <Diagnosed runId={run.runId}>
      <span>{messages.awaitingBatch}</span>
    </Diagnosed>
  );
}

export function StatusBar(): ReactNode {
  const workspace = useWorkspace();
  const { broker, histories, past } = workspace;
  const bytes = histories.find(({ name }) => name === shownName(workspace))?.bytes;
  // A batch and its checkpoint are stored in one transaction.
  const checkpoint = useBatches(({ batches }) => batches.findLast(({ status }) => status === 'COMPLETED')?.batchId);
  const note = [localize(broker?.note ?? ''), broker?.owned === false && messages.sharedBroker]
    .filter(Boolean)
    .join(' ');

  return (
    <footer className="status-bar number">
      {!past && <Health />}
      {!past && <ConnectorStatus />}
      {!past && <ClusterStatus />}
      {!past && checkpoint !== undefined && (
        <button type="button" onClick={() => openCheckpoints(shownName(workspace)!)}>
          {messages.checkpoint(formatBatchTime(checkpoint))}
        </button>
      )}
      {broker && <span>{messages.broker(broker.address)}</span>}
      <span className="spacer clip" title={note}>
        {note}
      </span>
      {bytes !== undefined && (
        <button type="button" onClick={() => openExplorer('retention')}>
          {messages.historySize(formatBytes(bytes))}
        </button>
      )}
      <LanguageButton />
    </footer>
  );
}
