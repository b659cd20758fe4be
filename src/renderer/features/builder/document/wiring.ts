import type { NodeInfo } from '../../../../main/shared/pipeline/node-info.ts';
import { type PipelineDocument, parseInput } from '../../../../main/shared/pipeline/pipeline.ts';
import { words } from '../edit-messages.ts';
import { nodeOf, setNodeField, withInputs } from './fields.ts';

export type Types = ReadonlyMap<string, NodeInfo>;

/** The node `to` reads `stream`, which is a node's id or `ID.errors`. */
export interface Wire {
  stream: string;
  to: string;
}

export function changeInputs(
  document: PipelineDocument,
  id: string,
  change: (inputs: string[]) => string[],
): PipelineDocument {
  const nodes = document.nodes.map((node) => (node.id === id ? withInputs(node, change(node.inputs ?? [])) : node));
  return { ...document, nodes };
}

/** The node, and all that its records reach. */
export function downstreamOf({ nodes }: PipelineDocument, id: string): Set<string> {
  const readers = new Map(nodes.map((node) => [node.id, [] as string[]]));
  for (const node of nodes) {
    for (const input of node.inputs ?? []) readers.get(parseInput(input).node)?.push(node.id);
  }
  const reached = new Set([id]);
  for (const each of reached) for (const reader of readers.get(each) ?? []) reached.add(reader);
  return reached;
}

/** Why the connection cannot work, if it cannot. */
export function wireRefusal(document: PipelineDocument, { stream, to }: Wire, types: Types): string | undefined {
  const { node: from, errors } = parseInput(stream);
  const { type, inputs = [] } = nodeOf(document, to)!;
  const most = types.get(type)?.inputs.max ?? Number.POSITIVE_INFINITY;
  if (from === to) return words.readsItself(to);
  if (most === 0) return words.isSource(to);
  if (!errors && types.get(nodeOf(document, from)!.type)?.role === 'output') return words.isOutput(from);
  if (inputs.includes(stream)) return words.readsAlready(to, stream);
  if (downstreamOf(document, to).has(from)) return words.makesLoop(to, from);
  return inputs.length >= most ? words.isFull(to, most) : undefined;
}

/** Reading a node's errors makes it route them. */
export function connect(document: PipelineDocument, { stream, to }: Wire, types: Types): PipelineDocument {
  const connected = changeInputs(document, to, (inputs) => [...inputs, stream]);
  const { node, errors } = parseInput(stream);
  const from = nodeOf(document, node);
  const overruled = errors && from?.onError !== undefined && !types.get(from.type)?.diverts;
  return overruled ? setNodeField(connected, node, 'onError', 'route') : connected;
}

export function disconnect(document: PipelineDocument, { stream, to }: Wire): PipelineDocument {
  return changeInputs(document, to, (inputs) => inputs.filter((input) => input !== stream));
}

/** Puts a node into a connection. It takes the stream's place among the inputs, so a join keeps its sides. */
export function splice(document: PipelineDocument, { stream, to }: Wire, id: string): PipelineDocument {
  const fed = changeInputs(document, id, (inputs) => [stream, ...inputs]);
  return changeInputs(fed, to, (inputs) => inputs.map((input) => (input === stream ? id : input)));
}

export function isLoose({ nodes }: PipelineDocument, id: string): boolean {
  return nodes.every(({ id: reader, inputs = [] }) =>
    reader === id ? inputs.length === 0 : inputs.every((input) => parseInput(input).node !== id),
  );
}
