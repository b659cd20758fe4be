import { memo, type ReactNode, useState } from 'react';
import type { BatchSummary } from '../../../main/shared/history.ts';
import { hasData } from '../../state/batch-list.ts';
import { loadEarlier, pickBatch, shownBatch, useBatches } from '../../state/batches.ts';
import { formatBatchTime, formatCount, formatSpan } from '../../ui/format.ts';
import { StatusText, TIMINGS } from './batch-facts.tsx';
import { stepBatches } from './batch-keys.ts';
import { messages } from './messages.ts';

const PAGE_ROWS = 100;
const STEPS = { ArrowDown: -1, ArrowUp: 1, PageDown: -10, PageUp: 10, End: -Infinity, Home: Infinity };

function reveal(row: HTMLElement | null): void {
  row?.scrollIntoView({ block: 'nearest' });
}

const Row = memo(function Row({ batch, mark }: { batch: BatchSummary; mark?: 'live' | 'picked' }): ReactNode {
  return (
    <tr
      ref={mark === 'picked' ? reveal : undefined}
      aria-current={mark !== undefined}
      className={hasData(batch) ? undefined : 'muted'}
      onClick={() => pickBatch(batch)}
    >
      <td>{formatBatchTime(batch.batchId)}</td>
      <td>
        <StatusText status={batch.status} />
      </td>
      <td className="number">{formatCount(batch.inputSize)}</td>
      {TIMINGS.map((timing) => (
        <td key={timing} className="number">
          {formatSpan(batch[timing])}
        </td>
      ))}
    </tr>
  );
});

/** Newest first. */
export function BatchTable({ onlyWithData }: { onlyWithData: boolean }): ReactNode {
  const state = useBatches();
  const [limit, setLimit] = useState(PAGE_ROWS);
  const matching = onlyWithData ? state.batches.filter(hasData) : state.batches;
  const rows = matching.slice(-limit);
  const shownId = shownBatch(state)?.batchId;
  const mark = state.picked ? 'picked' : 'live';

  function showEarlier(): void {
    setLimit(limit + PAGE_ROWS);
    if (matching.length < limit + PAGE_ROWS) void loadEarlier();
  }

  return (
    <div className="batch-table">
      <table
        className="table"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys pick a row
        tabIndex={0}
        aria-label={messages.tabs.batches}
        onKeyDown={(event) => stepBatches(event, rows, STEPS)}
      >
        <thead>
          <tr>
            {Object.entries(messages.columns).map(([column, title], at) => (
              <th key={column} className={at > 1 ? 'number' : undefined}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.toReversed().map((batch) => (
            <Row key={batch.batchId} batch={batch} mark={batch.batchId === shownId ? mark : undefined} />
          ))}
        </tbody>
      </table>
      {rows.length === 0 && <p className="muted">{messages.noneWithData}</p>}
      {(matching.length > limit || state.hasEarlier) && (
        <p>
          <button type="button" className="link" onClick={showEarlier}>
            {messages.showEarlier}
          </button>
        </p>
      )}
    </div>
  );
}
