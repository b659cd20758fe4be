import { isUtf8 } from 'node:buffer';
import type { FetchedRecord } from '../../connectors/kafka/client/fetch.ts';
import type { Field, Message } from '../../shared/contract/topics.ts';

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

/** A record as the window shows it, with at most `limit` bytes of each field. */
export function messageOfRecord(record: FetchedRecord, limit: number): Message {
  const { partition, offset, timestamp, key, value, headers } = record;
  return {
    partition,
    offset,
    timestamp,
    key: fieldOf(key, limit),
    value: fieldOf(value, limit),
    headers: headers.slice(0, MAX_HEADERS).map(([name, bytes]) => ({ name, value: fieldOf(bytes, limit) })),
  };
}

/** Whether a record's key, value or headers hold `search`, in either case. */
export function recordMatcher(search = ''): (record: FetchedRecord) => boolean {
  const wanted = search.toLowerCase();
  const holds = (field: Buffer | string | null): boolean => field?.toString().toLowerCase().includes(wanted) ?? false;
  return ({ key, value, headers }) =>
    wanted === '' || holds(value) || holds(key) || headers.some((header) => header.some(holds));
}
