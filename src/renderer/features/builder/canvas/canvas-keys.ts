import type { KeyboardEvent } from 'react';
import { errorStreamOf, type Point } from '../../../../main/shared/pipeline/pipeline.ts';
import { addNote, duplicateSelected, move, pickType, removeSelected, tidyLayout } from '../actions.ts';
import { shifted } from '../document/places.ts';
import { openPicker, select, selection, shownDraft, useEditing } from '../editing.ts';
import { itemsOf } from './item-keys.ts';
import { neighbour } from './neighbour.ts';
import type { Item } from './use-items.ts';

const NUDGE = 20;
const ARROWS = new Map<string, Point>([
  ['ArrowLeft', { x: -1, y: 0 }],
  ['ArrowRight', { x: 1, y: 0 }],
  ['ArrowUp', { x: 0, y: -1 }],
  ['ArrowDown', { x: 0, y: 1 }],
]);

type Action = (() => void) | undefined;

function focusInspector(selector: string): void {
  const field = document.querySelector<HTMLElement>(`.inspector :is(${selector})`);
  (field ?? document.querySelector<HTMLElement>('.inspector'))?.focus();
}

function arrow(event: KeyboardEvent, direction: Point, items: Item[], focused: Item | undefined): void {
  if (event.altKey) {
    const by = { x: direction.x * NUDGE, y: direction.y * NUDGE };
    const moved = items
      .filter(({ selected }) => selected)
      .map(({ id, position }) => [id, shifted(position, by)] as const);
    move(new Map(moved), undefined, 'nudge');
    return;
  }
  const next = focused ? (neighbour(items, focused, direction) ?? focused.id) : items[0]?.id;
  if (next) select(event.shiftKey ? [...new Set([...selection(), focused?.id ?? next, next])] : [next], next);
}

/** The keys that change the pipeline. With nothing selected, they act on what has the focus. */
function editingAction(keys: string, focused: Item | undefined): Action {
  const chosen = selection().length > 0 || !focused ? selection() : [focused.id];
  const { nodes, notes } = itemsOf(chosen.length === 1 ? chosen : []);
  const [id] = nodes;
  const write = notes.length > 0 ? () => useEditing.setState({ writing: chosen[0] }) : undefined;
  const ofNode = (action: (id: string) => void): Action => (id === undefined ? undefined : () => action(id));
  const actions = new Map<string, Action>([
    ['a', () => pickType()],
    ['e', ofNode((id) => openPicker({ kind: 'type', stream: errorStreamOf(id) }))],
    ['c', ofNode((stream) => openPicker({ kind: 'connection', stream }))],
    ['n', addNote],
    ['t', tidyLayout],
    ['mod+d', duplicateSelected],
    ['delete', removeSelected],
    ['backspace', removeSelected],
  ]);
  if (focused?.selected) {
    actions.set('f2', write ?? ofNode(() => focusInspector('.node-name')));
    actions.set(
      'enter',
      write ?? ofNode(() => focusInspector('.setting-control :is(input, select, textarea, .cm-content)')),
    );
  }
  const action = actions.get(keys);
  return (
    action &&
    (() => {
      select(chosen);
      action();
    })
  );
}

export function onCanvasKey(event: KeyboardEvent, items: Item[], zoom: (steps: number) => void): void {
  const target = event.target as HTMLElement;
  if (event.defaultPrevented || target.matches('textarea, a')) return;
  const focused = items.find(({ id }) => id === target.dataset.item);
  const mod = event.ctrlKey || event.metaKey;
  const keys = `${mod ? 'mod+' : ''}${event.altKey ? 'alt+' : ''}${event.key.toLowerCase()}`;
  const direction = mod ? undefined : ARROWS.get(event.key);
  const viewing = new Map<string, Action>([
    ['+', () => zoom(1)],
    ['=', () => zoom(1)],
    ['-', () => zoom(-1)],
    ['0', () => zoom(0)],
    ['mod+a', () => select(items.map(({ id }) => id))],
    ['escape', () => select([])],
  ]);
  const action = direction
    ? () => arrow(event, direction, items, focused)
    : (viewing.get(keys) ?? (shownDraft()?.editable && editingAction(keys, focused)));
  if (!action) return;
  event.preventDefault();
  action();
}
