import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { History } from '../../../src/main/services/history.ts';
import { wireClient } from '../../broker/wire-client.ts';
import { testBroker } from '../../support/broker.ts';
import { runWeir, spawnProcess, spawnWeir } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';
import { kcat } from '../peers/kafka.ts';
import { QUICK_JVM, startSpark } from '../peers/spark.ts';

const CASES = join(import.meta.dirname, '..', '..', 'conformance', 'cases');
const SLOW = { timeout: 900_000 };
const PROPERTIES = ['spark.cores.max=2', 'spark.ui.enabled=false', `spark.executor.extraJavaOptions=${QUICK_JVM}`];
const CONF = PROPERTIES.flatMap((property) => ['--conf', property]);

// One data folder, so that the runner is built once.
const home = mkdtempSync(join(tmpdir(), 'weir-'));
let spark: Awaited<ReturnType<typeof startSpark>>;
let env: Record<string, string>;

beforeAll(async () => {
  spark = await startSpark();
  env = { ...spark.env, SPARK_SUBMIT_OPTS: QUICK_JVM, WEIR_HOME: home };
}, SLOW.timeout);

afterAll(async () => {
  await spark?.stop();
  rmSync(home, { recursive: true, force: true });
});

function save(file, document) {
  writeFileSync(file, JSON.stringify({ format: 1, batchInterval: '1s', ...document }));
  return file;
}

test("weir test gives Spark's own results there, and an error's node and line", SLOW, async () => {
  const sample = readdirSync(CASES).filter((_, index) => index % 10 === 0);
  const faulty = save(join(tempFolder(), 'faulty.weir.json'), {
    name: 'faulty',
    nodes: [
      { id: 'in', type: 'queue' },
      { id: 'bad', type: 'map', inputs: ['in'], fn: 'record => {\n  return record.missing.field;\n}' },
      { id: 'out', type: 'print', inputs: ['bad'] },
    ],
    tests: [{ name: 'throws', given: { in: [[{}]] }, expect: { bad: [[]] } }],
  });
  const files = [faulty, ...sample.map((name) => join(CASES, name))];
  const { stdout, stderr } = await runWeir(['test', ...files, '--master', spark.master, ...CONF], { home, env });
  expect(stdout, stderr).toMatch(/failed: node "bad".*line 2.*TypeError/);
  expect(stdout).toContain('12 passed, 1 failed');
  await spark.printed(/Removing app app-\d+-0000/);
});

/** Relays a topic, and counts the words of a folder's files in a window that is longer than the test. */
function relayAndCount(name, folder, brokers) {
  return save(join(folder, `${name}.weir.json`), {
    name,
    nodes: [
      { id: 'in', type: 'kafka', brokers, topics: ['in'], startAt: 'earliest' },
      { id: 'label', type: 'map', inputs: ['in'], fn: "r => r.key + ' =====> : ' + r.value" },
      { id: 'relay', type: 'toKafka', inputs: ['label'], brokers, topic: name, partitions: 2 },
      { id: 'lines', type: 'files', path: join(folder, 'inbox'), existing: true, settle: 0 },
      {
        id: 'words',
        type: 'flatMap',
        inputs: ['lines'],
        // The first task to meet this line leaves its process id, and waits to be killed.
        fn: `line => {
          const fs = require('node:fs'), file = process.env.VICTIM;
          if (line === 'victim' && file && !fs.existsSync(file)) {
            fs.writeFileSync(file, String(process.ppid));
            Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20000);
          }
          return line.split(' ');
        }`,
      },
      { id: 'counts', type: 'countByValueAndWindow', inputs: ['words'], length: '1h' },
      { id: 'files', type: 'toFiles', inputs: ['counts'], prefix: join(folder, name, 'counts') },
    ],
  });
}

