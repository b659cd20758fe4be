import type { ReactNode } from 'react';
import type { BatchDetail } from '../../../main/shared/history/history.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { shownBatch, useBatches } from '../../state/batches.ts';
import { formatBatchTime } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { NodeErrorText } from '../../ui/node-error.tsx';
import { Note } from '../../ui/note.tsx';
import { BatchFacts, StatusText } from './batch-facts.tsx';
import { BatchNodes } from './batch-nodes.tsx';
import { DiagnosisNote } from './diagnosis.tsx';
import { messages } from './messages.ts';

function Lines({ title, lines }: { title: string; lines: string[] }): ReactNode {
  if (lines.length === 0) return null;
  return (
    <section className="stack">
      <h3 className="caption">{title}</h3>
      <pre className="code-block">{showControls(lines.map((line) => line.trimEnd()).join('\n'))}</pre>
    </section>
  );
}

/** Offset ranges and files, under their source's name when more than one read. */
function readsOf(nodes: BatchDetail['nodes']): string[] {
  const sources = Object.entries(nodes).filter(([, { read }]) => read?.length);
  return sources.flatMap(([id, { read }]) =>
    read!.map((line) => (sources.length > 1 ? `${id}: ${localize(line)}` : localize(line))),
  );
}

export function BatchDetails(): ReactNode {
  const batch = useBatches(shownBatch);
  const pickedId = useBatches(({ picked }) => picked?.batchId);
  if (!batch) return null;
  const { detail } = batch;
  return (
    <>
      <section className="stack">
        <header className="batch-title">
          <h3 className="caption">{messages.batch(formatBatchTime(batch.batchId))}</h3>
          <StatusText status={batch.status} />
        </header>
        {detail?.failure && (
          <Note tone="error">
            <NodeErrorText error={detail.failure} named />
          </Note>
        )}
        <BatchFacts batch={batch} />
        {!detail && <p className="muted">{messages.detailGone}</p>}
      </section>
      <DiagnosisNote runId={batch.runId} to={pickedId} />
      {detail && <BatchNodes detail={detail} />}
      <Lines title={messages.read} lines={readsOf(detail?.nodes ?? {})} />
      <Lines title={messages.console} lines={detail?.console ?? []} />
    </>
  );
}
