import { once } from 'node:events';
import { globSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { seededRandom } from '../../src/main/base/random.ts';
import { PASSWORD, startPostgres } from '../interop/peers/postgres.ts';
import { chain, PROBE } from './bench.ts';
import { faultsIn } from './tally.ts';

const RATE = 400;
const FILE_LINES = 100;
/** This share of the kills comes before the first batch has ended, and so in a start or a recovery. */
const EARLY = 0.25;
const LONGEST_LIFE = 600;

/** Even numbers go through a topic of the embedded broker, which dies with the process. Odd ones come in files. */
function pipeline(url, generator) {
  const outputs = [
    { type: 'toFiles', prefix: 'out/batch', format: 'jsonl' },
    { type: 'toSqlite', path: 'out.db', table: 'numbers' },
    { type: 'toPostgres', url, password: { env: 'SOAK_PASSWORD' }, table: 'numbers' },
    { type: 'toKafka', topic: 'out', transactional: true, partitions: 2 },
  ];
  const nodes = [
    ...chain(
      { type: 'generator', fn: 'index => String(index * 2)', ...generator },
      { id: 'feed', type: 'toKafka', topic: 'in', transactional: true, partitions: 2 },
    ),
    { id: 'files', type: 'files', path: 'in', existing: true, settle: '10ms' },
    ...chain(
      { type: 'kafka', topics: ['in'], startAt: 'earliest', groupId: 'soak', partitions: 2 },
      { id: 'values', type: 'map', fn: 'record => record.value' },
      { type: 'union', inputs: ['values', 'files'] },
      { id: 'pairs', type: 'map', fn: 'text => [text % 37, Number(text)]' },
      { type: 'window', length: '150ms', slide: '150ms' },
      {
        id: 'rows',
        type: 'mapWithState',
        fn: '(lane, n, state) => { state.update((state.getOption() ?? 0) + 1); return { n, lane, seen: state.get() }; }',
      },
    ),
    ...outputs.map((output) => ({ id: output.type, inputs: ['rows'], ...output })),
    { id: 'probe', inputs: ['generator'], ...PROBE },
  ];
  return { name: 'kills', batchInterval: '50ms', nodes };
}

/** A last record in each of the two partitions shows where to stop reading. */
async function readTopic(bench) {
  const rows = [];
  const producer = bench.start(
    ...'kafka-console-producer --topic out --property parse.key=true --property key.separator=:'.split(' '),
  );
  producer.child.stdin.end('a:end\nd:end\n');
  await producer.succeeded();
  const consumer = bench.start(
    ...'kafka-console-consumer --topic out --from-beginning --isolation-level read_committed'.split(' '),
  );
  let ends = 0;
  consumer.on('line', (line) => (line === 'end' ? ++ends === 2 && consumer.kill() : rows.push(JSON.parse(line))));
  await consumer.ended;
  return rows;
}

async function readOutputs(bench, sql) {
  const database = new Database(join(bench.folder, 'out.db'));
  const toSqlite = database.prepare('SELECT n, lane, seen FROM numbers').all();
  database.close();
  const lines = globSync('out/*/part-*', { cwd: bench.folder }).flatMap((part) =>
    readFileSync(join(bench.folder, part), 'utf8').split('\n').slice(0, -1),
  );
  return {
    toFiles: lines.map((line) => JSON.parse(line)),
    toSqlite,
    toPostgres: await sql('SELECT n, lane, seen FROM numbers'),
    toKafka: await readTopic(bench),
  };
}

async function killRepeatedly(bench, { url, sql }, { kills, seed }) {
  const { random, restart } = seededRandom(seed);
  const expected = [];
  const began = Date.now();
  let said = '';
  let startUp = 0;

  function addFile(name) {
    const numbers = Array.from({ length: FILE_LINES }, (_, line) => (expected.length + line) * 2 + 1);
    expected.push(...numbers);
    writeFileSync(join(bench.folder, name), `${numbers.join('\n')}\n`);
    renameSync(join(bench.folder, name), join(bench.folder, 'in', name));
  }

  mkdirSync(join(bench.folder, 'in'));
  for (let life = 0; life < kills; life++) {
    restart(life);
    addFile(`${life}.txt`);
    const born = performance.now();
    const weir = bench.run({ ...pipeline(url, { rate: RATE }), master: `local[${random.int(1, 3)}]` });
    const firstBatch = Promise.race([once(weir, 'probe'), weir.ended]);
    if (random() < EARLY && startUp > 0) await Promise.race([delay(random() * startUp), weir.ended]);
    else {
      await firstBatch;
      startUp = performance.now() - born;
      await delay(random() * LONGEST_LIFE);
    }
    if (weir.child.exitCode !== null) throw new Error(`Run ${life + 1} ended by itself:\n${weir.stderr}`);
    await weir.kill();
    said += weir.stderr;
    if ((life + 1) % 20 === 0) console.log(`  ${life + 1} kills`);
  }

  // No run can have made more than this, so the last ones make the rest, and then let the window empty.
  const count = Math.ceil(((Date.now() - began) / 1000) * RATE);
  for (let index = 0; index < count; index++) expected.push(index * 2);
  for (const flags of [['--until-idle'], ['--batches', '10']]) {
    said += (await bench.run(pipeline(url, { rate: RATE * 1000, count }), ...flags).succeeded()).stderr;
  }

  const outputs = Object.entries(await readOutputs(bench, sql));
  const faults = outputs.flatMap(([name, rows]) => faultsIn(rows, expected).map((fault) => `${name}: ${fault}`));
  if (faults.length > 0) throw new Error(faults.join('\n'));
  const repeats = outputs.map(([name]) => `${name} ${said.match(new RegExp(`"${name}".*already`, 'g'))?.length ?? 0}`);
  return [
    `${kills} kills with seed ${seed}: each output has each of ${expected.length} records once, with the right state`,
    `batches that an output had already, and skipped: ${repeats.join(', ')}`,
  ];
}

export async function kills(bench, sizes) {
  const postgres = await startPostgres();
  try {
    bench.env = { SOAK_PASSWORD: PASSWORD };
    return await killRepeatedly(bench, await postgres.database(), sizes);
  } finally {
    await postgres.stop();
  }
}
