// Pipelines go on from the checkpoints of a release. The expected values follow from the files in project/.
import { appendFileSync, globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, it, onTestFinished } from 'vitest';
import { silentServer } from './installation.ts';
import { RELEASES, upgradedFrom } from './releases.ts';

const words = (text) => text.match(/\S+/g) ?? [];
const windowOf = (start, end, key, value) => JSON.stringify({ start: start * 1000, end: end * 1000, key, value });
const closed = (a, c) => [windowOf(10, 20, 'a', a), windowOf(10, 20, 'c', c)];
const rich = (n) =>
  `[ Map(1) { ${n} => 'é' }, Set(1) { ${n} }, ${2n ** 70n + BigInt(n)}n, ${new Date(n).toISOString()}, ` +
  `<Buffer ${Buffer.from([n]).toString('hex')}>, Float64Array(1) [ ${n / 2} ], /x/g, undefined, null, NaN, -0, { n: ${n} } ]`;
const named = (k, n, name) => `(${k},(${n},${JSON.stringify({ k, name })}))`;

/**
 * What each node of states.weir.json gives in the pending batch, and in the batch that runs today.
 * The release saved the batches a=1 b=2, a=4 and c=8. It planned a=16 b=32, and a=64 d=128 is still in the queue.
 */
const STATES = {
  window: ['4 8 16 32', '64 128'],
  countByWindow: ['4', '2'],
  reduceByWindow: ['60', '192'],
  'reduceByWindow inverse': ['60', '192'],
  countByValueAndWindow: ['(a,2) (b,1) (c,1)', '(a,1) (d,1)'],
  reduceByKeyAndWindow: ['(a,20) (b,32) (c,8)', '(a,64) (d,128)'],
  'reduceByKeyAndWindow inverse': ['(a,20) (b,32) (c,8)', '(a,64) (b,0) (c,0) (d,128)'],
  'reduceByKeyAndWindow filter': ['(a,20) (b,32)', '(a,64) (d,128)'],
  groupByKeyAndWindow: ['(a,(4,16)) (b,[32]) (c,[8])', '(a,[64]) (d,[128])'],
  'century window': ['(a,21) (b,34) (c,8)', '(a,85) (b,34) (c,8) (d,128)'],
  'century window inverse': ['(a,21) (b,34) (c,8)', '(a,85) (b,34) (c,8) (d,128)'],
  updateStateByKey: ['(a,1021) (b,34) (c,8)', '(a,1085) (b,34) (c,8) (d,128)'],
  'mapWithState timeout': ['(a,21) (b,34)', ['(a,85)', '(b,timed out at 34)', '(c,timed out at 8)', '(d,128)']],
  'mapWithState snapshots': ['(a,21) (b,34) (c,8) (z,7)', '(a,85) (b,34) (c,8) (d,128) (z,7)'],
  'rich values': [[rich(2), rich(4)], [rich(16)]],
  'rich keys': ['21 34', '85 128'],
  'large state': [
    ['(a,7 +1+4+16)', '(b,300003 xxxxxxx+32)'],
    ['(a,10 +1+4+16+64)', '(d,4 +128)'],
  ],
  'distinct hour': ['', 'a d'],
  'distinct century': ['', 'd'],
  'running count': ['(a,3) (b,2) (c,1)', '(a,4) (b,2) (c,1) (d,1)'],
  'running sum': ['(a,21) (b,34) (c,8)', '(a,85) (b,34) (c,8) (d,128)'],
  'running min': ['(a,1) (b,2) (c,8)', '(a,1) (b,2) (c,8) (d,128)'],
  'running max': ['(a,16) (b,32) (c,8)', '(a,64) (b,32) (c,8) (d,128)'],
  'running mean': ['(a,7) (b,17) (c,8)', '(a,21.25) (b,17) (c,8) (d,128)'],
  'running distinct': ['(a,3) (b,2) (c,1)', '(a,4) (b,2) (c,1) (d,1)'],
  'windowed count': ['(a,2) (b,1) (c,1)', '(a,1) (d,1)'],
  'windowed sum': ['(a,20) (b,32) (c,8)', '(a,64) (d,128)'],
  'windowed min': ['(a,4) (b,32) (c,8)', '(a,64) (d,128)'],
  'windowed max': ['(a,16) (b,32) (c,8)', '(a,64) (d,128)'],
  'windowed mean': ['(a,10) (b,32) (c,8)', '(a,64) (d,128)'],
  'windowed distinct': ['(a,2) (b,1) (c,1)', '(a,1) (d,1)'],
  'event count': ['', closed(2, 1)],
  'event sum': ['', closed(20, 8)],
  'event min': ['', closed(4, 8)],
  'event max': ['', closed(16, 8)],
  'event mean': ['', closed(10, 8)],
  'event distinct': ['', closed(2, 1)],
  'event updates': [
    [windowOf(0, 20, 'a', 21), windowOf(0, 20, 'b', 34), windowOf(10, 30, 'a', 20)],
    [windowOf(10, 30, 'a', 84), windowOf(10, 30, 'd', 128), windowOf(20, 40, 'a', 64), windowOf(20, 40, 'd', 128)],
  ],
  lookup: [
    [named('a', 16, 'Ada'), named('b', 32, 'Bob')],
    [named('a', 64, 'Ada'), named('d', 128, 'Dee')],
  ],
};

