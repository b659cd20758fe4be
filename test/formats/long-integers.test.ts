import { inspect, isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import pgUtils from 'pg/lib/utils.js';
import { expect, test } from 'vitest';
import { parameterFor } from '../../src/main/connectors/postgres/parameters.ts';
import { parseJson } from '../../src/main/formats/json/parse-json.ts';
import { cloneValue } from '../../src/main/formats/values/clone.ts';
import { formatRecord } from '../../src/main/formats/values/display.ts';
import { toJson } from '../../src/main/formats/values/json.ts';
import { groupOf, keyId } from '../../src/main/formats/values/keys.ts';
import { decodeValue } from '../../src/main/formats/values/reader.ts';
import { encodeValue } from '../../src/main/formats/values/writer.ts';
import { RDD } from '../../src/main/rdd/rdd.ts';
import { LongInteger } from '../../src/main/shared/json/long-integer.ts';
import { packLongIntegers, unpackLongIntegers } from '../../src/main/shared/json/packing.ts';

const TEXT = '{"id":1790000000000000001,"all":[-9007199254740993,9007199254740991],"__proto__":18446744073709551615}';

test('long integers keep their digits in JSON, text, copies and stored values', () => {
  const record = parseJson(TEXT);
  for (const each of [record, cloneValue(record), decodeValue(encodeValue(record))]) {
    expect([toJson(each), JSON.stringify(each), formatRecord(each)]).toEqual([TEXT, TEXT, TEXT]);
  }
  expect([`${record.id}`, inspect([record.id])]).toEqual(['1790000000000000001', '[ 1790000000000000001 ]']);
});

test('code that was written for numbers goes on working', () => {
  const [{ id }, { id: same }, next] = [parseJson(TEXT), parseJson(TEXT), parseJson('1790000000000000002')];
  expect([id / 1e9, id + 1, Math.floor(id / 1e6), id > 5]).toEqual([1790000000, 1.79e18, 1790000000000, true]);
  expect([id.toFixed(0), new Date(id / 1e6).getUTCFullYear()]).toEqual(['1790000000000000000', 2026]);
  expect([id === same, id === next, new Set([id, same, next]).size]).toEqual([true, false, 2]);
});

test('long integers are keys of their own, and the same key as a number with the same digits', () => {
  const [round, first, second] = parseJson('[1790000000000000000,1790000000000000001,1790000000000000002]');
  expect(new Set([round, first, second, String(first)].map(keyId)).size).toBe(4);
  expect([keyId(round), groupOf(round), keyId([round])]).toEqual([1.79e18, groupOf(1.79e18), keyId([1.79e18])]);
});

test('digits in texts, fractions and exponents are read as JSON.parse reads them', () => {
  const text = '["1790000000000000001","a 1790000000000000001 b",0.12345678901234567890,17900000000000000011.5,1e20]';
  expect(parseJson(text)).toStrictEqual(JSON.parse(text));
  expect(() => parseJson('{1790000000000000001 :1}')).toThrow(SyntaxError);
});

test('every integer is found, wherever it stands', () => {
  const integers = fc.array(
    fc.oneof(fc.bigInt(-(2n ** 70n), 2n ** 70n), fc.bigInt(2n ** 53n - 3n, 2n ** 53n + 3n), fc.nat()),
  );
  fc.assert(
    fc.property(integers, fc.nat(40), fc.constantFrom(',', ', ', '\n,\t'), (numbers, indent, comma) => {
      expect(toJson(parseJson(`${' '.repeat(indent)}[${numbers.join(comma)}]`))).toBe(`[${numbers}]`);
    }),
    { numRuns: 500 },
  );
});

test('JSON may nest 1,000 levels deep, and no more', () => {
  const nested = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`;
  expect(toJson(decodeValue(encodeValue(parseJson(nested(1000)))))).toBe(nested(1000));
  for (const depth of [1001, 100_000]) expect(() => parseJson(nested(depth))).toThrow('nests more than 1,000 levels');
  expect(parseJson(`[${Array(2000).fill('[]')}]`)).toHaveLength(2000);
});

test('neighbours differ in a deep comparison, and sort exactly in an RDD', () => {
  const [first, second] = parseJson('[1790000000000000001,1790000000000000002]');
  expect(isDeepStrictEqual([first], [second])).toBe(false);
  expect(LongInteger.of('01790000000000000001')).toBe(first);
  const sorted = new RDD([[second, 1.8e18, first, 7]]).sortBy((id) => id).collect();
  expect(toJson(sorted)).toBe('[7,1790000000000000001,1790000000000000002,1800000000000000000]');
});

test('a packed message keeps its long integers through structured clone and through JSON', () => {
  const record = parseJson(TEXT);
  const message = { record, map: new Map([[record.id, new Set([record.id])]]), bytes: Uint8Array.of(1), self: [] };
  message.self.push(message.self, record.id);
  const arrived = unpackLongIntegers(structuredClone(packLongIntegers(message)));
  expect(isDeepStrictEqual(arrived, message)).toBe(true);
  expect(toJson(unpackLongIntegers(JSON.parse(JSON.stringify(packLongIntegers(record)))))).toBe(TEXT);
  const plain = { text: '1790000000000000001' };
  expect(packLongIntegers(plain)).toBe(plain);
});

test('an array for Postgres keeps its digits', () => {
  const literal = (json, type) => pgUtils.prepareValue(parameterFor([json], type, () => {}));
  expect(literal('[1,1790000000000000001]', 'bigint[]')).toBe('{"1","1790000000000000001"}');
  expect(literal('[{"a":1790000000000000001}]', 'jsonb[]')).toBe('{"{\\"a\\":1790000000000000001}"}');
});
