import { Graph, layout } from '@dagrejs/dagre';
import { type NodeDocument, type PipelineDocument, parseInput } from '../../../main/shared/pipeline.ts';
import { own } from '../../state/own.ts';

export const CARD = { width: 184, height: 84 };

export interface Link {
  from: string;
  to: string;
  errors: boolean;
  /** For a link back to the start of a later row: the height at which it passes between the rows. */
  via?: number;
}

export interface Drawing {
  nodes: { node: NodeDocument; position: { x: number; y: number } }[];
  links: Link[];
  /** The file placed the nodes itself. */
  fixed?: boolean;
}

/**
 * Places the nodes, also those of a broken file: a repeated id is drawn once, and an input that names no node is left
 * out. The file's own layout is used when it places every node, since a partial one would put some on top of others.
 */
export function draw(document: PipelineDocument): Drawing {
  const nodes = document.nodes.filter((node, at, all) => all.findIndex(({ id }) => id === node.id) === at);
  const keys = new Map(nodes.map(({ id }, at) => [id, `n${at}`]));
  const links = nodes.flatMap(({ id, inputs }) =>
    [...new Set(inputs)]
      .map(parseInput)
      .filter(({ node }) => keys.has(node))
      .map(({ node, errors }) => ({ from: node, to: id, errors })),
  );

  const saved = nodes.map(({ id }) => own(document.layout, id));
  if (saved.every((place) => Number.isFinite(place?.x) && Number.isFinite(place?.y))) {
    return { nodes: nodes.map((node, at) => ({ node, position: saved[at]! })), links, fixed: true };
  }

  const graph = new Graph().setGraph({
    rankdir: 'LR',
    nodesep: 36,
    ranksep: links.some(({ errors }) => errors) ? 64 : 40,
  });
  for (const key of keys.values()) graph.setNode(key, { ...CARD });
  for (const { from, to } of links) graph.setEdge(keys.get(from)!, keys.get(to)!, {});
  layout(graph);
  return {
    nodes: nodes.map((node) => {
      const { x, y } = graph.node(keys.get(node.id)!);
      return { node, position: { x: x - CARD.width / 2, y: y - CARD.height / 2 } };
    }),
    links,
  };
}

export function boundsOf({ nodes }: Pick<Drawing, 'nodes'>): { x: number; y: number; width: number; height: number } {
  const [xs, ys] = [nodes.map(({ position }) => position.x), nodes.map(({ position }) => position.y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x + CARD.width, height: Math.max(...ys) - y + CARD.height };
}
