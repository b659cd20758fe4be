/**
 * Parsing forgets how JSON was spelt: its white space, `1.0`, a registry's frame. So the text of a message is kept with
 * its value, in private fields that no user code can see, for an output to write again if the value is unchanged. An
 * object or array keeps its own text. Any other value cannot, so the message or pair that holds it does.
 */

/** A constructor that returns its argument lets a subclass add its private fields to that object. */
class Host {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: that is the purpose of this class.
    return target;
  }
}

/** The texts of a message's key and value. */
export type PartTexts = readonly [key: string | undefined, value: string | undefined];

class Original extends Host {
  readonly #text: string | PartTexts;

  constructor(target: object, text: string | PartTexts) {
    super(target);
    this.#text = text;
  }

  static of(value: object): string | PartTexts | undefined {
    return #text in value ? (value as Original).#text : undefined;
  }
}

/** Whether a parsed value can keep its own text. */
export function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !(value instanceof Number);
}

/** `target` must be new: a value that was just parsed from `text`, or a message whose parts were. */
export function keepOriginal(target: object, text: string | PartTexts): void {
  new Original(target, text);
}

/** Gives a new copy whatever texts `from` keeps. */
export function copyOriginal<Copy extends object>(from: object, copy: Copy): Copy {
  const text = Original.of(from);
  if (text !== undefined) keepOriginal(copy, text);
  return copy;
}

/** The text that `value` was parsed from, where it is the key (0) or the value (1) of `holder`. It may have changed since. */
export function originalOf(value: unknown, holder: object | undefined, part: 0 | 1): string | undefined {
  if (isContainer(value)) {
    const text = Original.of(value);
    return typeof text === 'string' ? text : undefined;
  }
  const texts = holder && Original.of(holder);
  return typeof texts === 'object' ? texts[part] : undefined;
}
