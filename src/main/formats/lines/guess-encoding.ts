import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/lines.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { countInvalid, type Encoding, encodingNamed, REPLACEMENT, UTF8 } from './encodings.ts';
import { forEachLine } from './line-ends.ts';
import { findBom, sniffUnicode } from './unicode.ts';

interface EncodingGuess {
  encoding: Encoding;
  bomLength: number;
  /**
   * `certain`: the encoding was declared, or is plainly Unicode. `guessed`: it seems to be a legacy code page, and the
   * user must be told so. `ascii`: the text is all ASCII so far, so UTF-8 will do. `unknown`: the text is not UTF-8,
   * and no guess is safe.
   */
  basis: 'certain' | 'guessed' | 'ascii' | 'unknown';
}

const SAMPLE_BYTES = 16 * 1024;
/** The non-ASCII characters that Western European text uses. */
const WESTERN = /^[À-ÏÑ-Üß-ïñ-üŒœ€£¢§©®°±²µ·×«»¡¿ªº½¼´‘’‚“”„–—…•™\u00a0]+$/;
const LETTERS_IN_A_ROW = /[À-ÿ]{4}/;
/** Code pages whose letters would pass for Western ones, and how sure chardet must be to rule Western out. */
const LOOKALIKES = ['windows-1250', 'windows-1254'];
const LOOKALIKE_CONFIDENCE = 25;
const WINDOWS_NAMES: Record<string, string> = {
  'iso-8859-1': 'windows-1252',
  'iso-8859-2': 'windows-1250',
  'iso-8859-9': 'windows-1254',
};

/** The lines that are not ASCII, which are the only ones that tell code pages apart. */
function nonAsciiLines(bytes: Buffer): Buffer {
  let sample = '';
  forEachLine(bytes.toString('latin1'), (line) => {
    if (sample.length < SAMPLE_BYTES && /[\x80-\xff]/.test(line)) sample += `${line}\n`;
  });
  return Buffer.from(sample, 'latin1');
}

function detectWithChardet(sample: Buffer): { name: string; confidence: number } | undefined {
  const chardet: typeof import('chardet') = createRequire(import.meta.url)('chardet');
  const best = chardet.analyse(sample).find(({ name }) => !/^(utf|ascii|iso.2022)/i.test(name));
  const name = best?.name.toLowerCase() ?? '';
  return best && { name: WINDOWS_NAMES[name] ?? name, confidence: best.confidence };
}

/**
 * Nearly all of Chinese text lies in GB 2312's rows of punctuation (A1, A3) and everyday characters (B0 to D7).
 * Korean has the rows up to C8 in common with it, so one character must lie above them.
 */
function isChinese(sample: Buffer): boolean {
  let [all, everyday, aboveKorean] = [0, 0, 0];
  for (let at = 0; at < sample.length; at++) {
    const row = sample[at]!;
    if (row < 0x80) continue;
    const inTable = sample[++at]! >= 0xa1;
    all++;
    if (inTable && (row === 0xa1 || row === 0xa3 || (row >= 0xb0 && row <= 0xd7))) everyday++;
    if (inTable && row > 0xc8 && row <= 0xd7) aboveKorean++;
  }
  return aboveKorean > 0 && everyday >= all * 0.8 && !encodingNamed('gb18030').decode(sample).includes(REPLACEMENT);
}

/** Western text has its accented letters thinly spread among ASCII ones. */
function isWestern(sample: Buffer): boolean {
  const text = encodingNamed('windows-1252').decode(sample);
  const beyondAscii = text.replace(/\p{ASCII}/gu, '');
  if (!WESTERN.test(beyondAscii) || LETTERS_IN_A_ROW.test(text)) return false;
  if (!/[a-z]\P{ASCII}|\P{ASCII}[a-z]|\p{ASCII}\P{ASCII}\p{ASCII}/iu.test(text)) return false;
  const rival = detectWithChardet(sample);
  if (!rival || !LOOKALIKES.includes(rival.name) || rival.confidence < LOOKALIKE_CONFIDENCE) return true;
  return encodingNamed(rival.name).decode(sample) === text;
}

/**
 * Guesses the encoding of complete lines. They must have no byte-order mark, and be in an ASCII-compatible encoding.
 */
export function guessFromLines(bytes: Buffer): EncodingGuess {
  const guess = (basis: EncodingGuess['basis'], name = 'utf-8'): EncodingGuess => ({
    encoding: encodingNamed(name),
    bomLength: 0,
    basis,
  });
  if (isAscii(bytes)) return guess('ascii');
  if (isUtf8(bytes)) return guess('certain');
  const sample = nonAsciiLines(bytes);
  const text = UTF8.decode(sample);
  const invalid = countInvalid(sample, text, UTF8);
  const valid = text.replace(/\p{ASCII}/gu, '').length - invalid;
  if (valid >= 2 * invalid) return guess('certain');
  if (isChinese(sample)) return guess('guessed', 'gb18030');
  return valid === 0 && isWestern(sample) ? guess('guessed', 'windows-1252') : guess('unknown');
}

/** The Unicode encoding that a file's first bytes show, or else the one that `setting` names, unless it is `auto`. */
export function declaredEncoding(head: Buffer, setting: string): EncodingGuess | undefined {
  const named = setting === 'auto' ? undefined : encodingNamed(setting);
  const found = named && named.unit !== 2 ? findBom(head) : sniffUnicode(head);
  if (found) return { encoding: encodingNamed(found.encoding), bomLength: found.bomLength, basis: 'certain' };
  return named && { encoding: named, bomLength: 0, basis: 'certain' };
}

/** Continues a sentence that starts with a file's name. */
export function guessedMessage({ name }: Encoding): Localizable {
  return messages.encodingGuessed({ name });
}

/** Continues a sentence that starts with the file or the line that `bytes` are from. */
export function unknownMessage(bytes: Buffer): Localizable {
  const { name, confidence = 0 } = detectWithChardet(nonAsciiLines(bytes)) ?? {};
  const names = new Set([...(confidence > 30 ? [name] : []), 'gb18030', 'windows-1252']);
  const examples = [...names]
    .map((each): Localizable => `"${each}"`)
    .reduce((first, second) => messages.either({ first, second }));
  return messages.encodingUnknown({ examples });
}

/** The numbers, from 1, of the lines that hold a replacement character. */
export function damagedLines(text: string): number[] {
  const damaged: number[] = [];
  let number = 0;
  forEachLine(text, (line) => {
    number++;
    if (line.includes(REPLACEMENT)) damaged.push(number);
  });
  return damaged;
}

/** Decodes a whole file, or throws an `InputError` that names a line. `note` tells of a guess: see `guessedMessage`. */
export function decodeFile(file: Uint8Array, setting = 'auto'): { text: string; note?: Localizable } {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.byteLength);
  const { encoding, bomLength, basis } = declaredEncoding(bytes, setting) ?? guessFromLines(bytes);
  const text = encoding.decode(bytes.subarray(bomLength));
  if (countInvalid(bytes, text, encoding) > 0) {
    const cause = basis === 'unknown' ? unknownMessage(bytes) : messages.encodingInvalid({ name: encoding.name });
    throw new InputError(messages.atLine({ line: String(damagedLines(text)[0]), fault: cause }));
  }
  return basis === 'guessed' ? { text, note: guessedMessage(encoding) } : { text };
}
