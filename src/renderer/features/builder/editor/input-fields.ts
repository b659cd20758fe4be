import { parse } from 'jsonc-parser';
import type { RecordView } from '../../../../main/shared/history/history.ts';

/** The steps from a record to one of its fields. A pair's halves are `0` and `1`. */
export type FieldPath = string[];

const DEEPEST = 5;
const INDEX = /^[01]$/;
const HALVES = ['key', 'value'];

function pathsIn(value: unknown, path: FieldPath): FieldPath[] {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || path.length >= DEEPEST) return [];
  return Object.entries(value).flatMap(([name, item]) => [[...path, name], ...pathsIn(item, [...path, name])]);
}

/** The fields in samples, which may be cut short. */
export function fieldsIn(samples: RecordView[]): FieldPath[] {
  const read = (text: string, path: FieldPath): FieldPath[] => (text.startsWith('{') ? pathsIn(parse(text), path) : []);
  return samples.flatMap(({ text, pair }) =>
    pair ? pair.flatMap((half, at) => read(half, [String(at)])) : read(text, []),
  );
}

/** The names one step below `path`, which may start from the record or from a pair's value. */
export function fieldsUnder(fields: FieldPath[], path: FieldPath): string[] {
  const names = [path, ['1', ...path]].flatMap((start) =>
    fields
      .filter((steps) => steps.length === start.length + 1 && start.every((step, at) => steps[at] === step))
      .map((steps) => steps.at(-1)!),
  );
  return [...new Set(names)].filter((name) => !INDEX.test(name));
}

/** The fields as a setting names them, such as `user.name`, or `value.name` in a pair. */
export function fieldNames(fields: FieldPath[]): string[] {
  const named = fields.map(([first, ...rest]) => [INDEX.test(first!) ? HALVES[Number(first)] : first, ...rest]);
  return [...new Set(named.map((steps) => steps.join('.')))];
}
