import { defineWide } from '../../contracts/operator.ts';
import { isPair } from '../../formats/values/display.ts';
import { canonicalKey } from '../../formats/values/keys.ts';
import { choice, integer, optional, text } from '../../shared/pipeline/settings.ts';
import { pairAware } from './measures.ts';
import { compareSortable, isBlank, sortable } from './order.ts';

type Ranked = [rank: number | string, record: unknown];

const MIN_BUFFER = 1000;

export const top = defineWide({
  type: 'top',
  summary: 'Keeps the highest records of each batch, in order.',
  details: 'Ties go in the order of the records as text. A record whose value is null or empty is left out.',
  settings: {
    limit: integer({ help: 'How many to keep.', min: 1, default: 10 }),
    by: optional(
      text({
        help: "The field to rank by. By default the record, or a pair's value.",
        example: 'amount',
        picks: 'field',
      }),
    ),
    order: choice(['highest', 'lowest'], { help: 'Which end comes first.', default: 'highest' }),
  },
  placement: () => 'single',
  make({ limit, by, order }) {
    const read = by === undefined ? (record: unknown) => (isPair(record) ? record[1] : record) : pairAware(by);
    const direction = order === 'highest' ? -1 : 1;
    const compare = (a: Ranked, b: Ranked): number =>
      direction * compareSortable(a[0], b[0]) || compareSortable(canonicalKey(a[1]), canonicalKey(b[1]));
    const best = (ranked: Ranked[]): Ranked[] => ranked.sort(compare).slice(0, limit);

    return {
      collect({ send }) {
        let kept: Ranked[] = [];
        let threshold: Ranked[0] | undefined;
        return {
          add(record) {
            const value = read(record);
            if (isBlank(value)) return;
            const rank = sortable(value);
            if (threshold !== undefined && direction * compareSortable(rank, threshold) > 0) return;
            if (kept.push([rank, record]) < limit * 2 + MIN_BUFFER) return;
            kept = best(kept);
            threshold = kept.at(-1)![0];
          },
          flush() {
            for (const [rank, record] of best(kept)) send(rank, record);
          },
        };
      },
      reduce({ inputs }, emit): undefined {
        for (const [, record] of best(inputs[0] as Ranked[])) emit(record);
      },
    };
  },
});
