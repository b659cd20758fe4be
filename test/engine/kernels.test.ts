import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { recognise } from '../../src/main/engine/fast-paths/idioms.ts';
import { LARGEST_BLOCK, LineFinder, PieceCounter } from '../../src/main/engine/fast-paths/index.ts';
import { forEachLine } from '../../src/main/formats/lines/line-ends.ts';
import { InputRecorder, recordsIn } from '../../src/main/formats/recorded-input.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';

const PARTS = [
  'a',
  'B',
  'err',
  'or',
  'error',
  'ΟΔΟΣ',
  '数据',
  '😀',
  '\0',
  '\t',
  '\u3000',
  '\u00a0',
  '\ufeff',
  '\ufffd',
  'fifteen-letters',
  ' ',
  ' ',
  ' ',
  '\n',
  '\r',
  '\r\n',
];
const anyText = fc.array(fc.constantFrom(...PARTS), { size: 'large' }).map((parts) => `${parts.join('')}\n`);

function linesOf(text) {
  const lines = [];
  forEachLine(text, (line) => lines.push(line));
  return lines;
}

function plainCount(lines) {
  const counts = new Map();
  for (const piece of lines.flatMap((line) => line.split(' '))) counts.set(piece, (counts.get(piece) ?? 0) + 1);
  return [...counts];
}

function drained(counter) {
  const pieces = [];
  counter.drain((...counted) => pieces.push(counted));
  return pieces;
}

describe('the kernels', () => {
  it('count the pieces that split gives, in the same order', () => {
    const counter = new PieceCounter();
    const agrees = fc.property(fc.array(anyText, { maxLength: 3 }), (blocks) => {
      expect(blocks.map((text) => counter.add(Buffer.from(text)))).toEqual(blocks.map((text) => linesOf(text).length));
      expect(drained(counter)).toEqual(plainCount(blocks.flatMap(linesOf)));
    });
    fc.assert(agrees, { seed: 1, numRuns: 500 });
  });

  it('ask to be drained before their table can fill', () => {
    const counter = new PieceCounter();
    let pieces = 0;
    while (!counter.isFull) {
      const block = Array.from({ length: LARGEST_BLOCK / 5 - 1 }, () => (pieces++).toString(36).padStart(4, '.'));
      counter.add(Buffer.from(`${block.join(' ')}\n`));
    }
    expect(drained(counter).filter(([, count]) => count === 1)).toHaveLength(pieces);
  });

  it.each(['error', 'a', '\0', 'a\0\0', '据 ', 'fifteen-lettersfifteen-letters'])(
    'find the lines that include %j',
    (needle) => {
      const finder = new LineFinder(Buffer.from(needle));
      const agrees = fc.property(anyText, (text) => {
        const found = [];
        expect(finder.find(Buffer.from(text), (line) => found.push(line))).toBe(linesOf(text).length);
        expect(found).toEqual(linesOf(text).filter((line) => line.includes(needle)));
      });
      fc.assert(agrees, { seed: 2, numRuns: 200, examples: [[`${'a'.repeat(LARGEST_BLOCK - 1)}\n`]] });
    },
  );
});

it('records lines as bytes, and plays back what the source would have given, whoever took them', () => {
  const blocks = fc.array(fc.tuple(anyText, fc.constantFrom('taken', 'passed', 'invalid')), { maxLength: 5 });
  const agrees = fc.property(blocks, (given) => {
    const recorder = new InputRecorder(Number.POSITIVE_INFINITY);
    const [expected, seen] = [[], []];
    const see = (...lines) => seen.push(...lines) && lines.length;
    for (const [text, way] of given) {
      const block = Buffer.concat([Buffer.from(way === 'invalid' ? [0xff] : []), Buffer.from(text)]);
      const lines = linesOf(block.toString());
      const output = recorder.tap({ emit: see, lines: () => (way === 'taken' ? see(...lines) : undefined) });
      const taken = output.lines(block);
      if (taken === undefined) for (const line of lines) output.emit(line);
      expect(taken).toBe(way === 'invalid' ? undefined : lines.length);
      expected.push(...lines);
      block.fill(0);
    }
    expect(seen).toEqual(expected);
    expect(recordsIn([recorder.finish()])).toEqual(expected);
  });
  fc.assert(agrees, { seed: 4 });
});

describe('an idiom', () => {
  it.each([
    ["line => line.split(' ')", { splitsAtSpaces: true }],
    ["function (l) { return l.includes('x'); }", { needle: 'x', returns: 'primitive' }],
    ["w => w.length > 2 && !w.startsWith('#')", { returns: 'primitive' }],
    ['w => w.trim().toLowerCase()', { returns: 'text' }],
    ['w => [w.slice(0, 2), 1]', { returns: 'counts' }],
    ['(x, y) => y + x', { sums: true }],
  ])('is seen in %s', (source, idiom) => expect(recognise(`(${source})`)).toMatchObject(idiom));

  it.each([
    "line => line.split(' ', 2)",
    "line => line.trim().split(' ')",
    "line => other.split(' ')",
    "line => line[split](' ')",
    "(line, other) => other.split(' ')",
    "function* (line) { return line.split(' '); }",
    "line => { log(line); return line.includes('x'); }",
    'line => line.includes(word)',
    'line => line.includes(/x/)',
    'w => [w, 0.1]',
    'w => [w, 1n]',
    'w => [w, 1e300]',
    'w => [w, Math.random()]',
    'w => [next(), 1]',
    'w => w.length.trim()',
    "w => 'a' in w",
    '([w]) => w',
    '(a, b) => a + a',
    '(a, b) => a - b',
    '(a, b = 1) => a + b',
    'helper',
  ])('is not seen in %s', (source) => expect(Object.values(recognise(`(${source})`)).filter(Boolean)).toEqual([]));
});

