import type { AnySpec, Catalog, Plan, PlanNode } from '../../contracts/plan.ts';

/** A node that reads a stream. `side` is the index of that stream among the node's inputs. */
export interface Reader {
  node: number;
  side: number;
}

/**
 * The plan cut into stages. A stage begins at a head, which is a source or the reduce side of a shuffle. It runs
 * through narrow operators, and ends at outputs and at the map sides of later shuffles.
 */
export class Topology {
  readonly nodes: PlanNode[];
  readonly cores: number;
  readonly specs: AnySpec[];
  /** The heads, grouped into waves that run in order. The heads in one wave do not depend on each other. */
  readonly waves: number[][] = [];
  private readonly sources: number[][] = [];
  private readonly readers: { records: Reader[]; errors: Reader[] }[];

  constructor(plan: Plan, catalog: Catalog) {
    this.nodes = plan.nodes;
    this.cores = plan.cores;
    this.specs = plan.nodes.map(({ type }) => catalog.get(type)!);
    this.readers = plan.nodes.map(() => ({ records: [], errors: [] }));
    const depths: number[] = [];
    plan.nodes.forEach(({ inputs }, node) => {
      inputs.forEach((input, side) => {
        this.readers[input.node]![input.errors ? 'errors' : 'records'].push({ node, side });
      });
      const { kind } = this.specs[node]!;
      const depth = Math.max(0, ...inputs.map((input) => depths[input.node]!)) + (kind === 'wide' ? 1 : 0);
      depths.push(depth);
      this.sources.push(
        kind === 'source' ? [node] : [...new Set(inputs.flatMap((input) => this.sourcesOf(input.node)))],
      );
      if (kind === 'source' || kind === 'wide') this.waves[depth] = [...(this.waves[depth] ?? []), node];
    });
  }

  readersOf(node: number, stream: 'records' | 'errors'): Reader[] {
    return this.readers[node]![stream];
  }

  /** The sources whose records reach a node. */
  sourcesOf(node: number): number[] {
    return this.sources[node]!;
  }

  /** `elapsed` is the batch time less the window origin. */
  takesInput(node: number, elapsed: number): boolean {
    return elapsed % this.nodes[node]!.inputSlide === 0;
  }

  fires(node: number, elapsed: number): boolean {
    return elapsed % this.nodes[node]!.slide === 0;
  }

  /** Every input that a task of `head` feeds in this batch, in the order of the nodes. */
  stage(head: number, elapsed: number): Reader[] {
    const fed: Reader[] = [];
    const seen = new Set<number>();
    const follow = (node: number): void => {
      if (seen.has(node)) return;
      seen.add(node);
      const passesRecords = node === head || this.specs[node]!.kind !== 'wide';
      const { records, errors } = this.readers[node]!;
      for (const reader of passesRecords ? [...records, ...errors] : errors) {
        if (!this.takesInput(reader.node, elapsed)) continue;
        fed.push(reader);
        follow(reader.node);
      }
    };
    follow(head);
    return fed.sort((a, b) => a.node - b.node || a.side - b.side);
  }
}
