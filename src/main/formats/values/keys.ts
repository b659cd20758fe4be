import type { KeyEntry } from '../../contracts/operator.ts';
import { WeirError } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/values.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { BINARY_KINDS, bytesOf, kindOf } from './tags.ts';

/** Keyed state is stored by group, so this number and `groupOf` are part of the checkpoint format. */
export const KEY_GROUPS = 128;

const KEY_DEPTH = 64;

/** A text that two keys share exactly when they are equal by value. The order of fields and members does not count. */
export function canonicalKey(key: unknown, depth = 0): string {
  if (typeof key === 'string') return JSON.stringify(key);
  if (typeof key === 'bigint') return `${key}n`;
  if (typeof key === 'function' || typeof key === 'symbol')
    throw notAKey(messages.functionOrSymbol({ type: typeof key }));
  if (typeof key !== 'object' || key === null || key instanceof LongInteger) return String(key);
  if (depth > KEY_DEPTH) throw notAKey(messages.cyclicValue);

  const inner = (item: unknown): string => canonicalKey(item, depth + 1);
  const fields = (entries: [unknown, unknown][]): string[] =>
    entries.map(([name, item]) => `${inner(name)}:${inner(item)}`).sort();
  if (Array.isArray(key)) return `[${Array.from(key, inner)}]`;
  if (key instanceof Date) return `Date(${key.getTime()})`;
  if (key instanceof Map) return `Map{${fields([...key])}}`;
  if (key instanceof Set) return `Set{${[...key].map(inner).sort()}}`;
  const kind = kindOf(key);
  if (kind === 'Object') return `{${fields(Object.entries(key))}}`;
  if (BINARY_KINDS.includes(kind)) return `Bytes(${Buffer.from(bytesOf(key as ArrayBufferView)).toString('hex')})`;
  throw notAKey(messages.valueOfType({ kind }));
}

function notAKey(what: Localizable): WeirError {
  return new WeirError(messages.notAKey({ what }));
}

/** FNV-1a over UTF-16 code units, folded so that its high bits count. */
export function groupOf(key: unknown): number {
  const text = typeof key === 'string' ? key : canonicalKey(key);
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return ((hash ^ (hash >>> 15) ^ (hash >>> 24)) >>> 0) % KEY_GROUPS;
}

/** Each core owns a contiguous range of groups, so output in core order is in group order for any number of cores. */
export function ownerOf(group: number, cores: number): number {
  return Math.floor((group * cores) / KEY_GROUPS);
}

/** A primitive under which a `Map` finds an equal key. A leading NUL sets composite keys apart from text. */
export function keyId(key: unknown): unknown {
  if (typeof key === 'string' ? key.charCodeAt(0) !== 0 : typeof key === 'number') return key;
  // A long integer that a number spells in the same digits is the same key as that number, here and in `canonicalKey`.
  if (key instanceof LongInteger && String(Number(key)) === String(key)) return Number(key);
  return `\0${canonicalKey(key)}`;
}

/** A map whose keys compare by value, in insertion order. Changing an entry in place costs no second look-up. */
export class KeyMap<Value> {
  private readonly entries = new Map<unknown, KeyEntry<Value>>();

  get size(): number {
    return this.entries.size;
  }

  entry(key: unknown): KeyEntry<Value> | undefined {
    return this.entries.get(keyId(key));
  }

  set(key: unknown, value: Value): void {
    this.entries.set(keyId(key), { key, value });
  }

  /** The key's value, made first if it has none. */
  ensure(key: unknown, create: () => Value): Value {
    const id = keyId(key);
    let entry = this.entries.get(id);
    if (!entry) {
      entry = { key, value: create() };
      this.entries.set(id, entry);
    }
    return entry.value;
  }

  [Symbol.iterator](): IterableIterator<KeyEntry<Value>> {
    return this.entries.values();
  }
}
