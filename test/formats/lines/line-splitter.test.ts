import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { encodingNamed, encodingSetting, UTF8 } from '../../../src/main/formats/lines/encodings.ts';
import { LineCutter } from '../../../src/main/formats/lines/line-cutter.ts';
import { decodeLines, LineSplitter } from '../../../src/main/formats/lines/line-splitter.ts';

function chunksOf(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  }
  return chunks;
}

function split(chunks, options = {}) {
  const lines = [];
  const splitter = new LineSplitter(options, {
    line: (text) => lines.push(text),
    tooLong: (start) => lines.push({ refused: start }),
  });
  for (const chunk of chunks) splitter.push(Buffer.from(chunk));
  splitter.end();
  return { lines, invalid: splitter.invalid };
}

function linesOf(text) {
  const lines = text.split(/\r\n|\r|\n/);
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

// U+0A0D, U+0D0A and U+0100 put the bytes of line ends at every alignment in UTF-16 and UTF-32.
const texts = fc.string({ unit: fc.constantFrom(...'ab \r\n\r\n中é😀\u0a0d\u0d0a\u0100'), maxLength: 60, size: 'max' });
const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
const seeded = { seed: 5, numRuns: 400 };

test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be', 'gb18030'])(
  'gives the same lines in %s wherever chunks end, and refuses just those over the limit',
  (name) => {
    const property = fc.property(texts, sizes, fc.integer({ min: 4, max: 60 }), (text, cuts, maxLineBytes) => {
      const chunks = chunksOf(iconv.encode(text, name), cuts);
      const { lines, invalid } = split(chunks, { encoding: encodingNamed(name), maxLineBytes });
      expect(lines.map((line) => (typeof line === 'string' ? line : null))).toEqual(
        linesOf(text).map((line) => (iconv.encode(line, name).length > maxLineBytes ? null : line)),
      );
      expect(invalid).toBe(0);
    });
    fc.assert(property, seeded);
  },
);

test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
  'a byte-order mark of %s overrules the setting, even a byte at a time',
  (name) => {
    const chunks = chunksOf(iconv.encode('\ufeff你好\r\nworld', name), [1]);
    expect(split(chunks, { encoding: encodingNamed('gbk') }).lines).toEqual(['你好', 'world']);
  },
);

test('blocks can be joined and decoded later', () => {
  const property = fc.property(texts, sizes, (text, cuts) => {
    const blocks = [];
    const cutter = new LineCutter({}, { block: (bytes) => blocks.push(bytes), tooLong: expect.unreachable });
    for (const chunk of chunksOf(Buffer.from(text), cuts)) cutter.push(chunk);
    cutter.end();
    const lines = [];
    decodeLines(Buffer.concat(blocks), UTF8, (line) => lines.push(line));
    expect(lines).toEqual(linesOf(text));
  });
  fc.assert(property, seeded);
});

test('a line that ends in CR comes at once, and a long one is refused before its end', () => {
  const seen = [];
  const splitter = new LineSplitter(
    { maxLineBytes: 8 },
    { line: (text) => seen.push(text), tooLong: (start) => seen.push(`refused ${start}`) },
  );
  splitter.push(Buffer.from('one\r'));
  expect(seen).toEqual(['one']);
  splitter.push(Buffer.from('\n123456789'));
  expect(seen).toEqual(['one', 'refused 123456789']);
  splitter.push(Buffer.from('more and more\ntwo\n'));
  expect(seen.slice(2)).toEqual(['two']);
});

test('counts invalid bytes, but not a replacement character that was written', () => {
  expect(split([[0x61, 0xff, 0x0a], '\ufffd\n', [0xe4, 0xb8]])).toEqual({
    lines: ['a\ufffd', '\ufffd', '\ufffd'],
    invalid: 2,
  });
  expect(split([[0x61, 0, 0x62]], { encoding: encodingNamed('utf-16') }).lines).toEqual(['a\ufffd']);
});

test('the setting takes any spelling of an encoding, and suggests one for a slip', () => {
  const { read } = encodingSetting({ help: '', default: 'utf-8' });
  expect(['UTF8', 'GBK', 'UTF-16'].map(read)).toEqual(['utf-8', 'gbk', 'utf-16le']);
  expect(() => read('gb1830')).toThrow(
    expect.objectContaining({ suggestion: expect.objectContaining({ english: expect.stringContaining('gb18030') }) }),
  );
  for (const name of ['auto', 'base64', 'constructor']) expect(() => read(name)).toThrow("must be an encoding's name");
  expect(encodingSetting({ help: '', default: 'auto' }).read('Auto')).toBe('auto');
});
