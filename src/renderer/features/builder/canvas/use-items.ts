import type { Rect } from '@xyflow/react';
import { useLayoutEffect, useMemo, useState } from 'react';
import { errorStreamOf, type PipelineDocument, type Point } from '../../../../main/shared/pipeline/pipeline.ts';
import { CARD } from '../document/places.ts';
import { select, useEditing, useSelection } from '../editing.ts';
import { messages } from '../messages.ts';
import { bestRows, fold } from './fold.ts';
import { boundsOf, draw, type Link } from './graph.ts';
import { nodeKey, noteKey, wireKey } from './item-keys.ts';
import type { CardNode } from './node-card.tsx';
import type { NoteNode } from './note-card.tsx';
import type { Stream } from './stream-edge.tsx';

export type Item = CardNode | NoteNode;

const SIZE = { ...CARD, measured: CARD, style: { pointerEvents: 'all' } } as const;

function toEdge({ from, to, errors, via }: Link): Stream {
  return {
    id: wireKey({ stream: errors ? errorStreamOf(from) : from, to }),
    type: 'stream',
    source: nodeKey(from),
    sourceHandle: errors ? 'errors' : 'out',
    target: nodeKey(to),
    targetHandle: 'in',
    data: { from, errors, via },
    ariaLabel: messages.edge(from, to, errors),
  };
}

function sameItem(one: Item, other: Item): boolean {
  const data: Record<string, unknown> = other.data;
  return (
    one.selected === other.selected &&
    one.position.x === other.position.x &&
    one.position.y === other.position.y &&
    Object.entries(one.data).every(([name, value]) => data[name] === value)
  );
}

/**
 * What the canvas library draws. The layout depends on the wiring alone, and an item that has not changed keeps its
 * identity, so neither a keystroke nor a drag draws the other cards again.
 */
export function useItems(
  document: PipelineDocument,
  width: number,
  dragged: ReadonlyMap<string, Point>,
): { nodes: Item[]; edges: Stream[]; bounds?: Rect } {
  const { layout, notes } = document;
  const wiring = useMemo(() => JSON.stringify(document.nodes, ['id', 'inputs']), [document.nodes]);
  const unfolded = useMemo(() => draw({ nodes: JSON.parse(wiring), layout }), [wiring, layout]);
  const rows = useMemo(() => bestRows(unfolded, width), [unfolded, width]);
  const drawing = useMemo(() => fold(unfolded, rows), [unfolded, rows]);
  const places = useMemo(() => new Map(drawing.nodes.map(({ node, position }) => [node.id, position])), [drawing]);
  const selection = useSelection();
  const selected = useMemo(() => new Set(selection), [selection]);
  const [drawn] = useState(() => new Map<string, Item>());

  const nodes = useMemo(() => {
    const anyItem = selection.some((key) => !key.startsWith('wire'));
    const common = (id: string, position: Point): Omit<Item, 'type' | 'data'> => ({
      id,
      position: dragged.get(id) ?? { x: position.x, y: position.y },
      selected: selected.has(id),
      ...SIZE,
    });
    const items: Item[] = [
      ...document.nodes.map((node, at): Item => {
        const entry = anyItem ? selected.has(nodeKey(node.id)) : at === 0;
        return { ...common(nodeKey(node.id), places.get(node.id)!), type: 'card', data: { node, entry } };
      }),
      ...(notes ?? []).map((note, at): Item => {
        const entry = anyItem ? selected.has(noteKey(at)) : at + document.nodes.length === 0;
        return { ...common(noteKey(at), note), type: 'note', data: { text: note.text, entry } };
      }),
    ].map((item) => (drawn.has(item.id) && sameItem(item, drawn.get(item.id)!) ? drawn.get(item.id)! : item));
    drawn.clear();
    for (const item of items) drawn.set(item.id, item);
    return items;
  }, [document.nodes, notes, places, selection, selected, dragged, drawn]);

  const links = useMemo(() => drawing.links.map(toEdge), [drawing]);
  const edges = useMemo(
    () => links.map((edge) => (selected.has(edge.id) ? { ...edge, selected: true } : edge)),
    [links, selected],
  );
  const bounds = useMemo(() => {
    const all = [...places.values(), ...(notes ?? [])].map((position) => ({ position }));
    return all.length > 0 ? boundsOf({ nodes: all }) : undefined;
  }, [places, notes]);

  useLayoutEffect(() => useEditing.setState({ places, automatic: !drawing.fixed }), [places, drawing.fixed]);
  // An undo or a change on disk can take away what is selected.
  useLayoutEffect(() => {
    const present = selection.filter((key) => drawn.has(key) || links.some(({ id }) => id === key));
    if (present.length < selection.length) select(present);
  });
  return { nodes, edges, bounds };
}
