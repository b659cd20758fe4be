// A shortcut hands whole blocks of a source's lines to a kernel, where the plain path makes a string of each line and
// passes it from node to node. Both give the same records, order, counts and samples. A shortcut may decline any block,
// which then takes the plain path.
import { isUtf8 } from 'node:buffer';
import type { Collector, Emit, NarrowSpec } from '../../contracts/operator.ts';
import { recordsOf } from '../../formats/values/records.ts';
import type { Topology } from '../plan/topology.ts';
import { KEPT_SAMPLES } from '../tasks/task.ts';
import type { LineFinder } from './line-finder.ts';
import type { PieceCounter } from './piece-counter.ts';

/** A kernel takes a few milliseconds to compile, so it is loaded only once a source gives a block of this many bytes. */
const WORTHWHILE_BLOCK = 16 * 1024;

/** The parts of the plain path that a shortcut uses. Nodes are given by their index. */
export interface LoopParts {
  /** How many records each node has given in this task. A shortcut adds those that it never makes. */
  counts: Float64Array;
  /** Each per-record node's function. */
  steps: readonly (((record: never) => unknown) | undefined)[];
  /** Sends one of the source's records down the plain path. */
  emit: Emit;
  /** Where a node that aggregates gathers its input. */
  collector(node: number): Collector;
}

/** A faster way for one source's blocks of lines, on one core. */
export interface LineShortcut {
  /** Resolves once the kernel has loaded. It is undefined until a block has started the loading. */
  loaded(): Promise<void> | undefined;
  /** Handles a block of whole lines and returns how many it had, or returns undefined to leave it to the plain path. */
  take: (block: Buffer) => number | undefined;
  /**
   * Passes on the counts that it has gathered. To keep records in order, call it before any record takes the plain path,
   * and at the end of the task.
   */
  flush?: () => void;
}

function soleReader(topology: Topology, node: number): number | undefined {
  const readers = topology.readersOf(node, 'records');
  return readers.length === 1 ? readers[0]!.node : undefined;
}

type Kernels = typeof import('./index.ts');

/** Loads a kernel when the first large block comes. Until it has loaded, lines take the plain path. */
class OnDemand<Kernel> {
  loading: Promise<void> | undefined;
  private loaded: { kernel: Kernel; largest: number } | undefined;
  private readonly make: (kernels: Kernels) => Kernel;

  constructor(make: (kernels: Kernels) => Kernel) {
    this.make = make;
  }

  kernelFor(block: Buffer): Kernel | undefined {
    if (block.length >= WORTHWHILE_BLOCK) this.loading ??= this.load();
    return this.loaded && block.length <= this.loaded.largest && isUtf8(block) ? this.loaded.kernel : undefined;
  }

  private async load(): Promise<void> {
    const kernels = await import('./index.ts');
    if (kernels.hasVectors()) this.loaded = { kernel: this.make(kernels), largest: kernels.LARGEST_BLOCK };
  }
}

/** The shortcut for a filter that looks for a text, the `needle`. Only lines that hold it are decoded and filtered. */
function finding(source: number, needle: string, { counts, emit }: LoopParts): LineShortcut {
  const finders = new OnDemand<LineFinder>(({ LineFinder }) => new LineFinder(Buffer.from(needle)));
  return {
    loaded: () => finders.loading,
    take(block) {
      const finder = finders.kernelFor(block);
      const before = counts[source]!;
      // The history keeps each node's first records as samples, and only the plain path makes those.
      if (!finder || before < KEPT_SAMPLES) return undefined;
      const lines = finder.find(block, emit);
      counts[source] = before + lines;
      return lines;
    },
  };
}

/**
 * The shortcut for a word count. The kernel counts the words as bytes. Each distinct word then goes once through the
 * per-record nodes in `chain`, and reaches the aggregating node `end` together with its count.
 */
function counting(topology: Topology, source: number, chain: number[], end: number, loop: LoopParts): LineShortcut {
  const { counts, steps } = loop;
  const counters = new OnDemand<PieceCounter>(({ PieceCounter }) => new PieceCounter());
  const forms = chain.map((node) => (topology.specs[node] as NarrowSpec).form);
  /** The counter, while it holds counts that have not been passed on. */
  let filled: PieceCounter | undefined;

  /** Sends a record that stands for `times` equal ones through the chain, from position `link` on. */
  function pass(link: number, record: unknown, times: number, collector: Collector): void {
    const node = chain[link];
    if (node === undefined) {
      collector.addTimes!(record, times);
      return;
    }
    const result = steps[node]!(record as never);
    const form = forms[link];
    if (form === 'flatMap') {
      const records = recordsOf(result);
      counts[node]! += times * records.length;
      for (const each of records) pass(link + 1, each, times, collector);
    } else if (form === 'map' || result) {
      counts[node]! += times;
      pass(link + 1, form === 'map' ? result : record, times, collector);
    }
  }

  function flush(): void {
    const counter = filled;
    const collector = loop.collector(end);
    filled = undefined;
    counter?.drain((piece, times) => pass(0, piece, times, collector));
  }

  return {
    loaded: () => counters.loading,
    take(block) {
      const counter = counters.kernelFor(block);
      // The plain path goes on until every node has its samples for the history.
      if (!counter || [source, ...chain].some((node) => counts[node]! < KEPT_SAMPLES)) return undefined;
      if (counter.isFull) flush();
      filled = counter;
      const lines = counter.add(block);
      counts[source]! += lines;
      return lines;
    },
    flush: () => filled && flush(),
  };
}

/** The shortcut that the nodes after a source allow, if any. */
export function lineShortcut(topology: Topology, source: number, loop: LoopParts): LineShortcut | undefined {
  const first = soleReader(topology, source);
  if (first === undefined) return undefined;
  const { needle, splitsAtSpaces } = topology.nodes[first]!.shortcut ?? {};
  if (needle && !/[\r\n\p{Surrogate}]/u.test(needle)) return finding(source, needle, loop);
  if (!splitsAtSpaces) return undefined;

  // Follow the nodes after the split for as long as each may be run once for many equal words, up to one that adds up.
  const chain = [first];
  let records: 'text' | 'counts' = 'text';
  for (let node = soleReader(topology, first); node !== undefined; node = soleReader(topology, node)) {
    const { gives, adds } = topology.nodes[node]!.shortcut ?? {};
    if (adds === records) return counting(topology, source, chain, node, loop);
    if (!gives || records !== 'text') break;
    chain.push(node);
    records = gives;
  }
  return undefined;
}
