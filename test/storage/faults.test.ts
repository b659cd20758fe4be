import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { folderNameOf } from '../../src/main/base/folder-name.ts';
import { catalog } from '../../src/main/catalog/index.ts';
import { PipelineDriver } from '../../src/main/modes/live/pipeline-driver.ts';
import { englishOf } from '../../src/main/shared/messages/message.ts';
import { explaining } from '../../src/main/storage/database.ts';
import { pipelineFolder } from '../../src/main/storage/pipeline-folder.ts';
import { RunStore } from '../../src/main/storage/run-store.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, planOf, startPipeline } from '../support/pipelines.ts';

const GROWING = {
  master: 'local',
  nodes: chain(
    { type: 'queue', batches: [1, 2, 3].map((n) => [['a', n]]) },
    { type: 'updateStateByKey', fn: "([n], text = '') => text + String(n).repeat(100_000)" },
    { type: 'map', fn: '([, text]) => text.length' },
    { type: 'print' },
  ),
};

it('fails a batch that the disk has no room for, and runs it once from the same state when there is', async () => {
  const home = tempFolder();
  const store = new RunStore(pipelineFolder(home, 'test'), 'test');
  const printed = [];
  const ignore = () => {};
  const host = {
    notify: ignore,
    setStatus: ignore,
    log: ignore,
    print: (text) => printed.push(text.match(/^\d+$/m)[0]),
  };
  const driver = new PipelineDriver(planOf(GROWING), { catalog, store, host, home });
  onTestFinished(() => driver.deployment.close().finally(() => store.close()));
  await driver.open({}, false);
  await driver.runBatch(1000);

  // SQLite takes a limit below the file's size for that size.
  store.writer.database.pragma('max_page_count = 1');
  expect(englishOf((await driver.runBatch(2000)).failure.error.message)).toMatch(/history\.db.*The disk is full/);
  expect(store.load().committedBatchId).toBe(1000);
  store.writer.database.pragma('max_page_count = 100000');
  for (const batchId of [2000, 3000]) expect((await driver.runBatch(batchId)).failure).toBeUndefined();
  expect(printed).toEqual(['100000', '200000', '300000']);
});

it('refuses a database that is damaged past its first page, changes nothing, and goes on from a sound copy', async () => {
  const first = await startPipeline(GROWING, { manual: true });
  await first.nextBatch();
  await first.stop();
  const { home } = first;
  const { database } = pipelineFolder(home, 'test');
  const sound = readFileSync(database);
  const damaged = Buffer.from(sound).fill(0xa5, 4096);
  writeFileSync(database, damaged);
  await expect(startPipeline(GROWING, { home })).rejects.toThrow(/history\.db.*The file is damaged/);
  expect(readFileSync(database).equals(damaged)).toBe(true);

  writeFileSync(database, sound);
  expect(await (await startPipeline(GROWING, { home, manual: true })).nextRecords('map')).toEqual(['200000']);
});

it("says what to check when a receiver's log cannot be opened, and starts once it can", async () => {
  const home = tempFolder();
  const segment = join(pipelineFolder(home, 'test').nodes, folderNameOf('receiver'), '0000000001.wal');
  const nodes = chain({ type: 'receiver', class: 'class extends Receiver { onStart() {} }' }, { type: 'print' });
  mkdirSync(segment, { recursive: true });
  await expect(startPipeline({ nodes }, { home })).rejects.toThrow(
    /"receiver": its write-ahead log cannot be opened.*writable/,
  );
  rmSync(segment, { recursive: true });
  expect((await (await startPipeline({ nodes }, { home, manual: true })).nextBatch()).status).toBe('COMPLETED');
});

it('says what to do about a data folder that cannot be made', () => {
  const refusal = Object.assign(new Error('no such file or directory, mkdir'), { code: 'ENOENT' });
  const make = () => {
    throw refusal;
  };
  expect(() => explaining('home', make)).toThrow('Make the folder writable, or set WEIR_HOME');
});
