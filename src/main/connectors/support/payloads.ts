import { isUtf8 } from 'node:buffer';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import { choice, integer, type Setting } from '../../shared/pipeline/settings.ts';

export type PayloadFormat = 'text' | 'bytes';
export type PayloadReader = (bytes: Buffer) => string | Buffer;

export function payloadSetting(help: string): Setting<PayloadFormat> {
  return choice(['text', 'bytes'], { help, default: 'text' });
}

/** Reads a message's payload as the node's `format` says. In text format, it warns once of bytes that are not UTF-8. */
export function payloadReader(format: PayloadFormat, { notify }: Pick<ConnectorContext, 'notify'>): PayloadReader {
  let warned = false;
  return (bytes) => {
    if (format === 'bytes') return bytes;
    if (!warned && !isUtf8(bytes)) {
      warned = true;
      notify('warning', messages.payloadNotUtf8);
    }
    return bytes.toString();
  };
}

export function maxMessageBytesSetting(help: string): Setting<number> {
  return integer({ help, default: 64 * 2 ** 20, min: 1024, max: 256 * 2 ** 20 });
}
