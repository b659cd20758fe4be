import type { BatchRecord } from '../shared/history/history.ts';
import type {
  MeasureQuery,
  StepQuery,
  TimelineColumn,
  TimelinePage,
  TimelineQuery,
} from '../shared/history/timeline.ts';
import { AFTER_ALL, BEFORE_ALL, extend, readSpans, SPAN_SIZES, type Span, TOP_LEVEL } from './batch-spans.ts';
import type { Connection } from './database.ts';
import { readBatch } from './history-queries.ts';
import { sql } from './prepared.ts';

/** Each run starts a new column, as long as there is at most one run for this many columns. */
const COLUMNS_PER_RUN = 8;

type Read = (level: number, after: number, last: number) => Span[];

function batchesIn(spans: Span[]): number {
  return spans.reduce((total, { batches }) => total + batches, 0);
}

/** How many batches come before this one. */
function rankOf(batchId: number, spans: Span[], read: Read): number {
  const holder = spans.find(({ last }) => last >= batchId);
  const within = holder ? batchesIn(read(0, holder.first - 1, batchId - 1)) : 0;
  return batchesIn(spans.filter(({ last }) => last < batchId)) + within;
}

/** The id of the batch that has this many before it. */
function idAt(rank: number, spans: Span[], read: Read): number {
  let left = rank;
  for (const { first, last, batches } of spans) {
    if (left < batches) return read(0, first - 1, last)[left]!.first;
    left -= batches;
  }
  return AFTER_ALL;
}

/** Columns are cut at multiples of their size, so that they keep their batches while the view moves. */
function toColumns(
  spans: Span[],
  start: number,
  size: number,
  most: number,
  intervals: Map<number, number>,
): TimelineColumn[] {
  const byRun = new Set(spans.map(({ runId }) => runId)).size * COLUMNS_PER_RUN <= most;
  const groups: { span: Span; place: number; rate: number }[] = [];
  let rank = start;
  for (const span of spans) {
    const place = Math.floor(rank / size);
    const rate = (span.mostRecords * 1000) / intervals.get(span.runId)!;
    const open = groups.at(-1);
    if (open?.place === place && (!byRun || open.span.runId === span.runId)) {
      extend(open.span, span);
      open.rate = Math.max(open.rate, rate);
    } else groups.push({ span: { ...span }, place, rate });
    rank += span.batches;
  }
  return groups.map(({ span: { after: _after, mostRecords: _most, mostProcessing, mostDelay, ...counts }, rate }) => ({
    ...counts,
    interval: intervals.get(counts.runId)!,
    rate,
    processingTime: mostProcessing,
    totalDelay: mostDelay,
  }));
}

/** However many batches are in view, it reads at most sixteen rows for each column, and one for each 256 batches. */
export function readTimeline(database: Connection, { runId, count, anchor, columns }: TimelineQuery): TimelinePage {
  const read: Read = (...stretch) =>
    readSpans(database, ...stretch).filter((span) => runId === undefined || span.runId === runId);
  return database.transaction(() => {
    const runs = sql(database, 'SELECT run_id, max(interval, 1) FROM runs').raw().all() as [number, number][];
    const all = read(TOP_LEVEL, BEFORE_ALL, AFTER_ALL);
    const total = batchesIn(all);
    const wanted = anchor ? rankOf(anchor.batchId, all, read) - Math.round(anchor.at) : total;
    const perColumn = 2 ** Math.max(0, Math.ceil(Math.log2(Math.min(count, total) / columns)));
    const start = Math.max(0, Math.min(wanted, total - count));
    if (total === 0) return { columns: [], perColumn, start, total };

    const level = SPAN_SIZES.findLastIndex((size) => size <= perColumn);
    const spans = read(level, idAt(start, all, read) - 1, idAt(start + count, all, read) - 1);
    return { columns: toColumns(spans, start, perColumn, columns, new Map(runs)), perColumn, start, total };
  })();
}

/** Yields the batches one at a time, so that the details of a thousand are never all in memory. */
export function* readRecords(
  database: Connection,
  { runId, after = BEFORE_ALL, to = AFTER_ALL, limit }: MeasureQuery,
): Generator<BatchRecord> {
  const ofRun = runId === undefined ? '' : 'AND run_id = @runId';
  const ids = sql(
    database,
    `SELECT batch_id FROM batches WHERE batch_id > @after AND batch_id <= @to ${ofRun} ORDER BY batch_id DESC LIMIT @limit`,
  );
  for (const batchId of ids.pluck().all({ runId, after, to, limit }).reverse() as number[]) {
    const batch = readBatch(database, batchId);
    if (batch) yield batch;
  }
}

export function readStep(database: Connection, { runId, from, step, withData }: StepQuery): number | undefined {
  const [side, order, furthest] = step > 0 ? ['>', 'ASC', 'max'] : ['<', 'DESC', 'min'];
  const conditions = [`batch_id ${side} @from`];
  if (runId !== undefined) conditions.push('run_id = @runId');
  if (withData) conditions.push("(input_size > 0 OR status != 'COMPLETED')");
  const near = `SELECT batch_id FROM batches WHERE ${conditions.join(' AND ')} ORDER BY batch_id ${order} LIMIT @limit`;
  const found = sql(database, `SELECT ${furthest}(batch_id) FROM (${near})`).pluck();
  return (found.get({ runId, from, limit: Math.abs(step) }) as number | null) ?? undefined;
}
