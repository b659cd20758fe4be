export const isMac = typeof navigator !== 'undefined' && /^Mac/.test(navigator.platform);

type KeyPress = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'shiftKey' | 'altKey'>;

/** `keys` reads like `Mod+Shift+S`. Mod is Cmd on a Mac, and Ctrl elsewhere. */
export function matchesKeys(keys: string, event: KeyPress, mac = isMac): boolean {
  const parts = keys.split('+');
  const [mod, other] = mac ? [event.metaKey, event.ctrlKey] : [event.ctrlKey, event.metaKey];
  // A layout without Latin letters is matched by where the key is.
  const key = /^[ -~]+$/.test(event.key) ? event.key : event.code.replace(/^Key/, '');
  return (
    key.toLowerCase() === parts.at(-1)!.toLowerCase() &&
    !other &&
    mod === parts.includes('Mod') &&
    event.shiftKey === parts.includes('Shift') &&
    event.altKey === parts.includes('Alt')
  );
}

export function formatKeys(keys: string, mac = isMac): string {
  if (!mac) return keys.replace('Mod', 'Ctrl');
  const parts = keys.split('+');
  const signs = Object.entries({ Alt: '⌥', Shift: '⇧', Mod: '⌘' }).filter(([name]) => parts.includes(name));
  return signs.map(([, sign]) => sign).join('') + parts.at(-1)!.replace('Enter', '↩');
}
