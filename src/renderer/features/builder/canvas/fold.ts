import { boundsOf, type Drawing } from './graph.ts';

const ROW_GAP = 46;
const MAX_ROWS = 4;
/** The height is taken from the width, so that a banner above the canvas does not rearrange it. */
const ASPECT = 0.33;
/** A further row is used only if it makes the cards larger by this factor. */
const MIN_ZOOM_GAIN = 1.2;

/** Wraps a laid-out pipeline onto several rows, as text wraps. */
export function fold(drawing: Drawing, rows: number): Drawing {
  if (rows === 1) return drawing;
  const columns = [...new Set(drawing.nodes.map(({ position }) => position.x))].sort((one, other) => one - other);
  const perRow = Math.ceil(columns.length / rows);
  const placed = new Map<string, { row: number; top: number; position: { x: number; y: number } }>();
  for (let row = 0, top = 0; row * perRow < columns.length; row++) {
    const wanted = columns.slice(row * perRow, (row + 1) * perRow);
    const nodes = drawing.nodes.filter(({ position }) => wanted.includes(position.x));
    const { x, y, height } = boundsOf({ nodes });
    for (const { node, position } of nodes) {
      placed.set(node.id, { row, top, position: { x: position.x - x, y: position.y - y + top } });
    }
    top += height + ROW_GAP;
  }
  return {
    nodes: drawing.nodes.map(({ node }) => ({ node, position: placed.get(node.id)!.position })),
    links: drawing.links.map((link) => {
      const [from, to] = [placed.get(link.from)!, placed.get(link.to)!];
      // The link runs low in the gap between the rows, to pass below the text under a card.
      return to.row > from.row ? { ...link, via: to.top - ROW_GAP / 3 } : link;
    }),
  };
}

/** How many rows keep the cards readable in a canvas of that width. */
export function bestRows(drawing: Drawing, width: number): number {
  if (drawing.fixed || drawing.nodes.length === 0) return 1;
  let best = { rows: 1, zoom: 0 };
  for (let rows = 1; rows <= MAX_ROWS; rows++) {
    const bounds = boundsOf(fold(drawing, rows));
    const zoom = Math.min(1, width / bounds.width, (width * ASPECT) / bounds.height);
    if (zoom > best.zoom * MIN_ZOOM_GAIN) best = { rows, zoom };
  }
  return best.rows;
}
