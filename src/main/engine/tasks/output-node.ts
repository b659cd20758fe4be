import type { PartitionWriter } from '../../contracts/sink.ts';
import { ValueReader } from '../../formats/values/reader.ts';
import { ValueWriter } from '../../formats/values/writer.ts';
import type { StageLoop } from './stage-loop.ts';

// Spark may compute a stage again at any time, so there an output is a task of its own, and gets its records encoded.

export function setAside(): PartitionWriter<Uint8Array> {
  const writer = new ValueWriter();
  return { write: (record) => writer.value(record), finish: () => writer.finish() };
}

/** Gives an output the records that were set aside for it. */
export function handOver(node: number, records: Uint8Array, loop: StageLoop): void {
  const write = loop.ends[node]![0]!;
  for (const reader = new ValueReader(records); !reader.done; loop.counts[node]!++) {
    const record = reader.value();
    try {
      write(record);
    } catch (error) {
      loop.reject(node, record, error);
    }
  }
}
