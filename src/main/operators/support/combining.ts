import type { Collector, Emit, Group, KeyEntry, Pair, ShuffleOutput, WideOperator } from '../../contracts/operator.ts';
import type { Recognise, Shortcut } from '../../contracts/shortcut.ts';
import { KeyMap } from '../../formats/values/keys.ts';
import { ShortKeys } from './short-keys.ts';

export type Reducer = (a: unknown, b: unknown) => unknown;

/** How values fold into a partial result, and partial results into one. Each may change its first argument. */
export interface Combination<Partial = unknown> {
  create(value: unknown): Partial;
  add(partial: Partial, value: unknown): Partial;
  merge(partial: Partial, other: Partial): Partial;
}

/** How records become keys and values, and results become records again. */
export interface Keying {
  toPair(record: unknown): Pair;
  fromPair(key: unknown, result: unknown): unknown;
}

export function reducing(fn: Reducer): Combination {
  return { create: (value) => value, add: fn, merge: fn };
}

/** Counts records, given a keying that makes each value 1. */
export const counting = reducing((count, more) => (count as number) + (more as number)) as Combination<number>;

/**
 * For a node that reduces pairs' values with `fn`: if `fn` is a plain sum, the engine's counting kernel may be used.
 */
export function addingCounts({ fn }: { fn: unknown }, recognise: Recognise): Shortcut | undefined {
  return recognise(fn).sums ? { adds: 'counts' } : undefined;
}

export const listing: Combination<unknown[]> = {
  create: (value) => [value],
  add(values, value) {
    values.push(value);
    return values;
  },
  merge(values, others) {
    for (const value of others) values.push(value);
    return values;
  },
};

/** Combines a task's records before the shuffle, so that each key crosses it once. */
export function collectCombined<Partial>(
  { send }: ShuffleOutput,
  toPair: Keying['toPair'],
  { create, add }: Combination<Partial>,
): Collector {
  let partials = new KeyMap<Partial>();
  const cacheOfPartials = (): ShortKeys<KeyEntry<Partial>> => new ShortKeys((key) => partials.entry(key));
  let entries = cacheOfPartials();
  function addPair(key: unknown, value: unknown): void {
    const entry = entries.get(key);
    if (entry) entry.value = add(entry.value, value);
    else partials.set(key, create(value));
  }
  function flush(): void {
    if (partials.size === 0) return;
    for (const { key, value } of partials) send(key, value);
    partials = new KeyMap();
    entries = cacheOfPartials();
  }
  return {
    add(record) {
      const pair = toPair(record);
      addPair(pair[0], pair[1]);
    },
    addTimes(record, times) {
      const pair = toPair(record);
      const total = (pair[1] as number) * times;
      if (typeof pair[0] !== 'string') return addPair(pair[0], total);
      // A kernel has already combined this key, so it is sent directly. Earlier keys are flushed first, to keep the
      // keys in order.
      flush();
      send(pair[0], create(total));
    },
    flush,
  };
}

/** Merges partial results by key. Merging may change them, so pass copies of any that must be kept. */
export function mergePartials<Partial>(
  group: Group,
  partials: Iterable<Pair>,
  { merge }: Combination<Partial>,
): KeyMap<Partial> {
  const merged = new KeyMap<Partial>();
  for (const pair of partials) {
    const entry = merged.entry(pair[0]);
    try {
      if (entry) entry.value = merge(entry.value, pair[1] as Partial);
      else merged.set(pair[0], pair[1] as Partial);
    } catch (error) {
      group.reject(pair, error);
    }
  }
  return merged;
}

/** One result for each key of each batch. */
export function combinePerBatch<Partial>(keying: Keying, combination: Combination<Partial>): WideOperator {
  return {
    collect: (output) => collectCombined(output, keying.toPair, combination),
    reduce(group: Group, emit: Emit): undefined {
      for (const { key, value } of mergePartials(group, group.inputs[0]!, combination))
        emit(keying.fromPair(key, value));
    },
  };
}
