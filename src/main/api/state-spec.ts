import type { Duration } from './durations.ts';

/** One key's state, during one call of a `mapWithState` function. */
export interface State<S> {
  exists(): boolean;
  /** Throws when the key has none. */
  get(): S;
  getOption(): S | undefined;
  update(state: S): void;
  remove(): void;
  isTimingOut(): boolean;
}

/** `value` is undefined when the key is timing out. Returning undefined gives no record. */
export type MappingFunction<K, V, S, M> = (key: K, value: V, state: State<S>) => M | undefined;

export class StateSpec<K, V, S, M> {
  readonly settings: { fn: MappingFunction<K, V, S, M>; timeout?: Duration; initial?: (readonly [K, S])[] };

  static function<K, V, S, M>(fn: MappingFunction<K, V, S, M>): StateSpec<K, V, S, M> {
    return new StateSpec(fn);
  }

  private constructor(fn: MappingFunction<K, V, S, M>) {
    this.settings = { fn };
  }

  timeout(idle: Duration): this {
    this.settings.timeout = idle;
    return this;
  }

  initialState(pairs: Iterable<readonly [K, S]>): this {
    this.settings.initial = [...pairs];
    return this;
  }
}
