import type { Connection } from './database.ts';
import { sql } from './prepared.ts';

// A span sums up the batches with ids in (after, last], all of one run. Spans are a cache: any change to a batch deletes
// those that cover it, and a reader fills the holes between them from the batches. So they can be missing, never wrong.

/** The most batches that a span holds, by level. A span is always written together with the smaller ones in it. */
export const SPAN_SIZES = [1, 16, 256] as const;
export const TOP_LEVEL = SPAN_SIZES.length - 1;
export const BEFORE_ALL = Number.MIN_SAFE_INTEGER;
export const AFTER_ALL = Number.MAX_SAFE_INTEGER;

const SEALED_AT_ONCE = 64 * SPAN_SIZES[TOP_LEVEL]!;

export interface Span {
  after: number;
  first: number;
  last: number;
  runId: number;
  batches: number;
  failed: number;
  skipped: number;
  records: number;
  mostRecords: number;
  mostProcessing: number;
  mostDelay: number;
  /** The id of the worst batch: one that failed, else one that was skipped, else the most delayed. */
  worst: number;
}

// Not a message: SQL columns.
const SPAN_FIELDS = `after_id, first_id, last_id, run_id, batches, failed, skipped, records, most_records,
  most_processing, most_delay, worst_id`;
const BATCH_AS_SPAN = `batch_id - 1, batch_id, batch_id, run_id, 1, status = 'FAILED', status = 'SKIPPED', input_size,
  input_size, processing_time, scheduling_delay + processing_time, batch_id`;

function spanOf(row: unknown): Span {
  const [after, first, last, runId, batches, failed, skipped, records, mostRecords, mostProcessing, mostDelay, worst] =
    row as number[];
  return {
    after,
    first,
    last,
    runId,
    batches,
    failed,
    skipped,
    records,
    mostRecords,
    mostProcessing,
    mostDelay,
    worst,
  } as Span;
}

function severity({ failed, skipped }: Span): number {
  return failed > 0 ? 2 : Math.min(1, skipped);
}

/** Merges the following span into `span`. Times keep their maximum, so that no spike is averaged away. */
export function extend(span: Span, next: Span): void {
  if ((severity(next) - severity(span) || next.mostDelay - span.mostDelay) > 0) span.worst = next.worst;
  span.last = next.last;
  span.runId = next.runId;
  span.batches += next.batches;
  span.failed += next.failed;
  span.skipped += next.skipped;
  span.records += next.records;
  span.mostRecords = Math.max(span.mostRecords, next.mostRecords);
  span.mostProcessing = Math.max(span.mostProcessing, next.mostProcessing);
  span.mostDelay = Math.max(span.mostDelay, next.mostDelay);
}

function readSingles(database: Connection, after: number, last: number, limit = -1): Span[] {
  const query = `SELECT ${BATCH_AS_SPAN} FROM batches WHERE batch_id > ? AND batch_id <= ? ORDER BY batch_id LIMIT ?`;
  return sql(database, query).raw().all(after, last, limit).map(spanOf);
}

/** Every batch in (after, last] exactly once and in order, in spans of at most this level. */
export function readSpans(database: Connection, level: number, after: number, last: number): Span[] {
  if (level === 0) return readSingles(database, after, last);
  const stored = sql(
    database,
    `SELECT ${SPAN_FIELDS} FROM batch_spans WHERE level = ? AND last_id > ? AND last_id <= ? ORDER BY last_id`,
  );
  const parts: Span[][] = [];
  let covered = after;
  for (const span of stored.raw().all(level, after, last).map(spanOf)) {
    if (span.first <= after) continue;
    if (span.after > covered) parts.push(readSingles(database, covered, span.after));
    parts.push([span]);
    covered = span.last;
  }
  if (covered < last) parts.push(readSingles(database, covered, last));
  return parts.flat();
}

/** Merges adjacent spans of one run, up to `size` batches each. */
function mergeSpans(spans: Span[], size: number): Span[] {
  const merged: Span[] = [];
  for (const span of spans) {
    const open = merged.at(-1);
    if (open?.runId === span.runId && open.batches + span.batches <= size) extend(open, span);
    else merged.push({ ...span });
  }
  return merged;
}

function write(database: Connection, after: number, singles: Span[]): void {
  const insert = sql(
    database,
    `INSERT INTO batch_spans (level, ${SPAN_FIELDS}) VALUES (@level, @after, @first, @last, @runId, @batches, @failed,
       @skipped, @records, @mostRecords, @mostProcessing, @mostDelay, @worst)`,
  );
  let spans = singles;
  for (let level = 1; level <= TOP_LEVEL; level++) {
    spans = mergeSpans(spans, SPAN_SIZES[level]!);
    for (const [at, span] of spans.entries()) insert.run({ ...span, level, after: spans[at - 1]?.last ?? after });
  }
}

function sealHole(database: Connection, start: number, end: number): void {
  const clear = sql(database, 'DELETE FROM batch_spans WHERE level = ? AND last_id > ? AND last_id <= ?');
  for (let level = 1; level < TOP_LEVEL; level++) clear.run(level, start, end);
  for (let after = start; ; ) {
    const singles = readSingles(database, after, end, SEALED_AT_ONCE);
    // The newest batches wait until there are enough of them to fill a span.
    const waiting = end === AFTER_ALL ? singles.length % SPAN_SIZES[TOP_LEVEL]! : 0;
    const ready = singles.slice(0, singles.length - waiting);
    if (ready.length === 0) return;
    write(database, after, ready);
    after = ready.at(-1)!.last;
  }
}

/** Sums up the batches that no span covers. Call it inside a transaction. */
export function sealSpans(database: Connection): void {
  const bounds = sql(database, 'SELECT after_id, last_id FROM batch_spans WHERE level = ? ORDER BY last_id').raw();
  let covered = BEFORE_ALL;
  for (const [after, last] of bounds.all(TOP_LEVEL) as [number, number][]) {
    if (after > covered) sealHole(database, covered, after);
    covered = last;
  }
  sealHole(database, covered, AFTER_ALL);
}
