import type { NodeReport } from '../../shared/history/history.ts';
import type { Topology } from '../plan/topology.ts';
import { KEPT_ENTRIES, KEPT_SAMPLES, type KeyWeights, type NodeTally, type TaskResult } from '../tasks/task.ts';

/** A key is named from this share of a shuffle, unless so little crossed it that no key can matter. */
const HOT_SHARE = 0.2;
const LEAST_WEIGHT = 100;

/** An eighth of a millisecond is exact in binary, so that times add up with no stray digits. */
export function roundTime(milliseconds: number): number {
  return Math.round(milliseconds * 8) / 8;
}

/** Adds up the tasks' tallies, node by node. `results` is in record order, and so are the samples. */
function sumTallies(topology: Topology, results: TaskResult[]): Required<NodeTally>[] {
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

function reportNodes(topology: Topology, tallies: NodeTally[], elapsed: number): NodeReport[] {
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

/** From the weights of one node's tasks. */
function hotKeyOf(weights: KeyWeights[]): NodeReport['hotKey'] {
  const total = weights.reduce((sum, each) => sum + each.total, 0);
  if (total < LEAST_WEIGHT) return undefined;
  const { key, weight } = weights.reduce((most, each) => (each.weight > most.weight ? each : most));
  return weight / total >= HOT_SHARE ? { key, share: Math.round((weight / total) * 100) / 100 } : undefined;
}

/** What a batch's tasks come to, node by node. `done` is in record order. */
export function sumUp(
  topology: Topology,
  elapsed: number,
  done: { head: number; result: TaskResult }[],
  nodeTimes: Map<number, number>,
): { reports: NodeReport[]; tallies: Required<NodeTally>[]; staged: Map<number, unknown[]> } {
  const tallies = sumTallies(
    topology,
    done.map(({ result }) => result),
  );
  const reports = reportNodes(topology, tallies, elapsed);
  const staged = new Map<number, unknown[]>();
  const weights = new Map<number, KeyWeights[]>();
  for (const [node, time] of nodeTimes) reports[node]!.time = roundTime(time);
  for (const { head, result } of done) {
    for (const [node, part] of result.staged) staged.set(node, [...(staged.get(node) ?? []), part]);
    if (result.keys) weights.set(head, [...(weights.get(head) ?? []), result.keys]);
    if (!result.state) continue;
    const report = reports[head]!;
    report.stateSize = (report.stateSize ?? 0) + result.state.size;
    report.state = [...(report.state ?? []), ...result.state.sample].slice(0, KEPT_ENTRIES);
  }
  for (const [head, each] of weights) {
    const hotKey = hotKeyOf(each);
    if (hotKey) reports[head]!.hotKey = hotKey;
  }
  return { reports, tallies, staged };
}
