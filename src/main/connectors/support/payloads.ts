import { isUtf8 } from 'node:buffer';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { choice, integer, type Setting } from '../../shared/pipeline/settings.ts';

export type PayloadFormat = 'text' | 'bytes';
export type PayloadReader = (bytes: Buffer) => string | Buffer;

export function payloadSetting(help: string): Setting<PayloadFormat> {
  return choice(['text', 'bytes'], { help, default: 'text' });
}

/** Reads what a message carries as the node's `format` says, and warns of the first that is not text. */
export function payloadReader(format: PayloadFormat, { notify }: Pick<ConnectorContext, 'notify'>): PayloadReader {
  let warned = false;
  return (bytes) => {
    if (format === 'bytes') return bytes;
    if (!warned && !isUtf8(bytes)) {
      warned = true;
      notify(
        'warning',
        'bytes came that are not UTF-8, and they read as \ufffd. To keep them, set "format" to "bytes".',
      );
    }
    return bytes.toString();
  };
}

export function maxMessageBytesSetting(help: string): Setting<number> {
  return integer({ help, default: 64 * 2 ** 20, min: 1024, max: 256 * 2 ** 20 });
}
