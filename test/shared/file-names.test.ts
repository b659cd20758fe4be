import { expect, test } from 'vitest';
import { folderNameOf } from '../../src/main/base/folder-name.ts';
import { fileStem } from '../../src/main/shared/text/file-names.ts';

test.each([
  ['word-count', 'word-count'],
  ['a/b: "c"?\n', 'a-b-c-'],
  ['CON', 'CON-'],
  ['nul.v2', 'nul-.v2'],
  ['com1', 'com1-'],
  ['console', 'console'],
  ['订单', '订单'],
])('%j is offered as the file %j', (name, stem) => {
  expect(fileStem(name)).toBe(stem);
});

test("any pipeline's name has a short folder that Windows allows, and that stays its own where case is folded", () => {
  const names = ['orders', 'Orders', 'CON', 'con', 'aux.txt', '..', 'a.', 'a ', 'a:b', 'a/b', '订单', 'x'.repeat(300)];
  const folders = names.map((name) => folderNameOf(name).toLowerCase());
  expect(new Set(folders).size).toBe(names.length);
  for (const folder of folders) expect(folder).toMatch(/^[\w-]{1,40}-[\da-f]{10}$/);
});
