import { join, sep } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeCatalog } from '../../src/main/catalog/index.ts';
import { formatProblem } from '../../src/main/shared/pipeline/pipeline.ts';
import { chain, check } from '../support/pipelines.ts';

const around = (...nodes) => chain({ id: 'in', type: 'queue' }, ...nodes, { id: 'out', type: 'print' });
const told = (document, options) => check(document, options).problems.map((problem) => formatProblem('f', problem));

describe('a broken pipeline', () => {
  it.each([
    [
      around({ type: 'flatmap', fn: 'x => [x]' }),
      'f: node "flatmap": there is no node type "flatmap". Did you mean "flatMap"?',
    ],
    [around({ type: 'textFileStream' }), 'Weir calls it "files".'],
    [around({ type: 'window', length: '2s', slideDuration: '2s' }), 'Weir calls it "slide".'],
    [chain({ type: 'kafka', topics: 't', 'auto.offset.reset': 'earliest' }, { type: 'print' }), 'calls it "startAt".'],
    [
      around({ type: 'map', fn: 'word => (word, 1)' }),
      '"fn" returns (word, 1), which in JavaScript is only its last part. Write [word, 1].',
    ],
    [around({ type: 'map', fn: 'w => (w.trim(), 1)' }), 'Write [w.trim(), 1].'],
    [around({ type: 'map', fn: 'function (r) { return r.key, r.value; }' }), 'Write [r.key, r.value].'],
    [around({ type: 'fitler' }), 'Did you mean "filter"?'],
    [around({ type: 'glom', size: 1 }), 'f: node "glom": glom has no setting "size". It has none.'],
    [around({ type: 'top', limt: 1 }), 'f: node "top": top has no setting "limt". Did you mean "limit"?'],
    [
      around({ type: 'map' }),
      'f: node "map": "fn" is missing. A function of one record. For example, "fn": "word => [word, 1]".',
    ],
    [around({ type: 'glom', inputs: ['inn'] }), 'f: node "glom": its input "inn" does not exist. Did you mean "in"?'],
    [around({ type: 'glom', inputs: [] }), 'f: node "glom": glom takes one input, but has none.'],
    [around({ type: 'glom', inputs: 'in' }), '"inputs" must be a list of node ids, not "in". Write "inputs": ["in"].'],
    [around({ type: 'join' }), 'join takes 2 inputs, but has 1.'],
    [
      around({ id: 'a', type: 'union', inputs: ['in', 'b'] }, { id: 'b', type: 'glom' }),
      'node "a": it is part of a cycle: a → b → a.',
    ],
    [chain({ type: 'queue' }, { type: 'glom' }), 'node "glom": the pipeline has no output'],
    [[...around(), { id: 'more', type: 'print', inputs: ['out'] }], 'its input "out" is an output'],
    [[...around(), { id: 'in', type: 'queue' }], 'node "in": two nodes have this id.'],
    [around({ id: 'a.b', type: 'glom' }), 'no dot'],
    [around({ type: 'map', fn: 'x => {\n  return x +;\n}' }), 'node "map": "fn" has a syntax error on line 2'],
    [around({ type: 'map', fn: 'lambda x: x' }), 'That looks like Python.'],
    [
      around({ type: 'reduce', fn: '_ + _' }),
      '"fn" is not a function. Write a JavaScript function, such as (a, b) => a + b.',
    ],
    [around({ type: 'map', fn: "line.split(' ')" }), '"fn" is not a function.'],
    [around({ type: 'map', fn: 'x => x); (y => y' }), '"fn" is not a function.'],
    [around({ type: 'map', fn: 'async x => x' }), '"fn" is an async function, and this node cannot wait for one.'],
    [around({ type: 'map', fn: 'x => x', onError: 'skipp' }), '"onError" cannot be "skipp". Did you mean "skip"?'],
    [around({ type: 'window', length: '2 moments' }), '"length" must be a duration'],
    [
      around({ type: 'window', length: '2500ms' }),
      "length 2500ms is not a multiple of its input's interval, 1s. Use 2s or 3s.",
    ],
    [
      around({ type: 'window', length: '2s', slide: '2s' }, { type: 'countByWindow', length: '5s' }),
      'interval, 2s. Use 4s or 6s.',
    ],
    [
      around({ type: 'window', length: '2s', slide: '2s' }, { type: 'union', inputs: ['in', 'window'] }),
      '"in" every 1s, "window" every 2s',
    ],
    [[], '"nodes" must be a list with a source and an output in it.'],
  ])('is told its one problem: %#', (nodes, problem) => {
    expect(told({ nodes })).toEqual([expect.stringContaining(problem)]);
    expect(check({ nodes }).plan).toBeUndefined();
  });

  it.each([
    [{ format: 2 }, 'the file has format 2, and this Weir reads up to 1. Update Weir.'],
    [{ name: undefined }, '"name" is missing.'],
    [{ batchInterval: 0 }, '"batchInterval" must be a duration of 1ms or more'],
    [{ master: 'local[0]' }, '"master" must be local, local[*] or local[n]'],
    [{ mastr: 'local' }, 'a pipeline has no setting "mastr". Did you mean "master"?'],
    [{ setup: 'const a = 1;\nconst = 2;' }, '"setup" has a syntax error on line 2'],
    [{ setup: 'const a = await 1;' }, 'no top-level await'],
    [
      { tests: [{ name: 't', given: { inn: [] }, expect: { in: [[]] } }] },
      'test "t" gives records to "inn", which is not a source. Did you mean "in"?',
    ],
    [{ tests: [{ name: 't', given: {}, expect: { in: ['a'] } }] }, 'a list of batches, each a list of records or null'],
    [{ tests: [{ name: 't', given: {}, expect: {} }] }, 'expects nothing'],
  ])('is told of %j', (top, problem) =>
    expect(told({ nodes: around(), ...top })).toEqual([expect.stringContaining(problem)]),
  );

  it('is told all its problems at once, and can still be drawn', () => {
    const nodes = [
      { id: 'a', type: 'queue', batchs: [] },
      { id: 'b', type: 'mapp', inputs: ['a'] },
      { id: 'c', type: 'map', inputs: ['d', 'nope'], fn: 'x =>' },
      { id: 'd', type: 'glom', inputs: ['c'] },
      null,
    ];
    const { problems, document } = check({ nodes });
    expect(problems.map(({ node }) => node)).toEqual([undefined, 'a', 'b', 'c', 'c', 'c', 'c']);
    expect(document.nodes.map(({ id }) => id)).toEqual(['a', 'b', 'c', 'd']);
  });
});

