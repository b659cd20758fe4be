import { Check, ChevronsRight, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BatchStatus, BatchSummary } from '../../../main/shared/history/history.ts';
import { formatCount, formatSpan } from '../../ui/format.ts';
import { useLacks } from '../spark/use-lacks.ts';
import { messages } from './messages.ts';

export const TIMINGS = ['schedulingDelay', 'processingTime', 'totalDelay'] as const;
export const FIGURES = ['inputSize', ...TIMINGS] as const;
export const UNKNOWN = '—';

const STATUS_ICONS = {
  COMPLETED: [Check, 'muted'],
  FAILED: [X, 'danger'],
  SKIPPED: [ChevronsRight, 'warning'],
} as const;

export function StatusText({ status, label }: { status: BatchStatus; label?: string }): ReactNode {
  const [Icon, tone] = STATUS_ICONS[status];
  return (
    <span className={`with-icon ${tone}`}>
      <Icon size={13} />
      {label ?? messages.statuses[status]}
    </span>
  );
}

/** Writes a batch's figure, or a dash for one that an imported job's log lacks. */
export function useFigure(): (batch: BatchSummary, figure: (typeof FIGURES)[number]) => string {
  const lacks: readonly string[] = useLacks();
  return (batch, figure) =>
    lacks.includes(figure) ? UNKNOWN : (figure === 'inputSize' ? formatCount : formatSpan)(batch[figure]);
}

export function BatchFacts({ batch }: { batch: BatchSummary }): ReactNode {
  const figure = useFigure();
  return (
    <dl className="facts">
      {FIGURES.flatMap((name) => [
        <dt key={name}>{messages.columns[name]}</dt>,
        <dd key={`${name} value`}>{figure(batch, name)}</dd>,
      ])}
    </dl>
  );
}
