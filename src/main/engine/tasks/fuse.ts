import type { Emit, NarrowSteps } from '../../contracts/operator.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { recordsOf } from '../../formats/values/records.ts';
import type { Reader, Topology } from '../plan/topology.ts';

/** What the generated code works with. */
export interface FuseBindings {
  /** Each narrow node's step. */
  steps: (NarrowSteps[keyof NarrowSteps] | undefined)[];
  /** Where records leave the loop in the current task, by node and side: writers, collectors and partition buffers. */
  ends: Emit[][];
  counts: Float64Array;
  /** A node's record is sampled while its count is below this. */
  sampleLimit: number;
  sample(node: number, record: unknown): void;
  reject(node: number, record: unknown, error: unknown): void;
  activeNode: Int32Array;
}

/** The functions that put a record on a node's own stream, and on its error stream. */
export interface FusedNode {
  emit: Emit;
  route: Emit;
}

/** All readers but the last get copies, taken before the last can change the original. */
function handOut(readers: Reader[]): string {
  return readers
    .map(({ node, side }, index) => `take${node}_${side}(${index < readers.length - 1 ? 'clone(r)' : 'r'});`)
    .join(' ');
}

// Not a message: generated code.
function takeBody(topology: Topology, node: number, side: number): string {
  const spec = topology.specs[node]!;
  const guarded = (statement: string): string =>
    `activeNode[0] = ${node}; let v; try { ${statement}; } catch (e) { reject(${node}, r, e); return; }`;
  switch (spec.kind === 'narrow' ? spec.form : spec.kind) {
    case 'map':
      return `${guarded(`v = step${node}(r)`)} emit${node}(v);`;
    case 'filter':
      return `${guarded(`v = step${node}(r)`)} if (v) emit${node}(r);`;
    case 'flatMap':
      return `${guarded(`v = recordsOf(step${node}(r))`)} for (let i = 0; i < v.length; i++) emit${node}(v[i]);`;
    case 'sink':
      return `emit${node}(r); ${guarded(`ends${node}[${side}](r)`)}`;
    default:
      return guarded(`ends${node}[${side}](r)`);
  }
}

/**
 * Compiles the whole graph into one small function per edge, which V8 inlines into one loop per stage with no array
 * between steps. Closures would not do: two `map` nodes would share their code, and so their type feedback. Only
 * numbers are written into the source, never a user's text.
 */
export function fuse(topology: Topology, bindings: FuseBindings): FusedNode[] {
  // Not a message: generated code.
  const source = topology.nodes.flatMap(({ inputs }, node) => [
    `const step${node} = steps[${node}], ends${node} = ends[${node}];`,
    `const emit${node} = (r) => {
      if (counts[${node}]++ < sampleLimit) sample(${node}, r);
      ${handOut(topology.readersOf(node, 'records'))}
    };`,
    `const route${node} = (r) => { ${handOut(topology.readersOf(node, 'errors'))} };`,
    ...inputs.map((_, side) => `const take${node}_${side} = (r) => { ${takeBody(topology, node, side)} };`),
  ]);
  const exits = topology.nodes.map((_, node) => `{ emit: emit${node}, route: route${node} }`);
  const scope = { ...bindings, clone: cloneValue, recordsOf };
  const compile = new Function(...Object.keys(scope), `'use strict';\n${source.join('\n')}\nreturn [${exits}];`);
  return compile(...Object.values(scope));
}
