import type { PartitionWriter } from '../../contracts/sink.ts';
import { asNumber } from '../../formats/notation/numbers.ts';
import { formatRecord, isPair, quoteRecord } from '../../formats/values/display.ts';
import { type FieldReader, requiredFieldReader } from '../../formats/values/fields.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/dashboard.ts';
import type { Chart, Figure } from '../../shared/runs/panel.ts';

const LABEL_LENGTH = 100;

export interface FigureSettings {
  chart: Chart;
  label: string | undefined;
  value: string | undefined;
  limit: number;
}

/** Figures with no label are summed into one. Then the `limit` greatest are kept, with ties ordered by label. */
export function topFigures(figures: Figure[], limit: number): Figure[] {
  const unlabelled = figures.filter(([label]) => label === '');
  const labelled = figures.filter(([label]) => label !== '');
  if (unlabelled.length > 0) labelled.push(['', unlabelled.reduce((sum, [, value]) => sum + value, 0)]);
  return labelled.sort(([a, x], [b, y]) => y - x || Number(a > b) - Number(a < b)).slice(0, limit);
}

/**
 * Reads the field at `path`. Without a path, it reads a pair's key or value, or the field named `key` or `value`, which
 * an event-time window's records have.
 */
function readerOf(path: string | undefined, half: 'key' | 'value'): FieldReader {
  if (path !== undefined) return requiredFieldReader(path);
  return (record) => {
    if (isPair(record)) return record[half === 'key' ? 0 : 1];
    if (typeof record === 'object' && record !== null && half in record) return Reflect.get(record, half);
    return half === 'value' ? record : '';
  };
}

/** Holds a bounded number of figures, however many records come. */
export function figureWriter({ chart, label, value, limit }: FigureSettings): PartitionWriter<Figure[]> {
  const [readLabel, readValue] = [readerOf(label, 'key'), readerOf(value, 'value')];
  let kept: Figure[] = [];
  let threshold = Number.NEGATIVE_INFINITY;
  let unlabelled: number | undefined;
  return {
    write(record) {
      const found = readValue(record);
      if (found === null) return;
      const number = asNumber(found);
      if (number === undefined || !Number.isFinite(number)) {
        throw new WeirError(messages.notANumber({ value: quoteRecord(found) }));
      }
      const name = chart === 'number' ? '' : readLabel(record);
      if (name === '') unlabelled = (unlabelled ?? 0) + number;
      else if (number >= threshold) kept.push([formatRecord(name, LABEL_LENGTH), number]);
      if (kept.length < limit * 4) return;
      kept = topFigures(kept, limit);
      threshold = kept.at(-1)![1];
    },
    finish: () => (unlabelled === undefined ? kept : [...kept, ['', unlabelled]]),
  };
}
