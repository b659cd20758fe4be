import { defineWide, pairsOf } from '../../contracts/operator.ts';
import { keyReader } from '../../formats/values/fields.ts';
import { duration, list, optional } from '../../shared/pipeline/settings.ts';
import { collectCombined, mergePartials, reducing } from '../support/combining.ts';
import { IdleKeys } from '../support/idle-keys.ts';

const keepingFirst = reducing((first) => first);

export const distinct = defineWide({
  type: 'distinct',
  summary: 'Drops repeated records, and keeps the first of each.',
  settings: {
    by: optional(
      list({
        help: 'The fields that make records the same. By default the whole record.',
        example: 'id',
        picks: 'field',
      }),
    ),
    within: optional(
      duration({
        help: 'How long after a record its repeats are still dropped. By default only in its batch.',
        example: '10m',
      }),
    ),
  },
  stateful: ({ within }) => within !== undefined,
  showState: (table) => pairsOf(table('touched')),
  placement: () => 'key',
  make({ by, within }) {
    const readKey = keyReader(by);
    return {
      collect: (output) => collectCombined(output, (record) => [readKey(record), record], keepingFirst),
      reduce(group, emit) {
        const seen = group.derived(() => new IdleKeys(group));
        seen.takeOlderThan(group.time - (within ?? 0));
        for (const { key, value } of mergePartials(group, group.inputs[0]!, keepingFirst)) {
          if (seen.has(key)) continue;
          if (within !== undefined) seen.touch(key, group.time);
          emit(value);
        }
        return within === undefined ? undefined : seen.size;
      },
    };
  },
});
