import { isIPv6 } from 'node:net';
import { encodingSetting } from '../../formats/lines/encodings.ts';
import { maxLineBytesSetting } from '../../formats/lines/line-cutter.ts';
import { messages } from '../../shared/messages/catalogs/socket.ts';
import { mustBe, refine, type Setting, text } from '../../shared/pipeline/settings.ts';
import { LOOPBACK } from './addresses.ts';

export function hostSetting(help: string): Setting<string> {
  return refine(text({ help, default: LOOPBACK }), (written) => {
    const host = written.trim().replace(/^\[(.*)\]$/, '$1');
    if (isIPv6(host) || !/[\s:/]/.test(host)) return host;
    return mustBe(messages.hostAlone, written, messages.writeHost);
  });
}

/** How the bytes of a connection become lines. */
export const lineSettings = {
  encoding: encodingSetting({ help: "The text's encoding. A byte-order mark overrules it.", default: 'utf-8' }),
  maxLineBytes: maxLineBytesSetting,
};
