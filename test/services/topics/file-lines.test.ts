import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { FileLines } from '../../../src/main/services/topics/file-lines.ts';

function linesOf(bytes, size = bytes.length) {
  const file = new FileLines();
  const lines = [];
  for (let at = 0; at < bytes.length; at += size) lines.push(...file.push(bytes.subarray(at, at + size)));
  return [...lines, ...file.end()];
}

test('gives the same lines however a file was saved and however it arrives', () => {
  const line = fc.string({ unit: fc.constantFrom('a', ' ', '\t', 'é', '上', '😀') });
  const encoding = fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be');
  const ending = fc.constantFrom('\n', '\r\n', '\r');
  const property = fc.property(
    fc.array(line),
    encoding,
    ending,
    fc.integer({ min: 1, max: 9 }),
    (lines, name, end, size) => {
      const bytes = iconv.encode(`\ufeff${[...lines, 'last'].join(end)}`, name);
      expect(linesOf(bytes, size).map(String)).toEqual([...lines, 'last']);
    },
  );
  fc.assert(property, { seed: 1 });
});

test('knows UTF-16 without a mark, and does not take binary data for it', () => {
  expect(linesOf(Buffer.from('one\r\ntwo', 'utf16le')).map(String)).toEqual(['one', 'two']);
  for (const line of ['a\0b', '\x01\0\x02\0', 'caf\xe9']) {
    expect(linesOf(Buffer.from(`${line}\n`, 'latin1'))).toEqual([Buffer.from(line, 'latin1')]);
  }
});

test('refuses a line without end before it fills the memory', () => {
  const bytes = Buffer.concat([Buffer.from('short\n'), Buffer.alloc(17 * 2 ** 20, 'x')]);
  expect(() => linesOf(bytes, 2 ** 20)).toThrow('Line 2 is over 16 MiB');
});
