import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Cluster } from '../../src/main/broker/cluster.ts';
import { batchesIn } from '../../src/main/formats/kafka-records/batch.ts';
import { englishOf } from '../../src/main/shared/messages/message.ts';
import { tempFolder } from '../support/folders.ts';
import { batchOf, valuesIn } from './wire-client.ts';

const DAY = 24 * 60 * 60 * 1000;
const EVERYTHING = { maxBytes: 1e7, atLeastOne: true, committedOnly: false };

function open(folder = tempFolder(), settings = {}) {
  const notices = [];
  const cluster = new Cluster(folder, (notice) => notices.push(englishOf(notice)));
  onTestFinished(() => cluster.close());
  if (!cluster.topics.has('t')) cluster.topics.create('t', 1, settings);
  const log = cluster.topics.log('t', 0);
  const partitionFolder = join(folder, 'topics', cluster.topics.get('t').folder, '0');
  return {
    cluster,
    log,
    folder,
    notices,
    segments: () =>
      readdirSync(partitionFolder)
        .filter((name) => name.endsWith('.log'))
        .map((name) => join(partitionFolder, name)),
    append: (values, options?, now = Date.now()) => log.append([...batchesIn(batchOf(values, options))][0], now),
    values() {
      const values = [];
      for (let offset = log.startOffset; offset < log.endOffset; ) {
        const { records } = log.read(offset, EVERYTHING);
        values.push(...valuesIn(records));
        offset = [...batchesIn(records)].at(-1).lastOffset + 1;
      }
      return values;
    },
    /** The folder as a kill would leave it now. */
    afterKill() {
      const copy = tempFolder();
      cpSync(folder, copy, { recursive: true, filter: (file) => !file.endsWith('-shm') });
      return copy;
    },
  };
}

test('any read and any look-up by time agree with a plain list, also after a kill', () => {
  const batch = fc.record({
    count: fc.integer({ min: 1, max: 4 }),
    size: fc.constantFrom(1, 900, 9000, 40_000),
    timestamp: fc.nat(50),
  });
  const property = fc.property(
    fc.array(batch, { minLength: 20, maxLength: 40 }),
    fc.nat(100_000),
    (batches, maxBytes) => {
      const written = open(tempFolder(), { 'segment.bytes': '300000' });
      const model = batches.map(({ count, size, timestamp }) => {
        const values = Array(count).fill('x'.repeat(size));
        return { first: written.append(values, { timestamp }), count, timestamp };
      });
      for (const { log } of [written, open(written.afterKill())]) {
        for (const [at, { first, count }] of model.entries()) {
          const { records } = log.read(first + count - 1, { ...EVERYTHING, maxBytes });
          const read = [...batchesIn(records)];
          expect(read.map(({ baseOffset }) => baseOffset)).toEqual(
            model.slice(at, at + (read.length || 1)).map((each) => each.first),
          );
          expect(records.length).toBe(read.reduce((total, { size }) => total + size, 0));
          expect(records.length).toBeLessThanOrEqual(Math.max(maxBytes, read[0].size));
        }
        for (let time = 0; time <= 51; time++) {
          expect(log.offsetAt(time)?.offset).toBe(model.find(({ timestamp }) => timestamp >= time)?.first);
        }
      }
    },
  );
  fc.assert(property, { seed: 6, numRuns: 8 });
});

