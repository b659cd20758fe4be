import { isAscii } from 'node:buffer';
import { createRequire } from 'node:module';
import { messages } from '../../shared/messages/catalogs/lines.ts';
import { mustBe, refine, type Setting, type SettingOptions, text } from '../../shared/pipeline/settings.ts';
import { suggest } from '../../shared/text/suggest.ts';

/** A text encoding in which line ends can be found without decoding, so that whole lines decode on their own. */
export interface Encoding {
  /** The name under which `encodingNamed` finds this encoding. */
  name: string;
  /** Bytes per code unit: 1, 2 or 4. */
  unit: number;
  lf: Buffer;
  cr: Buffer;
  /** Invalid bytes become U+FFFD. A byte-order mark is kept. */
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const COMMON = ['utf-8', 'utf-16le', 'utf-16be', 'gb18030', 'gbk', 'big5', 'shift_jis', 'euc-kr', 'windows-1252'];
/** iconv-lite has these too, but they spell bytes as text. */
const NOT_TEXT = ['base64', 'hex'];
/** With no byte-order mark to say otherwise, these are little-endian, as Windows writes them. */
const LITTLE_ENDIAN: Record<string, string> = { utf16: 'utf-16le', utf32: 'utf-32le', ucs4: 'utf-32le' };
export const REPLACEMENT = '\ufffd';

export const UTF8: Encoding = {
  name: 'utf-8',
  unit: 1,
  lf: Buffer.from('\n'),
  cr: Buffer.from('\r'),
  decode: (bytes) => bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8'),
  encode: (content) => Buffer.from(content),
};

const loaded = new Map<string, Encoding>();

function load(name: string): Encoding | undefined {
  const iconv: typeof import('iconv-lite') = createRequire(import.meta.url)('iconv-lite');
  if (!iconv.encodingExists(name)) return undefined;
  const lf = iconv.encode('\n', name);
  return {
    name,
    unit: lf.length,
    lf,
    cr: iconv.encode('\r', name),
    decode(bytes) {
      const decoded = iconv.decode(bytes, name, { stripBOM: false });
      // iconv-lite silently drops an incomplete code unit at the end.
      return bytes.length % lf.length === 0 ? decoded : decoded + REPLACEMENT;
    },
    encode: (content) => iconv.encode(content, name),
  };
}

/** Any encoding that iconv-lite knows, which is loaded only for one that is not UTF-8. Throws a `SettingError`. */
export function encodingNamed(written: string): Encoding {
  const key = written.toLowerCase().replace(/[^a-z\d]/g, '');
  if (key === 'utf8' || key === 'utf8sig' || key === 'utf8bom') return UTF8;
  const name = Object.hasOwn(LITTLE_ENDIAN, key) ? LITTLE_ENDIAN[key]! : written.trim().toLowerCase();
  const encoding = loaded.get(name) ?? (NOT_TEXT.includes(key) ? undefined : load(name));
  if (!encoding)
    mustBe(messages.encodingName, written, suggest(name, COMMON, messages.commonEncodings({ names: COMMON })));
  loaded.set(name, encoding);
  return encoding;
}

/** A setting whose value is a name for `encodingNamed`. It accepts `auto` only if that is its default. */
export function encodingSetting(options: SettingOptions): Setting<string> {
  return refine(text({ example: 'gb18030', ...options }), (name) =>
    options.default === 'auto' && name.trim().toLowerCase() === 'auto' ? 'auto' : encodingNamed(name).name,
  );
}

function occurrences(find: (from: number) => number): number {
  let count = 0;
  for (let at = find(0); at >= 0; at = find(at + 1)) count++;
  return count;
}

/** How many invalid sequences `bytes` held, given what they decoded to. A U+FFFD that was written as such is valid. */
export function countInvalid(bytes: Buffer, decoded: string, encoding: Encoding): number {
  const replaced = occurrences((from) => decoded.indexOf(REPLACEMENT, from));
  if (replaced === 0) return 0;
  const written = encoding.encode(REPLACEMENT);
  if (written.length === 1) return replaced;
  return Math.max(0, replaced - occurrences((from) => bytes.indexOf(written, from)));
}
