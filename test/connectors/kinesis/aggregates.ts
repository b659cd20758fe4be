import { createHash } from 'node:crypto';

const varint = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))]);
const field = (number, bytes) => Buffer.concat([Buffer.of(number * 8 + 2, ...varint(bytes.length)), bytes]);

/** Gives any message the producer library's mark and checksum. */
export function sealed(message) {
  return Buffer.concat([Buffer.from('f3899ac2', 'hex'), message, createHash('md5').update(message).digest()]);
}

/** The message of an aggregate of `[key, data]` pairs. */
export function messageOf(records) {
  const keys = [...new Set(records.map(([key]) => key))];
  const packed = records.map(([key, data]) =>
    field(3, Buffer.concat([Buffer.of(8, ...varint(keys.indexOf(key))), field(3, Buffer.from(data))])),
  );
  return Buffer.concat([...keys.map((key) => field(1, Buffer.from(key))), ...packed]);
}
