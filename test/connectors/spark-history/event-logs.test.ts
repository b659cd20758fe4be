import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync, zstdCompressSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../../support/folders.ts';
import { batchTimes, logOf, plainLines, restAnswers, sparkFrame, writeLongLog } from './fixtures.ts';
import { fileOf, importer } from './importing.ts';

const plain = readFileSync(logOf('plain'));
const imported = async (source) => (await importer().run(source))[0];
const notesOf = ({ runs }) => runs[0].spark.notes;
const logWith = (lines) => fileOf(`${lines.join('\n')}\n`);
const lineOf = (lines, event, nth) => [...lines.keys()].filter((at) => lines[at].includes(`${event}"`)).at(nth);

describe('a DStream', () => {
  test('has its batches rebuilt from its jobs, within the times that Spark itself measured', async () => {
    const { name, runs, batches } = await imported(logOf('plain'));
    expect(name).toBe(`spark: word count (log of ${basename(logOf('plain'))})`);
    expect(runs).toMatchObject([{ interval: 2000, cores: 3, failed: 1, endedAt: expect.any(Number) }]);
    expect(runs[0].spark).toMatchObject({ origin: 'jobs', version: '4.3.0', lacks: ['inputSize'], notes: [] });
    expect(batches.map(({ batchId }) => batchId)).toEqual(batchTimes());

    const answers = Object.entries(restAnswers());
    const own = answers.find(([route]) => route.endsWith('/batches'))[1].filter(({ status }) => status === 'COMPLETED');
    expect(own.length).toBeGreaterThanOrEqual(4);
    for (const { batchId, processingTime, schedulingDelay, numFailedOutputOps } of own) {
      const batch = batches.find((each) => each.batchId === batchId);
      const operations = answers.find(([route]) => route.endsWith(`/${batchId}/operations`))[1];
      expect(batch.status).toBe(numFailedOutputOps ? 'FAILED' : 'COMPLETED');
      expect(batch.processingTime).toBeGreaterThan(processingTime / 2);
      expect(batch.processingTime).toBeLessThanOrEqual(processingTime);
      expect(batch.schedulingDelay).toBeGreaterThanOrEqual(schedulingDelay);
      expect(batch.detail.spark.operations).toMatchObject(
        operations.map(({ outputOpId, jobIds }) => ({ id: outputOpId, name: 'foreachRDD', jobs: jobIds })),
      );
    }
  });

  test("has every task of its batches on one of its cores, and not the receiver's", async () => {
    const { batches } = await imported(logOf('plain'));
    const tasks = batches.flatMap(({ detail }) => detail.tasks);
    expect(tasks).toHaveLength(plainLines().filter((line) => line.includes('TaskEnd"')).length - 1);
    expect(Math.max(...tasks.map(({ core }) => core))).toBeLessThan(3);
  });

  test('keeps a failure without its stack, and nothing of the environment', async () => {
    const { home, run } = importer();
    const [{ batches }] = await run(logOf('plain'));
    expect(batches[2].detail.failure.message).toContain('<b>no room</b> at db://***@example.com/words');
    expect(batches[2].detail.failure.message.split('\n').length).toBeLessThan(5);
    const files = readdirSync(home, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const stored = files.map((file) => readFileSync(join(file.parentPath, file.name), 'latin1')).join();
    expect(stored).toContain('no room');
    for (const text of ['open-sesame', '--add-opens', 'spark.example.login']) {
      expect(plain.includes(text)).toBe(true);
      expect(stored).not.toContain(text);
    }
  });

  test('of more batches than are held at once loses none, and reports its progress', { timeout: 180_000 }, async () => {
    const path = join(tempFolder(), 'long.zstd');
    const count = writeLongLog(path, 16e6, { keep: (line) => !/Listener(Task|Stage)/.test(line), pack: sparkFrame });
    const reports = [];
    const [{ added, runs }] = await importer().run(path, { report: (progress) => reports.push(progress) });
    expect(count).toBeGreaterThan(1200);
    expect([added, runs[0].batches, runs[0].failed]).toEqual([count, count, count / batchTimes().length]);
    expect(reports.length).toBeGreaterThan(2);
    expect(reports.at(-1).read).toBe(reports.at(-1).size);

    const again = importer();
    const stop = new AbortController();
    const [part] = await again.run(path, { report: () => stop.abort(), signal: stop.signal });
    expect(part.added).toBeLessThan(count);
    expect(notesOf(part)).toContainEqual({ kind: 'partial' });
    const [rest] = await again.run(path);
    expect([part.added + rest.added, notesOf(rest)]).toEqual([count, []]);
  });

  test('of one batch has no known interval', async () => {
    const lines = plainLines();
    const { runs } = await imported(logWith(lines.slice(0, lineOf(lines, 'JobEnd', 1) + 1)));
    expect(runs).toMatchObject([{ batches: 1, spark: { lacks: ['inputSize', 'interval'] } }]);
  });
});

test.each([
  ['lz4', () => logOf('lz4')],
  ['snappy', () => logOf('snappy')],
  ['gzip', () => fileOf(gzipSync(plain))],
  ['zstd in one frame', () => fileOf(zstdCompressSync(plain))],
  ['zstd with a frame a line', () => fileOf(Buffer.concat(plainLines().map((line) => sparkFrame(`${line}\n`))))],
  ['UTF-16 with CRLF', () => fileOf(Buffer.from(`\ufeff${plainLines().join('\r\n')}`, 'utf16le'))],
  ['CR alone', () => fileOf(plainLines().join('\r'))],
  ['spaces and blank lines', () => logWith(plainLines().map((line) => `${line.replace('":', '": ')} \n`))],
  [
    'a plan too long to hold',
    () => logWith(plainLines().toSpliced(9, 0, `{"Event":"Plan","p":"${'x'.repeat(17e6)}"}`)),
  ],
])('%s gives what the plain log gives', async (_form, source) => {
  expect(await imported(source())).toEqual(await imported(logOf('plain')));
});

describe('Structured Streaming', () => {
  test('has a history for each query, and a run for each start', async () => {
    const [counts, copy] = await importer().run(logOf('rolling'));
    expect(counts.name).toMatch(/^spark: counts \(\w{8}\)$/);
    expect(counts.runs).toMatchObject([{ spark: { lacks: ['schedulingDelay', 'totalDelay', 'interval'], notes: [] } }]);
    expect(counts.batches.map(({ inputSize }) => inputSize)).toEqual([3, 5, 2]);
    expect(counts.batches.map(({ detail }) => detail.spark.state[0].rows)).toEqual([2, 5, 6]);
    expect(counts.batches.map(({ detail }) => detail.tasks.length)).toEqual([3, 3, 3]);
    expect(counts.batches.map(({ detail }) => 'inputRate' in detail.spark.sources[0])).toEqual([false, true, true]);
    expect(counts.batches[1].detail.spark).toMatchObject({
      number: 1,
      sources: [{ description: 'FileStreamSource[file:/data/words]', from: '{"logOffset":0}', to: '{"logOffset":1}' }],
    });

    expect(copy.name).toMatch(/^spark: queries /);
    expect(copy.runs.map(({ batches, spark }) => [batches, spark.failure?.split('\n')[0]])).toEqual([
      [2, undefined],
      [1, 'java.lang.IllegalStateException: the table is locked'],
    ]);
    expect(copy.batches[0].detail.spark.sink).toEqual({ description: 'ForeachBatchSink' });
  });

  test('reads the progress of older versions, and passes over their idle reports', async () => {
    const progress = (second, batchId, numInputRows, durationMs) =>
      JSON.stringify({
        Event: 'org.apache.spark.sql.streaming.StreamingQueryListener$QueryProgressEvent',
        progress: {
          ...{
            id: 'q',
            runId: 'r',
            name: 'old\n\x1b[2J',
            timestamp: `2020-07-29T10:56:0${second}.000Z`,
            batchId,
            durationMs,
          },
          sources: ['a', 'b'].map((description) => ({
            description,
            numInputRows,
            endOffset: { t: { 0: 7 } },
            inputRowsPerSecond: 'NaN',
          })),
        },
      });
    const lines = [
      progress(0, 0, 4, { triggerExecution: 90, addBatch: 80 }),
      progress(5, 1, 0, { triggerExecution: 1 }),
    ];
    const { name, batches } = await imported(logWith(lines));
    expect(name).toBe('spark: old \\x1b[2J (q)');
    expect(batches).toMatchObject([{ batchId: 1596020160000, inputSize: 8, processingTime: 90 }]);
    expect(batches[0].detail.spark.sources[0].to).toBe('{"t":{"0":7}}');
  });

  test('a compacted log gives what Spark left, and the whole one adds the rest in order', async () => {
    const { run } = importer();
    const left = await run(logOf('compacted'));
    expect(left.map(notesOf)).toEqual(left.map(() => [{ kind: 'compacted' }]));
    const whole = await run(logOf('rolling'));
    expect([...left, ...whole].reduce((total, { added }) => total + added, 0)).toBe(6);
    expect(whole[1].runs.map(({ batches }) => batches)).toEqual([2, 1]);
  });
});

describe('a rolling log', () => {
  function copied() {
    const folder = join(tempFolder(), basename(logOf('rolling')));
    cpSync(logOf('rolling'), folder, { recursive: true });
    return {
      folder,
      file: (index) =>
        join(
          folder,
          readdirSync(folder).find((name) => name.startsWith(`events_${index}_`)),
        ),
    };
  }

  test('is read whole through any of its files, in the order of their numbers', async () => {
    const { folder, file } = copied();
    cpSync(file(3), join(folder, 'events_10_app.zstd'));
    rmSync(file(3));
    const [counts] = await importer().run(file(2));
    expect(counts.batches.map(({ detail }) => detail.tasks.length)).toEqual([3, 3, 3]);
    expect(notesOf(counts)).toEqual([{ kind: 'missingFiles', count: 7 }]);
  });

  test('is read on past a damaged file', async () => {
    const { folder, file } = copied();
    writeFileSync(file(2), readFileSync(file(2)).fill(7, 2000, 4000));
    const [counts] = await importer().run(folder);
    expect(counts.batches.at(-1).inputSize).toBe(2);
    expect(notesOf(counts)).toContainEqual({ kind: 'cut', file: basename(file(2)) });
  });
});

describe('a log that stops short', () => {
  test.each([
    ['plain', () => plain],
    ['lz4', () => readFileSync(logOf('lz4'))],
    ['snappy', () => readFileSync(logOf('snappy'))],
    ['gzip', () => gzipSync(plain)],
    ['zstd', () => Buffer.concat(plainLines().map((line) => sparkFrame(`${line}\n`)))],
  ])('in %s gives its whole batches, and importing more of it doubles nothing', async (_codec, bytes) => {
    const { batches: all } = await imported(logOf('plain'));
    const cut = fileOf(bytes().subarray(0, Math.floor(bytes().length * 0.6)), 'app.inprogress');
    const { run } = importer();
    const [part] = await run(cut);
    expect(part.added).toBeGreaterThan(1);
    expect(part.batches).toEqual(all.slice(0, part.added));
    expect(notesOf(part).slice(0, 2)).toEqual([{ kind: 'cut', file: 'app.inprogress' }, { kind: 'unfinished' }]);

    const [whole] = await run(fileOf(bytes()));
    expect([whole.added, whole.batches, notesOf(whole)]).toEqual([all.length - part.added, all, []]);
    expect(await run(cut)).toEqual([{ ...whole, added: 0 }]);
  });

  test('between two operations leaves that batch out', async () => {
    const lines = plainLines();
    const result = await imported(logWith(lines.slice(0, lineOf(lines, 'JobEnd', 2) + 1)));
    expect([result.added, notesOf(result)]).toEqual([1, [{ kind: 'unfinished' }, { kind: 'openBatches', count: 1 }]]);
  });

  test('in its first batch has that batch mended by the whole log', async () => {
    const lines = plainLines();
    const { run } = importer();
    await run(logWith(lines.slice(0, lineOf(lines, 'JobEnd', 0) + 1)));
    const [{ batches }] = await run(logOf('plain'));
    expect(batches).toEqual((await imported(logOf('plain'))).batches);
  });
});

test('damaged lines are counted, and the first is named', async () => {
  const lines = plainLines();
  const at = lineOf(lines, 'JobEnd', 2);
  const result = await imported(
    logWith(lines.with(at, '{"Event":"SparkListenerJobEnd","Job ID":"x"}').toSpliced(-1, 0, '{"Ev')),
  );
  expect(result.added).toBe(batchTimes().length - 1);
  expect(notesOf(result)).toEqual([
    { kind: 'damaged', count: 2, file: 'app-1', line: at + 1 },
    { kind: 'openBatches', count: 1 },
  ]);
});

test('a log in a legacy code page is read, with a note', async () => {
  const result = await imported(fileOf(Buffer.from(plain.toString().replaceAll('word count', 'café'), 'latin1')));
  expect([result.added, notesOf(result)]).toEqual([batchTimes().length, [{ kind: 'notUtf8', file: 'app-1' }]]);
});

test('a folder of logs gives each, and says what it passed over', async () => {
  const folder = tempFolder();
  for (const layout of ['rolling', 'lz4'])
    cpSync(logOf(layout), join(folder, basename(logOf(layout))), { recursive: true });
  writeFileSync(join(folder, 'notes.txt'), 'to do\n');
  writeFileSync(join(folder, '.notes.txt.crc'), 'crc');
  const result = await importer().run(folder);
  expect(result.map(({ added }) => added)).toEqual([3, 3, batchTimes().length]);
  expect(result.skipped).toEqual([expect.stringContaining('notes.txt is not a Spark event log')]);
});

test.each([
  ['an empty file', () => fileOf(''), /not a Spark event log: it holds no whole line/],
  ['text', () => fileOf('a,b\n'.repeat(1000)), /not a Spark event log: its lines are not JSON/],
  ['other JSON', () => fileOf('{"a":1}\n[1]\nnull\n'), /not a Spark event log/],
  ['other events', () => fileOf('{"Event":"login","user":"a"}\n'), /not a Spark event log/],
  ['bytes without lines', () => fileOf(Buffer.alloc(17e6, 1)), /not a Spark event log/],
  ['packed text', () => fileOf(zstdCompressSync('a,b\n'.repeat(1000))), /not a Spark event log/],
  ['a zip archive', () => fileOf('PK\x03\x04....'), /zip archive.*unpack it/],
  ['lzf', () => fileOf('ZV\x01.....'), /lzf.*spark.eventLog.compression.codec/],
  [
    'a job without streams',
    () => logWith(plainLines().filter((line) => !line.includes('batchTime'))),
    /"word count", but holds no batch/,
  ],
  ['nothing', () => join(tempFolder(), 'gone'), /no such file or folder/],
  [
    'a folder without logs',
    () => mkdirSync(join(tempFolder(), 'a', 'b'), { recursive: true }),
    /holds no Spark event log/,
  ],
])('%s is refused, and leaves no history', async (_what, source, message) => {
  const { run, home } = importer();
  await expect(run(source())).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  expect(readdirSync(home)).toEqual([]);
});
