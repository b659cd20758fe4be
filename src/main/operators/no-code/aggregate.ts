import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineWide, type WideOperator } from '../../contracts/operator.ts';
import { notationSettings } from '../../formats/notation/notation.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { choice, optional } from '../../shared/pipeline/settings.ts';
import { type Combination, collectCombined, combinePerBatch, type Keying } from '../support/combining.ts';
import { combineOverWindow, windowSettings, windowState } from '../support/sliding-window.ts';
import { measureSettings, measuring } from './measures.ts';
import { similarKeyWatcher } from './similar-keys.ts';

/** Gives every key's result so far on every batch. */
function combineRunning(keying: Keying, combination: Combination): WideOperator {
  return {
    collect: (output) => collectCombined(output, keying.toPair, combination),
    reduce({ inputs, table }, emit) {
      const totals = table('totals');
      for (const [key, partial] of inputs[0]!) {
        totals.set(key, totals.has(key) ? combination.merge(totals.get(key), partial) : partial);
      }
      for (const { key, value } of totals) emit(keying.fromPair(cloneValue(key), value));
      return totals.size;
    },
  };
}

export const aggregate = defineWide({
  type: 'aggregate',
  summary: 'Counts, sums or averages by key: for each batch, over a window, or as a running total.',
  details:
    'It gives `[key, result]`, or the bare result for records with no key, and nothing where there are no records. Text that [spells a number](numbers-and-dates.md) counts as that number, and sums of decimals are exact. Null and empty values are left out, as in SQL. Keys are compared exactly, and two in `by` that look alike, such as `Paris` and `paris`, get a warning.',
  settings: {
    ...measureSettings,
    over: optional(
      choice(['batch', 'window', 'running'], {
        help: 'What it covers. By default a window if there is a length, and else each batch.',
      }),
    ),
    length: optional(windowSettings.length),
    slide: windowSettings.slide,
    decimal: notationSettings.decimal,
  },
  example: { function: 'sum', field: 'amount', by: 'city' },
  check({ over, length, slide }): SpecProblem[] {
    if (length === undefined && (over === 'window' || slide !== undefined)) {
      return [{ setting: 'length', message: messages.windowNeedsLength, suggestion: messages.lengthExample }];
    }
    if (length === undefined || (over ?? 'window') === 'window') return [];
    return [
      { setting: 'over', message: messages.lengthWithoutWindow({ over: over! }), suggestion: messages.removeOne },
    ];
  },
  window: ({ length, slide }) => (length === undefined ? undefined : { length, slide }),
  // Not a message: it is stored with the state, and compared.
  stateLayout: ({ function: name, over, length }) =>
    `${name} over ${over ?? (length === undefined ? 'batch' : 'window')}`,
  stateful: ({ over }) => over === 'running',
  *showState(table, settings) {
    const { measure } = measuring(settings);
    for (const { key, value } of settings.length === undefined ? table('totals') : [])
      yield [key, measure.finish(value)];
    for (const [key, partials] of settings.length === undefined ? [] : windowState(table))
      yield [key, measure.finish(cloneValue(partials as unknown[]).reduce(measure.merge))];
  },
  placement: () => 'key',
  make(settings, context) {
    const { measure, toPair } = measuring(settings, context);
    const keying: Keying = {
      toPair,
      fromPair: (key, partial) => (key === undefined ? measure.finish(partial) : [key, measure.finish(partial)]),
    };
    const { over, length } = settings;
    const operator =
      length === undefined
        ? (over === 'running' ? combineRunning : combinePerBatch)(keying, measure)
        : combineOverWindow({ length, keying, combination: measure });
    if (!settings.by) return operator;
    const watched = similarKeyWatcher(context);
    return { ...operator, collect: (output) => operator.collect(watched(output)) };
  },
});
