import type { WideSpec } from '../../contracts/operator.ts';
import type { Topology } from '../../engine/plan/topology.ts';

/** One fused stage, as the runner's `Graph.java` builds it. Its number is its place in the list. */
export interface StageShape {
  id: string;
  layout: string;
  inputSlide: number;
  slide: number;
  /** The stages that send to it. */
  senders: number[];
  /** After a shuffle. A source's change from batch to batch. */
  partitions: number;
  stateful: boolean;
}

/** The node at the head of each stage. */
export function headsOf({ waves }: Topology): number[] {
  return waves.flat();
}

/** The stages that feed a shuffle or an output. */
export function stagesFeeding(topology: Topology, node: number): number[] {
  return headsOf(topology).flatMap((head, stage) =>
    topology.stage(head, 0).some((fed) => fed.node === node) ? stage : [],
  );
}

export function partitionsOf({ nodes, specs, cores }: Topology, head: number): number {
  if (specs[head]!.kind === 'source') return 0;
  const placement = (specs[head] as WideSpec).placement(nodes[head]!.settings);
  if (typeof placement === 'object') return placement.spread;
  return placement === 'key' ? cores : 1;
}

/** No operator's code is in it, so Spark's checkpoint outlasts any edit that leaves it the same. */
export function stagesOf(topology: Topology): StageShape[] {
  return headsOf(topology).map((head) => {
    const { id, layout, inputSlide, slide, saves } = topology.nodes[head]!;
    const senders = stagesFeeding(topology, head);
    return {
      id,
      layout,
      inputSlide,
      slide,
      senders,
      partitions: partitionsOf(topology, head),
      stateful: saves === 'state',
    };
  });
}
