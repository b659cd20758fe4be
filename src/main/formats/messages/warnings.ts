import type { FormatContext } from '../../contracts/format.ts';
import { messages } from '../../shared/messages/catalogs/formats.ts';
import type { Localizable } from '../../shared/messages/message.ts';

/** Gives a function that warns the first time that it is called in a run, on whichever core. */
export function warning({ notify }: Pick<FormatContext, 'notify'>, text: Localizable): () => void {
  let warned = false;
  return () => {
    if (!warned) notify('warning', text, { once: true });
    warned = true;
  };
}

/** For `decodeText` to call when it escapes a byte. */
export function notUtf8Warning(context: Pick<FormatContext, 'notify'>, setting: string): () => void {
  return warning(context, messages.notUtf8({ setting }));
}
