import { expect, test } from 'vitest';
import { readClip } from '../../../src/renderer/features/builder/document/clip.ts';
import { readDocument } from '../../../src/renderer/features/builder/document/read-document.ts';
import { serialize } from '../../../src/renderer/features/builder/document/serialize.ts';
import { textFor, valueFor } from '../../../src/renderer/features/builder/forms/setting-value.ts';

test('the builder keeps the digits of long integers when it edits, pastes and saves', () => {
  const node = '{ "id": "w", "type": "where", "value": [1790000000000000001] }';
  const text = `{\n  "nodes": [\n    ${node}\n  ]\n}\n`;
  const [read] = readDocument(text).editable.nodes;
  const typed = '[1790000000000000002]';
  expect(serialize({ nodes: [{ ...read, id: 'v' }] }, text)).toBe(text.replace('"w"', '"v"'));
  expect(serialize({ nodes: [{ ...read, value: valueFor('json', typed) }] }, text)).toBe(text.replace('01]', '02]'));
  expect(textFor('json', valueFor('json', typed))).toBe(typed);
  expect(serialize(readClip(node))).toBe(text);
});
