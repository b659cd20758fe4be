import { isPair } from '../../formats/values/display.ts';
import { exactFieldReader, requiredFieldReader } from '../../formats/values/fields.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { optional, refine, type Setting, SettingError, text } from '../../shared/pipeline/settings.ts';

export const textField: Setting<string | undefined> = optional(
  text({
    help: 'The field that holds the text. By default the record itself, or its value if it is a pair or a Kafka message.',
    example: 'message',
    picks: 'field',
  }),
);

/** A setting that holds a regular expression's source. Its syntax is checked when the pipeline is checked. */
export function pattern(help: string, example: string): Setting<string> {
  return refine(text({ help, example }), (source) => {
    try {
      compilePattern(source, false);
      return source;
    } catch (error) {
      const cause = messageOf(error).split(': ').at(-1)!;
      throw new SettingError(messages.notARegExp({ reason: cause }), messages.writeRegExp);
    }
  });
}

/**
 * Compiles in Unicode mode if possible, and otherwise without it. That mode refuses needless escapes such as `\-`,
 * which people do write.
 */
export function compilePattern(source: string, ignoreCase: boolean): RegExp {
  const flags = ignoreCase ? 'i' : '';
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    return new RegExp(source, flags);
  }
}

const readValue = exactFieldReader('value');
const readBody = exactFieldReader('body');

function messageText(record: unknown): unknown {
  if (typeof record !== 'object' || record === null || record instanceof Uint8Array) return record;
  if (Array.isArray(record) && !isPair(record)) return record;
  const value = readValue(record);
  return value === undefined ? (readBody(record) ?? record) : value;
}

/** Reads a record's text. A null, such as a Kafka tombstone, reads as empty. */
export function textReader(field: string | undefined): (record: unknown) => string {
  const read = field === undefined ? messageText : requiredFieldReader(field);
  return (record) => {
    const value = read(record);
    if (typeof value === 'string') return value;
    if (value instanceof Uint8Array) return new TextDecoder().decode(value);
    if (typeof value !== 'object' || value === null || value instanceof LongInteger) return String(value ?? '');
    throw new WeirError(field === undefined ? messages.recordNotText : messages.fieldNotText({ field }));
  };
}
