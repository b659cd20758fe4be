import { expect, test } from 'vitest';
import { notationOfColumn } from '../../src/main/formats/notation/columns.ts';
import { numberReader } from '../../src/main/formats/notation/numbers.ts';
import { addSums, sumOf, totalOf } from '../../src/main/formats/notation/sums.ts';
import { timeReader } from '../../src/main/formats/notation/times.ts';
import { LongInteger } from '../../src/main/shared/json/long-integer.ts';
import { englishOf } from '../../src/main/shared/messages/message.ts';

test.each([
  [1250.5, ['1,250.50', '1.250,50', '1 250,5', '1\u202f250,50 €', "CHF 1'250.50", '$1250.50', 'R$ 1.250,50']],
  [1250.5, ['１，２５０．５', '￥1,250.50', '1250.5元', ' 1250,50 ', '1,2505E+03', '+1250.5']],
  [-40, ['-40', '−40', '40-', '(40)', '($40.00)', '-$40', '$-40', '-40,00 EUR']],
  [1234567, ['1,234,567', '1.234.567', '12,34,567']],
  [0.125, ['0.125', '0,125', '.125']],
  [1.25, ['1.250']],
  [LongInteger.of('9007199254740993'), ['9007199254740993', '9,007,199,254,740,993', 9007199254740993n]],
  [undefined, ['N/A', '', '$', '-', '1,2,3', '1.2.3', '12%', '5 kg', '0x10', '--4', '(-4)', '10.0.0.1', '12 34', true]],
])('%s is read from %s', (number, texts) => {
  for (const text of texts) expect(numberReader({})(text), String(text)).toBe(number);
});

test('a setting settles the decimal mark, and nothing else is guessed', () => {
  expect(['1.250', '1,250', '12.5', 12.5].map(numberReader({ decimal: 'comma' }))).toEqual([
    1250,
    1.25,
    undefined,
    12.5,
  ]);
  expect(['1.250', '1,250', '12,5'].map(numberReader({ decimal: 'point' }))).toEqual([1.25, 1250, undefined]);
  expect(() => numberReader({})('1,250')).toThrow(
    '"1,250" is 1250 with a decimal point, and 1.25 with a decimal comma',
  );
  expect(() => numberReader({})('1.250 €')).toThrow('Set "decimal"');
});

test('a mix of decimal marks is told once', () => {
  const warnings = [];
  ['1.250', '12,50', '2.400'].forEach(numberReader({}, { warn: (message) => warnings.push(englishOf(message)) }));
  expect(warnings).toEqual([expect.stringContaining('"12,50" was read with a decimal comma, and "1.250" with a')]);
});

test.each([
  [
    '2026-03-24T00:00:00.000Z',
    ['2026-03-24', '2026/3/24', '24/03/2026', '3/24/26', '24.03.26', '24-03-2026', '20260324'],
  ],
  [
    '2026-03-04T00:00:00.000Z',
    ['04.03.2026', '4 March 2026', 'Mar 4th, 2026', '04-Mar-26', '4. März 2026', '2026年3月4日'],
  ],
  [
    '2026-03-24T14:30:00.000Z',
    [
      '2026-03-24 14:30',
      '2026-03-24T16:30:00+02:00',
      '2026-03-24 09:30:00,000 -0500',
      '2026-03-24 14:30:00 UTC',
      '20260324T143000Z',
      '3/24/2026 2:30 PM',
      'Tuesday, March 24, 2026 at 2:30 pm',
      '2026年3月24日 14时30分',
      '2026年03月24日 星期二 下午2:30',
      '[24/Mar/2026:22:30:00 +0800]',
      'Tue, 24 Mar 2026 14:30:00 GMT',
      'Tue, 24 Mar 2026 07:30:00 PDT',
      'Tue Mar 24 14:30:00 UTC 2026',
      'Tue Mar 24 2026 15:30:00 GMT+0100 (Central European Time)',
    ],
  ],
  ['2026-03-24T00:05:00.000Z', ['3/24/2026 12:05 AM']],
  [null, ['2026-02-30', '13/13/2026', '2026-03-04 25:00', '2026-03-04 10:00 CST', '1.2.26', '4 Foo 2026', 'soon', 5]],
])('%s is read from %s', (time, texts) => {
  for (const text of texts) expect(new Date(timeReader({})(text) ?? Number.NaN).toJSON(), String(text)).toBe(time);
});

test('a setting settles the order of day and month', () => {
  expect(timeReader({ dateOrder: 'dmy' })('03/04/2026')).toBe(Date.UTC(2026, 3, 3));
  expect(['03/04/2026', '24/03/2026'].map(timeReader({ dateOrder: 'mdy' }))).toEqual([Date.UTC(2026, 2, 4), undefined]);
  expect(() => timeReader({})('03/04/2026')).toThrow('is 2026-04-03 with the day first, and 2026-03-04 with the month');
});

test("a syslog time gets its year from the batch's time, with one warning", () => {
  const warnings = [];
  const read = timeReader({}, { batchTime: () => Date.UTC(2027, 0, 2), warn: (message) => warnings.push(message) });
  expect(['Dec 31 23:00:00', 'Jan  2 01:00:00'].map(read)).toEqual([
    Date.UTC(2026, 11, 31, 23),
    Date.UTC(2027, 0, 2, 1),
  ]);
  expect(warnings.map(englishOf)).toEqual([expect.stringContaining('names no year')]);
});

test.each([
  [['1.250', '12,50'], { decimal: 'comma' }],
  [['0.125', '1.250', '12.5', '99'], { decimal: 'point' }],
  [['1.250', '2.400'], {}],
  [['1.125', '2'], {}],
  [['1.250', '99'], { decimal: 'unclear' }],
  [['1.5', '1,5'], { decimal: 'unclear' }],
  [['03/04/2026', '03/24/2026'], { dateOrder: 'mdy' }],
  [['24/03/2026', '03/24/2026'], {}],
])('the column %j shows %j', (cells, shown) => expect(notationOfColumn(cells)).toEqual(shown));

test('sums are exact in any order', () => {
  const sum = (values) => totalOf(values.map(sumOf).reduce(addSums));
  const cents = Array.from({ length: 5000 }, (_, n) => ((n * 7919) % 100_003) - 20_000);
  const prices = cents.map((units) => units / 100);
  const exact = cents.reduce((a, b) => a + b) / 100;
  expect([sum(prices), sum(prices.toReversed()), sum([9e12, ...prices, 1e-9, 9e12, -18e12, -1e-9])]).toEqual([
    exact,
    exact,
    exact,
  ]);
  expect(sum([LongInteger.of('9007199254740993'), 2])).toBe(LongInteger.of('9007199254740995'));
  expect(sum([Number.MAX_SAFE_INTEGER, 2, -3])).toBe(Number.MAX_SAFE_INTEGER - 1);
  expect(sum([1 / 3, 0.5, 1e300])).toBe(1e300);
});
