import avsc from 'avsc';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { avroCodec } from '../../../src/main/formats/avro/avro-codec.ts';
import { LongInteger } from '../../../src/main/shared/json/long-integer.ts';

const schemaOf = (type, references = []) => ({ type: 'AVRO' as const, text: JSON.stringify(type), references });
const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([field, type]: [string, { field? }]) => ({
    name: field,
    ...(type.field ?? { type }),
  })),
});
const write = (type, value) => Buffer.from(avroCodec(schemaOf(type)).encode(value, false));
const read = (type, bytes, wanted?) =>
  avroCodec(schemaOf(type), { wanted: wanted && schemaOf(wanted) }).decode(
    typeof bytes === 'string' ? Buffer.from(bytes, 'hex') : bytes,
    0,
    false,
  );
const logical = (type, logicalType, more = {}) => ({ type, logicalType, ...more });
const MONEY = logical('bytes', 'decimal', { precision: 30, scale: 2 });

test('it writes the bytes that avsc writes, and reads them', () => {
  const type = record('a.All', {
    int: 'int',
    long: 'long',
    double: 'double',
    text: ['null', 'string'],
    flags: { type: 'array', items: 'boolean' },
    map: { type: 'map', values: 'bytes' },
    suit: { type: 'enum', name: 'Suit', symbols: ['A', 'B'] },
    again: 'Suit',
  });
  const values = fc.record({
    int: fc.integer(),
    long: fc.integer({ min: -(2 ** 51), max: 2 ** 51 }),
    double: fc.double({ noNaN: true }),
    text: fc.option(fc.string({ unit: 'grapheme' })),
    flags: fc.array(fc.boolean()),
    map: fc.dictionary(fc.constantFrom('a', '键'), fc.uint8Array().map(Buffer.from)),
    suit: fc.constantFrom('A', 'B'),
    again: fc.constant('B'),
  });
  const peer = avsc.Type.forSchema(type as never);
  fc.assert(
    fc.property(values, (value) => {
      expect(write(type, value)).toEqual(peer.toBuffer(value));
      expect(read(type, peer.toBuffer(value))).toEqual(value);
    }),
  );
});

test.each([
  ['long', LongInteger.of('9223372036854775807'), 'feffffffffffffffff01'],
  ['long', LongInteger.of('-9223372036854775808'), 'ffffffffffffffffff01'],
  ['long', -(2 ** 53 - 1), 'fdffffffffffff1f'],
  ['float', 19.99, '85eb9f41'],
  [['float', 'double'], 19.99, '023d0ad7a370fd3340'],
  [['int', 'long'], 2 ** 31, '028080808010'],
  [[record('A', { a: 'int' }), record('B', { b: 'int' })], { b: 1 }, '0202'],
  [MONEY, -19.99, '04f831'],
  [MONEY, '92233720368547758.07', '107fffffffffffffff'],
  [logical('fixed', 'decimal', { name: 'D', size: 4, precision: 9, scale: 1 }), -0.1, 'ffffffff'],
  [logical('int', 'date'), '1969-12-31', '01'],
  [logical('int', 'time-millis'), '00:00:00.001', '02'],
  [logical('long', 'timestamp-millis'), '1970-01-01T00:00:00.000Z', '00'],
  [logical('long', 'timestamp-micros'), '1969-12-31T23:59:59.999999Z', '01'],
  [logical('long', 'local-timestamp-nanos'), '1970-01-01T00:00:00.000000001', '02'],
  [logical('long', 'timestamp-millis'), LongInteger.of('9223372036854775807'), 'feffffffffffffffff01'],
  [
    logical('fixed', 'uuid', { name: 'U', size: 16 }),
    '00112233-4455-6677-8899-aabbccddeeff',
    '00112233445566778899aabbccddeeff',
  ],
])('%j keeps %s', (type, value, hex) => {
  expect(write(type, value).toString('hex')).toBe(hex);
  expect(read(type, hex)).toEqual(value);
});

test('a time may be a Date, a count, or text with an offset', () => {
  const type = logical('long', 'timestamp-millis');
  for (const time of [new Date(1000), 1000, '1970-01-01T08:00:01+08:00'])
    expect(write(type, time)).toEqual(write('long', 1000));
});

test.each([
  [record('R', { a: record('S', { b: 'int' }) }), { a: { b: 1.5 } }, '"a.b" must be int, not 1.5'],
  [record('R', { a: 'int' }), {}, '"a" is missing'],
  [record('R', { a: 'int' }), { a: 1, b: 2 }, 'the schema has no field "b"'],
  ['int', 2 ** 31, 'must be int'],
  ['double', LongInteger.of('9007199254740993'), 'must be double'],
  ['string', '\ud800', 'must be string'],
  [MONEY, 0.001, 'must be decimal(30, 2), not 0.001'],
  [logical('int', 'date'), '2026-02-30', 'must be date'],
  [logical('long', 'timestamp-millis'), '2026-01-31T09:00:00', 'must be timestamp-millis'],
  [logical('long', 'timestamp-millis'), '2026-01-31T09:00:00.000001Z', 'must be timestamp-millis'],
])('%j refuses to change %j', (type, value, reason) => {
  expect(() => write(type, value)).toThrow(reason);
});

test.each([
  ['string', '0861', 'cut off after 2 bytes'],
  ['string', '01', 'cut off'],
  ['string', '02ff', 'not UTF-8'],
  ['int', '0202', '1 bytes are left over'],
  ['long', 'ff'.repeat(11), 'too long'],
  [['null', 'int'], '04', 'picks choice 2'],
  [{ type: 'array', items: 'null' }, 'feffffff0f00', 'more than 1000000 values'],
  [record('List', { next: ['null', 'List'] }), `${'02'.repeat(5000)}00`, 'deeper than 100 levels'],
])('%j refuses bad bytes', (type, hex, reason) => {
  expect(() => read(type, hex)).toThrow(reason);
});

test('an older message takes the shape of a newer schema', () => {
  const suit = (symbols, more = {}) => ({ type: 'enum', name: 'Suit', symbols, ...more });
  const old = record('Order', { id: 'int', gone: 'string', name: 'string', suit: suit(['A', 'Z']) });
  const bytes = write(old, { id: 1, gone: 'x', name: 'lamp', suit: 'Z' });
  const newer = record('Order', {
    id: ['null', 'long'],
    item: { field: { type: 'string', aliases: ['name'] } },
    suit: suit(['A'], { default: 'A' }),
    price: { field: { type: MONEY, default: '\u0001' } },
  });
  expect(read(old, bytes, newer)).toEqual({ id: 1, item: 'lamp', suit: 'A', price: 0.01 });
  expect(() => read(old, bytes, record('Order', { id: 'string' }))).toThrow(
    'it has int where the schema file wants string',
  );
  expect(() => read(old, bytes, record('Order', { more: 'int' }))).toThrow('it lacks "more"');
});

test('a schema may use a type from its references', () => {
  const references = [{ name: 'a.Item', text: JSON.stringify(record('a.Item', { sku: 'int' })) }];
  const codec = avroCodec(schemaOf(record('a.Order', { item: 'Item' }), references));
  expect(codec.decode(Buffer.from([14]), 0, false)).toEqual({ item: { sku: 7 } });
});
