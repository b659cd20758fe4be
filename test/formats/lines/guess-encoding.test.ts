import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeFile } from '../../../src/main/formats/lines/guess-encoding.ts';
import { inEnglish } from '../../../src/main/shared/messages/message.ts';

test.each([
  ['utf-8', 'plain ASCII'],
  ['utf-8', '你好 café'],
  ['utf-16le', 'no mark, 你好'],
  ['utf-16be', 'no mark, 你好'],
])('%s is read without a word: %s', (name, text) => {
  expect(decodeFile(iconv.encode(text, name))).toEqual({ text });
});

test.each([
  ['gb18030', '你好，世界\n这是一个测试'],
  ['gb18030', 'id,name\n1,张三\n2,李四'],
  ['windows-1252', 'Café für 5 €, “naïve”\nSão Paulo'],
  ['windows-1252', 'Größe'],
])('%s is guessed, with a note: %s', (name, text) => {
  expect(inEnglish(decodeFile(iconv.encode(text, name)))).toEqual({
    text,
    note: expect.stringContaining(`read as ${name}`),
  });
});

test.each([
  ['shift_jis', 'これはテストです。日本語の文章'],
  ['euc-jp', 'これはテストです。日本語の文章'],
  ['euc-kr', '안녕하세요 이것은 시험입니다'],
  ['big5', '這是一個中文的測試檔案'],
  ['windows-1251', 'Привет, это проверка'],
  ['koi8-r', 'привет, это проверка'],
  ['windows-1250', 'Zażółć gęślą jaźń'],
  ['windows-1250', 'Dnes je pěkně a já se těším na večeři, která je pro nás připravena v nové restauraci na rohu'],
  ['cp850', 'Müller und Söhne'],
])('%s is not guessed, and is read once it is named: %s', (name, line) => {
  const text = `first\n${line}`;
  expect(() => decodeFile(iconv.encode(text, name))).toThrow(/^line 2 is not UTF-8.*Set "encoding"/);
  expect(decodeFile(iconv.encode(text, name), name)).toEqual({ text });
});

test('damaged UTF-8 is not taken for a code page', () => {
  const bytes = Buffer.concat([Buffer.from('café olé\ncaf'), Buffer.of(0xe9)]);
  expect(() => decodeFile(bytes)).toThrow('line 2 is not valid utf-8');
});
