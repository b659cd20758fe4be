import { useEffect, useEffectEvent } from 'react';

/** A shortcut that works wherever the focus is, except under a dialog and while an input method is composing. */
export function useKey(matches: (event: KeyboardEvent) => boolean, action: (event: KeyboardEvent) => void): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    if (event.isComposing || event.defaultPrevented || document.querySelector('dialog[open]') || !matches(event))
      return;
    event.preventDefault();
    action(event);
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
}
