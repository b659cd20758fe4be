import { type RefObject, useLayoutEffect, useRef } from 'react';
import { useEditing } from '../editing.ts';

/** Focuses the element when the editing state's `focus` is its key. That may be set before the element is rendered. */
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