describe.each(['a kill', 'a clean stop'])('after %s', (stop) => {
  function damaged(damage) {
    const before = open();
    before.append(['a', 'b']);
    before.append(['c']);
    if (stop === 'a clean stop') before.cluster.close();
    const folder = before.afterKill();
    const file = before.segments()[0].replace(before.folder, folder);
    writeFileSync(file, damage(readFileSync(file)));
    return open(folder);
  }

  test.each([
    ['half a batch', (bytes) => bytes.subarray(0, -3), ['a', 'b']],
    ['half a header', (bytes) => bytes.subarray(0, -40), ['a', 'b']],
    ['a flipped byte', (bytes) => bytes.fill(0x7a, bytes.length - 2, bytes.length - 1), ['a', 'b']],
    ['zeros', (bytes) => Buffer.concat([bytes, Buffer.alloc(4096)]), ['a', 'b', 'c']],
    ['garbage', (bytes) => Buffer.concat([bytes, Buffer.alloc(200, 2)]), ['a', 'b', 'c']],
    ['a batch at the wrong offset', (bytes) => Buffer.concat([bytes, batchOf(['z'])]), ['a', 'b', 'c']],
  ])('a tail of %s is cut, and writing goes on from there', (_name, damage, kept) => {
    const after = damaged(damage);
    expect(after.notices).toEqual([expect.stringMatching(/^Cut \d+ torn bytes/)]);
    expect(after.append(['next'])).toBe(kept.length);
    expect(open(after.afterKill()).values()).toEqual([...kept, 'next']);
  });
});

test('damage to an old segment costs none of the later ones', () => {
  const before = open(tempFolder(), { 'segment.bytes': '1024' });
  for (const letter of 'abc') before.append([letter.repeat(1000)]);
  before.cluster.close();
  writeFileSync(before.segments()[1], 'lost');
  appendFileSync(before.segments()[0].replace(/log$/, 'json'), 'not JSON');
  expect(
    open(before.folder)
      .values()
      .map((value) => value[0]),
  ).toEqual(['a', 'c']);
});

describe('retention', () => {
  test('by size removes the oldest segments that the limit can do without', () => {
    const { append, log, values } = open(tempFolder(), { 'segment.bytes': '1024', 'retention.bytes': '2500' });
    for (const letter of 'abcdef') append([letter.repeat(1000)]);
    log.applyRetention(Date.now());
    expect(values().map((value) => value[0])).toEqual(['d', 'e', 'f']);
    expect(() => log.read(2, EVERYTHING)).toThrow('OFFSET_OUT_OF_RANGE');
  });

  test('by age can empty a log, whose offsets and sequence numbers go on after a kill', async () => {
    const before = open(tempFolder(), { 'retention.ms': '1000' });
    const options = { timestamp: 5000, producer: { producerId: 1, producerEpoch: 0, baseSequence: 0 } };
    before.append(['a', 'b'], options);
    await before.cluster.runMaintenance(6000);
    expect(before.values()).toEqual(['a', 'b']);
    await before.cluster.runMaintenance(6001);
    const after = open(before.afterKill());
    expect([after.log.startOffset, after.log.endOffset, after.segments().length]).toEqual([2, 2, 1]);
    expect(after.append(['a', 'b'], options)).toBe(0);
    expect(after.append(['c'])).toBe(2);
  });

  test('of the default week counts from the writing, so replayed history stays', () => {
    const { append, log, values } = open();
    append(['from 1970'], { timestamp: 1 }, 100 * DAY);
    log.applyRetention(107 * DAY);
    expect(values()).toEqual(['from 1970']);
    log.applyRetention(107 * DAY + 1);
    expect(values()).toEqual([]);
  });

  test.each([{ 'cleanup.policy': 'compact' }, { 'retention.ms': '-1' }])('keeps everything with %o', (settings) => {
    const { append, log, values } = open(tempFolder(), settings);
    append(['a'], { timestamp: 1 }, 1);
    log.applyRetention(1000 * DAY);
    expect(values()).toEqual(['a']);
  });

  test('on request outlasts a kill', () => {
    const before = open(tempFolder(), { 'segment.bytes': '1024' });
    for (let batch = 0; batch < 3; batch++) before.append(['x'.repeat(500), 'y'.repeat(500)], { timestamp: 1 });
    before.log.deleteBefore(3);
    const { log, segments } = open(before.afterKill());
    expect([log.startOffset, log.offsetAt(0).offset, segments().length]).toEqual([3, 3, 2]);
  });
});

