// Makes a release's fixtures with that release: node test/release/make.ts CHECKOUT. README.md says what they hold.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import {
  cpSync,
  globSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { zipSync } from 'fflate';
import { install, manifestOf, silentServer, unpack } from './installation.ts';
import { SURFACES } from './surface.ts';

assert(process.argv[2], 'Name a built checkout of the release.');
const checkout = resolve(process.argv[2]);
const requireFromRelease = createRequire(join(checkout, 'package.json'));
const target = join(import.meta.dirname, 'fixtures', manifestOf(checkout).version);
const scratch = mkdtempSync(join(tmpdir(), 'weir-'));
const folder = join(scratch, 'made');

const clockAt = (date) => ({ CLOCK_SHIFT: String(Date.parse(date) - Date.now()) });
const LONG_AGO = '2024-01-01T00:00:00Z';
const FAR_AHEAD = '2200-01-01T00:00:00Z';

cpSync(join(import.meta.dirname, 'project'), join(folder, 'project'), { recursive: true });
cpSync(join(import.meta.dirname, 'shifted-clock.cjs'), join(scratch, 'clock.cjs'));
const weir = install(checkout, folder, {
  NODE_OPTIONS: `--require ${JSON.stringify(join(scratch, 'clock.cjs'))}`,
  ...clockAt(LONG_AGO),
});

const createTopic = (name, partitions = 1) =>
  weir.output(`kafka-topics --create --topic ${name} --partitions ${partitions} --config retention.ms=-1`);
const produce = (topic, input, flags = '') => weir.output(`kafka-console-producer --topic ${topic}${flags}`, { input });
const runUntilKilled = (file, env) => weir.output(`run ${file}`, { env: { ...env, KILL: '1' }, status: 'SIGKILL' });

/** Writes a committed, an aborted and an open transaction, and a plain record behind them. */
async function leaveTransactionOpen(topic, date) {
  const { Kafka, logLevel } = requireFromRelease('kafkajs');
  const broker = await weir.startBroker({ env: clockAt(date) });
  await createTopic(topic);
  const kafka = new Kafka({ brokers: [broker.address], logLevel: logLevel.NOTHING });
  const producer = kafka.producer({ transactionalId: topic, transactionTimeout: 900_000, maxInFlightRequests: 1 });
  await producer.connect();
  for (const [value, end] of [['committed', 'commit'], ['aborted', 'abort'], ['open']]) {
    const transaction = await producer.transaction();
    await transaction.send({ topic, messages: [{ value, timestamp: String(Date.parse(date)) }] });
    if (end) await transaction[end]();
    else {
      const topics = [{ topic, partitions: [{ partition: 0, offset: '1' }] }];
      await transaction.sendOffsets({ consumerGroupId: topic, topics });
    }
  }
  await produce(topic, 'behind\n');
  await producer.disconnect();
  await broker.stop();
}

async function makeTopics() {
  // A broker that believes in a later date ends older transactions, so the latest date comes first.
  await leaveTransactionOpen('still-open', FAR_AHEAD);
  await leaveTransactionOpen('timed-out', LONG_AGO);
  await createTopic('packed');
  for (const codec of ['none', 'gzip', 'snappy', 'lz4', 'zstd']) {
    const flags = ` --compression-codec ${codec} --property parse.key=true --property parse.headers=true`;
    await produce('packed', `codec:${codec}\tkey\t${codec} é\n`, flags);
  }
  await weir.output('kafka-console-consumer --topic packed --group readers --from-beginning --max-messages 2');
}

/** A socket acknowledges nothing, so only its log shows that a line was stored. */
async function untilLogged(text) {
  const logs = () => globSync(join(weir.home, 'pipelines', '*', 'nodes', '*', '*.wal'));
  while (!logs().some((log) => readFileSync(log).includes(text))) await setTimeout(20);
}

/** With one core, the receivers write their logs and no batch runs. */
async function receiveOnly(...numbers) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const env = { RECEIVE: numbers.map((number) => `receiver ${number}`).join(), SOCKET_PORT: server.address().port };
  const run = weir.start('run delivery.weir.json --master local[1]', { env });
  const [socket] = await once(server, 'connection');
  server.close();
  socket.resume().end(numbers.map((number) => `socket ${number}\n`).join(''));
  await Promise.all([untilLogged(`receiver ${numbers.at(-1)}`), untilLogged(`socket ${numbers.at(-1)}`)]);
  await run.waitFor(/^Running/m);
  const { status, stderr } = await run.stop();
  assert.equal(status, 0, stderr);
}

