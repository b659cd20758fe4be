import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emitWithColumns } from '../../src/main/formats/notation/notation.ts';
import { numberReader } from '../../src/main/formats/notation/numbers.ts';
import { InputRecorder, playBack, recordsIn } from '../../src/main/formats/recorded-input.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, check, startPipeline } from '../support/pipelines.ts';
import { sharedTestRunner } from '../support/test-runner.ts';

const { ordered, streams } = sharedTestRunner();
const one = async (node, records) => (await ordered(node, [records]))[0];
const SUM = { type: 'aggregate', function: 'sum', field: 'n' };

/** Runs one file through these nodes, and gives the batch that read it. */
async function runFile(name, text, nodes, master = 'local[2]') {
  const path = join(tempFolder(), name);
  writeFileSync(path, text);
  const source = { type: 'files', path, format: name.split('.')[1], existing: true, settle: 0 };
  const pipeline = await startPipeline({ master, nodes: chain(source, ...nodes, { type: 'print' }) }, { manual: true });
  const { detail } = await pipeline.nextBatch();
  return { pipeline, detail, result: detail.nodes?.[nodes.at(-1).type]?.samples.map(({ text }) => text) };
}

test.each([
  ['>', 100, ['1,250.50', '$99', '1 250', '100,5', ''], ['1,250.50', '1 250', '100,5']],
  ['>', 1, ['1,250'], ['1,250']],
  ['>', '9007199254740992', ['9007199254740993', '9007199254740992'], ['9007199254740993']],
  ['=', 1250.5, ['1,250.50', '1,250', 'N/A'], ['1,250.50']],
  ['>=', '2026-03-04T09:00:00Z', ['2026-03-04 10:00:00', '2026-03-04T10:00:00+02:00'], ['2026-03-04 10:00:00']],
  ['>=', '2026-01', ['3/15/2024', '10/20/2026'], ['10/20/2026']],
  ['=', '2026-03-24', ['24.03.2026', '2026-03-25'], ['24.03.2026']],
  ['=', '03/04/2026', ['03/04/2026', '04/03/2026'], ['03/04/2026']],
  ['<', '10:00', ['9:30', '2:15 PM'], ['9:30']],
])('where %s %j reads %j', async (operator, value, records, kept) => {
  expect(await one({ type: 'where', operator, value }, records)).toEqual(kept);
});

test('where refuses what is ambiguous, unless a setting settles it', async () => {
  const node = { type: 'where', operator: '>', value: 100 };
  await expect(one(node, ['1,250'])).rejects.toThrow('Set "decimal"');
  expect(await one({ ...node, value: '100.5', decimal: 'comma' }, ['1,250', '1.250'])).toEqual(['1.250']);
  const { problems } = check({ nodes: chain({ type: 'queue' }, { ...node, value: '1,000' }, { type: 'print' }) });
  expect(problems).toMatchObject([{ setting: 'value', message: expect.stringContaining('"1,000" is 1000 with') }]);
});

test('where reports what it cannot compare, and goes on', async () => {
  const { detail } = await runFile('a.csv', 'id,n\n1,500\n2,N/A\n3,\n', [
    { type: 'where', field: 'n', operator: '>', value: 100 },
  ]);
  expect(detail.nodes.where).toMatchObject({ output: 1, rejected: 1 });
  expect(JSON.stringify(detail.nodes.where)).toContain('cannot be compared with 100');
});

test('top, min, max and sum go by value', async () => {
  expect(await one({ type: 'top' }, ['N/A', '$20', '1,250.50', 300])).toEqual(['1,250.50', 300, '$20', 'N/A']);
  expect(await one({ type: 'top', limit: 1 }, ['9/30/2025', '10/20/2026'])).toEqual(['10/20/2026']);
  const ids = ['9007199254740992', '9007199254740993'];
  expect(await one({ type: 'top', limit: 1 }, ids)).toEqual([ids[1]]);
  const asText = { type: 'map', fn: 'n => String(n)' };
  expect(await one([{ type: 'aggregate', function: 'max' }, asText], ids)).toEqual([ids[1]]);
  expect(await one([{ type: 'aggregate', function: 'sum' }, asText], ids)).toEqual(['18014398509481985']);
  expect(await ordered({ type: 'aggregate', function: 'sum', over: 'running' }, [['0,10'], [0.2]])).toEqual([
    [0.1],
    [0.3],
  ]);
});