const batchIdsOf = async (weir, name) => (await weir.json(`history ${name} --json`)).map(({ batchId }) => batchId);
const printed = (stdout) => stdout.split(/\r?\n/).filter((line) => !/^(-+|Time: .*|)$/.test(line));

/** Gives a function from a batch and a node to the records that the history shows for them, sorted. */
async function samplesOf(weir, name) {
  const rows = await weir.sql(name, 'SELECT batch_id, node, record FROM samples');
  return (batchId, node) =>
    rows.flatMap((row) => (row.batch_id === batchId && row.node === node ? String(row.record) : [])).sort();
}

describe.each(RELEASES)('the checkpoints of %s', (release) => {
  it.each(['local[2]', 'local[3]'])('give every kind of state back on %s', async (master) => {
    const weir = upgradedFrom(release);
    const saved = await batchIdsOf(weir, 'states');
    await weir.output(`run states.weir.json --batches 2 --master ${master}`);

    // The slow window was due to fire during the downtime, which adds a batch with no input.
    const ids = await batchIdsOf(weir, 'states');
    const [pending, closing, today] = ids.slice(3);
    expect(ids).toEqual([...saved, saved[2] + 100, saved[2] + 300, today]);
    const samples = await samplesOf(weir, 'states');
    for (const [node, batches] of Object.entries(STATES)) {
      const expected = batches.map((records) => (Array.isArray(records) ? records : words(records)).toSorted());
      expect.soft([samples(pending, node), samples(today, node)], node).toEqual(expected);
    }
    expect(samples(pending, 'slow slide')).toEqual(['(a,21)', '(b,34)', '(c,8)']);
    expect(samples(closing, 'slow slide')).toEqual(['(a,16)', '(b,32)', '(c,8)']);
    // Only the saved watermark makes b=32 late.
    expect(await weir.sql('states', "SELECT batch_id, record FROM errors WHERE node = 'event sum'")).toEqual([
      { batch_id: pending, record: '{"k":"b","n":32,"t":3000}' },
    ]);
    expect(await weir.json('replay states.weir.json --json')).toMatchObject({ batches: 6, missing: [], warnings: [] });
  });

  it('know when each key last had a record', async () => {
    const weir = upgradedFrom(release);
    const file = join(weir.project, 'states.weir.json');
    // By the pending batch, c has been idle for 100 ms.
    writeFileSync(file, readFileSync(file, 'utf8').replace('"timeout": "1h"', '"timeout": "50ms"'));
    await weir.output('run states.weir.json --batches 1');
    const pending = (await batchIdsOf(weir, 'states')).at(-1);
    const samples = await samplesOf(weir, 'states');
    expect(samples(pending, 'mapWithState timeout')).toEqual(['(a,21)', '(b,34)', '(c,timed out at 8)']);
  });

  it('can be rolled back', async () => {
    const weir = upgradedFrom(release);
    const points = await weir.json('checkpoints states --json');
    expect(points.map(({ inputSize }) => inputSize)).toEqual([2, 1, 1]);
    await weir.output(`rollback states --to ${points[1].batchId}`);
    await weir.output('run states.weir.json --batches 1');
    const samples = await samplesOf(weir, 'states');
    expect(samples((await batchIdsOf(weir, 'states')).at(-1), 'updateStateByKey')).toEqual(['(a,1005)', '(b,2)']);
  });

  it("deliver the pending batch and the receivers' logs exactly once", async () => {
    const weir = upgradedFrom(release);
    const inProject = (pattern) => globSync(pattern, { cwd: weir.project }).sort();
    const linesIn = (pattern) =>
      inProject(pattern).flatMap((path) => printed(readFileSync(join(weir.project, path), 'utf8')));
    const numbered = (...numbers) =>
      ['generator', 'kafka', 'queue', 'receiver', 'socket'].flatMap((source) => numbers.map((n) => `${source} ${n}`));
    // The outputs had the pending batch when the release was killed, and the history did not.
    expect(linesIn('delivered/*/part-*').sort()).toEqual(numbered(1, 2, 3));
    const pending = Number(/\d+$/.exec(inProject('delivered/batch-*').at(-1)));
    expect(await batchIdsOf(weir, 'delivery')).not.toContain(pending);

    const server = await silentServer();
    onTestFinished(() => void server.close());
    await weir.startBroker();
    await weir.output('run delivery.weir.json --until-idle', { env: { SOCKET_PORT: server.port } });

    expect((await samplesOf(weir, 'delivery'))(pending, 'all')).toEqual(numbered(3));
    const everything = numbered(1, 2, 3, 4);
    expect(linesIn('delivered/*/part-*').sort()).toEqual(everything);
    const database = new Database(join(weir.project, 'delivered.db'));
    const rows = database.prepare('SELECT value FROM delivered ORDER BY value').pluck().all();
    database.close();
    expect(rows).toEqual(everything);
    await weir.output('kafka-console-producer --topic delivered', { input: 'the end\n' });
    const consumer = weir.start(
      'kafka-console-consumer --topic delivered --from-beginning --isolation-level read_committed',
    );
    await consumer.waitFor(/the end\n/);
    expect(printed((await consumer.stop()).stdout).sort()).toEqual([...everything, 'the end']);
  });

  it('know which files were read, though they are now copies in another folder', async () => {
    const weir = upgradedFrom(release);
    writeFileSync(join(weir.project, 'input', 'new.txt'), 'new file\n');
    appendFileSync(join(weir.project, 'logs', 'app.txt'), 'new line\n');
    expect(printed(await weir.output('run folders.weir.json --until-idle')).sort()).toEqual(['new file', 'new line']);
  });

  it('run a failed batch again once it is mended', async () => {
    const weir = upgradedFrom(release);
    const [, failed] = await batchIdsOf(weir, 'failing');
    const stdout = await weir.output('run failing.weir.json --batches 1', { env: { MENDED: '1' } });
    expect(stdout).toContain(`Time: ${failed} ms`);
    expect(printed(stdout).sort()).toEqual(['(a,5)', '(b,2)', '(fatal,8)']);
  });

  it('skip a failed batch', async () => {
    const stdout = await upgradedFrom(release).output('run failing.weir.json --skip-failed --batches 1');
    expect(printed(stdout).sort()).toEqual(['(a,17)', '(b,2)']);
  });

  it('give a script its totals back', async () => {
    const { stdout } = await upgradedFrom(release).node(['scripts/totals.mjs', 'the cat ran']).ended;
    const totals = { cat: 3, sat: 1, ran: 1 };
    expect(JSON.parse(stdout)).toEqual({ updated: totals, mapped: totals, windowed: totals });
  });
});
