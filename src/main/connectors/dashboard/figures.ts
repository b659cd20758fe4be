import type { PartitionWriter } from '../../contracts/sink.ts';
import { formatRecord, isPair, quoteRecord } from '../../formats/values/display.ts';
import { asNumber, type FieldReader, requiredFieldReader } from '../../formats/values/fields.ts';
import { WeirError } from '../../shared/errors.ts';
import type { Chart, Figure } from '../../shared/runs/panel.ts';

const LABEL_LENGTH = 100;

export interface FigureSettings {
  chart: Chart;
  label: string | undefined;
  value: string | undefined;
  limit: number;
}

/** Records with no label add up to one figure. Of the others, the greatest are kept, and equal ones by their labels. */
export function topFigures(figures: Figure[], limit: number): Figure[] {
  const bare = figures.filter(([label]) => label === '');
  const labelled = figures.filter(([label]) => label !== '');
  if (bare.length > 0) labelled.push(['', bare.reduce((sum, [, value]) => sum + value, 0)]);
  return labelled.sort(([a, x], [b, y]) => y - x || Number(a > b) - Number(a < b)).slice(0, limit);
}

/** By default a pair's half, or the like-named field of a record such as an event-time window gives. */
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
  let least = Number.NEGATIVE_INFINITY;
  let bare: number | undefined;
  return {
    write(record) {
      const found = readValue(record);
      if (found === null) return;
      const number = asNumber(found);
      if (number === undefined || !Number.isFinite(number)) {
        throw new WeirError(
          `${quoteRecord(found)} is not a number to draw. Set "value" to a field that is one, put count before this node, or set "chart" to "table".`,
        );
      }
      const name = chart === 'number' ? '' : readLabel(record);
      if (name === '') bare = (bare ?? 0) + number;
      else if (number >= least) kept.push([formatRecord(name, LABEL_LENGTH), number]);
      if (kept.length < limit * 4) return;
      kept = topFigures(kept, limit);
      least = kept.at(-1)![1];
    },
    finish: () => (bare === undefined ? kept : [...kept, ['', bare]]),
  };
}
