import {
  errorStreamOf,
  NODE_ID,
  type NodeDocument,
  type PipelineDocument,
  type PipelineTest,
  parseInput,
} from '../../../../main/shared/pipeline/pipeline.ts';
import { isPlainObject } from '../../../../main/shared/pipeline/settings.ts';
import { words } from '../edit-messages.ts';
import { nodeOf, setPart, withInputs } from './fields.ts';

/** Leaves room for a number within the longest id. */
const LONGEST_STEM = 75;

/** `wanted`, or else that with the first number that is free. */
export function freshId(wanted: string, taken: ReadonlySet<string>): string {
  if (!taken.has(wanted)) return wanted;
  const stem = wanted.replace(/\d+$/, '').slice(0, LONGEST_STEM);
  for (let number = 2; ; number++) if (!taken.has(stem + number)) return stem + number;
}

export function idsOf({ nodes }: PipelineDocument): Set<string> {
  return new Set(nodes.map(({ id }) => id));
}

/** The node goes last, or before the node named, so that the file reads in the order in which records flow. */
export function addNode(document: PipelineDocument, node: NodeDocument, before?: string): PipelineDocument {
  const at = document.nodes.findIndex(({ id }) => id === before);
  return { ...document, nodes: document.nodes.toSpliced(at < 0 ? document.nodes.length : at, 0, node) };
}

/** The stream's name once its node is renamed, or undefined if `rename` removes the node. */
export function renamedStream(stream: string, rename: (id: string) => string | undefined): string | undefined {
  const { node, errors } = parseInput(stream);
  const id = rename(node);
  return errors && id !== undefined ? errorStreamOf(id) : id;
}

/** Updates the layout and the tests for renamed or removed nodes. A test left with nothing to expect is removed. */
function follow(document: PipelineDocument, rename: (id: string) => string | undefined): PipelineDocument {
  function rekey<Value>(byStream: Record<string, Value>): Record<string, Value> {
    const entries = Object.entries(byStream).map(([stream, value]) => [renamedStream(stream, rename), value]);
    return Object.fromEntries(entries.filter(([stream]) => stream !== undefined));
  }
  function followTest(test: PipelineTest): PipelineTest[] {
    if (!isPlainObject(test) || !isPlainObject(test.given) || !isPlainObject(test.expect)) return [test];
    const expect = rekey(test.expect);
    const emptied = Object.keys(expect).length === 0 && Object.keys(test.expect).length > 0;
    return emptied ? [] : [{ ...test, given: rekey(test.given), expect }];
  }
  const { layout, tests } = document;
  const placed = layout ? setPart(document, 'layout', rekey(layout)) : document;
  return Array.isArray(tests) && tests.length > 0 ? setPart(placed, 'tests', tests.flatMap(followTest)) : placed;
}

export function nameRefusal(document: PipelineDocument, id: string, name: string): string | undefined {
  if (!NODE_ID.test(name)) return words.badName;
  return name !== id && nodeOf(document, name) ? words.nameTaken(name) : undefined;
}

export function renameNode(document: PipelineDocument, id: string, name: string): PipelineDocument {
  const rename = (each: string): string => (each === id ? name : each);
  const nodes = document.nodes.map((node) => {
    const inputs = (node.inputs ?? []).map((input) => renamedStream(input, rename)!);
    return withInputs(node.id === id ? { ...node, id: name } : node, inputs);
  });
  return follow({ ...document, nodes }, rename);
}

/** If a removed node had exactly one input, the nodes that read it now read that input instead. */
export function removeNodes(document: PipelineDocument, ids: ReadonlySet<string>): PipelineDocument {
  function survivor(stream: string, passed: string[]): string[] {
    const { node, errors } = parseInput(stream);
    if (!ids.has(node)) return [stream];
    const inputs = nodeOf(document, node)?.inputs ?? [];
    return errors || inputs.length !== 1 || passed.includes(node) ? [] : survivor(inputs[0]!, [...passed, node]);
  }
  const nodes = document.nodes
    .filter(({ id }) => !ids.has(id))
    .map((node) => {
      const inputs = (node.inputs ?? []).flatMap((input) => survivor(input, []));
      return withInputs(node, inputs);
    });
  return follow({ ...document, nodes }, (id) => (ids.has(id) ? undefined : id));
}
