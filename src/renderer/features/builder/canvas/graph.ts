import { Graph, layout } from '@dagrejs/dagre';
import {
  type NodeDocument,
  type PipelineDocument,
  type Point,
  parseInput,
} from '../../../../main/shared/pipeline/pipeline.ts';
import { own } from '../../../state/own.ts';
import { CARD, freePlace, STEP } from '../document/places.ts';

export interface Link {
  from: string;
  to: string;
  errors: boolean;
  /** For a link back to the start of a later row: the height at which it passes between the rows. */
  via?: number;
}

export interface Drawing {
  nodes: { node: NodeDocument; position: Point }[];
  links: Link[];
  /** The file placed the nodes itself. */
  fixed?: boolean;
}

/** A node that the layout leaves out goes beside its first input, or else under all the others. */
function fillIn(nodes: NodeDocument[], saved: (Point | undefined)[]): Drawing['nodes'] {
  const places = new Map(nodes.flatMap(({ id }, at) => (saved[at] ? [[id, saved[at]] as const] : [])));
  for (const { id, inputs = [] } of nodes.filter((_, at) => !saved[at])) {
    const taken = [...places.values()];
    const input = inputs.map((stream) => places.get(parseInput(stream).node)).find(Boolean);
    const under = { x: Math.min(...taken.map(({ x }) => x)), y: Math.max(...taken.map(({ y }) => y)) + STEP.y };
    places.set(id, input ? freePlace({ x: input.x + STEP.x, y: input.y }, taken) : under);
  }
  return nodes.map((node) => ({ node, position: places.get(node.id)! }));
}

/**
 * Places the nodes, also those of a broken file: a repeated id is drawn once, and an input that names no node is left
 * out. They are arranged automatically unless the file places any of them.
 */
export function draw(document: Pick<PipelineDocument, 'nodes' | 'layout'>): Drawing {
  const nodes = document.nodes.filter((node, at, all) => all.findIndex(({ id }) => id === node.id) === at);
  const keys = new Map(nodes.map(({ id }, at) => [id, `n${at}`]));
  const links = nodes.flatMap(({ id, inputs }) =>
    [...new Set(inputs)]
      .map(parseInput)
      .filter(({ node }) => keys.has(node))
      .map(({ node, errors }) => ({ from: node, to: id, errors })),
  );

  const saved = nodes.map(({ id }) => own(document.layout, id));
  if (saved.some(Boolean)) return { nodes: fillIn(nodes, saved), links, fixed: true };

  const graph = new Graph().setGraph({
    rankdir: 'LR',
    nodesep: 30,
    ranksep: links.some(({ errors }) => errors) ? 64 : 40,
  });
  // dagre puts what it is given last on top.
  for (const key of [...keys.values()].reverse()) graph.setNode(key, { ...CARD });
  for (const { from, to } of links.toReversed()) graph.setEdge(keys.get(from)!, keys.get(to)!, {});
  // A node's errors leave it below its records, so their readers go below too. No node is on both sides of
  // these constraints, since dagre throws if they form a cycle.
  const errorReaders = new Set(links.filter(({ errors }) => errors).map(({ to }) => to));
  const constraints = links
    .filter(({ errors }) => errors)
    .flatMap(({ from, to }) =>
      links
        .filter((link) => link.from === from && !errorReaders.has(link.to))
        .map((link) => ({ left: keys.get(link.to)!, right: keys.get(to)! })),
    );
  layout(graph, { constraints });
  return {
    nodes: nodes.map((node) => {
      const { x, y } = graph.node(keys.get(node.id)!);
      return { node, position: { x: x - CARD.width / 2, y: y - CARD.height / 2 } };
    }),
    links,
  };
}

export function boundsOf({ nodes }: { nodes: { position: Point }[] }): {
  x: number;
  y: number;
  width: number;
  height: number;
} {
  const [xs, ys] = [nodes.map(({ position }) => position.x), nodes.map(({ position }) => position.y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x + CARD.width, height: Math.max(...ys) - y + CARD.height };
}
