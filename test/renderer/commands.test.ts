import { expect, test } from 'vitest';
import { formatKeys, matchesKeys } from '../../src/renderer/features/commands/keys.ts';
import { menuOf } from '../../src/renderer/features/commands/menu.ts';
import { changesBetween } from '../../src/renderer/features/edits/changes.ts';
import { firstSample } from '../../src/renderer/features/preview/samples.ts';

test("shortcuts use the platform's own modifier, in any keyboard layout", () => {
  const press = (key, held) => ({
    key,
    code: 'KeyS',
    ctrlKey: false,
    metaKey: false,
    shiftKey: false,
    altKey: false,
    ...held,
  });
  expect(matchesKeys('Mod+S', press('s', { ctrlKey: true }), false)).toBe(true);
  expect(matchesKeys('Mod+S', press('ы', { ctrlKey: true }), false)).toBe(true);
  expect(matchesKeys('Mod+S', press('S', { ctrlKey: true, shiftKey: true }), false)).toBe(false);
  expect(matchesKeys('Mod+S', press('s', { ctrlKey: true }), true)).toBe(false);
  expect(matchesKeys('Mod+Shift+S', press('s', { metaKey: true, shiftKey: true }), true)).toBe(true);
  expect([false, true].map((mac) => formatKeys('Mod+Shift+S', mac))).toEqual(['Ctrl+Shift+S', '⇧⌘S']);
});

test('the native menu leaves plain keys and the clipboard to text fields', () => {
  const commands = [
    { id: 'undo', title: 'Undo', keys: 'Mod+Z', menu: 'edit', enabled: false },
    { id: 'copy', title: 'Copy nodes', keys: 'Mod+C', menu: 'edit' },
    { id: 'add', title: 'Add & wire', keys: 'A', menu: 'edit' },
  ];
  const [application, , edit] = menuOf(commands, true);
  expect(application.submenu.at(-1).role).toBe('quit');
  expect(edit.submenu.filter(({ id }) => id)).toEqual([
    { id: 'undo', label: 'Undo', accelerator: 'CmdOrCtrl+Z' },
    { id: 'redo', label: 'Redo', accelerator: 'CmdOrCtrl+Shift+Z' },
    { id: 'add', label: 'Add && wire' },
  ]);
  expect(menuOf(commands, false).map(({ label }) => label)).toEqual(['&File', '&Edit', '&View', '&Run']);
});

test('only what a run reads counts as a change to apply', () => {
  const nodes = [
    { id: 'in', type: 'socket', port: 1 },
    { id: 'old', type: 'print', inputs: ['in'] },
  ];
  const running = { name: 'a', batchInterval: '1s', nodes };
  const moved = {
    ...running,
    layout: { in: { x: 1, y: 2 } },
    tests: [],
    nodes: [nodes[1], { port: 1, type: 'socket', id: 'in' }],
  };
  expect(changesBetween(running, moved)).toEqual([]);
  expect(
    changesBetween(running, {
      name: 'a',
      batchInterval: '2s',
      nodes: [
        { ...nodes[0], port: 2 },
        { id: 'new', type: 'count' },
      ],
    }),
  ).toEqual([
    { kind: 'changed', settings: ['batchInterval'] },
    { node: 'in', kind: 'changed', settings: ['port'] },
    { node: 'new', kind: 'added' },
    { node: 'old', kind: 'removed' },
  ]);
});

test("a source's first sample is what its test gives it, batch by batch", () => {
  const sampleOf = (batches) => firstSample({ tests: [null, { given: { in: batches } }] }, 'in', undefined);
  expect(sampleOf([['a b'], [], ['c'], []])).toMatchObject({ text: 'a b\n\n\nc', json: false });
  expect(sampleOf([['', { n: 1 }]])).toMatchObject({ text: '""\n{"n":1}', json: true });
  expect(sampleOf('nonsense').text).toBe('');
});