describe('a pipeline that takes a shortcut', () => {
  const SUM = '(a, b) => a + b';
  const SPLIT = { type: 'flatMap', fn: "line => line.split(' ')" };
  const CHAINS = {
    'split, filter, map and reduceByKey': [
      SPLIT,
      { type: 'filter', fn: 'w => w.length < 9' },
      { type: 'map', fn: 'w => [w.toLowerCase(), 2]' },
      { type: 'reduceByKey', fn: SUM },
    ],
    'splitWords and a window': [
      { type: 'splitWords', lowerCase: true },
      { type: 'countByValueAndWindow', length: '2h' },
    ],
    'split, grep and count': [SPLIT, { type: 'grep', pattern: '^e' }, { type: 'count' }],
    'a filter by includes': [{ type: 'filter', fn: "line => line.includes('error数据')" }],
    'grep for a text': [{ type: 'grep', text: 'or \ufffd' }],
  };

  const parts = fc.sample(fc.constantFrom(...PARTS), { seed: 3, numRuns: 100_000 }).join('');
  const invalid = Buffer.from([0x65, 0xe6, 0x95, 0x20, 0x6f, 0x72, 0x20, 0xff, 0x0a]);
  const pieces = Array.from({ length: 12 }, (_, index) => [
    Buffer.from(`${parts} new${index} `),
    index % 4 === 3 ? invalid : Buffer.alloc(0),
  ]);

  /**
   * A pipeline's `setup`, which runs on its cores. Each call of a kernel returns how many lines it read, and this adds
   * that number to a file.
   */
  const spyOnKernels = (file) => `
    const { Instance } = WebAssembly;
    const spy = (kernel) => (...values) => {
      const lines = kernel(...values);
      require('node:fs').appendFileSync(${JSON.stringify(file)}, lines + ' ');
      return lines;
    };
    WebAssembly.Instance = function (...values) {
      const exported = Object.entries(new Instance(...values).exports);
      return { exports: Object.fromEntries(exported.map(([name, it]) => [name, typeof it === 'function' ? spy(it) : it])) };
    };`;

  /** Runs two files through the nodes, and tells of the second. A `map` after the source rules every shortcut out. */
  async function secondBatchOf(nodes, { plain }) {
    const home = tempFolder();
    const calls = join(home, 'kernel-calls.txt');
    mkdirSync(join(home, 'in'));
    // The first batch has the kernels loaded, and the second uses them.
    writeFileSync(join(home, 'in', 'a.txt'), Buffer.concat(pieces.slice(0, 5).flat()));
    writeFileSync(join(home, 'in', 'b.txt'), Buffer.concat(pieces.flat()));
    const source = { type: 'files', path: 'in', existing: true, settle: 0, maxFilesPerBatch: 1, encoding: 'utf-8' };
    const detour = plain ? [{ id: 'detour', type: 'map', fn: 'String' }] : [];
    // `setup` runs only in a pipeline that has a function.
    const last = { id: 'last', type: 'map', fn: 'record => record' };
    const pipeline = await startPipeline(
      {
        batchInterval: '1h',
        setup: spyOnKernels(calls),
        nodes: chain(source, ...detour, ...nodes, last, { type: 'print', limit: 1e6 }),
      },
      { home, manual: true },
    );
    await pipeline.nextBatch();
    writeFileSync(calls, '');
    const { detail, inputSize } = await pipeline.nextBatch();
    const reports = Object.entries(detail.nodes).filter(([id]) => id !== 'detour');
    return {
      inputSize,
      linesInKernels: readFileSync(calls, 'utf8')
        .split(' ')
        .reduce((sum, lines) => sum + Number(lines), 0),
      printed: pipeline.printed(),
      reports: reports.map(([id, { input, output, samples }]) => [id, input, output, samples]),
    };
  }

  it.each(Object.keys(CHAINS))(
    'runs %s in a kernel, with the records, order, counts and samples of the plain path',
    async (name) => {
      const short = await secondBatchOf(CHAINS[name], { plain: false });
      const plain = await secondBatchOf(CHAINS[name], { plain: true });
      expect(short.inputSize).toBeGreaterThan(100_000);
      expect(plain.linesInKernels).toBe(0);
      // The blocks that give a node's samples go the plain way, and so do those with invalid bytes.
      expect(short.linesInKernels).toBeGreaterThan(short.inputSize / 2);
      expect(short.linesInKernels).toBeLessThan(short.inputSize);
      expect(short.reports).toEqual(plain.reports);
      expect(short.printed === plain.printed).toBe(true);
    },
  );
});
