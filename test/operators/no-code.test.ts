import { describe, expect, it } from 'vitest';
import { chain, check } from '../support/pipelines.ts';
import { sharedTestRunner, sorted } from '../support/test-runner.ts';

const { streams, ordered, through } = sharedTestRunner();
const one = async (node, records) => (await ordered(node, [records]))[0];
const problemsOf = (node) =>
  check({ nodes: chain({ type: 'queue' }, node, { type: 'print' }) }).problems.map(({ message }) => message);

describe('splitWords', () => {
  it('splits at any white space, and drops empty words', async () => {
    expect(await one({ type: 'splitWords' }, ['  a\tb  c\r', '', '你好\u3000世界'])).toEqual([
      'a',
      'b',
      'c',
      '你好',
      '世界',
    ]);
  });

  it("reads a message's value, a pair's value or a named field", async () => {
    const records = [{ key: 'k', value: 'A b' }, { key: 'k', value: null }, ['k', 'c'], { headers: {}, body: 'd' }];
    expect(await one({ type: 'splitWords', lowerCase: true }, records)).toEqual(['a', 'b', 'c', 'd']);
    expect(await one({ type: 'splitWords', field: 'post.text' }, [{ post: { text: 'e f' } }])).toEqual(['e', 'f']);
    await expect(one({ type: 'splitWords' }, [{ text: 'a' }])).rejects.toThrow('Set "field"');
  });
});

describe('grep', () => {
  const lines = ['an error', 'ERROR 2', 'a.c', 'abc'];
  it.each([
    [{ text: 'error' }, ['an error']],
    [{ text: 'A.C', ignoreCase: true }, ['a.c']],
    [{ text: 'a', invert: true }, ['ERROR 2']],
    [{ pattern: '^a.c$' }, ['a.c', 'abc']],
    [{ pattern: 'R\\ \\d' }, ['ERROR 2']],
    [{ pattern: '^\\p{Lu}' }, ['ERROR 2']],
  ])('keeps what %j asks for', async (settings, kept) =>
    expect(await one({ type: 'grep', ...settings }, lines)).toEqual(kept),
  );

  it('refuses a broken pattern, and both or neither setting', () => {
    expect(problemsOf({ type: 'grep', pattern: '(' })[0]).toContain('is not a regular expression');
    expect(problemsOf({ type: 'grep' })[0]).toContain('exactly one');
    expect(problemsOf({ type: 'grep', text: 'a', pattern: 'a' })[0]).toContain('exactly one');
  });
});

describe('parsing', () => {
  it('reads JSON, and drops blank lines', async () => {
    expect(await one({ type: 'parseJson' }, ['\ufeff{"a":1}', ' ', 'null', '[1,2]\r'])).toEqual([
      { a: 1 },
      null,
      [1, 2],
    ]);
    await expect(one({ type: 'parseJson' }, ['{a'])).rejects.toThrow(/not JSON.*record: "\{a"/s);
  });

  it('reads CSV rows, with quotes, and drops the header', async () => {
    const node = { type: 'parseCsv', columns: 'city, sales', numbers: ['sales'] };
    const rows = ['\ufeffcity,sales', '"Paris, ""TX""",1.5\r', '', '007,'];
    expect(await one(node, rows)).toEqual([
      { city: 'Paris, "TX"', sales: 1.5 },
      { city: '007', sales: null },
    ]);
    expect(await one({ type: 'parseCsv', delimiter: '\t' }, ['a\tb', '\t'])).toEqual([
      ['a', 'b'],
      ['', ''],
    ]);
  });

  it.each([
    ['a;1', 'Check "delimiter"'],
    ['a,"1,5"', 'not a plain number'],
    ['"a,1', 'quote not closed'],
  ])('says what is wrong with the row %s', async (row, message) => {
    await expect(one({ type: 'parseCsv', columns: ['city', 'sales'], numbers: 'sales' }, [row])).rejects.toThrow(
      message,
    );
  });

  it("extracts a pattern's named groups", async () => {
    const node = { type: 'extract', pattern: '^(?<level>[A-Z]+)(?: (?<text>.*))?' };
    expect(await one(node, ['WARN disk', 'quiet', 'OK'])).toEqual([
      { level: 'WARN', text: 'disk' },
      { level: 'OK', text: null },
    ]);
    await expect(one({ ...node, unmatched: 'error' }, ['quiet'])).rejects.toThrow('does not match');
    expect(problemsOf({ type: 'extract', pattern: '(\\w+)' })[0]).toContain('no named group');
  });
});

