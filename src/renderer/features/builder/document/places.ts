import type { CanvasNote, PipelineDocument, Point } from '../../../../main/shared/pipeline/pipeline.ts';
import { parseInput } from '../../../../main/shared/pipeline/pipeline.ts';
import { setPart, setPipelineField } from './fields.ts';
import { downstreamOf, type Wire } from './wiring.ts';

export const CARD = { width: 184, height: 84 };
/** From one card to its neighbour, with room for a connection and for what is written under a card. */
export const STEP = { x: 232, y: 120 };

/** Where each node is drawn, by id. */
export type Places = ReadonlyMap<string, Point>;

export function rounded({ x, y }: Point): Point {
  return { x: Math.round(x) || 0, y: Math.round(y) || 0 };
}

export function shifted({ x, y }: Point, by: Point): Point {
  return { x: x + by.x, y: y + by.y };
}

/** The first place at or below `wanted` where a card covers no other. */
export function freePlace(wanted: Point, taken: Point[]): Point {
  const column = taken.filter(({ x }) => Math.abs(x - wanted.x) < CARD.width);
  let { y } = wanted;
  while (column.some((other) => Math.abs(other.y - y) < CARD.height)) y += STEP.y;
  return { x: wanted.x, y };
}

/** Writes `places` into the layout. A later place for the same node wins. */
export function place(document: PipelineDocument, places: Iterable<readonly [string, Point]>): PipelineDocument {
  const moved = Object.fromEntries([...places].map(([id, point]) => [id, rounded(point)]));
  return setPart(document, 'layout', { ...document.layout, ...moved });
}

/** Places `id`, which was put into `wire`, and moves what follows it aside if there is no room. */
export function placeBetween(document: PipelineDocument, places: Places, wire: Wire, id: string): PipelineDocument {
  const [from, to] = [places.get(parseInput(wire.stream).node)!, places.get(wire.to)!];
  const others = [...places].filter(([other]) => other !== id);
  if (to.x <= from.x) {
    const taken = others.map(([, point]) => point);
    return place(document, [...others, [id, freePlace({ x: from.x + STEP.x, y: from.y }, taken)]]);
  }
  const by = { x: Math.max(0, from.x + 2 * STEP.x - to.x), y: 0 };
  const after = downstreamOf(document, wire.to);
  const moved = others.map(([other, point]) => [other, after.has(other) ? shifted(point, by) : point] as const);
  const taken = moved.map(([, point]) => point);
  return place(document, [...moved, [id, freePlace({ x: (from.x + to.x + by.x) / 2, y: to.y }, taken)]]);
}

export function changeNotes(
  document: PipelineDocument,
  change: (notes: CanvasNote[]) => CanvasNote[],
): PipelineDocument {
  const notes = change(document.notes ?? []).map((note) => ({ ...note, ...rounded(note) }));
  return setPart(document, 'notes', notes);
}

/** Hands the nodes back to the automatic layout, which starts at the origin, and lines the notes up above it. */
export function tidy(document: PipelineDocument): PipelineDocument {
  return changeNotes(setPipelineField(document, 'layout', undefined), (notes) =>
    notes.map((note, at) => ({ ...note, x: at * STEP.x, y: -STEP.y })),
  );
}
