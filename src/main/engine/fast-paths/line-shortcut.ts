import { isUtf8 } from 'node:buffer';
import type { Collector, Emit, NarrowSpec } from '../../contracts/operator.ts';
import { recordsOf } from '../../formats/values/records.ts';
import type { Topology } from '../plan/topology.ts';
import { KEPT_SAMPLES } from '../tasks/task.ts';
import type { LineFinder } from './line-finder.ts';
import type { PieceCounter } from './piece-counter.ts';

/** A kernel takes a few milliseconds to compile, which a source that gives only smaller blocks would never win back. */
const WORTHWHILE_BLOCK = 16 * 1024;

/** What a shortcut needs of the fused loop that it goes around. */
export interface LoopParts {
  counts: Float64Array;
  steps: readonly (((record: never) => unknown) | undefined)[];
  emit: Emit;
  collector(node: number): Collector;
}

/** A faster way for one source's blocks of lines, on one core. */
export interface LineShortcut {
  /** Resolves once a kernel that is being loaded is there. */
  loaded(): Promise<void> | undefined;
  /** See `SplitOutput.lines`. */
  take: (block: Buffer) => number | undefined;
  /** Passes on what it has gathered. Due before any record goes the plain way, and at the end of the task. */
  flush?: () => void;
}

function soleReader(topology: Topology, node: number): number | undefined {
  const readers = topology.readersOf(node, 'records');
  return readers.length === 1 ? readers[0]!.node : undefined;
}

type Kernels = typeof import('./index.ts');

/** Loads a kernel when the first large block comes. Until it is there, lines go the plain way. */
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

/** Only the lines that hold the needle are decoded, and the filter still decides on each of those. */
function finding(source: number, needle: string, { counts, emit }: LoopParts): LineShortcut {
  const finders = new OnDemand<LineFinder>(({ LineFinder }) => new LineFinder(Buffer.from(needle)));
  return {
    loaded: () => finders.loading,
    take(block) {
      const finder = finders.kernelFor(block);
      const before = counts[source]!;
      if (!finder || before < KEPT_SAMPLES) return undefined;
      const lines = finder.find(block, emit);
      counts[source] = before + lines;
      return lines;
    },
  };
}

/** Words are counted as bytes, and each distinct one goes through the `chain` of steps once, with its count. */
function counting(topology: Topology, source: number, chain: number[], end: number, loop: LoopParts): LineShortcut {
  const { counts, steps } = loop;
  const counters = new OnDemand<PieceCounter>(({ PieceCounter }) => new PieceCounter());
  const forms = chain.map((node) => (topology.specs[node] as NarrowSpec).form);
  let filled: PieceCounter | undefined;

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