describe('select and keyBy', () => {
  const record = { user: { name: 'n', id: 1 }, id: 2, 'a.b': 3 };

  it('pick, rename and pair fields', async () => {
    expect(await one({ type: 'select', fields: ['user.name', 'user.id', 'id', 'gone'] }, [record])).toEqual([
      { name: 'n', 'user.id': 1, id: 2, gone: null },
    ]);
    expect(await one({ type: 'select', fields: { dotted: 'a.b', inherited: 'constructor' } }, [record])).toEqual([
      { dotted: 3, inherited: null },
    ]);
    expect(await one({ type: 'keyBy', key: ['id', 'user.name'], value: 'user.id' }, [record])).toEqual([[[2, 'n'], 1]]);
    expect(await one({ type: 'keyBy', key: 'id' }, [record])).toEqual([[2, record]]);
  });

  it('suggest the field that was meant', async () => {
    await expect(one({ type: 'keyBy', key: 'usr' }, [record])).rejects.toThrow('no field "usr". Did you mean "user"?');
  });
});

describe('where', () => {
  const values = [9, '10', '010', 'abc', '', null, ['x', 9]];
  it.each([
    ['=', 10, ['10', '010']],
    ['=', '10', ['10']],
    ['!=', 'abc', [9, '10', '010', '', null, ['x', 9]]],
    ['>', 9, ['10', '010']],
    ['<=', '9', [9]],
    ['>=', 'abc', ['abc']],
    ['in', [9, 'abc'], [9, 'abc']],
    ['contains', 9, [9, ['x', 9]]],
    ['startsWith', '0', ['010']],
    ['endsWith', 'c', ['abc']],
    ['matches', '^\\d+$', [9, '10', '010']],
    ['blank', undefined, ['', null]],
    ['filled', undefined, [9, '10', '010', 'abc', ['x', 9]]],
  ])('keeps what is %s %j', async (operator, value, kept) => {
    const records = await one(
      { type: 'where', field: 'v', operator, value },
      values.map((v) => ({ v })),
    );
    expect(records.map(({ v }) => v)).toEqual(kept);
  });

  it('refuses a value that does not suit the operator', () => {
    expect(problemsOf({ type: 'where', operator: 'in', value: 1 })[0]).toContain('needs a list');
    expect(problemsOf({ type: 'where', operator: '>' })[0]).toContain('needs a "value"');
    expect(problemsOf({ type: 'where', operator: 'matches', value: '(' })[0]).toContain('no pattern');
  });
});

describe('aggregate', () => {
  const sales = [
    { city: 'a', n: 1 },
    { city: 'a', n: '5' },
    { city: 'a', n: 1 },
    { city: 'a', n: null },
    { city: 'b', n: '' },
  ];
  it.each([
    ['count', 3, 0],
    ['sum', 7, 0],
    ['min', 1, null],
    ['max', 5, null],
    ['mean', 7 / 3, null],
    ['distinct', 2, 0],
  ])('gives the %s by key, leaving blanks out', async (name, a, b) => {
    expect(await through({ type: 'aggregate', function: name, field: 'n', by: 'city' }, [sales])).toEqual([
      [
        ['a', a],
        ['b', b],
      ],
    ]);
  });

  it('takes the key of pairs, and gives a bare result for other records', async () => {
    const keyed = [
      { type: 'keyBy', key: 'city' },
      { type: 'aggregate', function: 'sum', field: 'n' },
    ];
    expect(await through(keyed, [sales])).toEqual([
      [
        ['a', 7],
        ['b', 0],
      ],
    ]);
    expect(await through({ type: 'aggregate', function: 'mean' }, [[1, 2, 6], []])).toEqual([[3], []]);
  });

  it('covers a window or the whole run', async () => {
    const batches = [[['a', 5]], [['a', 2]], [], []];
    expect(await through({ type: 'aggregate', function: 'max', length: '2s' }, batches)).toEqual([
      [['a', 5]],
      [['a', 5]],
      [['a', 2]],
      [],
    ]);
    expect(
      (await through({ type: 'aggregate', function: 'distinct', over: 'running' }, batches)).map(([[, n]]) => n),
    ).toEqual([1, 2, 2, 2]);
    expect(problemsOf({ type: 'aggregate', over: 'window' })[0]).toContain('needs a "length"');
    expect(problemsOf({ type: 'aggregate', length: '1500ms' })[0]).toContain('not a multiple');
  });

  it('refuses text that is no number', async () => {
    await expect(through({ type: 'aggregate', function: 'sum' }, [['1,5,0']])).rejects.toThrow(
      '"1,5,0" is not a number',
    );
  });
});

