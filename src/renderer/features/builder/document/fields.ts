import type { NodeDocument, PipelineDocument } from '../../../../main/shared/pipeline/pipeline.ts';

/** In both orders, `*` stands for every other field. */
const PIPELINE_ORDER = [
  ...['$schema', 'format', 'name', 'description', 'batchInterval', 'master', 'receiversTakeCores', '*'],
  ...['setup', 'nodes', 'layout', 'notes', 'tests'],
];
const NODE_ORDER = ['id', 'type', 'inputs', '*', 'onError'];

/** Sets a field, or removes it for `undefined`. Fields stay where they are, and a new one goes where `order` says. */
function withField<Holder extends object>(holder: Holder, name: string, value: unknown, order: string[]): Holder {
  const rank = (field: string): number => order.indexOf(order.includes(field) ? field : '*');
  const entries = Object.entries(holder);
  const present = entries.findIndex(([field]) => field === name);
  const at = present >= 0 ? present : entries.findLastIndex(([field]) => rank(field) <= rank(name)) + 1;
  const added: [string, unknown][] = value === undefined ? [] : [[name, value]];
  return Object.fromEntries(entries.toSpliced(at, present >= 0 ? 1 : 0, ...added)) as Holder;
}

export function setPipelineField(document: PipelineDocument, name: string, value: unknown): PipelineDocument {
  return withField(document, name, value, PIPELINE_ORDER);
}

/** For `layout`, `notes` and `tests`, which leave the file when they are empty. */
export function setPart(document: PipelineDocument, name: string, part: object): PipelineDocument {
  return setPipelineField(document, name, Object.keys(part).length > 0 ? part : undefined);
}

export function setNodeField(document: PipelineDocument, id: string, name: string, value: unknown): PipelineDocument {
  const nodes = document.nodes.map((node) => (node.id === id ? withField(node, name, value, NODE_ORDER) : node));
  return { ...document, nodes };
}

/** Returns the same node object if its inputs do not change. */
export function withInputs(node: NodeDocument, inputs: string[]): NodeDocument {
  if (JSON.stringify(inputs) === JSON.stringify(node.inputs ?? [])) return node;
  return withField(node, 'inputs', inputs.length > 0 ? inputs : undefined, NODE_ORDER);
}

export function nodeOf(document: PipelineDocument, id: string): NodeDocument | undefined {
  return document.nodes.find((node) => node.id === id);
}
