import { assemble, equals, LARGEST_BLOCK, lineEnds, OVERRUN, place, vectorsOf } from './assembly.ts';

// The needle is the text to look for. The kernel's memory starts with the addresses at which the needle may be, as
// 32-bit numbers, and the block follows at this address.
const BLOCK = (LARGEST_BLOCK + OVERRUN) * 4;
const LF = 0x0a;
const CR = 0x0d;

/**
 * The kernel's text. Its `scan` lists each address at which the needle's first, middle and last bytes match, sets `found`
 * to the length of that list, and returns the number of lines. `LineFinder` then compares the whole needle.
 */
function sourceFor(needle: Buffer): string {
  const places = [0, needle.length >> 1, needle.length - 1];
  const [first, middle, last] = places.map((at) => equals(at, `byte${at}`));
  return `
  (global $found (export "found") (mut i32) (i32.const 0))

  (func (export "scan") (param $at i32) (param $end i32) (result i32)
    (local $lines i32) (local $out i32) (local $hits i32)
    ${vectorsOf(Object.fromEntries(places.map((at) => [`byte${at}`, needle[at]!])))}
    (loop $sixteen
      (local.set $lines (i32.add (local.get $lines) ${lineEnds(0)}))
      (local.set $hits (i8x16.bitmask (v128.and ${first} (v128.and ${middle} ${last}))))
      (block $listed (loop $hit
        (br_if $listed (i32.eqz (local.get $hits)))
        (i32.store (local.get $out) (i32.add (local.get $at) (i32.ctz (local.get $hits))))
        (local.set $out (i32.add (local.get $out) (i32.const 4)))
        (local.set $hits (i32.and (local.get $hits) (i32.sub (local.get $hits) (i32.const 1))))
        (br $hit)))
      (br_if $sixteen (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (global.set $found (i32.shr_u (local.get $out) (i32.const 2)))
    (local.get $lines))`;
}

interface Kernel {
  found: { value: number };
  scan(at: number, end: number): number;
}

/** Finds the lines that hold some bytes, sixteen bytes at a time, and decodes no other line. */
export class LineFinder {
  private readonly needle: Buffer;
  private readonly kernel: Kernel & { memory: Buffer };

  /** The needle must not be empty, and must not hold a line end. */
  constructor(needle: Buffer) {
    this.needle = needle;
    this.kernel = assemble<Kernel>(sourceFor(needle), BLOCK + LARGEST_BLOCK + OVERRUN + needle.length);
  }

  /**
   * Calls `each` with every line that holds the needle, and returns the number of all lines. The block must be whole
   * lines of UTF-8, and end in LF.
   */
  find(block: Buffer, each: (line: string) => void): number {
    const { memory, scan, found } = this.kernel;
    place(memory, block, BLOCK);
    const lines = scan(BLOCK, BLOCK + block.length);
    for (let [index, count, until] = [0, found.value, 0]; index < count; index++) {
      let from = memory.readInt32LE(index * 4) - BLOCK;
      // `until` is the end of the last line that was given out, so a second match in that line is passed over.
      if (from < until || !this.holdsNeedle(block, from)) continue;
      for (until = from; block[until] !== LF && block[until] !== CR; ) until++;
      while (from > 0 && block[from - 1] !== LF && block[from - 1] !== CR) from--;
      each(block.toString('utf8', from, until));
    }
    return lines;
  }

  private holdsNeedle(block: Buffer, at: number): boolean {
    const { needle } = this;
    for (let index = 0; index < needle.length; index++) if (block[at + index] !== needle[index]) return false;
    return true;
  }
}
