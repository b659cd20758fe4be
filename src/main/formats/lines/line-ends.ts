import type { Encoding } from './encodings.ts';

// Lines end at LF, CRLF or CR. Every function here takes bytes that begin on a code unit's boundary.

function first(bytes: Buffer, terminator: Buffer, from: number): number {
  if (terminator.length === 1) return bytes.indexOf(terminator[0]!, from);
  let at = bytes.indexOf(terminator, from);
  while (at >= 0 && at % terminator.length !== 0) at = bytes.indexOf(terminator, at + 1);
  return at;
}

function last(bytes: Buffer, terminator: Buffer): number {
  if (terminator.length === 1) return bytes.lastIndexOf(terminator[0]!);
  let at = bytes.lastIndexOf(terminator);
  while (at >= 0 && at % terminator.length !== 0) at = bytes.lastIndexOf(terminator, at - 1);
  return at;
}

export function matchesAt(bytes: Buffer, terminator: Buffer, at: number): boolean {
  return at >= 0 && terminator.every((byte, index) => bytes[at + index] === byte);
}

/** Where the first LF or CR is, or -1. */
export function firstLineEnd(bytes: Buffer, { lf, cr }: Encoding): number {
  const feed = first(bytes, lf, 0);
  const carriage = first(feed < 0 ? bytes : bytes.subarray(0, feed), cr, 0);
  return carriage < 0 ? feed : carriage;
}

/** Where the next line starts, given where one ends. */
export function pastLineEnd(bytes: Buffer, end: number, { lf, cr, unit }: Encoding): number {
  return end + (matchesAt(bytes, cr, end) && matchesAt(bytes, lf, end + unit) ? 2 * unit : unit);
}

/** The length of the whole lines that `bytes` begins with. A CR at the very end may be half of a CRLF. */
export function wholeLinesLength(bytes: Buffer, { lf, cr, unit }: Encoding): number {
  const feed = last(bytes, lf);
  const rest = feed < 0 ? 0 : feed + unit;
  const carriage = last(bytes.subarray(rest), cr);
  return carriage < 0 ? rest : rest + carriage + unit;
}

function splitAtAnyEnd(text: string, line: (text: string) => void): void {
  const { length } = text;
  let [feed, carriage] = [-1, -1];
  for (let from = 0; from < length; ) {
    if (feed < from) feed = text.indexOf('\n', from);
    if (carriage < from) carriage = text.indexOf('\r', from);
    if (feed < 0) feed = length;
    if (carriage < 0) carriage = length;
    const end = Math.min(feed, carriage);
    line(text.slice(from, end));
    from = end + (feed === carriage + 1 ? 2 : 1);
  }
}

function splitAtFeeds(text: string, line: (text: string) => void): void {
  let from = 0;
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', from)) {
    line(text.slice(from, end));
    from = end + 1;
  }
  if (from < text.length) line(text.slice(from));
}

/** Calls `line` for each line of `text`, without its end. A last line needs no end. */
export function forEachLine(text: string, line: (text: string) => void): void {
  // Searching once before a shared loop is ten times slower: V8 moves that search into the loop.
  if (text.includes('\r')) splitAtAnyEnd(text, line);
  else splitAtFeeds(text, line);
}
