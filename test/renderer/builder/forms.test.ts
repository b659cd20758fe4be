import { CompletionContext } from '@codemirror/autocomplete';
import { EditorState } from '@codemirror/state';
import { expect, test } from 'vitest';
import { draftHandlers } from '../../../src/main/app/handlers/drafts.ts';
import { describeCatalog } from '../../../src/main/catalog/index.ts';
import { viewRecord } from '../../../src/main/formats/values/display.ts';
import { neighbour } from '../../../src/renderer/features/builder/canvas/neighbour.ts';
import { completeFields } from '../../../src/renderer/features/builder/editor/complete-fields.ts';
import { CODE_LANGUAGES, diagnose } from '../../../src/renderer/features/builder/editor/diagnose.ts';
import { fieldsIn } from '../../../src/renderer/features/builder/editor/input-fields.ts';
import { portablePath, textFor, valueFor } from '../../../src/renderer/features/builder/forms/setting-value.ts';
import { search } from '../../../src/renderer/features/builder/palette/search.ts';

const problemsOf = (text) => draftHandlers['drafts.check'].run({ path: '/p.weir.json', text }, 0).problems;
const withMap = (fn) =>
  JSON.stringify({
    name: 'p',
    batchInterval: '1s',
    nodes: [
      { id: 'in', type: 'queue' },
      { id: 'm', type: 'map', inputs: ['in'], fn },
      { id: 'out', type: 'print', inputs: ['m'] },
    ],
  });
const marked = (text, language, problems) =>
  diagnose(text, language, problems).map(({ from, to }) => text.slice(from, to));

test.each([
  ['number', '42', 42],
  ['number', '4x', '4x'],
  ['list', 'a, b', ['a', 'b']],
  ['json', 'latest', 'latest'],
  ['json', '"100"', '100'],
  ['json', 'false', false],
  ['json', '{ "t": [0, 1] }', { t: [0, 1] }],
  ['json', '{ "t": ', '{ "t": '],
  ['text', ' ', ' '],
  ['code', '', undefined],
])('in a %s field, %j is %j', (kind, text, value) => {
  expect([valueFor(kind, text), textFor(kind, value)]).toEqual([value, text]);
});

test.each([
  ['/data/in/logs', '/data/p.weir.json', 'in/logs'],
  ['/data', '/data/p.weir.json', '.'],
  ['/database', '/data/p.weir.json', '/database'],
  ['D:\\work\\in\\logs', 'D:\\work\\p.weir.json', 'in/logs'],
])('%s, chosen for %s, is written %s', (chosen, pipeline, written) => {
  expect(portablePath(chosen, pipeline)).toBe(written);
});

test.each([
  ['map', 'map'],
  ['rbk', 'reduceByKey'],
  ['to kafka', 'toKafka'],
  ['WINDOW', 'window'],
  ['tcp', 'socket'],
  ['zzzz', undefined],
])('the palette finds for "%s" first %s', (query, type) => {
  const choices = describeCatalog().map(({ type, summary }) => ({ name: type, text: summary }));
  expect(search(choices, query)[0]?.name).toBe(type);
});

test.each([
  ['r => r.', ['user', 'amount', 'unit price', 'long']],
  ['r => `${r?.user.na', ['name']],
  ['({ user }) => user.', ['name']],
  ['({ amount, u', ['user', 'amount', 'long']],
  ['r => Math.', undefined],
  ["r => 'r.", undefined],
])('after %s come %j, in a record and in the value of a pair', (doc, labels) => {
  const record = { user: { name: 'a' }, amount: 1, 'unit price': 2, long: 'x'.repeat(900) };
  for (const sample of [record, ['key', record]]) {
    const state = EditorState.create({ doc, extensions: CODE_LANGUAGES.function });
    const result = completeFields(() => fieldsIn([viewRecord(sample)]))(
      new CompletionContext(state, doc.length, false),
    );
    expect(result?.options.map(({ label }) => label)).toEqual(labels);
  }
});

test.each([
  ['r => r.a +* 2', ['*']],
  ['r => [r, 1 ', ['1']],
  ['async r => r', ['async r => r']],
  ['function (r: string) { return r; };', []],
])('in the function %s, what is marked is %j', (fn, marks) => {
  expect(marked(fn, 'function', problemsOf(withMap(fn)))).toEqual(marks);
});

test("in a pipeline's JSON, a problem is marked on its setting, and broken JSON where it breaks", () => {
  const [wrong, broken] = [withMap('1 +'), withMap('r => r').replace(',"batchInterval"', ' "batchInterval"')];
  expect(marked(wrong, 'pipeline', problemsOf(wrong))).toEqual(['"1 +"']);
  expect(marked(broken, 'pipeline', problemsOf(broken))).toEqual(['"batchInterval"']);
});

test('arrow keys go to the nearest card, and past the end of a row to the next', () => {
  const items = Object.entries({ a: [0, 0], b: [224, 0], c: [0, 130], d: [224, 130] }).map(([id, [x, y]]) => ({
    id,
    position: { x, y },
  }));
  const from = (x, y) => items.map((item) => neighbour(items, item, { x, y }) ?? '-').join('');
  expect([from(1, 0), from(-1, 0), from(0, 1), from(0, -1)]).toEqual(['bcd-', '-abc', 'cd--', '--ab']);
});