describe('a sound pipeline', () => {
  it('is checked without running its code', () => {
    const document = {
      setup: 'globalThis.ranInCheck = true;',
      nodes: around({ type: 'map', fn: '(() => { globalThis.ranInCheck = true; return x => x; })()' }),
    };
    expect(told(document)).toEqual([]);
    expect(globalThis.ranInCheck).toBeUndefined();
  });

  it('may list its nodes in any order, and is warned of one that leads nowhere', () => {
    const { plan, problems } = check({
      nodes: [...around({ type: 'glom' }).reverse(), { id: 'idle', type: 'count', inputs: ['in'] }],
    });
    expect(plan.nodes.map(({ id }) => id)).toEqual(['in', 'glom', 'out', 'idle']);
    expect(problems).toMatchObject([{ severity: 'warning', node: 'idle' }]);
  });

  it("is made by every node type's own example", () => {
    for (const { type, role, example, inputs } of describeCatalog()) {
      const node = { id: 'it', type, ...example, inputs: Array(inputs.min).fill('in') };
      const nodes = [
        { id: 'in', type: 'queue' },
        node,
        { id: 'out', type: 'print', inputs: [role === 'output' ? 'in' : 'it'] },
      ];
      const errors = check({ nodes }, { offline: true }).problems.filter(({ severity }) => severity === 'error');
      expect(errors, type).toEqual([]);
    }
  });

  it.each([
    ['out/part', join(process.cwd(), 'out', 'part')],
    ['out\\sub\\', join(process.cwd(), 'out', 'sub') + sep],
  ])("finds the path %s from the file's folder", (prefix, resolved) => {
    const { plan } = check({ nodes: chain({ type: 'queue' }, { type: 'toFiles', prefix }) });
    expect(plan.nodes[1].settings.prefix).toBe(resolved);
  });
});

describe('a setting from the environment', () => {
  const document = {
    batchInterval: { env: 'EVERY' },
    nodes: chain({ type: 'queue', batches: { env: 'DATA' } }, { type: 'print', limit: { env: 'N' } }),
  };

  it('is read as its kind, and stays a reference in what is stored', () => {
    const { plan } = check(document, { env: { EVERY: '2s', DATA: '[[1]]', N: '3' } });
    expect([plan.interval, plan.nodes[0].settings.batches, plan.nodes[1].settings.limit]).toEqual([2000, [[1]], 3]);
    expect(plan.document.nodes[1].limit).toEqual({ env: 'N' });
  });

  it('is named when unset or wrong, but its value never is', () => {
    expect(told(document, { env: { EVERY: '2s', N: 'hunter2' } })).toEqual([
      expect.stringContaining('"batches" comes from the environment variable DATA, which is not set.'),
      expect.stringMatching(/^(?!.*hunter2).*"limit" cannot use the value of the environment variable N/),
    ]);
  });

  it('may be unset in a source or output that will not be opened', () => {
    expect(check(document, { env: { EVERY: '2s' }, offline: true }).plan).toBeDefined();
  });
});

it('takes a comma after a call that is there for its effect', () => {
  expect(told({ nodes: around({ type: 'map', fn: 'x => (console.log(x), x)' }) })).toEqual([]);
});

it.each(['foreachPartition', 'foreachRDD'])('warns that "onError" cannot skip what %s throws', (type) => {
  const nodes = (onError) => chain({ type: 'queue' }, { type, fn: '() => {}', onError });
  expect(told({ nodes: nodes('skip') })).toEqual([expect.stringMatching(/warning.*fails the batch whatever/)]);
  expect(told({ nodes: nodes('fail') })).toEqual([]);
});
