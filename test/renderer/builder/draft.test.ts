import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  newDraft,
  redone,
  undone,
  withEdit,
  withSaved,
  withText,
} from '../../../src/renderer/features/builder/document/draft.ts';
import { setNodeField, setPipelineField } from '../../../src/renderer/features/builder/document/fields.ts';
import { place } from '../../../src/renderer/features/builder/document/places.ts';
import { serialize } from '../../../src/renderer/features/builder/document/serialize.ts';

const EXAMPLES = join(import.meta.dirname, '../../../resources/examples');
const example = (name) => readFileSync(join(EXAMPLES, name), 'utf8').replaceAll('\r\n', '\n');
const saved = example('socket-word-count.weir.json');
const port = (value) => (document) => setNodeField(document, 'lines', 'port', value);

describe('the text of a file', () => {
  test('is written as the examples are', () => {
    expect(serialize(JSON.parse(saved))).toBe(saved);
  });

  test('changes by one line for one setting, in every example', () => {
    for (const name of readdirSync(EXAMPLES).filter((name) => name.endsWith('.weir.json'))) {
      const text = example(name);
      const edited = withEdit(newDraft(text), (document) => setPipelineField(document, 'name', 'other'));
      expect(edited.text, name).toBe(text.replace(/"name": ".*"/, '"name": "other"'));
    }
  });

  test('keeps its indent, its line ends, unknown fields and numbers too large for JavaScript', () => {
    const lines = [
      '{',
      '\t"mine": {"a":1.50},',
      '\t"nodes": [',
      '\t\t{ "id": "lines", "type": "queue", "batches": [[9007199254740993]], "port": 1 }',
      '\t]',
      '}',
      '',
    ];
    const text = lines.join('\r\n');
    expect(withEdit(newDraft(text), port(2)).text).toBe(text.replace('"port": 1', '"port": 2'));
  });

  test('has positions apart from the nodes, one to a line', () => {
    const { text } = withEdit(newDraft(saved), (document) => place(document, [['lines', { x: 1.4, y: 2 }]]));
    expect(text).toBe(saved.replace('  "tests"', '  "layout": {\n    "lines": { "x": 1, "y": 2 }\n  },\n  "tests"'));
  });

  test('says exactly what the document holds, whatever it said before', () => {
    const document = fc.dictionary(fc.string(), fc.jsonValue());
    fc.assert(
      fc.property(document, document, (before, more) => {
        const after = { ...before, ...more };
        expect(JSON.stringify(JSON.parse(serialize(after, JSON.stringify(before, null, 1))))).toBe(
          JSON.stringify(after),
        );
      }),
    );
  });
});

describe('a draft', () => {
  const typed = (draft, value, field, at) => withEdit(draft, port(value), { field, at });
  const portOf = (draft) => draft.document.nodes[0].port;

  test('undoes a run of typing at once, which a pause or another field ends', () => {
    let draft = newDraft(saved);
    for (const step of [
      [1, 'a', 0],
      [12, 'a', 900],
      [123, 'a', 1800],
      [4, 'a', 9000],
      [5, 'b', 9001],
    ])
      draft = typed(draft, ...step);
    const back = [draft, undone(draft), undone(undone(draft)), undone(undone(undone(draft)))];
    expect(back.map(portOf)).toEqual([5, 4, 123, 9999]);
    expect(back.map(({ dirty }) => dirty)).toEqual([true, true, true, false]);
    expect(undone(back[3])).toBe(back[3]);
    expect(portOf(redone(back[3]))).toBe(123);
    expect(withEdit(back[3], port(7)).future).toEqual([]);
  });

  test('is clean when an edit is taken back by hand, and dirty when a save is undone', () => {
    const compact = JSON.stringify(JSON.parse(saved));
    const edited = withEdit(newDraft(compact), port(1));
    expect(withEdit(edited, port(9999))).toMatchObject({ text: compact, dirty: false });
    expect(withEdit(edited, port(1))).toBe(edited);
    const written = withSaved(edited, edited.text);
    expect([written.dirty, undone(written).dirty]).toEqual([false, true]);
  });

  test.each([
    ['broken JSON', saved.slice(0, -5), true],
    ['a newer format', saved.replace('"format": 1', '"format": 2'), true],
    ['a repeated id', saved.replace('"id": "words"', '"id": "lines"'), false],
    ['inputs that are no list', saved.replace('["lines"]', '"lines"'), false],
    ['an unreadable layout', saved.replace('"nodes"', '"layout": 3, "nodes"'), false],
  ])('keeps %s as it is, and takes no edit that would lose it', (_name, text, broken) => {
    const draft = withText(newDraft(saved), text);
    expect([draft.text, draft.broken, portOf(draft)]).toEqual([text, broken, 9999]);
    expect(withEdit(draft, port(1))).toBe(draft);
    expect(portOf(withEdit(undone(draft), port(1)))).toBe(1);
  });
});
