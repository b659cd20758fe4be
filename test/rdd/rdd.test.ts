import { describe, expect, it } from 'vitest';
import { BatchArray } from '../../src/main/rdd/batch-array.ts';
import { RDD } from '../../src/main/rdd/rdd.ts';

const lines = new RDD([['b a', 'c'], [], ['a']]);
const words = lines.flatMap((line) => line.split(' '));

describe('an RDD', () => {
  it('transforms within its partitions', () => {
    expect(
      words
        .filter((word) => word !== 'c')
        .map((word) => word + word)
        .glom()
        .collect(),
    ).toEqual([['bb', 'aa'], [], ['aa']]);
  });

  it('reduces by key and sorts, by number and by several keys', () => {
    const counts = words.map((word) => [[word], word === 'c' ? 10 : 1]).reduceByKey((a, b) => a + b);
    expect(counts.sortBy(([, n]) => n, false).collect()).toEqual([
      [['c'], 10],
      [['a'], 2],
      [['b'], 1],
    ]);
    expect(
      new RDD([
        [
          [1, 'b'],
          [10, 'a'],
          [2, 'a'],
          [1, 'a'],
        ],
      ])
        .sortBy((pair) => pair)
        .take(3),
    ).toEqual([
      [1, 'a'],
      [1, 'b'],
      [2, 'a'],
    ]);
    expect(() => words.reduceByKey((a) => a)).toThrow('needs [key, value] pairs, and got "b"');
  });

  it('answers actions, and refuses to reduce nothing', () => {
    expect([words.count(), words.isEmpty(), words.first(), words.take(0), words.reduce((a, b) => a + b)]).toEqual([
      4,
      false,
      'b',
      [],
      'baca',
    ]);
    expect(() => new RDD([[]]).reduce((a) => a)).toThrow('empty RDD');
  });

  it('runs an async action one partition after another', async () => {
    const steps = [];
    await lines.foreachPartition(async (records, partition) => {
      steps.push(partition);
      await new Promise(setImmediate);
      steps.push(records);
    });
    expect(steps).toEqual([0, ['b a', 'c'], 1, [], 2, ['a']]);
  });
});

describe.each([
  ['an RDD', (records) => new RDD([records])],
  ["transform's batch", BatchArray.wrap],
])('%s of pairs', (_, of) => {
  const pairs = () => of(Object.entries({ b: 2, a: 1 }));
  const text = (result) => JSON.stringify(result.collect());

  it('is joined with other pairs, once for each match', () => {
    const other = ['x', 'y'].map((value) => ['a', value]);
    expect(text(pairs().join(other))).toBe('[["a",[1,"x"]],["a",[1,"y"]]]');
    expect(text(pairs().leftOuterJoin(new Map([['a', true]])))).toBe('[["b",[2,null]],["a",[1,true]]]');
    expect(() => pairs().join(['a'])).toThrow('join needs [key, value] pairs, and got "a"');
  });

  it('maps its values and sorts by key', () => {
    expect(text(pairs().mapValues(String).sortByKey())).toBe('[["a","1"],["b","2"]]');
  });
});

it("transform's batch still joins into text, as an array does", () => {
  expect([BatchArray.wrap([1, 2]).join('-'), String(BatchArray.wrap([1, 2]))]).toEqual(['1-2', '1,2']);
});
