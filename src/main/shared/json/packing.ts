import { LongInteger, longIntegersExist, newMarker } from './long-integer.ts';

// Structured clone would round a long integer, and so would a reader of JSON. So in a message to another thread, process
// or page, each travels as its digits behind a random marker, which the message names.

interface Packed {
  longIntegerMarker?: string;
}

function isContainer(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) return true;
  return Object.prototype.toString.call(value) === '[object Object]';
}

function holdsLongInteger(message: object): boolean {
  // A Set's loop also reaches what is added during it, and each container once, even in a value that contains itself.
  const containers = new Set([message]);
  for (const each of containers) {
    for (const item of Array.isArray(each) || each instanceof Map || each instanceof Set ? each : Object.values(each)) {
      if (item instanceof LongInteger) return true;
      if (isContainer(item)) containers.add(item);
    }
  }
  return false;
}

/** A copy of the containers in `value`, with `change` applied to everything else. */
function mapLeaves(value: unknown, change: (leaf: unknown) => unknown, copies = new Map<object, object>()): unknown {
  if (!isContainer(value)) return change(value);
  if (copies.has(value)) return copies.get(value);
  const copy = Array.isArray(value) ? [] : value instanceof Map ? new Map() : value instanceof Set ? new Set() : {};
  copies.set(value, copy);
  const inner = (item: unknown): unknown => mapLeaves(item, change, copies);
  if (Array.isArray(copy)) for (const item of value as unknown[]) copy.push(inner(item));
  else if (copy instanceof Set) for (const item of value as Set<unknown>) copy.add(inner(item));
  else if (copy instanceof Map) for (const [key, item] of value as typeof copy) copy.set(inner(key), inner(item));
  else {
    // An assignment would not make a field that is named `__proto__`.
    for (const [name, item] of Object.entries(value))
      Object.defineProperty(copy, name, { value: inner(item), enumerable: true, writable: true, configurable: true });
  }
  return copy;
}

/** Readies a message for sending. On a thread that holds no long integer, the message is not even looked at. */
export function packLongIntegers<Message extends object>(message: Message): Message {
  if (!longIntegersExist() || !holdsLongInteger(message)) return message;
  const marker = newMarker();
  const packed = mapLeaves(message, (leaf) => (leaf instanceof LongInteger ? marker + String(leaf) : leaf));
  return { ...(packed as Message), longIntegerMarker: marker };
}

/** Gives a message that has arrived its long integers back. */
export function unpackLongIntegers<Message extends object>(message: Message & Packed): Message {
  if (message.longIntegerMarker === undefined) return message;
  const { longIntegerMarker: marker, ...packed } = message;
  return mapLeaves(packed, (leaf) =>
    typeof leaf === 'string' && leaf.startsWith(marker) ? LongInteger.of(leaf.slice(marker.length)) : leaf,
  ) as Message;
}
