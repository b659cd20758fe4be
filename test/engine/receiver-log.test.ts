import { appendFileSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { BlockKind, HEADER_SIZE, sealBlock } from '../../src/main/engine/receivers/blocks.ts';
import { logReader } from '../../src/main/engine/receivers/log-reader.ts';
import { LogWriter } from '../../src/main/engine/receivers/log-writer.ts';
import { LOG_START, ReceiverLog, SEGMENT_WRITES } from '../../src/main/engine/receivers/receiver-log.ts';
import { segmentPath } from '../../src/main/engine/receivers/segments.ts';
import { encodeValue } from '../../src/main/formats/values/writer.ts';
import { messages } from '../../src/main/shared/messages/catalogs/receivers.ts';
import { englishOf, inEnglish } from '../../src/main/shared/messages/message.ts';
import { tempFolder } from '../support/folders.ts';

const blockOf = (...records) => sealBlock(BlockKind.Values, records.length, records.map(encodeValue));

function openLog(folder, from = LOG_START, segmentBytes = undefined) {
  const warnings = [];
  const log = new ReceiverLog(folder, from, (text) => warnings.push(englishOf(text)), segmentBytes);
  onTestFinished(() => log.close());
  return Object.assign(log, { warnings });
}

async function read(folder, splits) {
  const records = [];
  const output = { emit: (record) => records.push(record), reject: (_, { message }) => records.push({ message }) };
  for (const split of splits) await logReader(folder, undefined).read(split, output);
  return records;
}

const readAll = (folder, log, from = LOG_START) => read(folder, log.take(from, log.recordsAfter(from), 1).splits);

/** A closed log of one segment, with the blocks [a, b], [c] and [d, e]. */
async function written() {
  const folder = tempFolder();
  const blocks = [blockOf('a', 'b'), blockOf('c'), blockOf('d', 'e')];
  const log = openLog(folder);
  await log.append(blocks, true);
  await log.close();
  const path = segmentPath(folder, 1);
  return {
    folder,
    path,
    bytes: readFileSync(path),
    second: blocks[0].length,
    third: blocks[0].length + blocks[1].length,
  };
}

test('any blocks, limits, cores and restarts give each record once and in order, and leave no file behind', async () => {
  const step = fc.record({
    sizes: fc.array(fc.integer({ min: 1, max: 150 }), { maxLength: 4 }),
    limit: fc.integer({ min: 1, max: 300 }),
    cores: fc.integer({ min: 1, max: 5 }),
    restart: fc.boolean(),
  });
  const property = fc.asyncProperty(fc.array(step, { maxLength: 8 }), async (steps) => {
    const folder = tempFolder();
    let [log, position, stored, seen] = [openLog(folder, LOG_START, 300), LOG_START, 0, 0];
    for (const { sizes, limit, cores, restart } of [...steps, { sizes: [], limit: 1e6, cores: 2, restart: false }]) {
      await log.append(
        sizes.map((length) => blockOf(...Array.from({ length }, () => stored++))),
        false,
      );
      expect(log.recordsAfter(position)).toBe(stored - seen);
      const count = Math.min(limit, stored - seen);
      const plan = log.take(position, count, cores);
      if (restart) {
        await log.close();
        log = openLog(folder, position, 300);
      }
      expect(plan.splits.length).toBeLessThanOrEqual(cores);
      expect(await read(folder, plan.splits)).toEqual(Array.from({ length: count }, () => seen++));
      position = plan.position;
      await log.acknowledge(position);
    }
    expect(readdirSync(folder).length).toBeLessThanOrEqual(1);
    await log.close();
    expect([readdirSync(folder), log.bytes]).toEqual([[], 0]);
  });
  await fc.assert(property, { seed: 5, numRuns: 30 });
});

test('a torn tail is cut wherever the write ended, and the log goes on behind it', async () => {
  const { folder, path, bytes, third } = await written();
  for (let length = third; length < bytes.length; length++) {
    writeFileSync(path, bytes.subarray(0, length));
    const log = openLog(folder);
    expect([await readAll(folder, log), log.warnings, readFileSync(path).length]).toEqual([['a', 'b', 'c'], [], third]);
  }
  const log = openLog(folder);
  await log.append([blockOf('f')], false);
  expect(await readAll(folder, log)).toEqual(['a', 'b', 'c', 'f']);
});

test('a tail of zeros, as a power cut leaves, is copied to another file with a warning', async () => {
  const { folder, path, bytes } = await written();
  appendFileSync(path, Buffer.alloc(64));
  const log = openLog(folder);
  expect(await readAll(folder, log)).toEqual(['a', 'b', 'c', 'd', 'e']);
  expect(log.warnings).toEqual([expect.stringMatching(/^64 bytes of its write-ahead log are damaged/)]);
  expect(readFileSync(`${path}.${bytes.length}.damaged`)).toEqual(Buffer.alloc(64));
});

test('no changed byte passes unnoticed, and a damaged body costs only its own block', async () => {
  const { folder, path, bytes, second, third } = await written();
  for (let at = 0; at < bytes.length; at++) {
    writeFileSync(
      path,
      bytes.map((byte, index) => (index === at ? byte ^ 1 : byte)),
    );
    const log = openLog(folder);
    const records = await readAll(folder, log);
    const complaints = [...log.warnings, ...records.flatMap(({ message }) => message ?? [])];
    expect(complaints).toEqual([expect.stringContaining('damaged')]);
    if (at >= second + HEADER_SIZE && at < third) expect(records).toEqual(['a', 'b', expect.any(Object), 'd', 'e']);
  }
});

test('records that follow a lost tail are not taken for ones already read', async () => {
  const { folder, path, second } = await written();
  const { position } = openLog(folder).take(LOG_START, 5, 1);
  truncateSync(path, second);
  const log = openLog(folder, position);
  await log.append([blockOf('new')], false);
  expect(await readAll(folder, log, position)).toEqual(['new']);
});

test('a planned segment that has gone is one rejected record, with the way out', async () => {
  const { folder, path } = await written();
  const { splits } = openLog(folder).take(LOG_START, 5, 1);
  rmSync(path);
  expect(await read(folder, splits)).toEqual([
    { message: expect.stringMatching(/5 of its records.*"onError": "skip"/) },
  ]);
});

test('a block that cannot be written is not taken for stored, and is written once it can be', async () => {
  const folder = join(tempFolder(), 'node');
  const log = openLog(folder);
  writeFileSync(folder, 'a file in the way');
  const heard = [];
  const writer = new LogWriter(log, {
    written: (records) => heard.push(records),
    failureChanged(reason) {
      heard.push(inEnglish(reason));
      if (reason) rmSync(folder);
    },
  });
  await writer.append([blockOf('a')], true);
  expect(heard).toEqual([expect.stringContaining('cannot be written'), undefined, 1]);
  expect(await readAll(folder, log)).toEqual(['a']);
});

test('the reason for a rejection is read back as it was stored, as a message or as a string', async () => {
  const folder = tempFolder();
  const log = openLog(folder);
  await log.append([sealBlock(BlockKind.Rejected, 2, ['a', 'plain', 'b', messages.noReason].map(encodeValue))], false);
  const reasons = [];
  const output = { reject: (_record, { reason }) => reasons.push(reason) };
  await logReader(folder, undefined).read(log.take(LOG_START, 2, 1).splits[0], output);
  expect(reasons).toEqual(['plain', messages.noReason]);
});

test('a trickle of records does not pile up in a segment that never fills', async () => {
  const folder = tempFolder();
  const log = openLog(folder);
  for (let record = 0; record <= SEGMENT_WRITES; record++) await log.append([blockOf(record)], false);
  const { position } = log.take(LOG_START, SEGMENT_WRITES, 1);
  await log.acknowledge(position);
  expect(readdirSync(folder).map((name) => readFileSync(join(folder, name)).length)).toEqual([
    blockOf(SEGMENT_WRITES).length,
  ]);
  expect(await readAll(folder, log, position)).toEqual([SEGMENT_WRITES]);
});
