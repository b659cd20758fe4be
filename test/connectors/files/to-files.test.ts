import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../../support/folders.ts';
import { repeatSuite } from '../repeat-suite.ts';
import { openSink } from '../sink-harness.ts';

const visible = (folder) => readdirSync(folder).filter((name) => !name.startsWith('.'));
const partsIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name !== '_SUCCESS')
    .sort()
    .map((part) => readFileSync(join(folder, part), 'utf8'));

repeatSuite('toFiles', 'exactly once', () => {
  const out = tempFolder();
  const lines = () => visible(out).flatMap((batch) => partsIn(join(out, batch)).join('').split('\n').slice(0, -1));
  return { node: { type: 'toFiles', prefix: join(out, 'x') }, written: async () => lines().map((text) => ({ text })) };
});

async function output(settings = {}, home = tempFolder()) {
  const sink = await openSink({ type: 'toFiles', prefix: 'out/counts', ...settings }, { home });
  return { ...sink, home, out: join(home, 'out') };
}

async function written(settings, records) {
  const { deliver, out } = await output(settings);
  await deliver(1000, [records]);
  return partsIn(join(out, 'counts-1000'))[0];
}

test("folders and parts have Spark's names, and an empty batch has one too", async () => {
  const { deliver, out, home } = await output({ suffix: 'txt' });
  await deliver(1000, [['a'], ['b']]);
  await deliver(2000, []);
  await (await output({ prefix: 'out/' }, home)).deliver(3000, []);
  expect(readdirSync(out).sort()).toEqual(['3000', 'counts-1000.txt', 'counts-2000.txt']);
  expect(readdirSync(join(out, 'counts-1000.txt')).sort()).toEqual(['_SUCCESS', 'part-00000', 'part-00001']);
  expect(partsIn(join(out, 'counts-2000.txt'))).toEqual(['']);
});

test("staging has a dot name, and a restart clears its own and leaves another output's", async () => {
  const { stage, out, home } = await output();
  await stage(1000, [['a']]);
  await (await output({ id: 'other', suffix: 'b' }, home)).stage(1000, [['b']]);
  expect([readdirSync(out).length, visible(out)]).toEqual([2, []]);
  await output({}, home);
  expect(readdirSync(out)).toEqual([expect.stringMatching(/^\.counts-1000\.b\./)]);
});

test('a folder that another output made fails the batch, so that it is not lost', async () => {
  const { deliver, home } = await output();
  await deliver(1000, [['mine']]);
  await (await output({ id: 'other' }, home)).deliver(2000, [['theirs']]);
  await expect(deliver(2000, [['mine']])).rejects.toThrow(/counts-2000 was made by something else.*"prefix"/);
});

test('a place that cannot be written is named at the start', async () => {
  const home = tempFolder();
  writeFileSync(join(home, 'out'), '');
  await expect(output({}, home)).rejects.toThrow(/cannot write in .*out.*a file stands where a folder must be/);
});

test('text is what print shows, and JSON Lines keep their types', async () => {
  const records = ['你好', ['a', 1], { n: 10n }];
  expect(await written({}, records)).toBe('你好\n(a,1)\n{"n":10}\n');
  expect(await written({ format: 'jsonl' }, records)).toBe('"你好"\n["a",1]\n{"n":10}\n');
});

test('CSV has a header, keeps fields in their columns, and holds no formula', async () => {
  const rows = [{ '=a': '=1+1', b: -2 }, { b: 'x,"y"', '=a': 1 }, { b: null }];
  expect(await written({ format: 'csv' }, rows)).toBe(`'=a,b\n'=1+1,-2\n1,"x,""y"""\n,\n`);
  expect(await written({ format: 'csv' }, [['a', 1]])).toBe('key,value\na,1\n');
  expect(await written({ format: 'csv', header: false }, [['a', 1]])).toBe('a,1\n');
  expect(await written({ format: 'csv', columns: 'b.c' }, [{ a: 1, b: { c: 2 } }])).toBe('b.c\n2\n');
});

test('CSV drops no field in silence', async () => {
  await expect(written({ format: 'csv' }, [{ a: 1 }, { a: 1, b: 2 }])).rejects.toThrow(/field "b".*"columns"/);
});
