import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cloneValue } from '../../src/main/formats/values/clone.ts';
import { formatRecord } from '../../src/main/formats/values/display.ts';
import { canonicalKey, groupOf, KEY_GROUPS, KeyMap } from '../../src/main/formats/values/keys.ts';
import { decodeValue } from '../../src/main/formats/values/reader.ts';
import { utf8Text } from '../../src/main/formats/values/short-text.ts';
import { encodeValue } from '../../src/main/formats/values/writer.ts';

const anyValue = fc.anything({
  stringUnit: 'binary',
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withTypedArray: true,
});
const awkward = [
  -0,
  Number.NaN,
  -(2 ** 31),
  2 ** 31,
  'lone \ud83d half',
  '数据😀'.repeat(40),
  '\ufeffmark',
  JSON.parse('{"__proto__": {"polluted": true}}'),
  Buffer.from('bytes'),
  new ArrayBuffer(3),
  /a+b/giu,
  [undefined, null],
];

function selfContaining() {
  const value = { name: 'loop', items: [], index: new Map() };
  value.items.push(value);
  value.index.set('items', value.items);
  return value;
}

describe.each([
  ['the value format', (value) => decodeValue(encodeValue(value))],
  ['a clone', cloneValue],
])('%s', (_name, copy) => {
  it('gives back any structured-clone value', () => {
    fc.assert(
      fc.property(anyValue, (value) => void expect(copy(value)).toStrictEqual(value)),
      { seed: 1, numRuns: 1000 },
    );
    for (const value of awkward) expect(copy(value)).toStrictEqual(value);
    expect({}.polluted).toBeUndefined();
  });

  it('keeps the shape of a value that contains itself', () => {
    const original = selfContaining();
    const result = copy(original);
    expect(result).not.toBe(original);
    expect(result.items[0]).toBe(result);
    expect(result.index.get('items')).toBe(result.items);
  });

  it('shares nothing with the original', () => {
    const original = { list: [1], when: new Date(5), bytes: Buffer.from([1]), set: new Set([1]) };
    const result = copy(original);
    result.list.push(2);
    result.when.setTime(6);
    result.bytes[0] = 2;
    result.set.add(2);
    expect(original).toEqual({ list: [1], when: new Date(5), bytes: Buffer.from([1]), set: new Set([1]) });
  });
});

describe('stored bytes', () => {
  it('stay as they are, since checkpoints hold them', () => {
    const value = ['a', 5, -3, 0.5, { k: null }, new Set([true]), 7n, new Date(1), Buffer.from([9])];
    expect(Buffer.from(encodeValue(value)).toString('hex')).toBe(
      '0909' +
        '060161' +
        '85' +
        '0405' +
        '05000000000000e03f' +
        '0a0106016b01' +
        '0c0103' +
        '08060137' +
        '0d81' +
        '0f000109',
    );
    expect(['', 'a', 'spark', '数据', 1, [1, 'a']].map(groupOf)).toEqual([125, 80, 11, 108, 49, 69]);
  });

  it('are refused when cut short', () => {
    expect(() => decodeValue(encodeValue(['some text']).subarray(0, 6))).toThrow('damaged');
  });

  it('cannot hold a function, and say so', () => {
    expect(() => encodeValue({ f: () => 1 })).toThrow('a value of type function cannot be shuffled or saved');
  });
});

describe('a clone of an instance', () => {
  it('keeps its methods, and is not attempted where fields are private', () => {
    class Open {
      items = [1];
      size() {
        return this.items.length;
      }
    }
    class Closed {
      #secret = 3;
      reveal() {
        return this.#secret;
      }
    }
    const open = new Open();
    const copy = cloneValue(open);
    copy.items.push(2);
    expect([open.size(), copy.size(), cloneValue(new Closed()).reveal()]).toEqual([1, 2, 3]);
  });
});

describe('keys', () => {
  it('are equal by value', () => {
    expect(canonicalKey({ a: 1, b: [2] })).toBe(canonicalKey({ b: [2], a: 1 }));
    expect(canonicalKey([0])).toBe(canonicalKey([-0]));
    expect(groupOf(0)).toBe(groupOf(-0));
  });

  it('keep apart values that only look alike', () => {
    const keys = [
      1,
      '1',
      1n,
      [1],
      ['1'],
      '[1]',
      '\0[1]',
      null,
      'null',
      undefined,
      true,
      'true',
      '',
      [],
      {},
      [[]],
      ['a,b'],
      ['a', 'b'],
    ];
    const map = new KeyMap();
    for (const [index, key] of keys.entries()) map.set(key, index);
    expect(keys.map((key) => map.entry(structuredClone(key)).value)).toEqual(keys.map((_, index) => index));
  });

  it('spread evenly over the groups', () => {
    for (const keyOf of [(n) => n, (n) => `user-${n}`]) {
      const sizes = Array(KEY_GROUPS).fill(0);
      for (let n = 0; n < KEY_GROUPS * 500; n++) sizes[groupOf(keyOf(n))]++;
      expect(Math.min(...sizes)).toBeGreaterThan(400);
      expect(Math.max(...sizes)).toBeLessThan(600);
    }
  });
});

describe('a record as text', () => {
  it.each([
    ['plain text', 'plain text'],
    [['this', 1], '(this,1)'],
    [['k', [1, null]], '(k,(1,null))'],
    [['k', [1, 2, 3]], '(k,[1,2,3])'],
    [{ a: 'x', b: [1, 2], when: new Date(0) }, '{"a":"x","b":[1,2],"when":"1970-01-01T00:00:00.000Z"}'],
    [selfContaining(), '{"name":"loop","items":[...],"index":{"items":[...]}}'],
  ])('shows case %#', (record, text) => expect(formatRecord(record)).toBe(text));

  it('is cut at a limit, between characters', () => {
    expect(formatRecord('ab😀cd', 3)).toBe('ab…');
    expect(formatRecord(Array(1e6).fill(7), 6)).toBe('[7,7,7…');
  });
});

it('decodes short text as Node does, whatever the bytes', () => {
  const some = (max) => fc.uint8Array({ max, maxLength: 20, size: 'max' });
  fc.assert(
    fc.property(fc.oneof(some(0x7f), some(0x83), some(0xff)), fc.nat(3), fc.nat(3), (given, before, after) => {
      const bytes = Buffer.concat([Buffer.alloc(before, 0xe4), given, Buffer.alloc(after, 0xbd)]);
      expect(utf8Text(bytes, before, before + given.length)).toBe(Buffer.from(given).toString());
    }),
    { seed: 1, numRuns: 2000 },
  );
});
