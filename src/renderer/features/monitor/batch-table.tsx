import { memo, type ReactNode, useState } from 'react';
import type { BatchSummary } from '../../../main/shared/history/history.ts';
import type { MeasuredBatch } from '../../../main/shared/history/timeline.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { hasData } from '../../state/batch-list.ts';
import { loadEarlier, pickBatch, selectRange, shownBatch, useBatches } from '../../state/batches.ts';
import { formatBatchTime } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { useLacks } from '../spark/use-lacks.ts';
import { ActiveBatches } from './active-batches.tsx';
import { FIGURES, StatusText, UNKNOWN, useFigure } from './batch-facts.tsx';
import { stepRows } from './batch-keys.ts';
import { messages } from './messages.ts';
import { MAX_MEASURED, useMeasured } from './use-measured.ts';

const PAGE_ROWS = 100;

interface RowProps {
  batch: BatchSummary;
  measured: MeasuredBatch | undefined;
  faint: boolean;
  highlight?: 'live' | 'picked';
}

function reveal(row: HTMLElement | null): void {
  row?.scrollIntoView({ block: 'nearest' });
}

const Row = memo(function Row({ batch, measured, faint, highlight }: RowProps): ReactNode {
  const figure = useFigure();
  const { outputs, error } = measured ?? {};
  return (
    <>
      <tr
        ref={highlight === 'picked' ? reveal : undefined}
        aria-current={highlight !== undefined}
        className={faint ? 'muted' : undefined}
        onClick={() => pickBatch(batch)}
      >
        <td>{formatBatchTime(batch.batchId)}</td>
        <td>
          <StatusText status={batch.status} />
        </td>
        {FIGURES.map((name) => (
          <td key={name} className="number">
            {figure(batch, name)}
          </td>
        ))}
        <td className="number">{outputs?.total ? `${outputs.succeeded}/${outputs.total}` : measured && UNKNOWN}</td>
      </tr>
      {error && batch.status !== 'COMPLETED' && (
        <tr className="batch-error danger" onClick={() => pickBatch(batch)}>
          <td colSpan={7}>{showControls(localize(error).split('\n')[0]!)}</td>
        </tr>
      )}
    </>
  );
});

/** Newest first: those that wait, the one that runs, and those that have ended. A brushed range narrows it. */
export function BatchTable({ onlyWithData }: { onlyWithData: boolean }): ReactNode {
  const state = useBatches();
  const { range, scope } = state;
  const counted = !useLacks().includes('inputSize');
  const [limit, setLimit] = useState(PAGE_ROWS);
  const measured = useMeasured({
    runId: scope?.runId,
    after: range && range.from - 1,
    to: range?.to,
    limit: MAX_MEASURED,
  });
  const byId = new Map(measured?.map((batch) => [batch.batchId, batch]));
  const all = range ? (measured ?? []) : state.batches;
  const matching = onlyWithData && counted ? all.filter(hasData) : all;
  const rows = matching.slice(-limit);
  const shownId = shownBatch(state)?.batchId;
  const highlight = state.picked ? 'picked' : 'live';

  function showEarlier(): void {
    setLimit(limit + PAGE_ROWS);
    if (!range && matching.length < limit + PAGE_ROWS) void loadEarlier();
  }

  return (
    <div className="batch-table">
      {range && (
        <p className="muted">
          {messages.ofRange(Math.min(range.count, MAX_MEASURED), range.count)}{' '}
          <button type="button" className="link" onClick={() => selectRange(undefined)}>
            {messages.clearRange}
          </button>
        </p>
      )}
      <table
        className="table"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys pick a row
        tabIndex={0}
        aria-label={messages.tabs.batches}
        onKeyDown={(event) => stepRows(event, rows, showEarlier)}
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
        {!range && <ActiveBatches />}
        <tbody>
          {rows.toReversed().map((batch) => (
            <Row
              key={batch.batchId}
              batch={batch}
              measured={byId.get(batch.batchId)}
              faint={counted && !hasData(batch)}
              highlight={batch.batchId === shownId ? highlight : undefined}
            />
          ))}
        </tbody>
      </table>
      {rows.length === 0 && all.length > 0 && <p className="muted">{messages.noneWithData}</p>}
      {(matching.length > limit || (!range && state.hasEarlier)) && (
        <p>
          <button type="button" className="link" onClick={showEarlier}>
            {messages.showEarlier}
          </button>
        </p>
      )}
    </div>
  );
}
