import { isUtf8 } from 'node:buffer';
import { expect, test } from 'vitest';
import { decodeText, encodeText, hasHalfCharacter, showEscapes } from '../../src/main/formats/values/escaped-text.ts';

const decode = (bytes: Buffer, onEscape?: () => void): string => decodeText(bytes, 0, bytes.length, onEscape);

test.each([
  ['61c862', 'a\udcc8b'],
  ['e4b8ade4b8', '中\udce4\udcb8'],
  ['c080', '\udcc0\udc80'],
  ['eda080', '\udced\udca0\udc80'],
  ['f4908080', '\udcf4\udc90\udc80\udc80'],
  ['f09f928080efbfbd', '💀\udc80\ufffd'],
])('the bytes %s read as with Python\'s "surrogateescape"', (hex, text) => {
  expect(decode(Buffer.from(hex, 'hex'))).toBe(text);
});

test('any bytes come back the same, and only invalid ones are reported', () => {
  const edges = [0, 0x41, 0x80, 0x8f, 0x90, 0xa0, 0xbd, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5];
  const wrong: string[] = [];
  for (let number = 0; number < 0x10000; number++) {
    const bytes = Buffer.from([12, 8, 4, 0].map((shift) => edges[(number >> shift) & 15]!));
    let valid = true;
    const text = decode(bytes, () => {
      valid = false;
    });
    if (!encodeText(text).equals(bytes) || valid !== isUtf8(bytes)) wrong.push(bytes.toString('hex'));
  }
  expect(wrong).toEqual([]);
});

test('a character does not reach past the end of its range', () => {
  expect(decodeText(Buffer.from('a中'), 1, 3)).toBe('\udce4\udcb8');
});

test('half of a character is told from an escaped byte, and both are spelt out for people', () => {
  expect(['😀'.slice(0, 1), '\udcc8', '💀'].map(hasHalfCharacter)).toEqual([true, false, false]);
  expect(showEscapes('\udcc8💀\ud83d')).toBe('\\udcc8💀\\ud83d');
});
