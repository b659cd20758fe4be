import { defineSink } from '../../contracts/sink.ts';
import { formatRecord } from '../../formats/values/display.ts';
import { integer } from '../../shared/pipeline/settings.ts';

const RULE = '-'.repeat(43);

export const print = defineSink({
  type: 'print',
  summary: "Prints the first records of each batch, in Spark's layout.",
  settings: { limit: integer({ help: 'How many records to show.', default: 10 }) },
  guarantee: () => 'at least once',

  open: ({ limit }, context) => ({
    commit(batchId, partitions: string[][]) {
      const lines = partitions.flat();
      const shown = lines.length > limit ? [...lines.slice(0, limit), '...'] : lines;
      context.print(`${[RULE, `Time: ${batchId} ms`, RULE, ...shown].join('\n')}\n\n`);
    },
  }),

  writer: ({ limit }) => ({
    open() {
      const lines: string[] = [];
      return {
        write(record) {
          // One more than is shown tells whether there are more.
          if (lines.length <= limit) lines.push(formatRecord(record));
        },
        finish: () => lines,
      };
    },
  }),
});
