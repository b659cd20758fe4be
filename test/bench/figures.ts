import { spawnSync } from 'node:child_process';

export const hasJava = ['java', 'mvn'].every((tool) => spawnSync(tool, ['-version']).status === 0);

export const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

export const figure = (value) =>
  Number(value.toPrecision(value < 100 ? 2 : 3)).toLocaleString('en', { maximumFractionDigits: 3 });

/** The median, with the least and the greatest. */
export function spread(values, unit = '') {
  const range = values.length > 1 ? ` (${figure(Math.min(...values))}–${figure(Math.max(...values))})` : '';
  return `${figure(median(values))}${unit}${range}`;
}

export async function repeated(rounds, measure) {
  const results = [];
  for (let round = 0; round < rounds; round++) results.push(await measure(round));
  return results;
}

/** Runs the parts that were asked for, or all. Each yields rows. */
export async function* chosen(all, parts) {
  for (const name of parts ?? Object.keys(all)) {
    if (!all[name]) throw new Error(`There is no part "${name}". Name any of ${Object.keys(all).join(', ')}.`);
    yield* all[name]();
  }
}
