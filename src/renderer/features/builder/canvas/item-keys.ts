import type { Wire } from '../document/wiring.ts';

// Each thing on the canvas has a key. The canvas library puts keys into CSS selectors, hence the escapes.

function escaped(text: string): string {
  return text.replace(/["\\%:\p{Cc}]/gu, encodeURIComponent);
}

export function nodeKey(id: string): string {
  return `node:${escaped(id)}`;
}

export function noteKey(at: number): string {
  return `note:${at}`;
}

export function wireKey({ stream, to }: Wire): string {
  return `wire:${escaped(stream)}:${escaped(to)}`;
}

export interface Items {
  nodes: string[];
  /** Indexes into the document's notes. */
  notes: number[];
  wires: Wire[];
}

export function itemsOf(keys: readonly string[]): Items {
  const items: Items = { nodes: [], notes: [], wires: [] };
  for (const key of keys) {
    const [kind, first = '', second = ''] = key.split(':').map(decodeURIComponent);
    if (kind === 'node') items.nodes.push(first);
    else if (kind === 'note') items.notes.push(Number(first));
    else items.wires.push({ stream: first, to: second });
  }
  return items;
}
