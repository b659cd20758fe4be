import type { Pair, Placement } from '../../contracts/operator.ts';
import { groupOf, ownerOf } from '../../formats/values/keys.ts';
import { ValueReader } from '../../formats/values/reader.ts';
import { ValueWriter } from '../../formats/values/writer.ts';
import type { ShuffleBlock } from './task.ts';

// A block is a run of entries: a key group, a key and a value. Records are encoded even when they stay on their core,
// so that a result never depends on the number of cores.

/** Encodes what one task sends to one input of a wide node, into one block for each task on the far side. */
export class ShuffleWriter {
  private readonly writers = new Map<number, ValueWriter>();
  private readonly placement: Placement;
  private readonly cores: number;
  private dealt: number;

  constructor(placement: Placement, cores: number, partition: number) {
    this.placement = placement;
    this.cores = cores;
    this.dealt = partition;
  }

  send(key: unknown, value: unknown): void {
    const { placement } = this;
    const group = placement === 'key' ? groupOf(key) : 0;
    const target = typeof placement === 'object' ? this.dealt++ % placement.spread : ownerOf(group, this.cores);
    let writer = this.writers.get(target);
    if (!writer) {
      writer = new ValueWriter();
      this.writers.set(target, writer);
    }
    const { length } = writer;
    try {
      writer.uint(group);
      writer.value(key);
      writer.value(value);
    } catch (error) {
      // The record may be skipped, and then must leave no half entry behind.
      writer.truncate(length);
      throw error;
    }
  }

  blocks(node: number, side: number): ShuffleBlock[] {
    return [...this.writers].map(([target, writer]) => ({ node, side, target, data: writer.finish() }));
  }
}

/** What the blocks hold, by key group and then by input, in the order it was sent. */
export function readShuffle(blocks: ShuffleBlock[], sides: number): Map<number, Pair[][]> {
  const groups = new Map<number, Pair[][]>();
  for (const { side, data } of blocks) {
    for (const reader = new ValueReader(data); !reader.done; ) {
      const group = reader.uint();
      let inputs = groups.get(group);
      if (!inputs) {
        inputs = Array.from({ length: sides }, () => []);
        groups.set(group, inputs);
      }
      inputs[side]!.push([reader.value(), reader.value()]);
    }
  }
  return groups;
}
