import { readFileSync } from 'node:fs';
import { listExamples } from '../../src/main/services/pipelines/examples.ts';

/** A bundled example's pipeline, with some settings of its nodes replaced, by node id. */
export function exampleWith(name, changes) {
  const document = JSON.parse(readFileSync(listExamples().find((example) => example.name === name).path, 'utf8'));
  return { ...document, nodes: document.nodes.map((node) => ({ ...node, ...changes[node.id] })) };
}
