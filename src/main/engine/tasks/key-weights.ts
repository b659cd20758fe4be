import type { Pair } from '../../contracts/operator.ts';
import { formatRecord } from '../../formats/values/display.ts';
import { KeyMap } from '../../formats/values/keys.ts';
import type { KeyWeights } from './task.ts';

const MOST_LOOKED_AT = 1000;
const KEY_LENGTH = 80;

/** A list that was gathered before the shuffle stands for its records. */
function weightOf([, value]: Pair): number {
  return Array.isArray(value) ? Math.max(1, value.length) : 1;
}

/** What arrived for one task, and its heaviest key. A key that matters makes its group the heaviest, so only that is searched. */
export function weighKeys(groups: Iterable<Pair[][]>): KeyWeights | undefined {
  let total = 0;
  let heaviest = { weight: 0, inputs: [] as Pair[][] };
  for (const inputs of groups) {
    let weight = 0;
    for (const pairs of inputs) for (const pair of pairs) weight += weightOf(pair);
    if (weight > heaviest.weight) heaviest = { weight, inputs };
    total += weight;
  }
  if (total === 0) return undefined;

  const weights = new KeyMap<{ weight: number }>();
  for (const pairs of heaviest.inputs) {
    const stride = Math.ceil(pairs.length / MOST_LOOKED_AT);
    for (let from = 0; from < pairs.length; from += stride) {
      // The place within each stride varies, so that keys which take turns are not mistaken for one.
      const pair = pairs[from + Math.floor(((from * Math.SQRT2) % 1) * Math.min(stride, pairs.length - from))]!;
      weights.ensure(pair[0], () => ({ weight: 0 })).weight += weightOf(pair) * stride;
    }
  }
  const { key, value } = [...weights].reduce((most, entry) => (entry.value.weight > most.value.weight ? entry : most));
  return { total, key: formatRecord(key, KEY_LENGTH), weight: Math.min(value.weight, heaviest.weight) };
}
