import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';
import { sharedTestRunner } from '../support/test-runner.ts';

const { streams, ordered } = sharedTestRunner();
const PICKY = { id: 'picky', type: 'map', fn: "n => {\n  if (n % 2) throw new RangeError('odd');\n  return n;\n}" };

describe('functions', () => {
  it.each([
    ['(n: number): string => `${n as number}!`', '1!'],
    ['function twice(n) { return n * 2; }; ', 2],
    ['n => n + 1 // one more', 2],
    ['n =>\r\n  new Set<number>([n]).size', 1],
    ['String', '1'],
  ])('may be written %j', async (fn, result) => expect(await ordered({ type: 'map', fn }, [[1]])).toEqual([[result]]));

  it("use setup's helpers, and its imports from Node and from the pipeline's folder", async () => {
    const baseDir = tempFolder();
    writeFileSync(join(baseDir, 'shout.cjs'), 'module.exports = (text) => text.toUpperCase();');
    const setup = `import { basename as base } from 'node:path';
      import * as util from 'node:util';
      import shout from './shout.cjs';
      import type { Stats } from 'node:fs';
      export const label = (path: string): string => util.format('%s!', shout(base(path)));`;
    const nodes = chain({ type: 'queue', batches: [['a/b']] }, { type: 'map', fn: 'label' }, { type: 'print' });
    const pipeline = await startPipeline({ setup, nodes }, { baseDir, manual: true });
    expect(await pipeline.nextRecords('map')).toEqual(['B!']);
  });

  it('may give flatMap any iterable, or nothing', async () => {
    const fn = 'n => (n === 0 ? null : n === 1 ? new Set([1]) : (function* () { yield n; yield n; })())';
    expect(await ordered({ type: 'flatMap', fn }, [[0, 1, 2]])).toEqual([[1, 2, 2]]);
  });

  it('write to a console that reaches the run and the history', async () => {
    const nodes = chain(
      { type: 'queue', batches: [[{ a: 1 }]] },
      { type: 'map', fn: "r => console.log('saw', r)" },
      { type: 'print' },
    );
    const pipeline = await startPipeline({ nodes }, { manual: true });
    expect((await pipeline.nextBatch()).detail.console).toEqual(['saw { a: 1 }']);
    expect(pipeline.events).toContainEqual({ type: 'logged', text: 'saw { a: 1 }\n' });
  });
});

describe('an error in user code', () => {
  it('names the node, the line and the record', async () => {
    await expect(ordered([{ type: 'filter', fn: 'n => true' }, PICKY], [[2, 3]])).rejects.toThrow(
      'node "picky", fn line 2: RangeError: odd\n  record: 3',
    );
  });

  it('names the line in setup where it was thrown', async () => {
    const setup = "import 'node:os';\nfunction check(n) {\n  throw new Error('no');\n}";
    await expect(ordered({ type: 'map', fn: 'n => check(n)' }, [[1]], { setup })).rejects.toThrow(
      'node "map", setup line 3: no',
    );
    await expect(ordered({ type: 'map', fn: 'n => n' }, [[1]], { setup: '\nmissing();' })).rejects.toThrow(
      'setup line 2: ReferenceError',
    );
  });

  it.each([
    [
      { type: 'reduceByKey', fn: '(a, b) => a + b' },
      ['word'],
      /"reduceByKey": it needs \[key, value\] pairs, and this record is of type string.*record: "word"/s,
    ],
    [{ type: 'updateStateByKey', fn: 'v => v' }, [[1, 2, 3]], 'this record is an array of 3'],
    [{ type: 'map', fn: 'n => Promise.reject(n)' }, [1], 'returned a promise'],
    [{ type: 'reduce', fn: '(a, b) => Promise.resolve(a)' }, [1, 2, 3], 'returned a promise'],
    [{ type: 'flatMap', fn: 'n => "text"' }, [1], 'must return an array of records, but returned "text"'],
    [{ type: 'map', fn: 'n => { throw "plain text"; }' }, [1], 'node "map": plain text'],
    [
      { type: 'updateStateByKey', fn: 'v => () => 1' },
      [['a', 1]],
      '"updateStateByKey": a value of type function cannot be shuffled or saved',
    ],
  ])('is explained for %j', async (node, records, message) => {
    await expect(ordered(node, [records])).rejects.toThrow(message);
  });

  it('is blamed on the node that threw, not on one before it that would skip', async () => {
    const before = [
      { type: 'transform', fn: 'records => records', onError: 'skip' },
      { type: 'flatMap', fn: 'n => [n]', onError: 'skip' },
    ];
    await expect(ordered([...before, PICKY], [[1]])).rejects.toThrow('node "picky"');
  });

  it('is counted and kept under skip', async () => {
    const nodes = chain({ type: 'queue', batches: [[1, 2, 3]] }, { ...PICKY, onError: 'skip' }, { type: 'print' });
    const pipeline = await startPipeline({ nodes }, { manual: true });
    const { batchId } = await pipeline.nextBatch();
    expect(pipeline.services.history.batch('test', batchId).detail.nodes.picky).toMatchObject({
      input: 3,
      output: 1,
      rejected: 2,
      errors: ['1', '3'].map((record) => ({ message: 'RangeError: odd', line: 2, record })),
    });
  });

  it('goes to the error stream under route, from either side of a shuffle', async () => {
    const fn =
      "(values, total = 0) => { if (values.includes(0)) throw new Error('zero'); return total + values.length; }";
    const nodes = [
      ...chain({ type: 'queue' }, { id: 'state', type: 'updateStateByKey', fn, onError: 'route' }),
      { id: 'bad', type: 'count', inputs: ['state.errors'] },
    ];
    const out = await streams(nodes, { queue: [[['a', 1]], ['no pair', ['a', 0]]] });
    expect(out.state).toEqual([[['a', 1]], [['a', 1]]]);
    expect(out.bad).toEqual([[0], [2]]);
    expect(out['state.errors'][1][1]).toEqual({ node: 'state', error: 'zero', line: 1, record: ['a', [0]] });
  });

  it('leaves no trace in a shuffle when a record that cannot cross it is skipped', async () => {
    const nodes = [
      { type: 'map', fn: 'n => (n === 2 ? { n, f() {} } : n)' },
      { type: 'repartition', partitions: 1, onError: 'skip' },
    ];
    expect(await ordered(nodes, [[1, 2, 3]], { master: 'local' })).toEqual([[1, 3]]);
  });
});
