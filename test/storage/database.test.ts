import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { openForWriting } from '../../src/main/storage/database.ts';
import { readBatch, readRuns } from '../../src/main/storage/history-queries.ts';
import { pipelineFolder } from '../../src/main/storage/pipeline-folder.ts';
import { applyRetention } from '../../src/main/storage/retention.ts';
import { readCheckpoints, rollBack } from '../../src/main/storage/rollback.ts';
import { commandLine } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';

const document = {
  nodes: chain({ type: 'queue', batches: [[['a', 1]]] }, { type: 'aggregate', over: 'running' }, { type: 'print' }),
};

async function homeWithHistory(batches = 1) {
  const pipeline = await startPipeline(document, { manual: true });
  for (let batch = 0; batch < batches; batch++) await pipeline.nextBatch();
  await pipeline.stop();
  return { home: pipeline.home, file: pipelineFolder(pipeline.home, 'test').database };
}

describe('migrations', () => {
  const FIRST = "CREATE TABLE t (a); INSERT INTO t VALUES ('kept')";

  it('bring an older database up to date, and keep its rows', () => {
    const file = join(tempFolder(), 'a.db');
    openForWriting(file, [FIRST]).close();
    const database = openForWriting(file, [FIRST, 'ALTER TABLE t ADD b DEFAULT 2']);
    expect([database.prepare('SELECT * FROM t').all(), database.pragma('user_version', { simple: true })]).toEqual([
      [{ a: 'kept', b: 2 }],
      2,
    ]);
    database.close();
  });

  it('leave it as it was when one fails', () => {
    const file = join(tempFolder(), 'a.db');
    openForWriting(file, [FIRST]).close();
    expect(() => openForWriting(file, [FIRST, 'DELETE FROM t', 'NOT SQL'])).toThrow('syntax error');
    const database = openForWriting(file, [FIRST]);
    expect(database.prepare('SELECT * FROM t').all()).toEqual([{ a: 'kept' }]);
    database.close();
  });
});

describe('a database that cannot be used', () => {
  it('is refused untouched when a newer Weir wrote it', async () => {
    const { home, file } = await homeWithHistory();
    const database = new Database(file);
    database.pragma('user_version = 99');
    database.close();
    const before = readFileSync(file);
    await expect(startPipeline(document, { home, fresh: true })).rejects.toThrow(
      'was written by a newer Weir: its schema is version 99',
    );
    for (const line of ['history', 'history test']) {
      expect(await commandLine({ home }).run(line)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('newer Weir'),
      });
    }
    expect(readFileSync(file).equals(before)).toBe(true);
  });

  it('is named when damaged, and hides no other history', async () => {
    const { home } = await homeWithHistory();
    const other = pipelineFolder(home, 'other');
    mkdirSync(other.path);
    writeFileSync(other.database, 'not a database, '.repeat(100));
    const { stdout, stderr } = await commandLine({ home }).run('history');
    expect(stdout).toContain('test');
    expect(stderr).toMatch(/other.*The file is damaged/);
  });

  it('is explained when the data folder is a file', async () => {
    const home = join(tempFolder(), 'file');
    writeFileSync(home, '');
    await expect(startPipeline(document, { home })).rejects.toThrow('set WEIR_HOME to another');
  });
});

it('keeps names apart that a file system would not', () => {
  const folders = ['Job', 'job', 'a/b', 'a_b', '../x', 'con', '数据', '词频'].map(
    (name) => pipelineFolder('home', name).path,
  );
  expect(new Set(folders.map((path) => path.toLowerCase())).size).toBe(folders.length);
  for (const folder of folders) expect(folder).toMatch(/^home.pipelines.[\w-]+$/);
});

it.each([
  [{ batches: 3 }, ['gone', 'gone', 'whole', 'whole', 'whole']],
  [{ age: 1000 }, ['timing', 'timing', 'timing', 'whole', 'whole']],
  [{ bytes: 1 }, ['timing', 'timing', 'timing', 'timing', 'whole']],
])('drops the oldest history under %j, and never the checkpoint', async (limit, kept) => {
  const { home, file } = await homeWithHistory(5);
  const database = openForWriting(file);
  applyRetention(database, 5000, { batches: 99, age: 99_000, bytes: 1e9, ...limit });
  const batches = [1000, 2000, 3000, 4000, 5000].map((id) => readBatch(database, id));
  expect(batches.map((batch) => (batch ? (batch.detail ? 'whole' : 'timing') : 'gone'))).toEqual(kept);
  expect(readRuns(database)[0].batches).toBe(batches.filter(Boolean).length);
  const oldest = batches.find((batch) => batch?.detail).batchId;
  expect(readCheckpoints(database, { limit: 9 })[0].batchId).toBe(oldest);
  rollBack(database, oldest, () => true);
  database.close();
  expect(await (await startPipeline(document, { home, manual: true })).nextRecords('aggregate')).toEqual(['(a,1)']);
});
