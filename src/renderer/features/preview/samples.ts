import type { Sample } from '../../../main/shared/contract/preview.ts';
import type { Example } from '../../../main/shared/pipeline/example.ts';
import { type NodeDocument, type PipelineDocument, parseInput } from '../../../main/shared/pipeline/pipeline.ts';
import { own } from '../../state/own.ts';

export type Lines = Extract<Sample, { kind: 'lines' }>;

/** A node's sources, which may be the node itself. */
export function sourcesOf(
  { nodes }: PipelineDocument,
  id: string,
  isSource: (node: NodeDocument) => boolean,
): NodeDocument[] {
  const reached = new Set([id]);
  for (const each of reached) {
    for (const input of nodes.find((node) => node.id === each)?.inputs ?? []) reached.add(parseInput(input).node);
  }
  return nodes.filter((node) => reached.has(node.id) && isSource(node));
}

/** What a source is fed until the user says otherwise: what its example types, or what its first test gives it. */
export function firstSample({ tests }: PipelineDocument, source: string, example: Example | undefined): Lines {
  const typed = example?.consoles?.find(({ type }) => type)?.type;
  if (typed) return { kind: 'lines', text: typed.join('\n'), json: false };
  const given =
    [tests]
      .flat()
      .map((test) => own(test?.given, source))
      .find((batches) => Array.isArray(batches) && batches.every(Array.isArray)) ?? [];
  const json = !given.flat().every((record) => typeof record === 'string' && /^.+$/.test(record));
  const lines = given.flatMap((batch, at) => [
    ...(at > 0 ? [''] : []),
    ...batch.map((record) => (json ? JSON.stringify(record) : record)),
  ]);
  return { kind: 'lines', text: lines.join('\n').replace(/\n+$/, ''), json };
}
