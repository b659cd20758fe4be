const LONGEST = 12;
/** A slot is a text's bytes in three numbers, and then its length and one more than its own number. 0 there is free. */
const SLOT = 4;
const FIRST_SLOTS = 4;
/** Chosen at random, so that no input can be made to collide. */
const [A, B, C] = [randomFactor(), randomFactor(), randomFactor()];

export const ABSENT = -1;
export const NOT_SHORT = -2;

function randomFactor(): number {
  return (Math.random() * 2 ** 32) | 1;
}

function placeOf(low: number, middle: number, high: number, mask: number): number {
  const sum = Math.imul(low, A) + Math.imul(middle ^ (low >>> 15), B) + Math.imul(high ^ (middle >>> 15), C);
  const mixed = Math.imul(sum ^ (sum >>> 16), 0x85ebca6b);
  return ((mixed ^ (mixed >>> 15)) << 2) & mask;
}

/**
 * Numbers short Latin-1 texts, which most keys are. A `Map` must call into V8's runtime to hash each string that it has
 * not seen, and then follow pointers to compare it. Here the text's bytes are the key.
 */
export class ShortKeys {
  private slots = new Int32Array(FIRST_SLOTS * SLOT);
  private count = 0;

  /** The text's number, `ABSENT` or `NOT_SHORT`. If it is absent and `next` is not, it gets that number. */
  find(text: string, next: number): number {
    const { length } = text;
    if (length > LONGEST) return NOT_SHORT;
    let low = 0;
    let middle = 0;
    let high = 0;
    let bits = 0;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      bits |= code;
      high = (high << 8) | (middle >>> 24);
      middle = (middle << 8) | (low >>> 24);
      low = (low << 8) | code;
    }
    if (bits > 0xff) return NOT_SHORT;

    const { slots } = this;
    const mask = slots.length - 1;
    let at = placeOf(low, middle, high, mask);
    for (let tail = slots[at + 3]!; tail !== 0; tail = slots[at + 3]!) {
      if (slots[at] === low && slots[at + 1] === middle && slots[at + 2] === high && (tail & 15) === length) {
        return (tail >>> 4) - 1;
      }
      at = (at + SLOT) & mask;
    }
    if (next === ABSENT) return ABSENT;
    slots[at] = low;
    slots[at + 1] = middle;
    slots[at + 2] = high;
    slots[at + 3] = ((next + 1) << 4) | length;
    if (++this.count * 2 * SLOT > slots.length) this.grow();
    return next;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * (old.length < 4096 ? 4 : 2));
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 3] === 0) continue;
      let at = placeOf(old[from]!, old[from + 1]!, old[from + 2]!, mask);
      while (slots[at + 3] !== 0) at = (at + SLOT) & mask;
      for (let part = 0; part < SLOT; part++) slots[at + part] = old[from + part]!;
    }
    this.slots = slots;
  }
}
