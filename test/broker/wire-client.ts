import { once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';
import { APIS } from '../../src/main/broker/apis/index.ts';
import { ERROR } from '../../src/main/broker/wire/errors.ts';
import { FrameQueue } from '../../src/main/broker/wire/frames.ts';
import { Reader } from '../../src/main/broker/wire/reader.ts';
import { int16, int32, string } from '../../src/main/broker/wire/schema.ts';
import { Writer } from '../../src/main/broker/wire/writer.ts';
import { batchesIn } from '../../src/main/formats/kafka-records/batch.ts';
import { BatchBuilder } from '../../src/main/formats/kafka-records/batch-builder.ts';
import { RecordCursor } from '../../src/main/formats/kafka-records/record-cursor.ts';

export const KEY = {
  produce: 0,
  fetch: 1,
  listOffsets: 2,
  metadata: 3,
  offsetCommit: 8,
  offsetFetch: 9,
  findCoordinator: 10,
  joinGroup: 11,
  heartbeat: 12,
  leaveGroup: 13,
  syncGroup: 14,
  describeGroups: 15,
  listGroups: 16,
  apiVersions: 18,
  createTopics: 19,
  deleteTopics: 20,
  deleteRecords: 21,
  initProducerId: 22,
  addPartitionsToTxn: 24,
  addOffsetsToTxn: 25,
  endTxn: 26,
  txnOffsetCommit: 28,
  describeConfigs: 32,
  alterConfigs: 33,
  createPartitions: 37,
  deleteGroups: 42,
  incrementalAlterConfigs: 44,
  offsetDelete: 47,
};

export const errorOf = ({ errorCode }) => Object.keys(ERROR).find((name) => ERROR[name] === errorCode);

export function batchOf(values, { timestamp = Date.now(), ...options } = {}) {
  const builder = new BatchBuilder();
  for (const value of values) builder.append(null, value, timestamp);
  return builder.finish(options);
}

export function valuesIn(bytes) {
  const values = [];
  for (const batch of batchesIn(bytes)) {
    for (const record = new RecordCursor(batch); !batch.control && record.next(); ) values.push(record.valueText());
  }
  return values;
}

export function framed(body) {
  const size = Buffer.alloc(4);
  size.writeInt32BE(body.length);
  return Buffer.concat([size, body]);
}

/** A request without its size. */
export function encodeRequest(name, request, version = APIS.get(KEY[name]).versions[1]) {
  const api = APIS.get(KEY[name]);
  const header = new Writer(0, false);
  int16.write(header, api.key);
  int16.write(header, version);
  int32.write(header, 7);
  string.write(header, 'test');
  const body = new Writer(version, version >= api.flexibleFrom);
  body.noTaggedFields();
  api.request.write(body, request);
  return Buffer.concat([header, body].map((writer) => Buffer.concat(writer.finish()).subarray(4)));
}

export function decodeResponse(name, frame, version = APIS.get(KEY[name]).versions[1]) {
  const api = APIS.get(KEY[name]);
  const reader = Object.assign(new Reader(frame), { version, flexible: version >= api.flexibleFrom });
  int32.read(reader);
  if (name !== 'apiVersions') reader.skipTaggedFields();
  return api.response.read(reader);
}

/**
 * Sends single requests, including those that no real client would. It shares the broker's schemas, so it tests
 * behaviour; kafkajs and the interop tests check the encoding.
 */
export async function wireClient(port) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  const frames = new FrameQueue();
  const waiting = [];
  socket.on('data', (chunk) => {
    frames.push(chunk);
    for (let frame = frames.next(); frame; frame = frames.next()) waiting.shift()(frame);
  });
  socket.on('error', () => {});
  const closed = new Promise((resolve) => socket.on('close', resolve));
  closed.then(() => {
    for (const resolve of waiting) resolve(undefined);
  });
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');

  async function exchange(bytes) {
    socket.write(bytes);
    const frame = socket.destroyed ? undefined : await new Promise((resolve) => waiting.push(resolve));
    if (!frame) throw new Error('connection closed');
    return frame;
  }

  const call = async (name, request, version?) =>
    decodeResponse(name, await exchange(framed(encodeRequest(name, request, version))), version);

  /** A request about one partition. */
  async function about(name, topic, partition, rest) {
    return (await call(name, { ...rest, topics: [{ name: topic, partitions: [partition] }] })).topics[0].partitions[0];
  }

  const client = {
    socket,
    closed,
    exchange,
    call,
    about,
    async create(name, settings = {}, partitions = 1) {
      const configs = Object.entries(settings).map(([name, value]) => ({ name, value: String(value) }));
      const topic = { name, partitions, replicationFactor: 1, assignments: [], configs };
      return errorOf((await call('createTopics', { topics: [topic] })).topics[0]);
    },
    produce: (topic, records, partition = 0) => about('produce', topic, { partition, records }, { acks: -1 }),
    async fetch(topic, offset, { maxBytes = 1e6, partition = 0, ...rest } = {}) {
      const request = { maxWaitMs: 0, minBytes: 1, maxBytes, isolationLevel: 0, ...rest };
      const fetched = await about('fetch', topic, { partition, offset, maxBytes }, request);
      return { ...fetched, values: valuesIn(fetched.records) };
    },
    async readAll(topic) {
      const values = [];
      for (let offset = await client.offsetAt(topic, -2); ; ) {
        const fetched = await client.fetch(topic, offset);
        if (fetched.records.length === 0) return values;
        values.push(...fetched.values);
        offset = [...batchesIn(fetched.records)].at(-1).lastOffset + 1;
      }
    },
    offsetAt: async (topic, timestamp, isolationLevel = 0) =>
      (await about('listOffsets', topic, { partition: 0, timestamp }, { isolationLevel })).offset,
    committed: (groupId, topic, requireStable = false) => about('offsetFetch', topic, 0, { groupId, requireStable }),
  };
  return client;
}