test('a window reads dates by its setting', async () => {
  const node = { type: 'eventTimeWindow', time: 't', length: '1d', emit: 'updates', dateOrder: 'dmy' };
  expect(await one(node, [{ t: '03/04/2026' }])).toMatchObject([{ start: Date.UTC(2026, 3, 3), value: 1 }]);
});

test.each([
  ['a.csv', 'id;n\na;1.250\nb;12,50\n', '1262.5'],
  ['a.csv', 'id,n\na,"1,250"\nb,12.5\n', '1262.5'],
  ['a.csv', 'id;n\na;0.125\nb;1.250\nc;12.5\n', '13.875'],
  ['a.jsonl', '{"n":"1.250"}\n{"n":"12,50"}\n{"n":0.125}\n', '1262.625'],
])('the rest of the column settles %s with %j', async (name, text, sum) => {
  expect((await runFile(name, text, [SUM])).result).toEqual([sum]);
});

test("a file's first lines settle all of it, on any number of cores and under another name", async () => {
  const text = `day;m\n24/03/2026;0,50\n${'03/04/2026;1.250\n'.repeat(100_000)}`;
  const nodes = [
    { type: 'where', field: 'day', operator: '>', value: '2026-04-01' },
    { type: 'select', fields: { n: 'm' } },
    SUM,
  ];
  for (const master of ['local[1]', 'local[3]']) {
    expect((await runFile('a.csv', text, nodes, master)).result).toEqual(['125000000']);
  }
});

test('a column that settles nothing is refused, and a setting reads it', async () => {
  const text = 'id;n\na;1.250\nb;2.400\n';
  expect(JSON.stringify((await runFile('a.csv', text, [SUM])).detail.failure)).toContain('1250 with a decimal comma');
  expect((await runFile('a.csv', text, [{ ...SUM, decimal: 'comma' }])).result).toEqual(['3650']);
});

test('the records that a test gives a file source settle their columns too', async () => {
  const nodes = chain({ type: 'files', path: 'in', format: 'csv' }, SUM);
  expect((await streams(nodes, { files: [[{ n: '1.250' }, { n: '12,50' }]] })).aggregate).toEqual([[1262.5]]);
});

test('recorded input keeps what the columns showed', () => {
  const recorder = new InputRecorder(1000);
  const output = recorder.tap({ emit() {}, reject() {} });
  output.emitRows([['n', { decimal: 'comma' }]])({ n: '1.250' });
  output.emit({ n: '1.250' });
  const recorded = recorder.finish();
  const numbers = [];
  const emit = ({ n }) => numbers.push(numberReader({})(n));
  playBack(recorded, { emit, reject() {}, emitRows: (columns) => emitWithColumns(columns, emit) });
  expect(numbers).toEqual([1250, 1.25]);
  expect(recordsIn([recorded])).toEqual([{ n: '1.250' }, { n: '1.250' }]);
});

test('a closing row of totals gets a warning, and stays a record', async () => {
  const { pipeline, result } = await runFile('a.csv', 'city,n\nRome,1\nOslo,2\nTotal,3\n', [SUM]);
  expect(result).toEqual(['6']);
  await pipeline.until(() => pipeline.notices().length > 0);
  expect(pipeline.notices()).toEqual([expect.stringContaining('ends with a row that has "Total" in "city"')]);
});

test('keys that look alike stay apart, and get a warning', async () => {
  const { pipeline, result } = await runFile('a.csv', 'city,n\nZürich,1\nOslo,2\nzu\u0308rich.,4\n', [
    { ...SUM, by: 'city' },
  ]);
  expect(result).toHaveLength(3);
  await pipeline.until(() => pipeline.notices().length > 0);
  expect(pipeline.notices()).toEqual([expect.stringContaining('"Zürich" and "zu\u0308rich." are separate groups')]);
});
