import { type AnySpec, inputRange } from '../../contracts/plan.ts';
import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { type Problem, parseInput } from '../../shared/pipeline/pipeline.ts';
import { suggest } from '../../shared/text/suggest.ts';

export interface GraphNode {
  id: string;
  /** Absent when the node's type is unknown. */
  spec?: AnySpec;
  inputs: string[];
}

function arityProblem({ spec, inputs }: GraphNode): [message: Localizable, suggestion: Localizable] | undefined {
  if (!spec) return undefined;
  const { min, max } = inputRange(spec);
  if (inputs.length >= min && inputs.length <= max) return undefined;
  const { type } = spec;
  if (max === 0) return [messages.sourceWithInput({ type }), messages.removeInputs];
  const least = min === 1 ? messages.oneInput : messages.severalInputs({ count: min });
  const expected = max > min ? messages.inputsOrMore({ inputs: least }) : least;
  const count = inputs.length;
  return [
    count === 0 ? messages.noInputs({ type, expected }) : messages.wrongInputCount({ type, expected, count }),
    count < min ? messages.listInputs : messages.mergeFirst,
  ];
}

/** Checks the wiring, and orders the nodes so that each follows its inputs and outputs keep the file's order. */
export function checkGraph<Node extends GraphNode>(nodes: Node[]): { order: Node[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const report = (node: string | undefined, message: Localizable, suggestion: Localizable): void => {
    problems.push({ severity: 'error', node, message, suggestion });
  };

  for (const node of nodes) {
    const arity = arityProblem(node);
    if (arity) report(node.id, ...arity);
    for (const input of node.inputs) {
      const { node: id, errors } = parseInput(input);
      const others = nodes.filter((other) => other !== node && other.spec?.kind !== 'sink').map((other) => other.id);
      if (!byId.has(id)) {
        const remedy = others.length > 0 ? suggest(id, others) : messages.addSource;
        report(node.id, messages.unknownInput({ input: id }), remedy);
      } else if (byId.get(id)!.spec?.kind === 'sink' && !errors) {
        report(node.id, messages.inputIsOutput({ input: id }), messages.readUpstream({ input: id }));
      }
    }
  }

  const order = new Set<Node>();
  const trail: Node[] = [];
  function visit(node: Node): void {
    if (order.has(node)) return;
    if (trail.includes(node)) {
      const cycle = [node, ...trail.slice(trail.indexOf(node)).reverse()].map(({ id }) => id).join(' → ');
      report(node.id, messages.cycle({ cycle }), messages.breakCycle);
      return;
    }
    trail.push(node);
    for (const id of new Set(node.inputs.map((input) => parseInput(input).node))) {
      if (byId.has(id)) visit(byId.get(id)!);
    }
    trail.pop();
    order.add(node);
  }
  nodes.forEach(visit);

  const read = new Set(nodes.flatMap((node) => node.inputs));
  const ends = nodes.filter((node) => !read.has(node.id));
  // A node of unknown type that nothing reads may be a misspelt output.
  if (!nodes.some((node) => node.spec?.kind === 'sink') && ends.every((node) => node.spec)) {
    const print = JSON.stringify({ id: 'show', type: 'print', inputs: [ends.at(-1)?.id ?? 'ID'] });
    report(ends.at(-1)?.id, messages.noOutput, messages.addOutput({ node: print }));
  } else if (problems.length === 0) {
    for (const { id } of ends.filter(({ spec }) => spec && spec.kind !== 'sink')) {
      problems.push({
        severity: 'warning',
        node: id,
        message: messages.recordsUnread,
        suggestion: messages.connectOrRemove,
      });
    }
  }
  return { order: [...order], problems };
}
