import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { expect, test, vi } from 'vitest';
import { frameOf } from '../../src/main/services/history/archive/frames.ts';
import { FIRST_LINE } from '../../src/main/services/history/archive/magic.ts';
import { Scrubber } from '../../src/main/services/history/archive/scrub.ts';
import { chain } from '../support/pipelines.ts';
import { CLEAN, totals, workshop } from './support.ts';

// Each replay starts threads that load the source anew, which a busy machine makes slow.
vi.setConfig({ testTimeout: 180_000 });

const LINES = [['alpha beta alpha'], ['Alpha gamma']];
const bodyOf = (path) => gunzipSync(readFileSync(path).subarray(FIRST_LINE.length));

test('a colleague imports a history, and its code runs only once trusted', async () => {
  const [mine, theirs] = [workshop(), workshop()];
  const file = join(mine.home, 'test.weir-history');
  await mine.record(totals(LINES), 2);
  expect((await mine.run(['export', 'test', file])).status).toBe(0);
  expect(await theirs.run(['import', file])).toMatchObject({ status: 0, stdout: 'test: 2 batches\n' });
  expect((await theirs.services.get('history')).batch('test', 2000)).toEqual(
    (await mine.services.get('history')).batch('test', 2000),
  );

  expect(await theirs.replay(totals(LINES), '--from', '2000')).toMatchObject({ ...CLEAN, batches: 1 });
  const edited = totals(LINES, { words: 'line => line.toLowerCase().split(" ")' });
  for (const subject of [theirs.file(edited), 'test']) {
    expect(await theirs.run(['replay', subject])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/words\.fn.*--trust/),
    });
  }
  expect(await theirs.replay(edited, '--trust')).toMatchObject({ status: 1, differing: 1 });

  // Their own run starts afresh, and a second import overwrites nothing.
  const pipeline = await theirs.start(totals(LINES));
  expect((await pipeline.nextRecords('totals')).sort()).toEqual(['(alpha,2)', '(beta,1)']);
  expect((await theirs.run(['import', file])).stdout).toBe('test-2: 2 batches\n');
  expect((await theirs.run(['import', file, '--as', 'test'])).status).toBe(2);
  expect((await theirs.services.get('history')).pipelines()).toMatchObject([
    { name: 'test', batches: 3 },
    { name: 'test-2', batches: 2 },
  ]);
});

test('no code of an imported history runs untrusted, whatever is done with it', async () => {
  const [mine, theirs] = [workshop(), workshop()];
  const witness = join(theirs.home, 'witness');
  // It runs as soon as a function is compiled. The export would take a folder's name out, but not its bytes.
  const touch = `require('fs').writeFileSync(Buffer.from([${[...Buffer.from(witness)]}]), '')`;
  const telling = (fn) => `(() => { ${touch}; return ${fn}; })()`;
  const summing = (source, sink, length) => ({
    nodes: chain(source, { type: 'countByWindow', length }, sink),
  });
  const atEnds = summing(
    { id: 'in', type: 'generator', rate: 2, fn: telling('index => index') },
    { id: 'out', type: 'foreachPartition', fn: telling('() => {}'), open: telling('() => 1') },
    '1s',
  );
  await mine.record(atEnds, 1);
  await mine.run(['export', 'test', join(theirs.home, 'ends')]);
  await mine.record({ ...atEnds, setup: touch }, 1);
  await mine.run(['export', 'test', join(theirs.home, 'setup')]);
  rmSync(witness);

  const own = theirs.file(summing({ id: 'in', type: 'queue', batches: [[1]] }, { id: 'out', type: 'print' }, '2s'));
  const statuses = {
    'import setup': 0,
    'import ends --as ends': 0,
    'history test --runs': 0,
    'history test --compare 1,2': 0,
    'export test again': 0,
    // A replay leaves sources and outputs out, and needs no trust for their code.
    'replay ends': 0,
    'replay test': 2,
    [`replay ${own}`]: 2,
    // These run only the person's own file on the recorded input.
    [`replay ${own} --send`]: 0,
    [`replay ${own} --as-test 2000`]: 0,
  };
  for (const [line, status] of Object.entries(statuses)) {
    expect(await theirs.run(line), line).toMatchObject({ status });
    expect(existsSync(witness), line).toBe(false);
  }
  expect((await theirs.run('replay test')).stderr).toContain(
    'setup. Read it with "weir history test --pipeline --run 2"',
  );
});

