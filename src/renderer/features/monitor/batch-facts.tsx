import { Check, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BatchStatus, BatchSummary } from '../../../main/shared/history.ts';
import { formatCount, formatSpan } from '../../ui/format.ts';
import { messages } from './messages.ts';

export const TIMINGS = ['schedulingDelay', 'processingTime', 'totalDelay'] as const;

export function StatusText({ status }: { status: BatchStatus }): ReactNode {
  const Icon = status === 'FAILED' ? X : Check;
  return (
    <span className={`with-icon ${status === 'FAILED' ? 'danger' : 'muted'}`}>
      <Icon size={13} />
      {messages.statuses[status]}
    </span>
  );
}

export function BatchFacts({ batch }: { batch: BatchSummary }): ReactNode {
  return (
    <dl className="facts">
      <dt>{messages.columns.inputSize}</dt>
      <dd>{formatCount(batch.inputSize)}</dd>
      {TIMINGS.flatMap((timing) => [
        <dt key={timing}>{messages.columns[timing]}</dt>,
        <dd key={`${timing} value`}>{formatSpan(batch[timing])}</dd>,
      ])}
    </dl>
  );
}
