import { createRequire } from 'node:module';
import { afterEach, expect, test, vi } from 'vitest';

const require = createRequire(import.meta.url);
const theirs = require('kafkajs/src/protocol/recordBatch/crc32C');

async function crc32cLoadedWith(load: (name: string) => unknown) {
  vi.resetModules();
  vi.doMock('node:module', () => ({ createRequire: () => load }));
  return (await import('../../../src/main/formats/kafka-records/crc32c.ts')).crc32c;
}

afterEach(() => vi.doUnmock('node:module'));

test.each([
  ['with the native module', require, 'return'],
  ['on a system that has no binary', () => require('./no-such-binary.node'), 'throw'],
])("%s, the checksum is the standard one, and kafkajs's at every length and alignment", async (_, loader, outcome) => {
  const load = vi.fn((name: string) => loader(name));
  const crc32c = await crc32cLoadedWith(load);
  expect(crc32c(Buffer.from('123456789'))).toBe(0xe3069283);
  expect(load).not.toHaveBeenCalled();
  const bytes = Buffer.from(Array.from({ length: 400 }, (_, at) => at * 37));
  for (let start = 0; start <= 390; start++) {
    expect(crc32c(bytes, start)).toBe(theirs(bytes.subarray(start)));
    expect(crc32c(new Uint8Array(bytes), start, 390)).toBe(theirs(bytes.subarray(start, 390)));
  }
  expect(load.mock.results.map(({ type }) => type)).toEqual([outcome]);
});
