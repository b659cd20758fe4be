import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { sealSpans } from '../../src/main/storage/batch-spans.ts';
import { openForWriting } from '../../src/main/storage/database.ts';
import { pipelineFolder } from '../../src/main/storage/pipeline-folder.ts';
import { applyRetention } from '../../src/main/storage/retention.ts';
import { readStep, readTimeline } from '../../src/main/storage/timeline-queries.ts';
import { tempFolder } from '../support/folders.ts';
import { INSERT_BATCH, writeHistory } from '../support/histories.ts';

function history(options) {
  const home = tempFolder();
  writeHistory(home, 'test', options);
  const database = openForWriting(pipelineFolder(home, 'test').database);
  onTestFinished(() => void database.close());
  return database;
}

const odd = {
  7777: { processingTime: 9000 },
  12345: { status: 'FAILED' },
  15000: { status: 'SKIPPED', inputSize: 999 },
};

test('one spike, one failure and one burst are each seen at every zoom', () => {
  const database = history({ count: 20_000, runs: 2, batchAt: (index) => odd[index] });
  for (const columns of [4, 100, 2000]) {
    const page = readTimeline(database, { count: 1e9, columns });
    const marked = (key, value) => page.columns.filter((column) => column[key] === value).map(({ worst }) => worst);
    expect(page.columns.length).toBeLessThanOrEqual(columns + 2);
    expect(page.columns.reduce((total, { batches }) => total + batches, 0)).toBe(20_000);
    expect(marked('processingTime', 9000)).toEqual([7_778_000]);
    expect(marked('failed', 1)).toEqual([12_346_000]);
    expect(marked('rate', 999)).toHaveLength(1);
  }
  expect(readTimeline(database, { count: 1, columns: 100, anchor: { batchId: 15_001_000, at: 0 } })).toMatchObject({
    start: 15_000,
    total: 20_000,
    columns: [{ first: 15_001_000, batches: 1, skipped: 1, runId: 2 }],
  });
  const spanned = database.prepare('SELECT sum(batches) FROM batch_spans GROUP BY level').pluck().all();
  expect(spanned).toEqual([19_968, 19_968]);
});

test('steps go by any number of batches, and stop at the ends', () => {
  const database = history({ count: 10, runs: 2, batchAt: (index) => ({ inputSize: Number(index === 7) }) });
  const steps = [
    { step: 1 },
    { step: -2 },
    { step: 99 },
    { step: 99, runId: 1 },
    { step: 1, withData: true },
    { step: -1, withData: true },
  ];
  expect(steps.map((query) => readStep(database, { from: 4000, ...query }))).toEqual([
    5000,
    2000,
    10_000,
    5000,
    8000,
    undefined,
  ]);
});

test('columns equal the batches under them after any reruns, imports, updates and retention', () => {
  const COUNT = 1500;
  const database = history({ count: COUNT, runs: 3, batchAt: (index) => ({ processingTime: (index * 37) % 101 }) });
  const place = fc.integer({ min: 0, max: 2 * COUNT + 20 }).map((half) => half * 500);
  const change = fc.oneof(
    fc.record({
      kind: fc.constant('write'),
      batchId: place,
      runId: fc.integer({ min: 1, max: 3 }),
      status: fc.constantFrom('COMPLETED', 'FAILED', 'SKIPPED'),
      inputSize: fc.nat(1000),
      schedulingDelay: fc.nat(500),
      processingTime: fc.nat(500),
    }),
    fc.record({ kind: fc.constantFrom('delete', 'update'), batchId: place }),
    fc.record({ kind: fc.constant('retain'), keep: fc.integer({ min: 900, max: COUNT }) }),
    fc.record({ kind: fc.constant('seal') }),
  );
  const view = fc.record(
    {
      count: fc.integer({ min: 1, max: 2000 }),
      columns: fc.constantFrom(2, 40, 300),
      runId: fc.integer({ min: 1, max: 3 }),
      anchor: fc.record({ batchId: place, at: fc.integer({ min: -50, max: 500 }) }),
    },
    { requiredKeys: ['count', 'columns'] },
  );

  function apply({ kind, keep, ...batch }) {
    if (kind === 'write' || kind === 'delete')
      database.prepare('DELETE FROM batches WHERE batch_id = ?').run(batch.batchId);
    if (kind === 'write') database.prepare(INSERT_BATCH).run(batch);
    if (kind === 'update')
      database.prepare('UPDATE batches SET processing_time = 777 WHERE batch_id = ?').run(batch.batchId);
    if (kind === 'retain') applyRetention(database, COUNT * 1000, { batches: keep, age: 1e9, bytes: 1e12 });
    if (kind === 'seal') sealSpans(database);
  }

  fc.assert(
    fc.property(fc.array(change, { maxLength: 8 }), view, (changes, query) => {
      database.exec('BEGIN');
      try {
        changes.forEach(apply);
        const all = database
          .prepare('SELECT * FROM batches ORDER BY batch_id')
          .all()
          .filter((row) => row.run_id === (query.runId ?? row.run_id));
        const { anchor, count } = query;
        const wanted = anchor ? all.filter((row) => row.batch_id < anchor.batchId).length - anchor.at : all.length;
        const start = Math.max(0, Math.min(wanted, all.length - count));
        const left = all.slice(start, start + count);
        const page = readTimeline(database, query);
        expect([page.start, page.total]).toEqual([start, all.length]);
        for (const column of page.columns) {
          const rows = left.splice(0, column.batches);
          expect(column).toMatchObject({
            first: rows[0].batch_id,
            last: rows.at(-1).batch_id,
            failed: rows.filter(({ status }) => status === 'FAILED').length,
            skipped: rows.filter(({ status }) => status === 'SKIPPED').length,
            records: rows.reduce((total, row) => total + row.input_size, 0),
            rate: Math.max(...rows.map((row) => row.input_size)),
            processingTime: Math.max(...rows.map((row) => row.processing_time)),
            totalDelay: Math.max(...rows.map((row) => row.processing_time + row.scheduling_delay)),
          });
        }
        expect(left).toEqual([]);
      } finally {
        database.exec('ROLLBACK');
      }
    }),
    { numRuns: 150 },
  );
});
