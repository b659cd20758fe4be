import { defineWide, type Pair, pairsOf } from '../contracts/operator.ts';
import { cloneValue } from '../formats/values/clone.ts';
import { code, optional } from '../shared/pipeline/settings.ts';
import { addingCounts, counting, listing, type Reducer, reducing } from './support/combining.ts';
import { asOne, asOneCount, byKey, byValue } from './support/keyings.ts';
import { collectRecords, valuesOf } from './support/pairs.ts';
import {
  combineOverWindow,
  dropExpiredPanes,
  sizeOfPanes,
  windowOf,
  windowSettings,
  windowState,
} from './support/sliding-window.ts';

const subtract = (total: number, departed: number): number => total - departed;

const reduceSettings = {
  ...windowSettings,
  fn: code<Reducer>({ help: 'An associative function of two values.', example: '(a, b) => a + b' }),
  inverse: optional(
    code<Reducer>({
      help: 'Takes a departed value out of a total, which makes the cost the same at any length.',
      example: '(a, b) => a - b',
    }),
  ),
};

function inverseLayout({ inverse }: { inverse: unknown }): string {
  // Not a message: it is stored with the state, and compared.
  return inverse ? 'with inverse' : '';
}

export const window = defineWide({
  type: 'window',
  summary: 'Gives all the records of a sliding window, oldest first.',
  settings: windowSettings,
  window: windowOf,
  showState: (table) => pairsOf(table('panes')),
  placement: () => 'single',
  make: ({ length }) => ({
    collect: collectRecords,
    reduce({ inputs, time, fires, table }, emit) {
      const panes = table<unknown[]>('panes');
      if (inputs[0]!.length > 0) panes.set(time, valuesOf(inputs[0]!));
      dropExpiredPanes(panes, time, length);
      for (const { value } of fires ? panes : []) for (const record of value) emit(cloneValue(record));
      return sizeOfPanes(panes);
    },
  }),
});

export const countByWindow = defineWide({
  type: 'countByWindow',
  summary: 'Counts the records in a sliding window.',
  details: 'As in Spark, it gives nothing until a window has held a record, and from then on 0 for an empty one.',
  settings: windowSettings,
  window: windowOf,
  showState: windowState,
  placement: () => 'single',
  shortcut: () => ({ adds: 'text' }),
  make: ({ length }) => combineOverWindow({ length, keying: asOneCount, combination: counting, inverse: subtract }),
});

export const countByValueAndWindow = defineWide({
  type: 'countByValueAndWindow',
  summary: 'Counts each distinct record over a sliding window, as [record, count].',
  settings: windowSettings,
  window: windowOf,
  showState: windowState,
  placement: () => 'key',
  shortcut: () => ({ adds: 'text' }),
  make: ({ length }) =>
    combineOverWindow({
      length,
      keying: byValue,
      combination: counting,
      inverse: subtract,
      filter: (pair) => pair[1] !== 0,
    }),
});

export const groupByKeyAndWindow = defineWide({
  type: 'groupByKeyAndWindow',
  summary: 'Gathers the values of each key over a sliding window into an array.',
  settings: windowSettings,
  window: windowOf,
  showState: windowState,
  placement: () => 'key',
  make: ({ length }) => combineOverWindow({ length, keying: byKey, combination: listing }),
});

export const reduceByWindow = defineWide({
  type: 'reduceByWindow',
  summary: 'Folds the records of a sliding window into one.',
  details: 'An empty window gives nothing; with `inverse`, it gives what is left of the total.',
  settings: reduceSettings,
  window: windowOf,
  showState: windowState,
  stateLayout: inverseLayout,
  placement: () => 'single',
  make: ({ length, fn, inverse }) => combineOverWindow({ length, keying: asOne, combination: reducing(fn), inverse }),
});

export const reduceByKeyAndWindow = defineWide({
  type: 'reduceByKeyAndWindow',
  summary: 'Folds the values of each key over a sliding window into one.',
  details:
    'With `inverse`, a key whose values have all left stays at what is left of its total until `filter` drops it.',
  settings: {
    ...reduceSettings,
    filter: optional(
      code<(pair: Pair) => unknown>({
        help: 'Keeps the pairs for which it returns true.',
        example: '([, n]) => n > 0',
      }),
    ),
  },
  window: windowOf,
  showState: windowState,
  stateLayout: inverseLayout,
  placement: () => 'key',
  shortcut: addingCounts,
  make: ({ length, fn, inverse, filter }) =>
    combineOverWindow({ length, keying: byKey, combination: reducing(fn), inverse, filter }),
});
