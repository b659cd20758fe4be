import { useCallback, useRef, useState } from 'react';
import { messageOf } from '../../../main/shared/errors.ts';
import { usePoll } from '../../api/use-poll.ts';

export interface Polled<Value> {
  value?: Value;
  /** Why the last request failed. `value` is then from an earlier one. */
  error?: string;
  refresh(): Promise<void>;
}

/** Polls `ask`, since other programs change a cluster too. `ask` must be the same function on every render. */
export function usePolled<Value>(ask: () => Promise<Value>, intervalMs: number): Polled<Value> {
  const [state, setState] = useState<{ value?: Value; error?: string }>({});
  const rounds = useRef({ begun: 0, shown: 0 });
  const refresh = useCallback(async () => {
    const round = ++rounds.current.begun;
    const outcome = await ask().then(
      (value) => ({ value, error: undefined }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    if (round < rounds.current.shown) return;
    rounds.current.shown = round;
    setState((earlier) => ({ ...earlier, ...outcome }));
  }, [ask]);
  usePoll(refresh, intervalMs);
  return { ...state, refresh };
}

/** The embedded broker is cheap to poll. A cluster may be far away, and is shared with others. */
export function pollIntervalFor(connection: string | undefined): number {
  return connection === undefined ? 1500 : 5000;
}
