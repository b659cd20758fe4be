import type { ReactNode } from 'react';
import type { BatchSummary } from '../../../../main/shared/history/history.ts';
import type { TimelineColumn } from '../../../../main/shared/history/timeline.ts';
import { formatBatchTime } from '../../../ui/format.ts';
import { BatchFacts, StatusText, useFigure } from '../batch-facts.tsx';
import { messages } from '../messages.ts';

export function ColumnTip({ column }: { column: TimelineColumn }): ReactNode {
  const figure = useFigure();
  const { first, last, runId, batches, failed, skipped, records, processingTime, totalDelay } = column;
  const batch: BatchSummary = {
    batchId: first,
    runId,
    status: failed > 0 ? 'FAILED' : skipped > 0 ? 'SKIPPED' : 'COMPLETED',
    inputSize: records,
    schedulingDelay: totalDelay - processingTime,
    processingTime,
    totalDelay,
  };
  if (batches === 1) {
    return (
      <>
        <header className="batch-title">
          <strong>{formatBatchTime(first)}</strong>
          <StatusText status={batch.status} />
        </header>
        <BatchFacts batch={batch} />
      </>
    );
  }
  return (
    <>
      <header className="batch-title">
        <strong>{messages.batches(batches)}</strong>
        {failed + skipped > 0 && <span className="danger">{messages.unfinished(failed, skipped)}</span>}
      </header>
      <p className="muted">{messages.between(formatBatchTime(first), formatBatchTime(last))}</p>
      <dl className="facts">
        <dt>{messages.columns.inputSize}</dt>
        <dd>{figure(batch, 'inputSize')}</dd>
        <dt>{messages.longest.processingTime}</dt>
        <dd>{figure(batch, 'processingTime')}</dd>
        <dt>{messages.longest.totalDelay}</dt>
        <dd>{figure(batch, 'totalDelay')}</dd>
      </dl>
    </>
  );
}
