import { defineWide, type Group, type StateTable } from '../contracts/operator.ts';
import { cloneValue } from '../formats/values/clone.ts';
import { WeirError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/operators.ts';
import { choice, code, duration, optional } from '../shared/pipeline/settings.ts';
import { IdleKeys } from './support/idle-keys.ts';
import { collectPairs, initialState } from './support/pairs.ts';

/** One key's state during one call, with Spark's rules. Changes are applied only if the call returns. */
class KeyState {
  #value: unknown;
  #exists: boolean;
  #removed = false;
  readonly #timingOut: boolean;

  constructor(states: StateTable<unknown>, key: unknown, timingOut: boolean) {
    this.#value = states.get(key);
    this.#exists = this.#value !== undefined || states.has(key);
    this.#timingOut = timingOut;
  }

  exists(): boolean {
    return this.#exists;
  }

  get(): unknown {
    if (!this.#exists) throw new WeirError(messages.stateMissing);
    return this.#value;
  }

  getOption(): unknown {
    return this.#value;
  }

  update(value: unknown): void {
    this.#checkWritable('update');
    this.#value = value;
    this.#exists = true;
  }

  remove(): void {
    this.#checkWritable('remove');
    this.#value = undefined;
    this.#exists = false;
    this.#removed = true;
  }

  isTimingOut(): boolean {
    return this.#timingOut;
  }

  #checkWritable(call: string): void {
    if (this.#removed) throw new WeirError(messages.stateRemoved({ call }));
    if (!this.#timingOut) return;
    throw new WeirError(messages.stateTimingOut({ call }));
  }
}

/**
 * Loads the time when each key was last used. If an edit has added the timeout, the saved keys have no times yet and
 * start from now. If an edit has removed it, the saved times are dropped.
 */
function idleKeysOf(group: Group, states: StateTable<unknown>, timesOut: boolean): IdleKeys {
  const idle = new IdleKeys(group);
  if (!timesOut) idle.takeOlderThan(Number.POSITIVE_INFINITY);
  else if (idle.size < states.size) for (const { key } of states) if (!idle.has(key)) idle.touch(key, group.time);
  return idle;
}

export const mapWithState = defineWide({
  type: 'mapWithState',
  summary: "Maps each pair with the help of its key's state, and touches only the keys in the batch.",
  details:
    'A key times out on the first batch that comes more than `timeout` after its last record. The function is then called with an undefined value, and the key is removed.',
  settings: {
    fn: code<(key: unknown, value: unknown, state: KeyState) => unknown>({
      help: 'A function of the key, the value and a state with exists(), get(), getOption(), update(), remove() and isTimingOut(). What it returns is the record; undefined gives none.',
      example:
        '(word, n, state) => { const total = (state.getOption() ?? 0) + n; state.update(total); return [word, total]; }',
    }),
    timeout: optional(duration({ help: 'How long a key may go without records.', example: '10m' })),
    initial: initialState,
    emit: choice(['mapped', 'snapshots'], {
      help: 'What it gives: what the function returned, or every [key, state] on every batch.',
      default: 'mapped',
    }),
  },
  stateful: () => true,
  placement: () => 'key',
  make: ({ fn, timeout, initial, emit: gives }) => ({
    initial,
    collect: collectPairs,
    reduce(group, emit) {
      const states = group.table('state');
      for (const [key, state] of group.initial) states.set(key, state);
      const idle = group.derived(() => idleKeysOf(group, states, timeout !== undefined));

      const call = (key: unknown, value: unknown, timingOut: boolean): void => {
        let state = new KeyState(states, key, timingOut);
        try {
          const mapped = fn(cloneValue(key), value, state);
          if (gives === 'mapped' && mapped !== undefined) emit(cloneValue(mapped));
        } catch (error) {
          group.reject([key, value], error);
          state = new KeyState(states, key, timingOut);
        }
        if (state.exists() && !timingOut) {
          states.set(key, state.get());
          if (timeout !== undefined) idle.touch(key, group.time);
        } else {
          states.delete(key);
          idle.forget(key);
        }
      };
      for (const [key, value] of group.inputs[0]!) call(key, value, false);
      for (const key of timeout === undefined ? [] : idle.takeOlderThan(group.time - timeout))
        call(key, undefined, true);
      if (gives === 'snapshots') for (const { key, value } of states) emit([cloneValue(key), cloneValue(value)]);
      return states.size;
    },
  }),
});
