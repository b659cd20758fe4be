import { Unicode11Addon } from '@xterm/addon-unicode11';
import type { IUnicodeVersionProvider, Terminal } from '@xterm/xterm';

/** Gives the terminal Unicode 11's widths, and returns the same measure, so that editor and terminal never disagree. */
export function shareWidths({ unicode }: Pick<Terminal, 'unicode'>): (code: number) => number {
  let widths: IUnicodeVersionProvider;
  const register = (provider: IUnicodeVersionProvider): void => {
    widths = provider;
    unicode.register(provider);
    unicode.activeVersion = provider.version;
  };
  new Unicode11Addon().activate({ unicode: { register } } as Terminal);
  return (code) => widths.wcwidth(code);
}
