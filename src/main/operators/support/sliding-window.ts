import type { Group, Pair, StateTable, WideOperator } from '../../contracts/operator.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { KeyMap } from '../../formats/values/keys.ts';
import { duration, optional, type Setting } from '../../shared/pipeline/settings.ts';
import { type Combination, collectCombined, type Keying, mergePartials } from './combining.ts';

// A window keeps one pane for each batch of its input: that batch's partial results, under its time. Panes are added in
// time order and leave by time, so a gap needs no care. A window at time t covers the panes in (t − length, t].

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
  /** Takes a partial result out again. With it the window costs the same at any length. */
  inverse?: ((total: Partial, departed: Partial) => Partial) | undefined;
  /** Which pairs are given out. */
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

/** Whether the pair is to be given out. The filter sees a copy. */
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
 * Keeps running totals. A pane waits until the window fires, is counted, and is taken out again when it leaves; one
 * that leaves while still waiting, as when the slide exceeds the length, never touches the totals.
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
      // Spark forgets a filtered key at once, and is wrong when its data later departs. It goes when that has.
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
