import { useCallback, useRef, useState } from 'react';
import { messageOf } from '../../../main/shared/errors.ts';
import { usePoll } from '../../api/use-poll.ts';

export interface Answer<Value> {
  value?: Value;
  /** Why the last round failed. `value` is then from an earlier one. */
  error?: string;
  refresh(): Promise<void>;
}

/** Keeps asking, since other programs change a cluster too. `ask` must keep its identity. */
export function useAnswer<Value>(ask: () => Promise<Value>, restMs: number): Answer<Value> {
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
  usePoll(refresh, restMs);
  return { ...state, refresh };
}

/** The embedded broker costs nothing to ask. A cluster may be far away, and is shared with others. */
export function restFor(connection: string | undefined): number {
  return connection === undefined ? 1500 : 5000;
}
