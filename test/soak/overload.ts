import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { chain, levelled, MIB, PROBE, sum } from './bench.ts';

const FILE_BYTES = 100_000_000;
const LINE_BYTES = 1000;
const MESSAGE_BYTES = 100_000;
/** Memory that is flat at a greater height than this is of no use on a laptop. */
const MOST_MEMORY = 1536;
/** Records a second, which one core cannot pass. */
const CAPACITY = 20_000;

const COUNTED = [{ type: 'count' }, PROBE];
/** Holds each partition whole, as many outputs do. */
const HOLDING = { type: 'mapPartitions', fn: 'records => records' };

function* repeated(text, times) {
  for (let index = 0; index < times; index++) yield text;
}

function flatMemory({ probes }) {
  const peaks = probes.filter(({ value }) => value > 0).map(({ peak }) => peak);
  if (peaks.at(-1) > MOST_MEMORY) throw new Error(`Memory reached ${peaks.at(-1)} MiB.`);
  return levelled('peak memory', peaks, 1.3);
}

async function drain(bench, records, ...nodes) {
  const document = { name: 'backlog', batchInterval: '1s', nodes: chain(...nodes, HOLDING, ...COUNTED) };
  const weir = await bench.run(document, '--until-idle').succeeded();
  const read = sum(weir.probes.map(({ value }) => value));
  if (read !== records) throw new Error(`${read} records were read, of ${records}.`);
  return [`${records} records in ${weir.probes.length} batches`, flatMemory(weir)];
}

/** A socket and a generator, each of which offers ten times what the pipeline can take. */
export async function overload(bench, { seconds }) {
  const tenth = `${'x'.repeat(99)}\n`.repeat(CAPACITY);
  async function* offer() {
    for (;;) yield await delay(100, tenth);
  }
  const server = createServer((socket) => pipeline(offer(), socket).catch(() => {})).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const nodes = [
    { id: 'socket', type: 'socket', host: '127.0.0.1', port: server.address().port },
    ...chain(
      { type: 'generator', rate: CAPACITY * 10 },
      { type: 'union', inputs: ['socket', 'generator'] },
      { type: 'map', fn: `record => (++seen % ${CAPACITY / 100} || Atomics.wait(cell, 0, 0, 10), record)` },
      HOLDING,
      ...COUNTED,
    ),
  ];
  const setup = 'let seen = 0; const cell = new Int32Array(new SharedArrayBuffer(4));';
  const weir = bench.run({ name: 'overload', batchInterval: '1s', master: 'local', setup, nodes });
  await Promise.race([delay(seconds * 1000, undefined, { ref: false }), weir.ended]);
  const ended = weir.child.exitCode !== null;
  await weir.kill();
  server.close();
  if (ended) throw new Error(`The run ended by itself:\n${weir.stderr}`);
  const rate = Math.round(sum(weir.probes.map(({ value }) => value)) / seconds);
  return [`${rate} records a second were taken, of ${CAPACITY * 20} on offer`, flatMemory(weir)];
}

export async function fileBacklog(bench, { gigabytes }) {
  const files = Math.ceil((gigabytes * 1e9) / FILE_BYTES);
  const content = Buffer.alloc(FILE_BYTES, `${'x'.repeat(LINE_BYTES - 1)}\n`);
  mkdirSync(join(bench.folder, 'in'));
  for (let index = 0; index < files; index++) {
    content.write(`${index} `);
    writeFileSync(join(bench.folder, 'in', `${index}.txt`), content);
  }
  return drain(bench, (files * FILE_BYTES) / LINE_BYTES, { type: 'files', path: 'in', existing: true });
}

/** So few records that a cap on their number alone would take them all at once. */
export async function kafkaBacklog(bench, { gigabytes }) {
  const records = Math.ceil((gigabytes * 1e9) / MESSAGE_BYTES);
  await bench.start(...'kafka-topics --create --topic big --partitions 2'.split(' ')).succeeded();
  const producer = bench.start('kafka-console-producer', '--topic', 'big');
  await pipeline(repeated(Buffer.from(`${'x'.repeat(MESSAGE_BYTES)}\n`), records), producer.child.stdin);
  await producer.succeeded();
  const size = `the topic takes ${((bench.diskUsed() * MIB) / 1e9).toFixed(1)} GB`;
  return [size, ...(await drain(bench, records, { type: 'kafka', topics: ['big'], startAt: 'earliest' }))];
}