test('a run loses nothing with an executor or its driver, and a packaged jar goes on from it', SLOW, async () => {
  const [folder, broker] = [tempFolder(), await testBroker()];
  const victim = join(folder, 'victim');
  await (await wireClient(broker.port)).create('in', {}, 2);
  mkdirSync(join(folder, 'inbox'));
  async function feed(round, ...more) {
    const lines = [...Array.from({ length: 500 }, (_, at) => `w${at % 97} round${round}`), ...more];
    writeFileSync(join(folder, 'draft'), `${lines.join('\n')}\n`);
    renameSync(join(folder, 'draft'), join(folder, 'inbox', `${round}.txt`));
    const input = lines.map((line, at) => `${at}:${line}\n`).join('');
    await kcat(['-P', '-b', broker.address, '-t', 'in', '-K', ':', '-z', 'lz4'], { input });
  }
  const counts = (name) => {
    const batches = existsSync(join(folder, name)) ? readdirSync(join(folder, name)) : [];
    const last = batches
      .filter((batch) => !batch.startsWith('.'))
      .sort()
      .at(-1);
    const parts = last ? readdirSync(join(folder, name, last)).map((part) => join(folder, name, last, part)) : [];
    return parts.flatMap((part) => readFileSync(part, 'utf8').split('\n').filter(Boolean)).sort();
  };
  const relayed = async (topic) =>
    new Set((await kcat(['-C', '-b', broker.address, '-t', topic, '-e', '-q'])).split('\n'));

  const file = relayAndCount('there', folder, broker.address);
  const marked = ['--conf', `spark.executorEnv.VICTIM=${victim}`];
  const first = spawnWeir(['run', file, '--master', spark.master, ...CONF, ...marked], { home, env });
  const until = (condition) =>
    Promise.race([
      expect.poll(condition, { timeout: 400_000, interval: 200 }).toBeTruthy(),
      first.ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
    ]);
  await feed(1);
  await first.waitFor('Running there every 1s on 2 cores.', 'stderr');
  await until(() => counts('there').includes('(round1,500)'));

  await feed(2, 'victim');
  await until(() => existsSync(victim) && readFileSync(victim, 'utf8'));
  process.kill(Number(readFileSync(victim, 'utf8')), 'SIGKILL');
  await until(() => counts('there').includes('(round2,500)'));
  await first.waitFor(/Lost executor \d/, 'stderr');

  const [, application] = /application is (app-[\d-]+)/.exec(first.text.stderr);
  await feed(3);
  first.child.kill('SIGKILL');
  await spark.printed(new RegExp(`Removing app ${application}`));
  await feed(4);

  const node = ['--conf', `spark.weir.node=${process.execPath}`];
  const packaged = await runWeir(['package', file, '--master', spark.master, ...CONF, ...node], {
    home,
    cwd: folder,
    env,
  });
  expect(packaged.stdout, packaged.stderr).toMatch(/^spark-submit .* --class weir.Runner \S+there.jar\n$/);
  const PATH = `${join(env.SPARK_HOME, 'bin')}:${process.env.PATH}`;
  const line = `exec ${packaged.stdout.trim()} --until-idle`;
  const second = await spawnProcess('bash', ['-c', line], { env: { ...process.env, ...env, PATH } }).ended;
  expect(second.status, second.stderr).toBe(0);

  const here = await runWeir(['run', relayAndCount('here', folder, broker.address), '--until-idle']);
  expect(here.status, here.stderr).toBe(0);
  expect(counts('here')).toEqual(expect.arrayContaining(['(round4,500)', '(victim,1)', '(w0,24)']));
  expect(counts('there')).toEqual(counts('here'));
  expect((await relayed('here')).size).toBe(2002);
  expect(await relayed('there')).toEqual(await relayed('here'));

  const history = new History(home);
  const details = history
    .batches('there', { limit: 10_000 })
    .map(({ batchId }) => history.batch('there', batchId).detail);
  const total = (node) => details.reduce((sum, { nodes }) => sum + nodes[node].output, 0);
  expect([total('label'), total('words')]).toEqual([2001, 4001]);
  const firstWithInput = details.find(({ nodes }) => nodes.words.output > 0);
  expect(new Set(firstWithInput.tasks.map(({ executor }) => executor))).toEqual(new Set(['0', '1']));
});
