import { evenSlices } from '../../base/slices.ts';
import { defineSource } from '../../contracts/source.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { messages } from '../../shared/messages/catalogs/queue.ts';
import { flag, json, mustBe } from '../../shared/pipeline/settings.ts';

/** A run of records in one of the `batches`. */
interface QueueSplit {
  batch: number;
  from: number;
  until: number;
}

export const queue = defineSource({
  type: 'queue',
  summary: 'Gives batches of records that are written in the pipeline.',
  details:
    'Its place in the queue is checkpointed, so a second run goes on from there. Start fresh to see it all again.',
  settings: {
    batches: json(
      { help: 'A list of batches, each a list of records.', default: [], example: [['a b a'], ['b c']] },
      (raw) =>
        Array.isArray(raw) && raw.every(Array.isArray)
          ? (raw as unknown[][])
          : mustBe(messages.batches, raw, messages.writeBatches),
    ),
    oneAtATime: flag({ help: 'Whether a batch takes one entry, or all that are left.', default: true }),
  },
  example: { batches: [['a b a'], ['b c']] },
  rereadable: true,
  selfContained: true,

  open({ batches, oneAtATime }, { cores, notify }, saved: number | undefined) {
    if (saved && saved >= batches.length) notify('info', messages.alreadyFinished);
    return {
      start: saved ?? 0,
      plan({ from }) {
        const taken = batches.slice(from, oneAtATime ? from + 1 : undefined);
        const position = from + taken.length;
        return {
          splits: taken.flatMap((records, index) =>
            evenSlices(records.length, cores).map((slice) => ({ batch: from + index, ...slice })),
          ),
          position,
          caughtUp: position >= batches.length,
          read: taken.map((_, index) => messages.entry({ number: from + index + 1, count: batches.length })),
        };
      },
    };
  },

  reader: ({ batches }) => ({
    read({ batch, from, until }: QueueSplit, { emit }) {
      for (const record of batches[batch]?.slice(from, until) ?? []) emit(cloneValue(record));
    },
  }),
});
