import { defineSink } from '../../contracts/sink.ts';
import { formatRecord } from '../../formats/values/display.ts';
import { showEscapes } from '../../formats/values/escaped-text.ts';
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
      // Not a message: it is Spark's own layout.
      context.print(`${[RULE, `Time: ${batchId} ms`, RULE, ...shown].join('\n')}\n\n`);
    },
  }),

  writer: ({ limit }) => ({
    open() {
      const lines: string[] = [];
      return {
        write(record) {
          // One line more than the limit is kept, which tells `commit` whether to print "...".
          if (lines.length <= limit) lines.push(showEscapes(formatRecord(record)));
        },
        finish: () => lines,
      };
    },
  }),
});
