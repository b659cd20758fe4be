const MAX_KEY_LENGTH = 12;
/**
 * A slot is four integers. Three hold the key's bytes. The fourth holds the key's length in its low four bits, and its
 * value's index plus one above them, so 0 marks a free slot.
 */
const SLOT = 4;
const FIRST_SLOTS = 256;
/** The hash's factors are random, so that nobody can craft input whose keys collide. */
const [A, B, C] = [randomFactor(), randomFactor(), randomFactor()];

function randomFactor(): number {
  return (Math.random() * 2 ** 32) | 1;
}

function slotOf(low: number, middle: number, high: number, mask: number): number {
  const sum = Math.imul(low, A) + Math.imul(middle ^ (low >>> 15), B) + Math.imul(high ^ (middle >>> 15), C);
  const mixed = Math.imul(sum ^ (sum >>> 16), 0x85ebca6b);
  return ((mixed ^ (mixed >>> 15)) << 2) & mask;
}

/**
 * A cache for keys that are short Latin-1 texts, as most are. A `Map` must call into V8's runtime to hash each string
 * that it has not seen, and then follow pointers to compare it. Here the text's bytes are the key.
 */
export class ShortKeys<Value> {
  private slots = new Int32Array(FIRST_SLOTS * SLOT);
  private readonly values: Value[] = [];
  private readonly lookUp: (key: unknown) => Value | undefined;

  /**
   * `lookUp` is called for a key that is not cached. Once it has returned a value for a key, it must always return that
   * value.
   */
  constructor(lookUp: (key: unknown) => Value | undefined) {
    this.lookUp = lookUp;
  }

  get(key: unknown): Value | undefined {
    if (typeof key !== 'string' || key.length > MAX_KEY_LENGTH) return this.lookUp(key);
    const { length } = key;
    let low = 0;
    let middle = 0;
    let high = 0;
    let bits = 0;
    for (let index = 0; index < length; index++) {
      const code = key.charCodeAt(index);
      bits |= code;
      high = (high << 8) | (middle >>> 24);
      middle = (middle << 8) | (low >>> 24);
      low = (low << 8) | code;
    }
    if (bits > 0xff) return this.lookUp(key);

    const { slots } = this;
    const mask = slots.length - 1;
    let at = slotOf(low, middle, high, mask);
    for (let entry = slots[at + 3]!; entry !== 0; entry = slots[at + 3]!) {
      if (slots[at] === low && slots[at + 1] === middle && slots[at + 2] === high && (entry & 15) === length) {
        return this.values[(entry >>> 4) - 1];
      }
      at = (at + SLOT) & mask;
    }
    return this.insert(key, at, low, middle, high);
  }

  /** This is a separate method so that `get` stays small enough for V8 to inline. */
  private insert(key: string, at: number, low: number, middle: number, high: number): Value | undefined {
    const { slots } = this;
    const value = this.lookUp(key);
    if (value === undefined) return undefined;
    slots[at] = low;
    slots[at + 1] = middle;
    slots[at + 2] = high;
    slots[at + 3] = (this.values.push(value) << 4) | key.length;
    if (this.values.length * 2 * SLOT > slots.length) this.grow();
    return value;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 3] === 0) continue;
      let at = slotOf(old[from]!, old[from + 1]!, old[from + 2]!, mask);
      while (slots[at + 3] !== 0) at = (at + SLOT) & mask;
      for (let part = 0; part < SLOT; part++) slots[at + part] = old[from + part]!;
    }
    this.slots = slots;
  }
}
