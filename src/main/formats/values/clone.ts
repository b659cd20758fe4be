import { copyOriginal } from './originals.ts';
import { BINARY_KINDS, kindOf, setField } from './tags.ts';

const TREE_DEPTH = 64;
// Not a message: it names a symbol that never leaves this file.
const TOO_DEEP = Symbol('too deep');
const hasPrivateFields = new WeakMap<object, boolean>();

/**
 * A deep copy, so that a function which changes its input cannot disturb another reader of it. Instances keep their
 * class. What cannot be copied from outside is shared: functions, host objects, and instances with #private fields.
 */
export function cloneValue<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  try {
    return copy(value, 0, undefined) as Value;
  } catch (error) {
    if (error !== TOO_DEEP) throw error;
    return copy(value, 0, new Map()) as Value;
  }
}

/** `copies` maps each original to its copy. It is used only on the second attempt, for a value that may be cyclic. */
function copy(value: unknown, depth: number, copies: Map<object, unknown> | undefined): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies?.has(value)) return copies.get(value);
  if (!copies && depth > TREE_DEPTH) throw TOO_DEEP;

  if (Array.isArray(value)) {
    const array = copyOriginal(value, value.slice());
    copies?.set(value, array);
    for (let index = 0; index < array.length; index++) {
      if (typeof array[index] === 'object') array[index] = copy(array[index], depth + 1, copies);
    }
    return array;
  }
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || isCopyableInstance(value, prototype)) {
    const object: Record<string, unknown> = prototype === Object.prototype ? {} : Object.create(prototype);
    copyOriginal(value, object);
    copies?.set(value, object);
    for (const [name, item] of Object.entries(value)) setField(object, name, copy(item, depth + 1, copies));
    return object;
  }
  if (value instanceof Map) {
    const map = new Map();
    copies?.set(value, map);
    for (const [key, item] of value) map.set(copy(key, depth + 1, copies), copy(item, depth + 1, copies));
    return map;
  }
  if (value instanceof Set) {
    const set = new Set();
    copies?.set(value, set);
    for (const item of value) set.add(copy(item, depth + 1, copies));
    return set;
  }
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (value instanceof Date) return new Date(value);
  return BINARY_KINDS.includes(kindOf(value)) ? structuredClone(value) : value;
}

function isCopyableInstance(value: object, prototype: object | null): boolean {
  return kindOf(value) === 'Object' && !hidesFields(prototype);
}

function hidesFields(prototype: object | null): boolean {
  if (prototype === null || prototype === Object.prototype) return false;
  let hides = hasPrivateFields.get(prototype);
  if (hides === undefined) {
    hides = /\.#[\w$]/.test(String(prototype.constructor)) || hidesFields(Object.getPrototypeOf(prototype));
    hasPrivateFields.set(prototype, hides);
  }
  return hides;
}
