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
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { History } from '../../../src/main/services/history/history.ts';
import { wireClient } from '../../broker/wire-client.ts';
import { testBroker } from '../../support/broker.ts';
import { runWeir, spawnProcess, spawnWeir } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';
import { httpProxy } from '../../support/http-proxy.ts';
import { testServer } from '../../support/sockets.ts';
import { kcat } from '../peers/kafka.ts';
import { PASSWORD, startPostgres } from '../peers/postgres.ts';
import { kafkaJars, QUICK_JVM, startSpark } from '../peers/spark.ts';

const CASES = join(import.meta.dirname, '..', '..', 'conformance', 'cases');
const SLOW = { timeout: 900_000 };
const confOf = (...properties) => properties.flatMap((property) => ['--conf', property]);

// One data folder, so that the runner is built once.
const home = mkdtempSync(join(tmpdir(), 'weir-'));
let spark: Awaited<ReturnType<typeof startSpark>>;
let env: Record<string, string>;
let there: string[];

beforeAll(async () => {
  spark = await startSpark();
  env = { ...spark.env, SPARK_SUBMIT_OPTS: QUICK_JVM, WEIR_HOME: home };
  const properties = ['spark.cores.max=2', 'spark.ui.enabled=false', `spark.executor.extraJavaOptions=${QUICK_JVM}`];
  there = ['--master', spark.master, ...confOf(...properties)];
}, SLOW.timeout);

afterAll(async () => {
  await spark?.stop();
  rmSync(home, { recursive: true, force: true });
});

function save(folder, name, document) {
  const file = join(folder, `${name}.weir.json`);
  writeFileSync(file, JSON.stringify({ format: 1, name, batchInterval: '2s', ...document }));
  return file;
}

