import { defineFormat } from '../../contracts/format.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/formats.ts';
import { quoteRecord } from '../values/display.ts';
import { bytesOf } from '../values/tags.ts';

/** A copy, since a view would keep the whole block in memory for as long as the record is in a window or in state. */
export function ownBytes(bytes: Buffer, start: number, end: number): Buffer {
  return Buffer.from(bytes.subarray(start, end));
}

export const bytesFormat = defineFormat({
  name: 'bytes',
  title: 'bytes',
  settings: {},
  binary: true,
  fromLine: (line) => Buffer.from(line),
  decoder: () => ({ decode: ownBytes }),
  encoder: (_settings, { setting }) => ({
    encode(value) {
      if (typeof value === 'string') return value;
      if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return bytesOf(value);
      throw new WeirError(messages.notBytes({ setting, value: quoteRecord(value) }));
    },
  }),
});