test('a transaction that only the log remembers is aborted', async () => {
  const { append, log, cluster } = open();
  append(['stray'], { producer: { producerId: 9, producerEpoch: 0, baseSequence: 0, transactional: true } });
  expect(log.stableOffset).toBe(0);
  await cluster.runMaintenance(Date.now());
  expect(log.read(0, { ...EVERYTHING, committedOnly: true }).aborted).toMatchObject([
    { producerId: 9, firstOffset: 0 },
  ]);
});

test('a kill between a commit and its last marker is made good at start, with no marker twice', () => {
  const before = open();
  const { transactions, topics, offsets } = before.cluster;
  topics.create('first');
  const producer = { transactionalId: 'x', ...transactions.init({ transactionalId: 'x', producerId: -1 }, 600_000) };
  transactions.include(producer, [
    ['first', 0],
    ['t', 0],
  ]);
  const options = { producer: { ...producer, baseSequence: 0, transactional: true } };
  topics.log('first', 0).append([...batchesIn(batchOf(['a'], options))][0], 0);
  before.append(['b'], options);
  offsets.save('g', '', [{ topic: 't', partition: 0, offset: 5, metadata: '' }], producer.producerId);
  const kills = [];
  topics.log('first', 0).watchers.add(() => kills.push(before.afterKill()));
  transactions.end(producer, 'commit');
  topics.log('first', 0).watchers.clear();

  const { cluster, log } = open(kills[0]);
  expect([cluster.topics.log('first', 0).endOffset, log.stableOffset]).toEqual([2, 2]);
  expect(log.read(0, { ...EVERYTHING, committedOnly: true }).aborted).toEqual([]);
  expect(cluster.offsets.committed('g')).toMatchObject([{ offset: 5 }]);
});

test('more partitions than open files can be written in turn', () => {
  const { topics } = open().cluster;
  topics.create('wide', 150);
  const logs = Array.from({ length: 150 }, (_, partition) => topics.log('wide', partition));
  for (const round of 'ab') {
    for (const [at, log] of logs.entries()) log.append([...batchesIn(batchOf([round + at]))][0], Date.now());
  }
  expect(logs.map((log) => valuesIn(log.read(0, EVERYTHING).records))).toEqual(
    logs.map((_, at) => [`a${at}`, `b${at}`]),
  );
});

test("topics' folders are distinct and legal on Windows and where case is folded, and go with their topics", () => {
  const { cluster, folder, append, segments } = open();
  const names = ['Topic', 'topic', 'topic.', 'con', 'NUL.txt', '...', 'x'.repeat(249)];
  for (const name of names) cluster.topics.create(name);
  const folders = names.map((name) => cluster.topics.get(name).folder.toLowerCase());
  expect(new Set(folders).size).toBe(names.length);
  for (const name of folders) expect(name).toMatch(/^[\w-]{1,40}-[0-9a-f]{12}$/);
  append(['a']);
  const [file] = segments();
  cluster.topics.delete('t');
  expect([existsSync(file), readdirSync(join(folder, 'topics'))]).toEqual([false, []]);
});

test('a folder in a newer format is refused untouched', () => {
  const folder = tempFolder();
  writeFileSync(join(folder, 'format.json'), '{"version":2}');
  expect(() => new Cluster(folder, () => {})).toThrow(/format 2, from a newer Weir/);
  expect(readdirSync(folder)).toEqual(['format.json']);
});

test('a kill while a producer is being replaced still leaves it fenced', () => {
  const { cluster, log, afterKill } = open();
  const init = () => cluster.transactions.init({ transactionalId: 'x', producerId: -1, producerEpoch: -1 }, 600_000);
  const old = { transactionalId: 'x', ...init() };
  cluster.transactions.include(old, [['t', 0]]);
  const kills = [];
  log.watchers.add(() => kills.push(afterKill()));
  init();
  log.watchers.clear();
  expect(() => open(kills[0]).cluster.transactions.include(old, [['t', 0]])).toThrow('INVALID_PRODUCER_EPOCH');
});
