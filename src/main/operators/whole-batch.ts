import { defineWide, type WideOperator } from '../contracts/operator.ts';
import { recordsOf } from '../formats/values/records.ts';
import { BatchArray } from '../rdd/batch-array.ts';
import { code } from '../shared/pipeline/settings.ts';
import { combinePerBatch, type Reducer, reducing } from './support/combining.ts';
import { asOne } from './support/keyings.ts';
import { collectRecords, valuesOf } from './support/pairs.ts';

export const count = defineWide({
  type: 'count',
  summary: 'Counts the records of each batch. An empty batch gives 0.',
  settings: {},
  placement: () => 'single',
  shortcut: () => ({ adds: 'text' }),
  make: () => ({
    collect({ send }) {
      let seen = 0;
      const addTimes = (_record: unknown, times: number): void => {
        seen += times;
      };
      return { add: () => void seen++, addTimes, flush: () => send(undefined, seen) };
    },
    reduce({ inputs }, emit): undefined {
      emit(inputs[0]!.reduce((total, [, seen]) => total + (seen as number), 0));
    },
  }),
});

export const reduce = defineWide({
  type: 'reduce',
  summary: 'Folds each batch into one record. An empty batch gives none.',
  settings: { fn: code<Reducer>({ help: 'An associative function of two records.', example: '(a, b) => a + b' }) },
  placement: () => 'single',
  make: ({ fn }) => combinePerBatch(asOne, reducing(fn)),
});

/** Gathers each input's whole batch on one core, and calls `fn` with those arrays and the time. */
function transforming(fn: (...values: unknown[]) => unknown): WideOperator {
  return {
    collect: collectRecords,
    reduce(group, emit): undefined {
      const batches = group.inputs.map((pairs) => BatchArray.wrap(valuesOf(pairs)));
      try {
        for (const record of recordsOf(fn(...batches, group.time))) emit(record);
      } catch (error) {
        group.reject(batches.length === 1 ? batches[0] : batches, error);
      }
    },
  };
}

export const transform = defineWide({
  type: 'transform',
  summary: 'Turns each whole batch into new records, as for sorting.',
  details: "The array also has an RDD's `sortBy`, `reduceByKey`, `take`, `collect`, `count` and `isEmpty`.",
  settings: {
    fn: code<(...values: unknown[]) => unknown>({
      help: "A function of an array of the batch's records and its time in milliseconds, which returns an array.",
      example: '(pairs, time) => pairs.sort((a, b) => b[1] - a[1])',
    }),
  },
  placement: () => 'single',
  make: ({ fn }) => transforming(fn),
});

export const transformWith = defineWide({
  type: 'transformWith',
  summary: 'Turns the whole batches of two streams into new records.',
  settings: {
    fn: code<(...values: unknown[]) => unknown>({
      help: "A function of an array of each input's records and the batch time, which returns an array.",
      example: '(words, banned, time) => words.filter(word => !banned.includes(word))',
    }),
  },
  inputs: { min: 2, max: 2 },
  placement: () => 'single',
  make: ({ fn }) => transforming(fn),
});
