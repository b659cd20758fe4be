import type { PipelineDocument } from '../../../main/shared/pipeline/pipeline.ts';
import { isPlainObject } from '../../../main/shared/pipeline/settings.ts';

/**
 * The fields that are not compared as settings: a run never reads them, or, for `nodes`, each is compared by itself.
 */
const NOT_RUN = ['$schema', 'format', 'description', 'layout', 'notes', 'tests', 'nodes'];

/** Without `node`, a change to the pipeline's own settings. */
export type Change =
  { node?: string; kind: 'added' | 'removed' } | { node?: string; kind: 'changed'; settings: string[] };

function canonical(value: unknown): string {
  return JSON.stringify(value, (_, item) =>
    isPlainObject(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item,
  );
}

function differing(before: object, after: object): string[] {
  const [old, now] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  return [...new Set([...now.keys(), ...old.keys()])].filter(
    (name) => canonical(old.get(name)) !== canonical(now.get(name)),
  );
}

/**
 * How an edited pipeline differs from the one that runs: one change for each node, and one for each of its own
 * settings.
 */
export function changesBetween(running: PipelineDocument, edited: PipelineDocument): Change[] {
  const own = differing(running, edited).filter((name) => !NOT_RUN.includes(name));
  const old = new Map(running.nodes.map((node) => [node.id, node]));
  const present = edited.nodes.flatMap((node): Change[] => {
    const before = old.get(node.id);
    old.delete(node.id);
    if (!before) return [{ node: node.id, kind: 'added' }];
    const settings = differing(before, node);
    return settings.length > 0 ? [{ node: node.id, kind: 'changed', settings }] : [];
  });
  return [
    ...own.map((name): Change => ({ kind: 'changed', settings: [name] })),
    ...present,
    ...[...old.keys()].map((node): Change => ({ node, kind: 'removed' })),
  ];
}
