const instances = new Map<string, WeakRef<LongInteger>>();
const collected = new FinalizationRegistry<string>((digits) => {
  if (!instances.get(digits)?.deref()) instances.delete(digits);
});

/** Deep comparisons look at a field under a symbol, unlike a private one, while `Object.keys` passes over it. */
const DIGITS = Symbol('digits');

/** Node has `JSON.rawJSON` from version 21. Before that, only text can carry the digits through `JSON.stringify`. */
const rawJson = (JSON as { rawJSON?(text: string): unknown }).rawJSON ?? String;

/**
 * An integer beyond 2^53, which a JavaScript number would round. It keeps its digits as text, in JSON and in keys.
 * In arithmetic it acts as the nearest number, so code that was written for numbers goes on working, where a BigInt would
 * make it throw. A thread has one instance for each value, so `===`, `Set` and `Map` compare these by value too.
 */
export class LongInteger extends Number {
  readonly [DIGITS]: string;

  private constructor(digits: string) {
    super(digits);
    this[DIGITS] = digits;
  }

  /** Throws a `SyntaxError` unless `digits` spells an integer. */
  static of(digits: string): LongInteger {
    let instance = instances.get(digits)?.deref();
    if (!instance) {
      // A slice of a long text would keep all of that text in memory, so the digits are copied.
      const own = String(BigInt(digits));
      if (own !== digits) return LongInteger.of(own);
      instance = new LongInteger(own);
      instances.set(own, new WeakRef(instance));
      collected.register(instance, own);
    }
    return instance;
  }

  get [Symbol.toStringTag](): string {
    return 'LongInteger';
  }

  toBigInt(): bigint {
    return BigInt(this[DIGITS]);
  }

  override toString(radix?: number): string {
    return radix === undefined ? this[DIGITS] : this.toBigInt().toString(radix);
  }

  override toLocaleString(locales?: Intl.LocalesArgument, options?: Intl.NumberFormatOptions): string {
    return this.toBigInt().toLocaleString(locales, options as BigIntToLocaleStringOptions);
  }

  toJSON(): unknown {
    return rawJson(this[DIGITS]);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this[DIGITS];
  }
}

/** Whether this thread may hold any long integer. */
export function longIntegersExist(): boolean {
  return instances.size > 0;
}

/** A text that nobody's data starts with. In front of digits, it marks them as those of a long integer. */
export function newMarker(): string {
  return `\uffff${Math.random()}${Math.random()}:`;
}

/** An integer as records hold it: a number where that is exact, and else a `LongInteger`. */
export function integerOf(value: bigint): number | LongInteger {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : LongInteger.of(String(value));
}
