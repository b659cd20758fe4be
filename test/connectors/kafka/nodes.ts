import { onTestFinished } from 'vitest';
import { KafkaClient, partitionsOf } from '../../../src/main/connectors/kafka/client/client.ts';
import { fetchBatches, recordsIn } from '../../../src/main/connectors/kafka/client/fetch.ts';
import { listOffsets } from '../../../src/main/connectors/kafka/client/offsets.ts';
import { Producer } from '../../../src/main/connectors/kafka/client/producer.ts';
import { RecordPacker } from '../../../src/main/connectors/kafka/client/record-packer.ts';
import { kafka } from '../../../src/main/connectors/kafka/kafka.ts';
import { toKafka } from '../../../src/main/connectors/kafka/to-kafka.ts';
import { readSettings } from '../../../src/main/engine/plan/read-settings.ts';
import { englishOf, inEnglish } from '../../../src/main/shared/messages/message.ts';

export function connect(address, options?) {
  const client = new KafkaClient({ brokers: [address] }, options);
  onTestFinished(client.close);
  return client;
}

/** `records` are values, or objects of `key`, `value`, `timestamp` and `headers`. */
export function pack(records, partition = 0) {
  const packer = new RecordPacker({ partitions: partition + 1, maxBatchBytes: 1_000_000 });
  for (const record of records) {
    const {
      key = null,
      value,
      timestamp = Date.now(),
      headers,
    } = typeof record === 'string' ? { value: record } : record;
    packer.add(key, value, timestamp, headers, partition);
  }
  return packer.finish();
}

export const produce = (client, topic, records, partition = 0) =>
  new Producer(client, topic).send(pack(records, partition));

/** All that a topic holds now, partition by partition. */
export async function consume(client, topic, isolation = 'committed') {
  const records = [];
  const partitions = partitionsOf((await client.metadata([topic])).topics);
  for (let position of await listOffsets(client, partitions, 'earliest')) {
    for (let end = Number.POSITIVE_INFINITY; position.offset < end; ) {
      const [fetched] = await fetchBatches(client, [position], { isolation });
      for (const record of recordsIn(fetched)) records.push(record);
      position = { ...position, offset: fetched.next };
      end = fetched.end;
    }
  }
  return records;
}

export const valuesOf = (records) => records.map(({ value }) => (value === null ? null : String(value)));
export const numbered = (count, prefix = '') => Array.from({ length: count }, (_, number) => `${prefix}${number}`);

/** A node's settings as the engine reads them, with every problem that `weir check` would list. */
export function checked(spec, written) {
  const context = { env: {}, unsetEnv: 'error', baseDir: '.', setup: '' };
  const { values, problems, complete } = readSettings(
    spec.settings,
    written,
    { name: spec.type, otherFields: [] },
    context,
  );
  const all = [...problems, ...(complete ? spec.check(values) : [])];
  return { values, problems: all.map(({ message, suggestion }) => `${englishOf(message)} ${englishOf(suggestion)}`) };
}

/** `place` holds the `address` that stands in for the embedded broker, and may hold a `home` and a `dataDir`. */
export function prepare(spec, written, place) {
  const { values, problems } = checked(spec, written);
  if (problems.length > 0) throw new Error(problems.join('\n'));
  const ending = new AbortController();
  onTestFinished(() => ending.abort());
  const [notices, statuses] = [[], []];
  const context = {
    pipeline: 'test',
    node: 'node',
    home: place.home,
    dataDir: place.dataDir,
    syncToDisk: place.syncToDisk,
    interval: 2000,
    signal: ending.signal,
    embeddedBroker: async () => place.address,
    embeddedRegistry: async () => place.registry,
    notify: (level, text) => notices.push(`${level}: ${englishOf(text)}`),
    setStatus: (status) => statuses.push(inEnglish(status)),
  };
  return { values, context, notices, statuses };
}

/** Both halves of a `kafka` node, stepped by hand as the engine steps them. */
export async function openSource(place, written, saved?) {
  const { values, context, notices, statuses } = prepare(kafka, written, place);
  const source = await kafka.open(values, context, structuredClone(saved));
  const reader = await kafka.reader(values, context);
  const node = {
    notices,
    statuses,
    position: source.start,
    plan: (limit = 100_000) => source.plan({ batchId: 0, from: node.position, limit }),
    async read(plan) {
      const [records, rejected] = [[], []];
      const output = {
        emit: (record) => records.push(record),
        reject: (record, error) => rejected.push({ record, error }),
      };
      for (const split of structuredClone(plan.splits)) await reader.read(split, output);
      return { ...plan, read: inEnglish(plan.read), records, rejected, values: records.map(({ value }) => value) };
    },
    async next(limit?) {
      const batch = await node.read(await node.plan(limit));
      node.position = batch.position;
      await source.acknowledge(batch.position);
      return batch;
    },
  };
  return node;
}

/** Both halves of a `toKafka` node. Each list of records is one partition of the batch. */
export async function openSink(place, written) {
  const { values, context, notices } = prepare(toKafka, written, place);
  const sink = await toKafka.open(values, context);
  const writer = await toKafka.writer(values, context);
  async function stage(batchId, ...partitions) {
    const ticket = structuredClone(await sink.begin(batchId));
    const staged = [];
    for (const [index, records] of partitions.entries()) {
      const partition = await writer.open({ batchId, index, ticket });
      for (const record of records) partition.write(record);
      staged.push(structuredClone(await partition.finish()));
    }
    return staged;
  }
  return {
    notices,
    stage,
    write: async (batchId, ...partitions) => sink.commit(batchId, await stage(batchId, ...partitions)),
  };
}
