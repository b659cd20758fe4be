import type { Group, Pair, StateTable, WideOperator } from '../../contracts/operator.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { KeyMap } from '../../formats/values/keys.ts';
import { duration, optional, type Setting } from '../../shared/pipeline/settings.ts';
import { type Combination, collectCombined, type Keying, mergePartials } from './combining.ts';

// A window keeps one pane for each batch of its input. A pane holds that batch's partial results, keyed by the batch
// time. Panes are added in time order and expire by time, so missing batches need no special handling. A window at time
// t covers the panes in (t − length, t].

export const windowSettings: { length: Setting<number>; slide: Setting<number | undefined> } = {
  length: duration({ help: "How far back it looks: a multiple of its input's interval.", example: '30s' }),
  slide: optional(
    duration({ help: "How often it fires: a multiple of its input's interval, and by default that.", example: '10s' }),
  ),
};

export function windowOf({ length, slide }: { length: number; slide: number | undefined }): {
  length: number;
  slide: number | undefined;
} {
  return { length, slide };
}

export interface SlidingWindow<Partial> {
  length: number;
  keying: Keying;
  combination: Combination<Partial>;
  /**
   * Subtracts an expired partial result from the total. With it, a batch costs the same whatever the window's length.
   */
  inverse?: ((total: Partial, departed: Partial) => Partial) | undefined;
  /** Chooses which pairs are emitted. */
  filter?: ((pair: Pair) => unknown) | undefined;
}

/** Removes and gives the panes that a window at `time` no longer covers. */
export function* expirePanes<Pane>(panes: StateTable<Pane>, time: number, length: number): Generator<Pane> {
  for (const { key, value } of panes) {
    if ((key as number) > time - length) return;
    panes.delete(key);
    yield value;
  }
}

export function dropExpiredPanes<Pane>(panes: StateTable<Pane>, time: number, length: number): void {
  for (const _pane of expirePanes(panes, time, length));
}

export function sizeOfPanes(panes: StateTable<unknown[]>): number {
  let size = 0;
  for (const { value } of panes) size += value.length;
  return size;
}

function addPane<Partial>(
  group: Group,
  panes: StateTable<Pair[]>,
  { combination, length }: SlidingWindow<Partial>,
): void {
  const merged = mergePartials(group, group.inputs[0]!, combination);
  if (merged.size > 0)
    panes.set(
      group.time,
      Array.from(merged, ({ key, value }): Pair => [key, value]),
    );
  dropExpiredPanes(panes, group.time, length);
}

function* copiesOf(panes: StateTable<Pair[]>): Generator<Pair> {
  for (const { value } of panes) for (const pair of value) yield cloneValue(pair);
}

/** Whether the pair is to be emitted. The filter is given a copy. */
function passes(group: Group, filter: SlidingWindow<unknown>['filter'], pair: Pair): boolean {
  try {
    return !filter || Boolean(filter(cloneValue(pair)));
  } catch (error) {
    group.reject(pair, error);
    return false;
  }
}

function mergingWindow<Partial>(window: SlidingWindow<Partial>): WideOperator['reduce'] {
  return (group, emit) => {
    const panes = group.table<Pair[]>('panes');
    addPane(group, panes, window);
    for (const { key, value } of group.fires ? mergePartials(group, copiesOf(panes), window.combination) : []) {
      if (passes(group, window.filter, [key, value])) emit(window.keying.fromPair(key, value));
    }
    return sizeOfPanes(panes);
  };
}

/** A key's result over the counted panes, and how many of them it is in. */
type Total<Partial> = [result: Partial, panes: number];

/**
 * Keeps running totals. A new pane stays in `waiting` until the window fires, is then added to the totals and moved to
 * `counted`, and is subtracted when it expires. A pane that expires while still waiting, as when the slide exceeds the
 * length, never affects the totals.
 */
function invertingWindow<Partial>(window: SlidingWindow<Partial>): WideOperator['reduce'] {
  const { length, keying, combination, inverse, filter } = window;
  return (group, emit) => {
    const waiting = group.table<Pair[]>('waiting');
    const counted = group.table<Pair[]>('counted');
    const totals = group.table<Total<Partial>>('totals');
    const apply = (pair: Pair, fold: (total: Partial, partial: Partial) => Partial, change: number): boolean => {
      const [key, partial] = cloneValue(pair) as [unknown, Partial];
      const total = totals.get(key);
      try {
        totals.set(key, total ? [fold(total[0], partial), total[1] + change] : [partial, change]);
        return true;
      } catch (error) {
        totals.set(key, total!);
        group.reject(pair, error);
        return false;
      }
    };

    addPane(group, waiting, window);
    if (!group.fires) return totals.size;
    for (const pane of expirePanes(counted, group.time, length)) for (const pair of pane) apply(pair, inverse!, -1);
    for (const { key: time, value: pane } of waiting) {
      counted.set(
        time,
        pane.filter((pair) => apply(pair, combination.merge, 1)),
      );
      waiting.delete(time);
    }
    for (const { key, value } of totals) {
      if (passes(group, filter, [key, value[0]])) emit(keying.fromPair(cloneValue(key), cloneValue(value[0])));
      // A key that the filter drops keeps its total until none of its panes is left in the window. Spark deletes the
      // total at once, and so gives a wrong result when one of those panes is later subtracted.
      else if (value[1] === 0) totals.delete(key);
    }
    return totals.size;
  };
}

export function combineOverWindow<Partial>(window: SlidingWindow<Partial>): WideOperator {
  return {
    collect: (output) => collectCombined(output, window.keying.toPair, window.combination),
    reduce: window.inverse ? invertingWindow(window) : mergingWindow(window),
  };
}

/** Each key's total where the window keeps one, and otherwise its partial results, oldest first. */
export function* windowState(table: Group['table']): Generator<Pair> {
  for (const { key, value } of table<Total<unknown>>('totals')) yield [key, value[0]];
  const partials = new KeyMap<unknown[]>();
  for (const { value: pane } of table<Pair[]>('panes')) {
    for (const [key, partial] of pane) partials.ensure(key, () => []).push(partial);
  }
  for (const { key, value } of partials) yield [key, value];
}
