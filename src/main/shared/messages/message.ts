import { fill } from './template.ts';

export type MessageValue = Localizable | number | readonly (Localizable | number)[];

/** One of Weir's own messages, as plain data that can cross threads and be stored. */
export interface CatalogMessage {
  /** The catalogue's name and the message's, such as `kafka.noTopic`. */
  messageId: string;
  values: Record<string, MessageValue>;
  /** The finished English. It stands in wherever the id is not known, as in a history from another version. */
  english: string;
}

/**
 * Text that a user may see. A plain string is shown as it is in every language: it holds the words of the user's code
 * or of another system, or it was stored before messages had ids.
 */
export type Localizable = CatalogMessage | string;

export function isCatalogMessage(value: unknown): value is CatalogMessage {
  const { messageId, values, english } = (value ?? {}) as Partial<CatalogMessage>;
  return typeof messageId === 'string' && typeof english === 'string' && typeof values === 'object' && values !== null;
}

/** What the command line, the library and the HTTP API show. */
export function englishOf(text: Localizable): string {
  return typeof text === 'string' ? text : text.english;
}

export function makeMessage(messageId: string, template: string, values: CatalogMessage['values']): CatalogMessage {
  return { messageId, values, english: fill(template, values, 'en', englishOf) };
}

/** `Value`, with a string in place of each message. */
export type InEnglish<Value> = Value extends CatalogMessage
  ? string
  : Value extends object
    ? { [Name in keyof Value]: InEnglish<Value[Name]> }
    : Value;

/** Replaces every message in some plain data with its English. Programs that read Weir's output are given strings. */
export function inEnglish<Value>(value: Value): InEnglish<Value> {
  if (isCatalogMessage(value)) return value.english as InEnglish<Value>;
  if (Array.isArray(value)) return value.map(inEnglish) as InEnglish<Value>;
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return value as InEnglish<Value>;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, inEnglish(item)])) as InEnglish<Value>;
}

/** Changes the English alone, for what Chinese does not have, such as capital letters. */
export function withEnglish(text: Localizable, change: (english: string) => string): Localizable {
  return typeof text === 'string' ? change(text) : { ...text, english: change(text.english) };
}

/** Bounds the size of a text that is to be stored. The values of a message are cut as well as its English. */
export function clipped(text: Localizable, length: number): Localizable {
  if (englishOf(text).length <= length) return text;
  if (typeof text === 'string') return text.slice(0, length);
  const clip = (value: MessageValue): MessageValue => {
    if (typeof value === 'number') return value;
    if (typeof value === 'string' || isCatalogMessage(value)) return clipped(value, length);
    return value.slice(0, length).map(clip) as MessageValue;
  };
  const values = Object.fromEntries(Object.entries(text.values).map(([name, value]) => [name, clip(value)]));
  return { ...text, values, english: text.english.slice(0, length) };
}
