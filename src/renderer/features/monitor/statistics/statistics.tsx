import { memo, type ReactNode, useMemo } from 'react';
import type { RunSummary } from '../../../../main/shared/history/history.ts';
import type { MeasuredBatch, NodeMeasures } from '../../../../main/shared/history/timeline.ts';
import { formatDuration } from '../../../../main/shared/text/duration.ts';
import { call } from '../../../api/bridge.ts';
import { selectRange, shownBatch, useBatches } from '../../../state/batches.ts';
import { own } from '../../../state/own.ts';
import { isActive, shownRun, useWorkspace } from '../../../state/workspace.ts';
import { formatCompact, formatRate, formatSince, formatSpan } from '../../../ui/format.ts';
import { useLacks } from '../../spark/use-lacks.ts';
import { TIMINGS } from '../batch-facts.tsx';
import { DiagnosisNote } from '../diagnosis.tsx';
import { messages as monitor } from '../messages.ts';
import type { Series } from '../plot.tsx';
import { useIntervalOf } from '../use-interval.ts';
import { MAX_MEASURED, useMeasured } from '../use-measured.ts';
import { useQuery } from '../use-query.ts';
import { MeasureRow } from './measure-row.tsx';
import { messages } from './messages.ts';
import { Sources } from './sources.tsx';
import './statistics.css';

const REFRESH_DELAY_MS = 1000;

const formatLevel = (value: number): string => formatCompact(Math.round(value));

function Summary({ run, until }: { run: RunSummary; until: number }): ReactNode {
  const lacks = useLacks();
  const facts = [
    !lacks.includes('interval') && messages.every(formatDuration(run.interval)),
    messages.since(formatSince(run.startedAt), formatSpan(Math.max(0, until - run.startedAt))),
    messages.batches(run.batches, run.failed),
    !lacks.includes('inputSize') && messages.records(run.records),
  ];
  return <p className="muted">{facts.filter(Boolean).join(' · ')}</p>;
}

const Rows = memo(function Rows({ batches }: { batches: MeasuredBatch[] }): ReactNode {
  const lacks: readonly string[] = useLacks();
  const intervalOf = useIntervalOf();
  const ids = [...new Set(batches.flatMap(({ nodes }) => Object.keys(nodes ?? {})))];
  const of = (id: string, read: (node: NodeMeasures, batch: MeasuredBatch) => number | undefined): Series =>
    batches.map((batch) => {
      const node = own(batch.nodes, id);
      return node && read(node, batch);
    });
  const perSecond = (records: number, { runId }: MeasuredBatch): number => (records * 1000) / intervalOf(runId);
  const sources = ids.filter((id) => batches.some(({ nodes }) => own(nodes, id)?.source));
  const rates = batches.map((batch) => perSecond(batch.inputSize, batch));
  const rated = { batches, format: formatRate, unit: ` ${monitor.rateUnit}`, most: Math.max(...rates) };
  const levelled = { batches, format: formatLevel, level: true };
  const interval = lacks.includes('interval') ? undefined : intervalOf(batches.at(-1)!.runId);
  // The three delays share a scale, as in Spark.
  const longest = Math.max(...batches.map(({ totalDelay, processingTime }) => Math.max(totalDelay, processingTime)));

  return (
    <>
      {!lacks.includes('inputSize') && interval !== undefined && (
        <MeasureRow title={messages.inputRate} series={rates} {...rated} />
      )}
      {interval === undefined && (
        <MeasureRow
          title={monitor.columns.inputSize}
          series={batches.map(({ inputSize }) => inputSize)}
          batches={batches}
          format={formatLevel}
        />
      )}
      {TIMINGS.filter((timing) => !lacks.includes(timing)).map((timing) => (
        <MeasureRow
          key={timing}
          title={monitor.columns[timing]}
          batches={batches}
          series={batches.map((batch) => batch[timing])}
          format={formatSpan}
          most={longest}
          limit={timing === 'processingTime' ? interval : undefined}
        />
      ))}
      {(sources.length > 1 ? sources : []).map((id) => (
        <MeasureRow
          key={id}
          title={messages.rateOf(id)}
          series={of(id, ({ input }, batch) => perSecond(input, batch))}
          {...rated}
        />
      ))}
      {ids.map((id) => (
        <MeasureRow key={id} title={messages.lagOf(id)} series={of(id, ({ lag }) => lag)} {...levelled} />
      ))}
      {ids.map((id) => (
        <MeasureRow key={id} title={messages.stateOf(id)} series={of(id, ({ stateSize }) => stateSize)} {...levelled} />
      ))}
    </>
  );
});

/** Spark's Streaming page, for the run of the batch being shown or for a brushed range. */
export function Statistics(): ReactNode {
  const { scope, range, picked } = useBatches();
  const runId = useBatches((state) => shownBatch(state)?.runId);
  const active = useWorkspace(shownRun);
  const batches = useMeasured(
    range
      ? { runId: scope?.runId, after: range.from - 1, to: range.to, limit: MAX_MEASURED }
      : { runId, limit: MAX_MEASURED },
  );
  const last = batches?.at(-1);
  const name = scope?.name;
  const [lastRunId, asOf] = [last?.runId, picked?.batchId ?? last?.batchId];
  const ask = useMemo(() => {
    if (name === undefined || asOf === undefined) return undefined;
    return async () => ({
      run: (await call('history.runs', { name })).find((each) => each.runId === lastRunId),
      batch: await call('history.batch', { name, batchId: asOf }),
    });
  }, [name, lastRunId, asOf]);
  const { run, batch } = useQuery(ask, REFRESH_DELAY_MS) ?? {};
  if (!batches || !last) return null;
  const live = !range && isActive(active) && active?.runId === last.runId;

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and the keyboard must reach that
    <div className="statistics" tabIndex={0}>
      {range ? (
        <p className="muted">
          {monitor.ofRange(batches.length, range.count)}{' '}
          <button type="button" className="link" onClick={() => selectRange(undefined)}>
            {monitor.clearRange}
          </button>
        </p>
      ) : (
        run && <Summary run={run} until={live ? Date.now() : (run.endedAt ?? last.batchId)} />
      )}
      <DiagnosisNote runId={last.runId} to={range?.to} />
      <Rows batches={batches} />
      {!range && run && run.batches > MAX_MEASURED && <p className="muted">{messages.newest(MAX_MEASURED)}</p>}
      {batch && <Sources batch={batch} now={live && !picked ? active?.statuses : undefined} />}
    </div>
  );
}
