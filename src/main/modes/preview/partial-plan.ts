import { dirname } from 'node:path';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import { checkPipeline } from '../../engine/plan/check-pipeline.ts';
import { type NodeDocument, type PipelineDocument, parseInput } from '../../shared/pipeline/pipeline.ts';

/** The output that every partial plan is given. Its id starts with a character that no keyboard types. */
export const PROBE = '\u2063probe';

/** A sample is small, so code that takes this long over one record is taken to be in an endless loop. */
const STALL_TIMEOUT = '2s';

/** Leaves out these nodes, and all that follows them. */
function without(nodes: NodeDocument[], ids: Iterable<string>): NodeDocument[] {
  const gone = new Set(ids);
  for (let size = -1; size !== gone.size; ) {
    size = gone.size;
    for (const { id, inputs = [] } of nodes) if (inputs.some((input) => gone.has(parseInput(input).node))) gone.add(id);
  }
  return nodes.filter(({ id }) => !gone.has(id));
}

/**
 * The plan of as much of a draft as can run. Outputs and `replaced` sources need no valid settings, since they are never
 * opened, and a draft needs no output. Nodes with an error, `broken` ones, and all that follows them are left out.
 */
export function partialPlan(
  document: PipelineDocument,
  path: string,
  catalog: Catalog,
  { replaced = [], broken = [] }: { replaced?: string[]; broken?: string[] },
): Plan | undefined {
  const { batchInterval, master, setup, stallTimeout = STALL_TIMEOUT } = document;
  const head: Record<string, unknown> = { name: 'preview', batchInterval, master, setup, stallTimeout };
  const standIns = document.nodes.map((node): NodeDocument => {
    const { id, type, inputs } = node;
    if (replaced.includes(id)) return { id, type: 'queue' };
    return catalog.get(type)?.kind === 'sink' ? { id, type: 'print', inputs } : node;
  });

  for (let nodes = without(standIns, broken); nodes.length > 0; ) {
    const source = nodes.find(({ type }) => catalog.get(type)?.kind === 'source');
    if (!source) return undefined;
    const probe = { id: PROBE, type: 'print', inputs: [source.id] };
    const written = Object.fromEntries(Object.entries(head).filter(([, value]) => value !== undefined));
    const { plan, problems } = checkPipeline({ ...written, nodes: [...nodes, probe] }, catalog, {
      path,
      baseDir: dirname(path),
      offline: true,
    });
    if (plan) return plan;
    const errors = problems.filter(({ severity }) => severity === 'error');
    const dispensable = errors.find(
      ({ node, setting }) => !node && ['master', 'setup', 'stallTimeout'].includes(setting!),
    );
    const rest = without(
      nodes,
      errors.flatMap(({ node }) => node ?? []),
    );
    if (dispensable) delete head[dispensable.setting!];
    else if (rest.length === nodes.length) return undefined;
    else nodes = rest;
  }
  return undefined;
}
