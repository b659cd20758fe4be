import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import type { OutgoingMessage } from './topic-writer.ts';

const SPACE = 0x20;

/** How a line holds a message: headers, then a key, then the value. A part is there only if its separator is set. */
export interface LineFormat {
  keySeparator?: string;
  headers?: { delimiter: string; separator: string; keySeparator: string };
  /** A field that is exactly this is null. */
  nullMarker?: string;
  /** A line that lacks a separator lacks that part, and is no error. */
  lenient?: boolean;
}

/** Undefined for a blank line where a separator is needed: it holds no message, and is no mistake. */
export type LineParser = (line: Buffer, lineNumber: number) => OutgoingMessage | undefined;

/** Reads lines by the rules of Kafka's console producer. */
export function lineParser({ keySeparator, headers, nullMarker, lenient }: LineFormat): LineParser {
  const marker = nullMarker === undefined ? undefined : Buffer.from(nullMarker);
  const orNull = (field: Buffer | undefined): Buffer | null => (!field || marker?.equals(field) ? null : field);

  function cutter(
    separator: string,
    missing: typeof messages.noKeySeparator,
  ): (text: Buffer, at: number) => [Buffer | undefined, Buffer] {
    const bytes = Buffer.from(separator);
    return (text, lineNumber) => {
      const at = text.indexOf(bytes);
      if (at >= 0) return [text.subarray(0, at), text.subarray(at + bytes.length)];
      if (lenient) return [undefined, text];
      const wanted = separator === '\t' ? messages.tab : quote(separator);
      throw new InputError(
        missing({ line: lineNumber, text: quote(text.toString('utf8', 0, 200)), separator: wanted }),
      );
    };
  }

  const cutKey = keySeparator === undefined ? undefined : cutter(keySeparator, messages.noKeySeparator);
  const cutHeaders = headers && cutter(headers.delimiter, messages.noHeadersDelimiter);
  const cutHeader = headers && cutter(headers.keySeparator, messages.noHeaderKeySeparator);
  // Latin-1 gives one character for each byte, so splitting it harms no encoding.
  const betweenHeaders = Buffer.from(headers?.separator ?? '').toString('latin1');

  function readHeaders(field: Buffer, lineNumber: number): [string, Buffer | null][] {
    const pairs = field.toString('latin1').split(betweenHeaders);
    while (pairs.length > 1 && pairs.at(-1) === '') pairs.pop();
    return pairs.map((pair) => {
      const [name, rest] = cutHeader!(Buffer.from(pair, 'latin1'), lineNumber);
      return name ? [name.toString(), orNull(rest)] : [rest.toString(), null];
    });
  }

  return (line, lineNumber) => {
    if (!cutKey && !cutHeaders) return { key: null, value: orNull(line) };
    if (!lenient && line.every((byte) => byte === SPACE)) return undefined;
    const [headerField, rest] = cutHeaders?.(line, lineNumber) ?? [undefined, line];
    const [key, value] = cutKey?.(rest, lineNumber) ?? [undefined, rest];
    const listed = orNull(headerField);
    return { key: orNull(key), value: orNull(value), headers: listed ? readHeaders(listed, lineNumber) : undefined };
  };
}
