const { fromCharCode: chars } = String;

/** V8 makes a flat string of up to 12 characters when two are joined, and a rope of a longer one. */
const MAX_FLAT_LENGTH = 12;

function upToSix(b: Buffer, at: number, length: number): string {
  switch (length) {
    case 0:
      return '';
    case 1:
      return chars(b[at]!);
    case 2:
      return chars(b[at]!, b[at + 1]!);
    case 3:
      return chars(b[at]!, b[at + 1]!, b[at + 2]!);
    case 4:
      return chars(b[at]!, b[at + 1]!, b[at + 2]!, b[at + 3]!);
    case 5:
      return chars(b[at]!, b[at + 1]!, b[at + 2]!, b[at + 3]!, b[at + 4]!);
    default:
      return chars(b[at]!, b[at + 1]!, b[at + 2]!, b[at + 3]!, b[at + 4]!, b[at + 5]!);
  }
}

/** As `bytes.toString('utf8', from, until)`. Most keys are short words, for which this saves the call into Node. */
export function utf8Text(bytes: Buffer, from: number, until: number): string {
  const length = until - from;
  let bits = length > MAX_FLAT_LENGTH ? 0x80 : 0;
  for (let at = from; at < until && bits < 0x80; at++) bits |= bytes[at]!;
  if (bits >= 0x80) return bytes.toString(undefined, from, until);
  return length <= 6 ? upToSix(bytes, from, length) : upToSix(bytes, from, 6) + upToSix(bytes, from + 6, length - 6);
}
