import type { Topology } from '../../../engine/plan/topology.ts';
import type { TaskResult } from '../../../engine/tasks/task.ts';
import { encodeValue } from '../../../formats/values/writer.ts';
import { headsOf, partitionsOf } from '../graph.ts';
import { packInts } from '../link.ts';
import type { ShuffleMessage } from '../protocol.ts';

export type AddressedBlock = [to: number, partition: number, data: Uint8Array];

/** A task's shuffle blocks and event times, as one block to each partition that gets any. */
export function shuffleBlocksOf(topology: Topology, { shuffled, maxEventTimes }: TaskResult): AddressedBlock[] {
  const heads = headsOf(topology);
  return [...new Set([...shuffled.map(({ node }) => node), ...maxEventTimes.keys()])].flatMap((node) => {
    const maxEventTime = maxEventTimes.get(node);
    const incoming = Array.from(
      { length: partitionsOf(topology, node) },
      (): ShuffleMessage => ({ blocks: [], maxEventTime }),
    );
    for (const block of shuffled) if (block.node === node) incoming[block.target]!.blocks.push(block);
    return incoming.flatMap((each, partition): AddressedBlock[] =>
      each.blocks.length > 0 || maxEventTime !== undefined ? [[heads.indexOf(node), partition, encodeValue(each)]] : [],
    );
  });
}

/** As `StageTask.java` reads them. */
export function packBlocks(addressed: AddressedBlock[]): Uint8Array[] {
  return [packInts(addressed.flatMap((block) => [block[0], block[1]])), ...addressed.map(([, , data]) => data)];
}
