import { createRequire } from 'node:module';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { batchesIn, FIELD, HEADER_SIZE, stampBatch, updateCrc } from '../../../src/main/formats/kafka-records/batch.ts';
import { BatchBuilder } from '../../../src/main/formats/kafka-records/batch-builder.ts';
import { COMPRESSIONS, compress, decompress } from '../../../src/main/formats/kafka-records/compression.ts';
import { CorruptBatchError, OversizedBatchError } from '../../../src/main/formats/kafka-records/errors.ts';
import { markerBatch, markerOf } from '../../../src/main/formats/kafka-records/markers.ts';
import { RecordCursor } from '../../../src/main/formats/kafka-records/record-cursor.ts';

const require = createRequire(import.meta.url);

function build(values, options?) {
  const builder = new BatchBuilder();
  for (const value of values) builder.append(null, value, 1000);
  return builder.finish(options);
}

function read(bytes) {
  const records = [];
  for (const batch of batchesIn(bytes)) {
    for (const cursor = new RecordCursor(batch); cursor.next(); ) {
      const key = cursor.keyBytes();
      const headers = cursor.headers().map(([name, value]) => [name, value?.toString() ?? null]);
      records.push({ key: key && new Uint8Array(key), value: cursor.valueText(), time: cursor.timestamp, headers });
    }
  }
  return records;
}

describe.each(COMPRESSIONS)('with compression %s', (compression) => {
  test('any records come back as they went in', () => {
    const text = fc.string({ unit: 'grapheme', size: 'medium' });
    const record = fc.record({
      key: fc.option(fc.uint8Array()),
      value: fc.option(text),
      time: fc.integer({ min: -1, max: 2 ** 45 }),
      headers: fc.array(fc.tuple(text, fc.option(text)), { maxLength: 2 }),
    });
    const builder = new BatchBuilder(64);
    const property = fc.property(fc.array(record, { minLength: 1 }), (records) => {
      for (const { key, value, time, headers } of records) builder.append(key, value, time, headers);
      expect(read(builder.finish({ compression }))).toEqual(records);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test('a damaged batch is read or refused, and never fails in another way', () => {
    const sound = build(['one', 'two', 'three'.repeat(30)], { compression });
    let refused = 0;
    for (let at = FIELD.count; at < sound.length; at++) {
      for (const byte of [0, 1, 0x7f, 0xff]) {
        const damaged = Buffer.from(sound).fill(byte, at, at + 1);
        updateCrc(damaged);
        try {
          read(damaged);
        } catch (error) {
          expect([CorruptBatchError, OversizedBatchError]).toContain(error.constructor);
          refused++;
        }
      }
    }
    expect(refused).toBeGreaterThan(20);
  });
});

test.each(COMPRESSIONS.slice(1))('%s unpacks up to the limit and no further', (compression) => {
  const packed = compress(compression, Buffer.alloc(10_000_000));
  expect(decompress(compression, packed, 10_000_000)).toHaveLength(10_000_000);
  expect(() => decompress(compression, packed, 9_999_999)).toThrow(OversizedBatchError);
  expect(() => decompress(compression, packed, 1000)).toThrow(OversizedBatchError);
});

test('snappy is also read without its framing', () => {
  expect(decompress('snappy', require('snappy').compressSync('bare block')).toString()).toBe('bare block');
});

test('a batch cut short at the end is left out', () => {
  const [first, second] = [build(['a']), build(['b'])];
  for (let length = 0; length < second.length; length++) {
    expect(read(Buffer.concat([first, second.subarray(0, length)])).map(({ value }) => value)).toEqual(['a']);
  }
});

test('a flipped bit fails the checksum', () => {
  const batch = build(['a']);
  batch[batch.length - 2] ^= 1;
  expect(() => read(batch)).toThrow('the batch at offset 0 does not match its checksum');
});

test('a batch emptied by compaction has no records and keeps its last offset', () => {
  const emptied = build(['a', 'b', 'c'], { compression: 'gzip' }).subarray(0, HEADER_SIZE);
  emptied.writeInt32BE(HEADER_SIZE - 12, FIELD.length);
  emptied.writeInt32BE(0, FIELD.count);
  updateCrc(emptied);
  expect(read(emptied)).toEqual([]);
  expect([...batchesIn(emptied)]).toMatchObject([{ lastOffset: 2 }]);
});

test('a finished batch of any length can be stamped again and again, and keeps a true checksum', () => {
  const stamps = fc.record({
    producerId: fc.integer({ min: -1, max: 2 ** 50 }),
    producerEpoch: fc.integer({ min: -1, max: 2 ** 15 - 1 }),
    baseSequence: fc.nat(),
    transactional: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.nat(1_200_000), fc.array(stamps, { minLength: 1 }), (length, each) => {
      const batch = build(['é'.repeat(length >> 1), 'a'.repeat(length & 1)]);
      for (const stamp of each) stampBatch(batch, stamp);
      expect([...batchesIn(batch)]).toMatchObject([each.at(-1)]);
    }),
    { seed: 1 },
  );
});

test('only a control batch is a marker, whatever the key', () => {
  const builder = new BatchBuilder();
  builder.append(new Uint8Array(4), 'data', 0);
  const bytes = Buffer.concat([markerBatch('abort', 1, 0, 0), markerBatch('commit', 1, 0, 0), builder.finish()]);
  expect([...batchesIn(bytes)].map(markerOf)).toEqual(['abort', 'commit', undefined]);
});
