import type { NodeReport } from '../../shared/history.ts';
import { KEPT_SAMPLES, type NodeTally, type TaskResult } from '../task.ts';
import type { Topology } from '../topology.ts';

/** Adds up the tasks' tallies, node by node. `results` is in record order, and so are the samples. */
export function sumTallies(topology: Topology, results: TaskResult[]): Required<NodeTally>[] {
  return topology.nodes.map((_, node) => {
    const parts = results.flatMap(({ tallies }) => tallies.get(node) ?? []);
    const sum = (count: 'output' | 'rejected' | 'routed'): number =>
      parts.reduce((total, part) => total + part[count], 0);
    return {
      output: sum('output'),
      rejected: sum('rejected'),
      routed: sum('routed'),
      samples: parts.flatMap(({ samples }) => samples).slice(0, KEPT_SAMPLES),
      errors: parts.flatMap(({ errors }) => errors).slice(0, KEPT_SAMPLES),
      observed: {
        records: parts.flatMap(({ observed }) => observed?.records ?? []),
        errors: parts.flatMap(({ observed }) => observed?.errors ?? []),
      },
    };
  });
}

export function reportNodes(topology: Topology, tallies: NodeTally[], elapsed: number): NodeReport[] {
  return topology.nodes.map(({ inputs }, node) => {
    const { output, rejected, samples, errors } = tallies[node]!;
    const { kind } = topology.specs[node]!;
    const arrived = inputs.reduce(
      (total, input) => total + tallies[input.node]![input.errors ? 'routed' : 'output'],
      0,
    );
    return {
      fired: topology.fires(node, elapsed),
      input: kind === 'source' ? output + rejected : arrived,
      output: kind === 'sink' ? output - rejected : output,
      rejected,
      samples,
      errors,
    };
  });
}
