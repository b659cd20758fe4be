import { defineFormat } from '../../contracts/format.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/formats.ts';
import { decodeText } from '../values/escaped-text.ts';
import { toJson } from '../values/json.ts';
import { notUtf8Warning } from './warnings.ts';

/** Text and bytes stay as they are, other objects become JSON, and the rest becomes its text. */
export function toPayload(value: unknown): string | Uint8Array {
  if (typeof value === 'string' || value instanceof Uint8Array) return value;
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (typeof value === 'object') return toJson(value);
  if (typeof value !== 'function' && typeof value !== 'symbol') return String(value);
  throw new WeirError(messages.unwritableType({ type: typeof value }));
}

export const textFormat = defineFormat({
  name: 'text',
  title: 'UTF-8',
  settings: {},
  binary: false,
  fromLine: (line) => line,
  decoder(_settings, { setting }, context) {
    const warn = notUtf8Warning(context, setting);
    return { decode: (bytes, start, end) => decodeText(bytes, start, end, warn) };
  },
  encoder: () => ({ encode: toPayload, keepsOriginals: true }),
});
