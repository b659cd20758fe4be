import { defineWide } from '../../contracts/operator.ts';
import { notationSettings } from '../../formats/notation/notation.ts';
import { isPair, quoteRecord } from '../../formats/values/display.ts';
import { canonicalKey } from '../../formats/values/keys.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { choice, integer, optional, text } from '../../shared/pipeline/settings.ts';
import { pairAware } from './measures.ts';
import { compareValues, isBlank, KINDS, kindReaders, type Sortable, sortable } from './order.ts';

type Ranked = [rank: Sortable, record: unknown];

const MIN_BUFFER = 1000;

export const top = defineWide({
  type: 'top',
  summary: 'Keeps the highest records of each batch, in order.',
  details:
    '[Numbers and times](numbers-and-dates.md) rank by their value, and ahead of any other text. Ties go in the order of the records as text. A record whose value is null or empty is left out.',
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
    ...notationSettings,
  },
  placement: () => 'single',
  make({ limit, by, order, ...notation }, context) {
    const read = by === undefined ? (record: unknown) => (isPair(record) ? record[1] : record) : pairAware(by);
    const direction = order === 'highest' ? -1 : 1;
    const readers = kindReaders(notation, context);
    const compareRanks = (a: Sortable, b: Sortable): number =>
      a[0] === b[0] ? direction * compareValues(a[1], b[1]) : KINDS.indexOf(a[0]) - KINDS.indexOf(b[0]);
    const compare = (a: Ranked, b: Ranked): number =>
      compareRanks(a[0], b[0]) || compareValues(canonicalKey(a[1]), canonicalKey(b[1]));
    let first: { kind: Sortable[0]; value: unknown } | undefined;
    let warned = false;
    const rankOf = (value: unknown): Sortable => {
      const rank = sortable(value, readers);
      first ??= { kind: rank[0], value };
      if (!warned && first.kind !== rank[0]) {
        warned = true;
        context.warn(messages.mixedRanks({ first: quoteRecord(first.value), second: quoteRecord(value) }));
      }
      return rank;
    };
    const best = (ranked: Ranked[]): Ranked[] => ranked.sort(compare).slice(0, limit);

    return {
      collect({ send }) {
        let kept: Ranked[] = [];
        let threshold: Ranked[0] | undefined;
        return {
          add(record) {
            const value = read(record);
            if (isBlank(value)) return;
            const rank = rankOf(value);
            if (threshold !== undefined && compareRanks(rank, threshold) > 0) return;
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
