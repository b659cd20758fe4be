import type { Topology } from '../../../engine/plan/topology.ts';
import type { TaskResult } from '../../../engine/tasks/task.ts';
import { encodeValue } from '../../../formats/values/writer.ts';
import { headsOf, partitionsOf } from '../graph.ts';
import { packInts } from '../link.ts';
import type { Mail } from '../protocol.ts';

export type Letter = [to: number, partition: number, data: Uint8Array];

/** A task's shuffle blocks and marks, as one letter to each partition that gets any. */
export function mailOf(topology: Topology, { shuffled, marks }: TaskResult): Letter[] {
  const heads = headsOf(topology);
  return [...new Set([...shuffled.map(({ node }) => node), ...marks.keys()])].flatMap((node) => {
    const mark = marks.get(node);
    const mail = Array.from({ length: partitionsOf(topology, node) }, (): Mail => ({ blocks: [], mark }));
    for (const block of shuffled) if (block.node === node) mail[block.target]!.blocks.push(block);
    return mail.flatMap((each, partition): Letter[] =>
      each.blocks.length > 0 || mark !== undefined ? [[heads.indexOf(node), partition, encodeValue(each)]] : [],
    );
  });
}

/** As `StageTask.java` reads them. */
export function sealLetters(letters: Letter[]): Uint8Array[] {
  return [packInts(letters.flatMap((letter) => [letter[0], letter[1]])), ...letters.map(([, , data]) => data)];
}