/** Waits for a condition, and fails as soon as the command has ended. */
function whileRunning(command, condition) {
  return Promise.race([
    expect.poll(condition, { timeout: 400_000, interval: 200 }).toBeTruthy(),
    command.ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
}

/** The lines of each batch that `toFiles` has written in a folder. */
function batchesIn(folder) {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => !name.startsWith('.')) : [];
  return names.sort().map((name) => {
    const parts = readdirSync(join(folder, name)).filter((part) => part.startsWith('part-'));
    return parts
      .flatMap((part) =>
        readFileSync(join(folder, name, part), 'utf8')
          .split('\n')
          .filter(Boolean),
      )
      .sort();
  });
}

function detailsOf(name) {
  const history = new History(home);
  return history.batches(name, { limit: 10_000 }).map(({ batchId }) => history.batch(name, batchId).detail);
}

async function applicationEnds({ text }) {
  await spark.printed(new RegExp(`Removing app ${/application is (app-[\d-]+)/.exec(text.stderr)[1]}`));
}

test("weir test gives Spark's own results there, and an error's node and line", SLOW, async () => {
  const folder = tempFolder();
  const sample = readdirSync(CASES).filter((_, index) => index % 15 === 0);
  const faulty = save(folder, 'faulty', {
    nodes: [
      { id: 'in', type: 'queue' },
      { id: 'bad', type: 'map', inputs: ['in'], fn: 'record => {\n  return record.missing.field;\n}' },
      { id: 'out', type: 'print', inputs: ['bad'] },
    ],
    tests: [{ name: 'throws', given: { in: [[{}]] }, expect: { bad: [[]] } }],
  });
  writeFileSync(join(folder, 'cities.csv'), 'id,city\n1,Oslo\n2,Lima\n');
  const at = (...times) => times.map((time) => ({ time, id: 1 }));
  const closed = (start, value) => [{ start, end: start + 10_000, key: 'Oslo', value }];
  const beyondSpark = save(folder, 'late', {
    nodes: [
      { id: 'in', type: 'socket', port: 9 },
      { id: 'named', type: 'lookup', inputs: ['in'], path: 'cities.csv', key: 'id' },
      { id: 'window', type: 'eventTimeWindow', inputs: ['named'], time: 'time', length: '10s', by: ['city'] },
      { id: 'late', type: 'map', inputs: ['window.errors'], fn: 'error => error.record.time' },
      { id: 'out', type: 'print', inputs: ['window'] },
      { id: 'lateOut', type: 'print', inputs: ['late'] },
    ],
    tests: [
      {
        name: 'has a watermark and a lookup',
        given: { in: [at(1000, 2000, 11_000, 3000), at(25_000, 4000), at(40_000)] },
        expect: { window: [closed(0, 3), closed(10_000, 1), closed(20_000, 1)], late: [[], [4000], []] },
      },
    ],
  });
  const command = spawnWeir(['test', faulty, beyondSpark, ...sample.map((name) => join(CASES, name)), ...there], {
    home,
    env,
  });
  const { stdout, stderr } = await command.ended;
  expect(stdout, stderr).toMatch(/failed: node "bad".*line 2.*TypeError/);
  expect(stdout).toContain('9 passed, 1 failed');
  await applicationEnds(command);
});

/** Relays a topic, and counts the words of a folder's files in a window that is longer than the test. */
function relayAndCount(name, folder, brokers) {
  return save(folder, name, {
    nodes: [
      { id: 'in', type: 'kafka', brokers, topics: ['in'], startAt: 'earliest', groupId: name },
      { id: 'label', type: 'map', inputs: ['in'], fn: "r => r.key + ' =====> : ' + r.value + ' ' + r.headers.h" },
      { id: 'relay', type: 'toKafka', inputs: ['label'], brokers, topic: name, partitions: 2 },
      {
        id: 'copy',
        type: 'toKafka',
        inputs: ['label'],
        brokers,
        topic: `${name}-once`,
        partitions: 1,
        transactional: true,
      },
      { id: 'lines', type: 'files', path: join(folder, 'inbox'), existing: true, settle: 0 },
      {
        id: 'words',
        type: 'flatMap',
        inputs: ['lines'],
        // The first task to meet such a line leaves its executor's process id, and waits to be killed.
        fn: `line => {
          const fs = require('node:fs'), file = process.env.VICTIMS + '/' + line;
          if (line.startsWith('victim') && process.env.VICTIMS && !fs.existsSync(file)) {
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
  await (await wireClient(broker.port)).create('in', {}, 2);
  mkdirSync(join(folder, 'inbox'));
  async function feed(round, ...more) {
    const lines = [...Array.from({ length: 500 }, (_, at) => `w${at % 97} round${round}`), ...more];
    const input = lines.map((line, at) => `${at}:${line}\n`).join('');
    await kcat(['-P', '-b', broker.address, '-t', 'in', '-K', ':', '-z', 'lz4', '-H', 'h=爱'], { input });
    writeFileSync(join(folder, 'draft'), `${lines.join('\n')}\n`);
    renameSync(join(folder, 'draft'), join(folder, 'inbox', `${round}.txt`));
  }
  const counts = (name) => batchesIn(join(folder, name)).at(-1) ?? [];
  const relayed = async (topic) =>
    (await kcat(['-C', '-b', broker.address, '-t', topic, '-e', '-q'])).trim().split('\n').sort();
  const victim = (name) => existsSync(join(folder, name)) && Number(readFileSync(join(folder, name), 'utf8'));

  const file = relayAndCount('there', folder, broker.address);
  const shared = confOf(
    `spark.weir.checkpoint=${pathToFileURL(join(folder, 'checkpoints'))}`,
    `spark.jars=${await kafkaJars()}`,
  );
  await feed(1);
  const first = spawnWeir(['run', file, ...there, ...shared, ...confOf(`spark.executorEnv.VICTIMS=${folder}`)], {
    home,
    env,
  });
  await first.waitFor('Running there every 2s on 2 cores.', 'stderr');
  await whileRunning(first, () => counts('there').includes('(round1,500)'));

  await feed(2, 'victim1');
  await whileRunning(first, () => victim('victim1'));
  process.kill(victim('victim1'), 'SIGKILL');
  await whileRunning(first, () => counts('there').includes('(round2,500)'));
  await first.waitFor(/Lost executor \d/, 'stderr');

  await feed(3, 'victim2');
  await whileRunning(first, () => victim('victim2'));
  first.child.kill('SIGKILL');
  await applicationEnds(first);
  await feed(4);
  // What the checkpoint has counted is never read again.
  rmSync(join(folder, 'inbox', '1.txt'));

  const packaged = await runWeir(
    ['package', file, ...there, ...shared, ...confOf(`spark.weir.node=${process.execPath}`)],
    { home, cwd: folder, env },
  );
  expect(packaged.stdout, packaged.stderr).toMatch(
    /^spark-submit .*spark-streaming-kafka-0-10.* --class weir.Runner \S+there.jar\n$/,
  );
  // With an empty data folder, as when the driver comes up on another machine.
  const elsewhere = {
    ...process.env,
    ...env,
    WEIR_HOME: tempFolder(),
    PATH: `${join(env.SPARK_HOME, 'bin')}:${process.env.PATH}`,
  };
  const second = await spawnProcess('bash', ['-c', `exec ${packaged.stdout.trim()} --until-idle`], { env: elsewhere })
    .ended;
  expect(second.status, second.stderr).toBe(0);
  expect(second.stderr).toContain("It goes on from Spark's checkpoint");

  writeFileSync(
    join(folder, 'inbox', '1.txt'),
    Array.from({ length: 500 }, (_, at) => `w${at % 97} round1\n`).join(''),
  );
  const here = await runWeir(['run', relayAndCount('here', folder, broker.address), '--until-idle']);
  expect(here.status, here.stderr).toBe(0);
  expect(counts('here')).toEqual(expect.arrayContaining(['(round4,500)', '(victim1,1)', '(victim2,1)', '(w0,24)']));
  expect(counts('there')).toEqual(counts('here'));
  const expected = await relayed('here');
  expect([expected.length, expected[0]]).toEqual([2002, '0 =====> : w0 round1 爱']);
  expect([...new Set(await relayed('there'))]).toEqual(expected);
  expect(await relayed('there-once')).toEqual(expected);
  const { stdout: group } = await runWeir([
    'kafka-consumer-groups',
    '--bootstrap-server',
    broker.address,
    '--describe',
    '--group',
    'there',
  ]);
  expect(group.match(/^there +in +\d +(\d+) +\1 +0\b/gm), group).toHaveLength(2);

  const [withInput] = detailsOf('there');
  expect(withInput.nodes).toMatchObject({
    in: { output: 500 },
    words: { output: 1000 },
    counts: { output: 98 },
    relay: { output: 500 },
  });
  expect(withInput.nodes.in.read).toHaveLength(2);
  expect(new Set(withInput.tasks.map(({ executor }) => executor))).toEqual(new Set(['0', '1']));
});

test(
  'a socket and a Hadoop file system reach every output, and a failed batch waits for mended code',
  SLOW,
  async () => {
    const [folder, server, postgres] = [tempFolder(), await testServer(), await startPostgres()];
    onTestFinished(() => postgres.stop());
    const database = await postgres.database();
    const web = await httpProxy(undefined, () => ({ status: 200 }));
    mkdirSync(join(folder, 'data', 'in'), { recursive: true });
    writeFileSync(join(folder, 'data', 'in', 'a.csv'), 'word,note\r\nfile,"a, b"\r\n');

    const log = join(folder, 'partitions.log');
    const pipeline = (check) =>
      save(folder, 'outputs', {
        nodes: [
          { id: 'socket', type: 'socket', port: server.port },
          { id: 'files', type: 'files', path: 'viewfs://weir/data/in', format: 'csv', existing: true, settle: 0 },
          { id: 'field', type: 'map', inputs: ['files'], fn: 'row => row.word' },
          { id: 'all', type: 'union', inputs: ['socket', 'field'] },
          { id: 'pairs', type: 'map', inputs: ['all'], fn: `word => {\n${check}\nreturn [word, 1] }` },
          { id: 'totals', type: 'updateStateByKey', inputs: ['pairs'], fn: '(ones, total = 0) => total + ones.length' },
          { id: 'board', type: 'dashboard', inputs: ['totals'] },
          { id: 'print', type: 'print', inputs: ['totals'] },
          {
            id: 'table',
            type: 'toPostgres',
            inputs: ['all'],
            url: database.url,
            password: { env: 'SECRET' },
            table: 'words',
          },
          { id: 'web', type: 'toHttp', inputs: ['all'], url: web.address },
          { id: 'parts', type: 'toFiles', inputs: ['all'], prefix: 'viewfs://weir/data/out/words' },
          {
            id: 'each',
            type: 'foreachPartition',
            inputs: ['all'],
            fn: `words => require('node:fs').appendFileSync(${JSON.stringify(log)}, words.join('\\n') + '\\n')`,
          },
        ],
      });
    const mount = confOf(`spark.hadoop.fs.viewfs.mounttable.weir.link./data=${pathToFileURL(join(folder, 'data'))}`);
    const run = (file, ...more) =>
      spawnWeir(['run', file, ...there, ...mount, ...more], { home, env: { ...env, SECRET: PASSWORD } });

    const first = run(pipeline("if (word === 'poison') throw new Error('not that');"));
    const receiver = await server.nextClient();
    await receiver.send('爱\nsocket\n');
    await first.waitFor('(爱,1)');
    await receiver.send('poison\nsocket\n');
    const { status, stderr } = await first.ended;
    expect([status, stderr]).toEqual([1, expect.stringMatching(/node "pairs".*line 2.*not that/)]);

    const second = run(pipeline(''), ...confOf('spark.ui.enabled=true', 'spark.ui.port=0'));
    await second.waitFor('(poison,1)');
    await (await server.nextClient()).send('last\n');
    await second.waitFor('(last,1)');
    const [, application, port] = /application is (\S+), with its UI at http:\/\/\S+:(\d+)/.exec(second.text.stderr);
    // The other pages fill themselves from the API.
    const data = ['environment', 'jobs', 'stages'].map((part) => `api/v1/applications/${application}/${part}`);
    const pages = ['streaming/', ...data].map((page) =>
      fetch(`http://127.0.0.1:${port}/${page}`).then((answer) => answer.text()),
    );
    const shown = (await Promise.all(pages)).join();
    expect([shown.includes('Completed Batches'), shown.includes('viewfs'), shown.includes(PASSWORD.slice(-6))]).toEqual(
      [true, true, false],
    );
    second.child.kill('SIGINT');
    expect((await second.ended).status, second.text.stderr).toBe(0);
    await applicationEnds(second);

    const words = ['file', 'last', 'poison', 'socket', 'socket', '爱'];
    expect((await database.sql('SELECT value FROM words')).map(({ value }) => value).sort()).toEqual(words);
    expect(web.calls.flatMap(({ body }) => JSON.parse(body)).sort()).toEqual(words);
    expect(
      batchesIn(join(folder, 'data', 'out'))
        .flat()
        .sort(),
    ).toEqual(words);
    expect(readFileSync(log, 'utf8').trim().split('\n').sort()).toEqual(words);
    const { nodes } = detailsOf('outputs').at(-1);
    expect(nodes.totals.samples.map(({ text }) => text).sort()).toEqual([
      '(file,1)',
      '(last,1)',
      '(poison,1)',
      '(socket,2)',
      '(爱,1)',
    ]);
    expect((await runWeir(['checkpoints', 'outputs'], { home })).stdout).toBe('');
    expect((await runWeir(['replay', 'outputs'], { home })).stdout).toContain('the batch ran on a cluster');
    expect(nodes.board.panel.records).toBe(5);
    const sparkLog = readdirSync(join(home, 'cluster')).find((name) => /^outputs.*\.log$/.test(name));
    expect(readFileSync(join(home, 'cluster', sparkLog), 'utf8')).not.toContain(PASSWORD);
  },
);

test("a topic with transactions, which Spark's stream cannot read, is read by Weir's own", SLOW, async () => {
  const [folder, { address: brokers }] = [tempFolder(), await testBroker()];
  const filling = save(folder, 'filling', {
    batchInterval: '100ms',
    nodes: [
      { id: 'in', type: 'queue', batches: [['a'], ['b']] },
      { id: 'out', type: 'toKafka', inputs: ['in'], brokers, topic: 'once', partitions: 1, transactional: true },
    ],
  });
  await runWeir(['run', filling, '--until-idle']);
  const file = save(folder, 'gaps', {
    nodes: [
      { id: 'in', type: 'kafka', brokers, topics: ['once'], startAt: 'earliest' },
      { id: 'values', type: 'map', inputs: ['in'], fn: 'r => r.value' },
      { id: 'out', type: 'print', inputs: ['values'] },
    ],
  });
  const run = (...more) =>
    runWeir(['run', file, '--until-idle', ...there, ...confOf('spark.cores.max=1'), ...more], { home, env });
  const { status, stderr } = await run(...confOf(`spark.jars=${await kafkaJars()}`));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/node "in".*Got wrong record.*with --conf \S+ --fresh/)]);
  const mended = await run(.../with (--conf \S+ --fresh)/.exec(stderr)[1].split(' '));
  expect(mended.stdout, mended.stderr).toContain('\na\nb\n');
});

test('an executor without Node is named, with the remedy', SLOW, async () => {
  const nodes = [
    { id: 'in', type: 'queue' },
    { id: 'out', type: 'print', inputs: ['in'] },
  ];
  const nowhere = confOf('spark.cores.max=1', 'spark.weir.node=/nowhere/node');
  const { status, stderr } = await runWeir(['run', save(tempFolder(), 'plain', { nodes }), ...there, ...nowhere], {
    home,
    env,
  });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot start "\/nowhere\/node". Install Node 20/)]);
});
