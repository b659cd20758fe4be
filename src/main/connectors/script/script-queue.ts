import { defineSource } from '../../contracts/source.ts';
import { decodeValue } from '../../formats/values/reader.ts';

/** Asks the script for the next batch of its queue. Asked again with the same `from`, it gives the same batch. */
export type QueueRequest = { node: string; from: number } | { node: string; drain: true };

export interface QueueAnswer {
  /** Each partition is an encoded array of records. */
  partitions: Uint8Array[];
  more: boolean;
}

export const scriptQueue = defineSource({
  type: 'scriptQueue',
  summary: "A script's live queue, made by `queueStream`. Only that script can run it.",
  settings: {},
  scriptOnly: true,
  rereadable: true,

  open: (_settings, { node, callHost }, saved: number | undefined) => ({
    start: saved ?? 0,
    async plan({ from }) {
      const { partitions, more } = (await callHost({ node, from } satisfies QueueRequest)) as QueueAnswer;
      return { splits: partitions, position: from + 1, caughtUp: !more };
    },
    drain: async () => void (await callHost({ node, drain: true } satisfies QueueRequest)),
  }),

  reader: () => ({
    read(partition: Uint8Array, { emit }) {
      for (const record of decodeValue(partition) as unknown[]) emit(record);
    },
  }),
});