/** Each source's records 1 and 2 are done, 3 is in the pending batch, and 4 has not been read. */
async function makeDelivery() {
  const broker = await weir.startBroker();
  await createTopic('orders', 2);
  await createTopic('delivered');
  const order = (number) => produce('orders', `${number}\tkafka ${number}\n`, ' --property parse.key=true');
  await order(1);
  await order(2);
  await receiveOnly(1, 2);
  const silent = await silentServer();
  await weir.output('run delivery.weir.json --batches 2', { env: { SOCKET_PORT: silent.port } });
  await order(3);
  await receiveOnly(3);
  await runUntilKilled('delivery.weir.json', { SOCKET_PORT: silent.port });
  silent.close();
  await order(4);
  await receiveOnly(4);
  await broker.stop();
}

/** Saves connections as the window does. */
async function makeConnections() {
  const server = await weir.startServer('serve');
  const socket = new WebSocket(`${server.origin.replace('http', 'ws')}/bridge?token=${server.token}`);
  await once(socket, 'open');
  const brokers = ['127.0.0.1:1'];
  const connections = [
    { name: 'plain', brokers },
    { name: 'login', brokers, sasl: { mechanism: 'SCRAM-SHA-512', username: 'ada', passwordEnv: 'SAVED_PASSWORD' } },
    { name: 'tls', brokers, tls: { caFile: 'saved-ca.pem', verifyHostname: false } },
  ];
  for (const [id, connection] of connections.entries()) {
    socket.send(JSON.stringify({ id, name: 'connections.save', argument: { connection } }));
    let reply = {};
    while (reply.id !== id) reply = JSON.parse((await once(socket, 'message'))[0].data);
    assert.equal(reply.error, undefined);
  }
  socket.close();
  await server.stop();
}

async function makeHistories() {
  await runUntilKilled('states.weir.json');
  // A replay must see the table of that day, and not this one.
  writeFileSync(join(weir.project, 'names.csv'), 'k,name\na,Ada\nb,Bob\nc,Changed\nd,Dee\n');
  await weir.output('run folders.weir.json --until-idle');
  await weir.output('run failing.weir.json --batches 1');
  await weir.output('run failing.weir.json', { status: 1 });
  assert.equal((await weir.node(['scripts/totals.mjs', 'the cat', 'the cat sat']).ended).status, 0);
  await weir.output('export states states.weir-history');
  await weir.output('export failing failing.weir-history');
  await weir.output('export failing timings.weir-history --no-records');
  const failing = readFileSync(join(weir.project, 'failing.weir.json'), 'utf8');
  writeFileSync(join(weir.project, 'edited.weir.json'), failing.replace('Number(n)', 'Number(n) * 10'));
  await weir.output('export-script failing.weir.json scripts/exported.mts');
  cpSync(join(checkout, 'resources', 'examples'), join(weir.project, 'examples'), {
    recursive: true,
    filter: (path) => !path.endsWith('.example.json'),
  });
}

function pack() {
  rmSync(join(weir.project, 'node_modules'), { recursive: true });
  // It names ports of this machine, which mean something else wherever the tests run.
  rmSync(join(weir.home, 'broker', 'host.json'));
  const entries = {};
  for (const name of readdirSync(folder, { recursive: true }).sort()) {
    const isFolder = statSync(join(folder, name)).isDirectory();
    const bytes = isFolder ? Buffer.alloc(0) : readFileSync(join(folder, name));
    for (const path of [checkout, import.meta.dirname, `${homedir()}/`])
      assert(!bytes.includes(path), `${name} holds the path ${path}.`);
    entries[name.replaceAll('\\', '/') + (isFolder ? '/' : '')] = bytes;
  }
  mkdirSync(target, { recursive: true });
  writeFileSync(join(target, 'stored.zip'), zipSync(entries, { level: 9, mtime: LONG_AGO }));
}

async function recordSurface() {
  const lines = [];
  for (const [part, read] of Object.entries(SURFACES)) {
    unpack(join(target, 'stored.zip'), join(scratch, part));
    const copy = install(checkout, join(scratch, part));
    const facts = await read(copy).finally(copy.close);
    lines.push(...new Set(facts.map((fact) => `${part}: ${fact}\n`).sort()));
  }
  writeFileSync(join(target, 'surface.txt'), lines.join(''));
}

try {
  await makeTopics();
  await makeDelivery();
  await makeConnections();
  await makeHistories();
  pack();
  await recordSurface();
} finally {
  await weir.close();
  rmSync(scratch, { recursive: true });
}