test('markup, SQL and formulas in an imported history stay text', async () => {
  const [mine, theirs] = [workshop(), workshop()];
  const records = ["'); DROP TABLE batches; --", '=HYPERLINK("x")', '@SUM(A1)', '<b>100%_</b>'];
  const fn = 'r => { throw new Error("+" + r) }';
  await mine.record(
    { nodes: chain({ type: 'queue', batches: [records] }, { type: 'map', fn, onError: 'skip' }, { type: 'print' }) },
    1,
  );
  await mine.run(['export', 'test', join(theirs.home, 'file')]);
  await theirs.run('import file');
  const history = async (...flags) => (await theirs.run(['history', 'test', ...flags])).stdout;

  for (const record of [records[0], records[3]]) {
    const found = JSON.parse(await history('--json', '--search', record));
    expect(found.filter(({ found_in }) => found_in === 'input')).toMatchObject([{ record }]);
  }
  const sql = 'SELECT record AS "=name" FROM records UNION ALL SELECT message FROM errors';
  const cells = parse(await history('--csv', '--sql', sql)).flat();
  expect(cells.toSorted()).toEqual(
    [
      "'=name",
      records[0],
      `'${records[1]}`,
      `'${records[2]}`,
      records[3],
      ...records.map((text) => `'+${text}`),
    ].sort(),
  );
  expect((await theirs.services.get('history')).runs('test')).toMatchObject([{ batches: 1, records: 4 }]);
});

test('an export holds no secret and no folder of this machine, and no record when told so', async () => {
  vi.stubEnv('WEIR_TEST_PREFIX', 'hunter2-secret');
  const weir = workshop();
  writeFileSync(join(weir.home, 'names.csv'), 'id,name\nalpha,Zebedee\n');
  const document = {
    nodes: chain(
      { type: 'queue', batches: [['alpha', '{broken']] },
      {
        type: 'map',
        onError: 'skip',
        fn: 'r => { console.log(process.env.WEIR_TEST_PREFIX); return r.length > 5 ? JSON.parse(r) : r }',
      },
      { type: 'lookup', path: join(weir.home, 'names.csv'), key: 'id' },
      { type: 'toFiles', prefix: { env: 'WEIR_TEST_PREFIX' } },
    ),
  };
  await weir.record(document, 1);
  await weir.run('export test whole');
  await weir.run('export test bare --no-records');
  vi.unstubAllEnvs();
  const [whole, bare] = ['whole', 'bare'].map((name) => bodyOf(join(weir.home, name)).toString());
  for (const text of ['alpha', 'Zebedee', '{broken'])
    expect([whole.includes(text), bare.includes(text)]).toEqual([true, false]);
  for (const text of ['hunter2', weir.home]) expect(whole + bare).not.toContain(text);

  await weir.run('import whole --as whole');
  expect(await weir.run('replay whole --trust')).toMatchObject({ status: 0, stderr: '' });
  await weir.run('import bare --as bare');
  expect(await weir.run('replay bare')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('left out records'),
  });
  expect((await weir.run('export test names.csv')).stderr).toContain('is not an exported history');
});

test('an exported address loses what could let anyone in', () => {
  const nodes = [
    { id: 'in', type: 'files', path: 'webhdfs://127.0.0.1:9870/logs?delegation=hush' },
    { id: 'hook', type: 'toHttp', url: 'https://me:hush@127.0.0.1/services/hush?key=hush' },
    { id: 'rows', type: 'toPostgres', url: 'postgres://me:hush@127.0.0.1/shop?password=hush' },
  ];
  const exported = new Scrubber([], undefined, '/data').document({ name: 'test', nodes }, true);
  expect(exported.nodes.map(({ path, url }) => path ?? url)).toEqual([
    'webhdfs://127.0.0.1:9870/logs',
    'https://127.0.0.1',
    'postgres://127.0.0.1/shop',
  ]);
});

test('a damaged export is refused whole', async () => {
  const weir = workshop();
  await weir.record(totals(LINES), 1);
  await weir.run('export test good');
  const good = readFileSync(join(weir.home, 'good'));
  const body = bodyOf(join(weir.home, 'good')).subarray(0, -frameOf('end').length);
  const packed = (...parts) => Buffer.concat([Buffer.from(FIRST_LINE), gzipSync(Buffer.concat(parts))]);
  const withRow = (table, row) => packed(body, frameOf([table, [row]]), frameOf('end'));
  const cases = [
    [good.subarray(0, good.length / 2), 'it is cut off'],
    [packed(body), 'it is cut off'],
    [packed(frameOf('end')), 'it holds no run'],
    [packed(Buffer.from([255, 255, 255, 255])), 'over 1 GiB'],
    [withRow('sqlite_master', ['trigger']), 'no table of a history'],
    [withRow('batch_inputs', [99, 1000, 'lines', 'splits', null, Buffer.alloc(1)]), 'batch_inputs.kind is wrong'],
    [withRow('batch_inputs', [99, 1000, 'lines', 'side', 'gone', null]), 'incomplete'],
    [withRow('batch_details', [1000, '{"nodes":1}']), 'batch_details.detail is wrong'],
    [withRow('batches', [5000, 7, 'COMPLETED', 0, 0, 0]), 'FOREIGN KEY'],
    [gzipSync(good), 'unpack it'],
    [Buffer.concat([Buffer.from('\ufeff'), good]), 'if an editor has saved it'],
    [Buffer.from('Weir history 2\n'), 'Update Weir'],
  ];
  for (const [bytes, message] of cases) {
    writeFileSync(join(weir.home, 'bad.weir-history'), bytes);
    expect(await weir.run('import bad.weir-history')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  }
  expect((await weir.services.get('history')).pipelines()).toHaveLength(1);
  expect(readdirSync(weir.home).filter((name) => name.startsWith('importing'))).toEqual([]);
});