describe('top and distinct', () => {
  it('rank many records the same on any number of cores', async () => {
    const pairs = Array.from({ length: 5000 }, (_, n) => [`w${n}`, (n * 37) % 1000]);
    for (const master of ['local', 'local[3]']) {
      expect(await ordered({ type: 'top', limit: 3 }, [pairs], { master })).toEqual([
        [
          ['w1027', 999],
          ['w2027', 999],
          ['w27', 999],
        ],
      ]);
    }
    expect(
      await one({ type: 'top', limit: 2, by: 'n', order: 'lowest' }, [{ n: '10' }, { n: null }, { n: 9 }, { n: 11 }]),
    ).toEqual([{ n: 9 }, { n: '10' }]);
  });

  it('keep the first of each record, in a batch or for a while', async () => {
    expect(await through({ type: 'distinct' }, [[1, '1', 1, [1], [1]], [1]])).toEqual([['1', 1, [1]], [1]]);
    const batches = [
      [
        { id: 1, n: 1 },
        { id: 1, n: 2 },
      ],
      [{ id: 1, n: 3 }],
      [{ id: 1, n: 4 }],
    ];
    expect(await through({ type: 'distinct', by: 'id', within: '1s' }, batches)).toEqual([
      [{ id: 1, n: 1 }],
      [],
      [{ id: 1, n: 4 }],
    ]);
  });
});

describe('eventTimeWindow', () => {
  const at = (...times) => times.map((t) => ({ t }));
  const node = { type: 'eventTimeWindow', time: 't', timeUnit: 's', length: '10s' };
  const result = (start, end, value) => ({ start: start * 1000, end: end * 1000, value });

  it('closes a window when the watermark reaches its end, and sets late records aside', async () => {
    const nodes = [
      ...chain({ type: 'queue' }, { ...node, id: 'w', lateness: '5s' }),
      { id: 'late', type: 'map', inputs: ['w.errors'], fn: 'e => e.record' },
    ];
    const out = await streams(nodes, { queue: [at(1, 14), at(9), at(15, 2), at(3, 10), at(25)] });
    expect(out.w).toEqual([[], [], [result(0, 10, 3)], [], [result(10, 20, 3)]]);
    expect(out.late).toEqual([[], [], [], at(3), []]);
    expect(out['w.errors'][3][0].error).toContain('late: its time is 1970-01-01T00:00:03.000Z');
  });

  it('puts a record in each sliding window that is still open', async () => {
    const batches = await through({ ...node, slide: '5s', emit: 'updates' }, [at(12), at(7)]);
    expect(batches).toEqual([sorted([result(5, 15, 1), result(10, 20, 1)]), [result(5, 15, 2)]]);
  });

  it('shares one watermark among keys, whichever core they are on', async () => {
    const keys = ['a', 'b', 'c', 'd', 'e'];
    const batches = [keys.map((k) => ({ t: 1, k, n: 2 })), [{ t: 10, k: 'z', n: 1 }]];
    const [, closed] = await through({ ...node, by: 'k', function: 'sum', field: 'n' }, batches, {
      master: 'local[4]',
    });
    expect(closed.map(({ key, value }) => [key, value])).toEqual(keys.map((key) => [key, 2]));
  });

  it('reads ISO times, as UTC when they name no zone, and refuses others', async () => {
    const times = [
      '1970-01-01 00:00:01',
      '1970-01-01T08:00:02+08:00',
      '1970-01-01T00:00:03,5Z',
      '1969-12-31T23:00:04-01',
      '4',
    ];
    expect(await one({ ...node, emit: 'updates' }, at(...times))).toEqual([result(0, 10, 5)]);
    for (const time of ['2024-02-30', null]) await expect(one(node, at(time))).rejects.toThrow('is not a time');
    await expect(one(node, at('01/02/2024'))).rejects.toThrow('Set "dateOrder"');
  });
});
