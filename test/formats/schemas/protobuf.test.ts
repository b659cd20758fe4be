import protobuf from 'protobufjs';
import { expect, test } from 'vitest';
import { protobufCodec } from '../../../src/main/formats/protobuf/protobuf-codec.ts';
import { LongInteger } from '../../../src/main/shared/json/long-integer.ts';

const codecOf = (text, options = {}, references = []) =>
  protobufCodec(
    { type: 'PROTOBUF', text: text.startsWith('syntax') ? text : `syntax = "proto3"; ${text}`, references },
    options,
  );
const hex = (text) => Buffer.from(text, 'hex');
const roundTrip = (codec, value) => codec.decode(Buffer.from(codec.encode(value, true)), 0, true);

const ALL = `syntax = "proto3"; package shop; message All {
  enum Suit { NONE = 0; HEARTS = 1; }
  int32 small_int = 1; int64 big = 2; uint64 unsigned = 3; sint64 zig = 4; fixed64 wide = 5; sfixed32 narrow = 6;
  float price = 7; string text = 8; bytes raw = 9; Suit suit = 10; repeated int32 list = 11; map<int64, string> names = 12;
  optional bool maybe = 13; All child = 14; oneof pick { string a = 15; int32 b = 16; }
}`;

test('it writes the bytes that protobufjs writes, and reads them', () => {
  const longs = {
    big: '-9223372036854775808',
    unsigned: '18446744073709551615',
    zig: '-9007199254740993',
    wide: '9007199254740993',
  };
  const rest = {
    small_int: -1,
    narrow: -2,
    price: 19.99,
    text: '灯',
    raw: hex('ff00'),
    suit: 'HEARTS',
    list: [1, -1],
    names: { 5: 'five' },
    maybe: false,
    b: 0,
  };
  const value = {
    ...rest,
    ...Object.fromEntries(Object.entries(longs).map(([name, digits]) => [name, LongInteger.of(digits)])),
  };
  const peer = protobuf.parse(ALL, { keepCase: true }).root.lookupType('All');
  const bytes = Buffer.from(peer.encode(peer.fromObject({ ...rest, ...longs })).finish());
  expect(codecOf(ALL).encode(value, false)).toEqual(bytes);
  const read = codecOf(ALL).decode(bytes, 0, false);
  expect(read).toEqual({ ...value, child: null });
  for (const [name, digits] of Object.entries(longs)) expect(String(read[name])).toBe(digits);
});

test('an absent field is its zero, or null if it can be unset, and zeros are not written', () => {
  const empty = codecOf(ALL).decode(hex(''), 0, false);
  expect(empty).toMatchObject({ small_int: 0, text: '', suit: 'NONE', list: [], names: {}, maybe: null, child: null });
  expect(empty).not.toHaveProperty('a');
  expect(codecOf(ALL).encode(empty, false)).toHaveLength(0);
});

test('indexes name a message of the file', () => {
  const text = 'message A { int32 a = 1; } enum E { X = 0; } message B { message C { int32 c = 1; } }';
  expect(codecOf(text).encode({ a: 1 }, true)).toEqual(hex('000801'));
  expect(codecOf(text, { message: 'B.C' }).encode({ c: 1 }, true)).toEqual(hex('0402000801'));
  expect(codecOf(text).decode(hex('0402000801'), 0, true)).toEqual({ c: 1 });
  expect(() => codecOf(text).decode(hex('0208'), 0, true)).toThrow('no message [4]');
});

test('well-known types are plain values, and imports come from references', () => {
  const imports = ['timestamp', 'duration', 'wrappers', 'struct'].map((name) => `google/protobuf/${name}`);
  const text = `${[...imports, 'google/type/date', 'confluent/type/decimal', 'item'].map((name) => `import "${name}.proto";`).join('')}
    message M { google.protobuf.Timestamp at = 1; google.protobuf.Duration took = 2; google.protobuf.Int32Value count = 3;
      google.protobuf.Struct any = 4; google.type.Date day = 5; confluent.type.Decimal price = 6; Item item = 7; }`;
  const codec = codecOf(text, {}, [
    { name: 'item.proto', text: 'syntax = "proto3"; message Item { string sku = 1; }' },
  ]);
  const value = {
    at: '1969-12-31T23:59:59.000000001Z',
    took: '-1.5s',
    count: 0,
    any: { a: [1, null, 'x', { b: false }] },
    day: '2026-01-31',
    price: -19.99,
    item: { sku: 's' },
  };
  expect(roundTrip(codec, value)).toEqual(value);
  expect(codec.encode({ at: new Date(1000) }, false)).toEqual(hex('0a020801'));
});

test('a registered copy of Google’s file, and options of one’s own, change nothing', () => {
  const references = [
    {
      name: 'google/protobuf/struct.proto',
      text: 'syntax = "proto3"; package google.protobuf; message Value { string string_value = 3; }',
    },
    {
      name: 'tag.proto',
      text: 'syntax = "proto3"; import "google/protobuf/descriptor.proto"; extend google.protobuf.FieldOptions { string tag = 5000; }',
    },
  ];
  const text =
    'import "google/protobuf/struct.proto"; import "tag.proto"; message M { google.protobuf.Value v = 1 [(tag) = "x"]; }';
  expect(roundTrip(codecOf(text, {}, references), { v: 'a' })).toEqual({ v: 'a' });
});

test('proto2 has defaults, required fields and groups', () => {
  const codec = codecOf(
    'syntax = "proto2"; message M { required int32 id = 1; optional int32 n = 2 [default = 7]; optional group G = 3 { optional int32 x = 4; } }',
  );
  expect(roundTrip(codec, { id: 0, g: { x: 1 } })).toEqual({ id: 0, n: 7, g: { x: 1 } });
  expect(() => codec.decode(hex(''), 0, false)).toThrow('"id" is missing');
});

test('a field that the schema lacks is reported', () => {
  const unknown = [];
  const codec = codecOf('message M { int32 a = 1; }', { onUnknownField: (field) => unknown.push(field) });
  expect(codec.decode(hex('08011201ff'), 0, false)).toEqual({ a: 1 });
  expect(unknown).toEqual(['M.2']);
});

test.each([
  ['4205ff', 'cut off'],
  ['4201ff', 'not UTF-8'],
  ['4001', 'field text is not encoded as its schema says'],
  ['a301'.repeat(5000), 'deeper than 100 levels'],
  [`5a80897a${'00'.repeat(2_000_000)}`, 'more than 1000000 values'],
])('bad bytes are refused: %#', (bytes, reason) => {
  expect(() => codecOf(ALL).decode(hex(bytes), 0, false)).toThrow(reason);
});

test.each([
  [{ child: { unsigned: -1 } }, '"child.unsigned" must be uint64, not -1'],
  [{ suit: 'CLUBS' }, 'must be NONE | HEARTS'],
  [{ smallInt: 1 }, 'no field "smallInt"'],
  [{ a: '', b: 1 }, 'cannot both be set'],
])('%j is not written', (value, reason) => {
  expect(() => codecOf(ALL).encode(value, false)).toThrow(reason);
});

test('a map that a registry wrote as a list of entries is a map', () => {
  const codec = codecOf(`message M {
    message ByNameEntry { option map_entry = true; string key = 1; Item value = 2; }
    message Item { int32 count = 1; }
    repeated ByNameEntry by_name = 1;
  }`);
  const value = { by_name: { tea: { count: 2 } } };
  expect(codec.decode(hex('0a090a0374656112020802'), 0, false)).toEqual(value);
  expect(roundTrip(codec, value)).toEqual(value);
});
