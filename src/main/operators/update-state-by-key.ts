import { defineWide } from '../contracts/operator.ts';
import { cloneValue } from '../formats/values/clone.ts';
import { KeyMap } from '../formats/values/keys.ts';
import { code } from '../shared/pipeline/settings.ts';
import { collectPairs, initialState } from './support/pairs.ts';

export const updateStateByKey = defineWide({
  type: 'updateStateByKey',
  summary: 'Keeps a state for each key, updates it on every batch, and gives all of them as [key, state].',
  details: 'The function runs for every known key, with an empty array when the batch has no value for it.',
  settings: {
    fn: code<(values: unknown[], state: unknown, key: unknown) => unknown>({
      help: "A function of the key's new values, its state (at first undefined) and the key. Returning undefined or null removes the key.",
      example: '(values, total = 0) => values.reduce((a, b) => a + b, total)',
    }),
    initial: initialState,
  },
  stateful: () => true,
  placement: () => 'key',
  make: ({ fn, initial }) => ({
    initial,
    collect: collectPairs,
    reduce(group, emit) {
      const states = group.table('state');
      for (const [key, state] of group.initial) states.set(key, state);
      const arrived = new KeyMap<unknown[]>();
      for (const [key, value] of group.inputs[0]!) arrived.ensure(key, () => []).push(value);
      const newKeys = [...arrived].filter(({ key }) => !states.has(key));

      const update = (key: unknown, values: unknown[], before: unknown): void => {
        let state = before;
        try {
          state = fn(values, before, cloneValue(key));
        } catch (error) {
          group.reject([key, values], error);
        }
        if (state === undefined || state === null) states.delete(key);
        else {
          states.set(key, state);
          emit([cloneValue(key), cloneValue(state)]);
        }
      };
      for (const { key, value } of states) update(key, arrived.entry(key)?.value ?? [], value);
      for (const { key, value } of newKeys) update(key, value, undefined);
      return states.size;
    },
  }),
});
