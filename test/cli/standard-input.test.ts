import { PassThrough, Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { readLines } from '../../src/main/cli/terminal/standard-input.ts';

async function linesOf(chunks, warnings = []) {
  const reader = readLines(Readable.from(chunks), new AbortController().signal, (text) => warnings.push(text));
  return (await Array.fromAsync(reader)).flat();
}

const LINES = ['héllo', '', '你好 😀', 'last'];
const utf16 = Buffer.from(`\ufeff${LINES.join('\r\n')}\r\n`, 'utf16le');

test.each([
  ['LF', Buffer.from(`${LINES.join('\n')}\n`)],
  ['no final line end', Buffer.from(LINES.join('\n'))],
  ['CRLF and a byte-order mark', Buffer.from(`\ufeff${LINES.join('\r\n')}\r\n`)],
  ['CR', Buffer.from(`${LINES.join('\r')}\r`)],
  ['UTF-16LE', utf16],
  ['UTF-16BE', Buffer.from(utf16).swap16()],
])('reads the same lines from %s, whole or a byte at a time', async (_name, bytes) => {
  const warnings = [];
  expect(await linesOf([bytes], warnings)).toEqual(LINES);
  expect(
    await linesOf(
      [...bytes].map((byte) => Buffer.of(byte)),
      warnings,
    ),
  ).toEqual(LINES);
  expect(warnings).toEqual([]);
});

test('empty input has no lines', async () => {
  expect(await linesOf([])).toEqual([]);
});

test('warns once of text that is not UTF-8, with its line', async () => {
  const warnings = [];
  const chunks = ['a\n', 'b\ncaf\xe9\n', 'th\xe9\n'].map((text) => Buffer.from(text, 'latin1'));
  expect(await linesOf(chunks, warnings)).toHaveLength(4);
  expect(warnings).toEqual([expect.stringContaining('line 3 of the input is not UTF-8')]);
});

test('refuses an endless line', async () => {
  function* endless() {
    yield Buffer.from('first\n');
    while (true) yield Buffer.alloc(2 ** 20, 'x');
  }
  await expect(linesOf(endless())).rejects.toThrow('Line 2 of the input is over 16 MiB');
});

test('an interrupt ends the lines, without the one it cut short', async () => {
  const input = new PassThrough();
  const stop = new AbortController();
  const reader = readLines(input, stop.signal, () => {});
  input.write('whole\nhal');
  expect((await reader.next()).value).toEqual(['whole']);
  const next = reader.next();
  stop.abort();
  expect((await next).done).toBe(true);
});
