import { defineNarrow, defineWide } from '../contracts/operator.ts';
import { code, integer } from '../shared/pipeline/settings.ts';
import { collectRecords } from './support/pairs.ts';

export const mapPartitions = defineNarrow({
  type: 'mapPartitions',
  summary: "Turns each partition's records into new records.",
  settings: {
    fn: code<(records: unknown[]) => unknown>({
      help: "A function of an array of one partition's records, which returns an array or other iterable.",
      example: 'records => records.slice(0, 10)',
    }),
  },
  form: 'partition',
  step: ({ fn }) => fn,
});

export const glom = defineNarrow({
  type: 'glom',
  summary: 'Gathers each partition into one array.',
  settings: {},
  form: 'partition',
  step: () => (records) => [records],
});

export const repartition = defineWide({
  type: 'repartition',
  summary: 'Deals the records out evenly to a number of partitions.',
  settings: { partitions: integer({ help: 'How many partitions each batch gets.', min: 1, max: 1000, example: 4 }) },
  placement: ({ partitions }) => ({ spread: partitions }),
  make: () => ({
    collect: collectRecords,
    reduce({ inputs }, emit): undefined {
      for (const [, record] of inputs[0]!) emit(record);
    },
  }),
});
