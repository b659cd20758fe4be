import { isUtf8 } from 'node:buffer';
import type { FetchedRecord } from '../../connectors/kafka/client/fetch.ts';
import type { Field, Message } from '../../shared/contract/topics.ts';
import type { FramedMessages } from './framed-messages.ts';

const MAX_HEADERS = 200;

function fieldOf(bytes: Buffer | null, limit: number): Field | null {
  if (bytes === null) return null;
  const hex = !isUtf8(bytes);
  let end = Math.min(bytes.length, hex ? Math.floor(limit / 3) : limit);
  // A cut must not fall inside a character.
  while (!hex && end < bytes.length && (bytes[end]! & 0xc0) === 0x80) end--;
  const text = hex ? bytes.toString('hex', 0, end).replace(/..(?!$)/g, '$& ') : bytes.toString('utf8', 0, end);
  return { text, hex, size: bytes.length, cut: end < bytes.length };
}

/** A key or a value. One that its schema cannot decode is shown as it is. */
function partOf(bytes: Buffer | null, limit: number, framed: FramedMessages | undefined): Field | null {
  const decoded = bytes && framed?.tryDecode(bytes);
  if (!decoded) return fieldOf(bytes, limit);
  return { ...fieldOf(Buffer.from(decoded.text), limit)!, size: bytes.length, schema: decoded.schema };
}

/** A record as the window shows it, with at most `limit` bytes of each field. */
export function messageOfRecord(record: FetchedRecord, limit: number, framed?: FramedMessages): Message {
  const { partition, offset, timestamp, key, value, headers } = record;
  return {
    partition,
    offset,
    timestamp,
    key: partOf(key, limit, framed),
    value: partOf(value, limit, framed),
    headers: headers.slice(0, MAX_HEADERS).map(([name, bytes]) => ({ name, value: fieldOf(bytes, limit) })),
  };
}

/** Whether a record's key, value or headers hold `search`, in either case. */
export function recordMatcher(search = '', framed?: FramedMessages): (record: FetchedRecord) => boolean {
  const wanted = search.toLowerCase();
  const holds = (field: Buffer | string | null): boolean => field?.toString().toLowerCase().includes(wanted) ?? false;
  const partHolds = (bytes: Buffer | null): boolean => holds((bytes && framed?.tryDecode(bytes)?.text) ?? bytes);
  return ({ key, value, headers }) =>
    wanted === '' || partHolds(value) || partHolds(key) || headers.some((header) => header.some(holds));
}
