import { type RefObject, useLayoutEffect, useRef } from 'react';
import { useEditing } from '../editing.ts';

/** Gives the element the focus when that was asked for under its key, which may be before it is drawn. */
export function useItemFocus<Item extends HTMLElement>(key: string): RefObject<Item | null> {
  const ref = useRef<Item>(null);
  const wanted = useEditing(({ focus }) => focus === key);
  useLayoutEffect(() => {
    if (!wanted) return;
    ref.current?.focus({ preventScroll: true });
    useEditing.setState({ focus: undefined });
  }, [wanted]);
  return ref;
}
