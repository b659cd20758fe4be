import { defineNarrow } from '../contracts/operator.ts';
import { cloneValue } from '../formats/values/clone.ts';
import { recordsOf } from '../formats/values/records.ts';
import { code } from '../shared/pipeline/settings.ts';
import { asPair } from './support/pairs.ts';

type OfOne = (value: unknown) => unknown;

export const map = defineNarrow({
  type: 'map',
  summary: 'Turns each record into what the function returns.',
  settings: { fn: code<OfOne>({ help: 'A function of one record.', example: 'word => [word, 1]' }) },
  shortcut({ fn }, recognise) {
    const { returns } = recognise(fn);
    return returns === 'primitive' ? undefined : { gives: returns };
  },
  form: 'map',
  step: ({ fn }) => fn,
});

export const flatMap = defineNarrow({
  type: 'flatMap',
  summary: 'Turns each record into any number of records.',
  settings: {
    fn: code<OfOne>({
      help: 'A function of one record that returns an array or other iterable, or null for none.',
      example: "line => line.split(' ')",
    }),
  },
  shortcut: ({ fn }, recognise) => ({ splitsAtSpaces: recognise(fn).splitsAtSpaces }),
  form: 'flatMap',
  step: ({ fn }) => fn,
});

export const filter = defineNarrow({
  type: 'filter',
  summary: 'Keeps the records for which the function returns true.',
  settings: { fn: code<OfOne>({ help: 'A function of one record.', example: "line => line.includes('error')" }) },
  shortcut({ fn }, recognise) {
    const { needle, returns } = recognise(fn);
    return returns && { needle, gives: 'text' };
  },
  form: 'filter',
  step: ({ fn }) => fn,
});

export const mapValues = defineNarrow({
  type: 'mapValues',
  summary: "Turns each pair's value into what the function returns, and keeps its key.",
  settings: { fn: code<OfOne>({ help: 'A function of one value.', example: 'count => count * 2' }) },
  form: 'map',
  step:
    ({ fn }) =>
    (record) => {
      const pair = asPair(record);
      return [pair[0], fn(pair[1])];
    },
});

export const flatMapValues = defineNarrow({
  type: 'flatMapValues',
  summary: "Turns each pair's value into any number of values, each under the same key.",
  settings: {
    fn: code<OfOne>({ help: 'A function of one value that returns an array.', example: "tags => tags.split(',')" }),
  },
  form: 'flatMap',
  step:
    ({ fn }) =>
    (record) => {
      const [key, value] = asPair(record);
      return recordsOf(fn(value)).map((result) => [cloneValue(key), result]);
    },
});

export const union = defineNarrow({
  type: 'union',
  summary: 'Merges streams that fire at the same interval.',
  settings: {},
  inputs: { min: 2, max: 1000 },
  form: 'map',
  step: () => (record) => record,
});
