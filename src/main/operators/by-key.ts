import { defineWide } from '../contracts/operator.ts';
import { code } from '../shared/pipeline/settings.ts';
import {
  addingCounts,
  type Combination,
  combinePerBatch,
  counting,
  listing,
  type Reducer,
  reducing,
} from './support/combining.ts';
import { byKey, byValue } from './support/keyings.ts';

export const reduceByKey = defineWide({
  type: 'reduceByKey',
  summary: 'Folds the values of each key in each batch into one.',
  settings: { fn: code<Reducer>({ help: 'An associative function of two values.', example: '(a, b) => a + b' }) },
  placement: () => 'key',
  shortcut: addingCounts,
  make: ({ fn }) => combinePerBatch(byKey, reducing(fn)),
});

export const combineByKey = defineWide({
  type: 'combineByKey',
  summary: 'Folds the values of each key in each batch into a result of another type.',
  settings: {
    create: code<Combination['create']>({ help: "Makes a result from a key's first value.", example: 'n => [n, 1]' }),
    add: code<Reducer>({ help: 'Adds a value to a result.', example: '([sum, count], n) => [sum + n, count + 1]' }),
    merge: code<Reducer>({ help: 'Merges two results.', example: '(a, b) => [a[0] + b[0], a[1] + b[1]]' }),
  },
  placement: () => 'key',
  make: ({ create, add, merge }) => combinePerBatch(byKey, { create, add, merge }),
});

export const groupByKey = defineWide({
  type: 'groupByKey',
  summary: 'Gathers the values of each key in each batch into an array.',
  settings: {},
  placement: () => 'key',
  make: () => combinePerBatch(byKey, listing),
});

export const countByValue = defineWide({
  type: 'countByValue',
  summary: 'Counts each distinct record in each batch, as [record, count].',
  settings: {},
  placement: () => 'key',
  shortcut: () => ({ adds: 'text' }),
  make: () => combinePerBatch(byValue, counting),
});
