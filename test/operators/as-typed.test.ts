import { expect, test } from 'vitest';
import { partLines } from '../../src/main/connectors/files/sink/part-lines.ts';
import { fieldReader, requiredFieldReader } from '../../src/main/formats/values/fields.ts';
import { pairAware } from '../../src/main/operators/no-code/measures.ts';
import { DURATION_PATTERN, parseDuration } from '../../src/main/shared/text/duration.ts';
import { chain, planOf } from '../support/pipelines.ts';

test.each([
  ['pod.labels.app.kubernetes.io/name', { pod: { labels: { 'app.kubernetes.io/name': 'shop' } } }, 'shop'],
  ['value.log.level', ['key', { 'log.level': 'warn' }], 'warn'],
  ['a.b.0.c.d', { a: {}, 'a.b': [{ 'c.d': null }] }, null],
  ['a.b.c', { a: { 'b.c': 1 }, 'a.b': { c: 2 } }, 2],
  ['a.b.c', { 'a.b': new Map([['c', 3]]) }, 3],
  ['a.b.c', { A: { b: { c: 1 } }, a: { 'b.c': 2 } }, 2],
  ['amount', { Amount: 5 }, 5],
  ['amount', { Amount: 5, amount: null }, null],
  ['amount', { Amount: 5, AMOUNT: 6 }, undefined],
  ['straße.größe', { Straße: { GRÖßE: 1 } }, 1],
  ['user.name', { User: { id: 1 }, USER: { Name: 'a' } }, 'a'],
  ['Value.LOG.level', ['key', { 'log.Level': 'warn' }], 'warn'],
  ['amount', { amounts: 1, a: 2 }, undefined],
  ['Constructor', {}, undefined],
])('the field %s of %j is %j', (path, record, value) => {
  expect(fieldReader(path)(record)).toBe(value);
});

test('a name that two fields match is refused, and an exact name always wins', () => {
  expect(() => requiredFieldReader('id')({ ID: 1, Id: 2 })).toThrow('no field "id"');
  expect(['key', 'total'].map((path) => pairAware(path)(['own', { Key: 'inner', Total: 1 }]))).toEqual(['own', 1]);
  const lineOf = partLines({ format: 'csv', header: false });
  expect([{ a: 1, A: 2 }, { A: 3 }].map(lineOf)).toEqual(['1,2', ',3']);
});

test.each([
  ['5 min', 300_000],
  ['30 seconds', 30_000],
  ['1H', 3_600_000],
  ['1h30m', 5_400_000],
  [' 1 Hour 0.5 mins 20MS ', 3_630_020],
  ['2w', 1_209_600_000],
  ['1小时30分钟', 5_400_000],
  ['250', 250],
])('the duration "%s" is read, and fits the schema', (text, milliseconds) => {
  expect([parseDuration(text), new RegExp(DURATION_PATTERN, 'u').test(text)]).toEqual([milliseconds, true]);
});

test.each(['5M', '1 month', '1h30', '1m30m', '30s1m', '1,5h', '-1s', 'min', '', '0.1ms'])(
  '"%s" is no duration',
  (text) => {
    expect(parseDuration(text)).toBeUndefined();
  },
);

test('operators and delimiters are taken as they are typed', () => {
  const settingsOf = (node) => planOf({ nodes: chain({ type: 'queue' }, node, { type: 'print' }) }).nodes[1].settings;
  const operatorFor = (operator) => settingsOf({ type: 'where', operator, value: 1 }).operator;
  expect(['==', '<>', '≥', 'lte'].map(operatorFor)).toEqual(['=', '!=', '>=', '<=']);
  expect(() => operatorFor('toString')).toThrow('must be one of');
  expect(['\\t', 'tab'].map((delimiter) => settingsOf({ type: 'parseCsv', delimiter }).delimiter)).toEqual([
    '\t',
    '\t',
  ]);
});
