import { utf8Text } from '../../formats/values/short-text.ts';
import { assemble, equals, LARGEST_BLOCK, lineEnds, OVERRUN, place, vectorsOf } from './assembly.ts';

// A piece is the text between two spaces or line ends, and may be empty. The kernel's memory has four parts:
//
// - From 0, a hash table with linear probing. Each slot holds the address of an entry, or 0 while it is free.
// - From ENTRIES, one entry for each distinct piece, in the order in which they were first seen. Common pieces come
//   early, so their entries lie close together and stay in the processor's cache. An entry holds the piece, padded with
//   zeros to 15 bytes, then one byte with its length plus one, and then its count as a 64-bit float.
// - From MASK, sixteen bytes of ones and then zeros. A vector read across that edge blanks what follows a piece.
// - From BLOCK, the block that is being counted.
//
// A piece of more than 15 bytes fits no entry, so the kernel hands it to JavaScript, which counts it in a Map.
const SLOT_BITS = 18;
const ENTRY_BYTES = 24;
const ENTRIES = 4 << SLOT_BITS;
const MASK = ENTRIES + (ENTRY_BYTES << SLOT_BITS);
const BLOCK = MASK + OVERRUN;
/**
 * The counter asks to be drained above this many pieces, which is half the slots. One more block can add a piece for
 * every two of its bytes, and even then an eighth of the slots stay free, so probing always ends.
 */
const FULL = 1 << (SLOT_BITS - 1);

/** The kernel reads 64 bytes in each round, as four vectors at these offsets. */
const QUARTERS = [0, 16, 32, 48];
/** WebAssembly text for a 64-bit number with a bit for each space, LF or CR in the vector at `offset`. */
const separators = (offset: number): string => `(i64.shl (i64.extend_i32_u (i8x16.bitmask
  (v128.or ${equals(offset, 'space')} (v128.or ${equals(offset, 'lf')} ${equals(offset, 'cr')})))) (i64.const ${offset}))`;

// Not a message: WebAssembly text.
const SOURCE = `
  (import "host" "long" (func $long (param i32 i32)))
  (global $free (export "free") (mut i32) (i32.const ${ENTRIES}))
  (data (i32.const ${MASK}) "${'\\ff'.repeat(16)}")

  (func (export "count") (param $at i32) (param $end i32) (result i32)
    (local $lines i32) (local $from i32) (local $until i32) (local $length i32) (local $slot i32) (local $entry i32)
    (local $marks i64) (local $key v128)
    ${vectorsOf({ space: 0x20 })}
    (local.set $from (local.get $at))
    (loop $sixtyFour
      (local.set $lines ${QUARTERS.reduce((sum, offset) => `(i32.add ${sum} ${lineEnds(offset)})`, '(local.get $lines)')})
      (local.set $marks ${QUARTERS.map(separators).reduce((all, marks) => `(i64.or ${all} ${marks})`)})
      (block $done (loop $piece
        (br_if $done (i64.eqz (local.get $marks)))
        (local.set $until (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
        (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
        (local.set $length (i32.sub (local.get $until) (local.get $from)))
        (block $counted
          (if (i32.gt_u (local.get $length) (i32.const 15))
            (then (call $long (local.get $from) (local.get $until)) (br $counted)))
          ;; CR and LF together are one line end, so the gap between them is not an empty piece.
          (br_if $counted (i32.eq (i32.load16_u (i32.sub (local.get $until) (i32.const 1))) (i32.const 0x0a0d)))
          (local.set $key (i8x16.replace_lane 15
            (v128.and (v128.load (local.get $from)) (v128.load (i32.sub (i32.const ${MASK + 16}) (local.get $length))))
            (i32.add (local.get $length) (i32.const 1))))
          (local.set $slot (i32.mul (i32.const 4) (i32.wrap_i64 (i64.shr_u
            (i64.mul (i64.const 0x1e3779b97f4a7c15) (i64.xor (i64x2.extract_lane 0 (local.get $key))
              (i64.rotl (i64.mul (i64x2.extract_lane 1 (local.get $key)) (i64.const 0x2545f4914f6cdd1d)) (i64.const 29))))
            (i64.const ${64 - SLOT_BITS})))))
          (block $found (loop $probe
            (if (i32.eqz (local.tee $entry (i32.load (local.get $slot)))) (then
              (i32.store (local.get $slot) (local.tee $entry (global.get $free)))
              (v128.store (local.get $entry) (local.get $key))
              (f64.store offset=16 (local.get $entry) (f64.const 0))
              (global.set $free (i32.add (local.get $entry) (i32.const ${ENTRY_BYTES})))
              (br $found)))
            (br_if $found (i32.eqz (v128.any_true (v128.xor (v128.load (local.get $entry)) (local.get $key)))))
            (local.set $slot (i32.and (i32.add (local.get $slot) (i32.const 4)) (i32.const ${ENTRIES - 1})))
            (br $probe)))
          (f64.store offset=16 (local.get $entry) (f64.add (f64.load offset=16 (local.get $entry)) (f64.const 1))))
        (local.set $from (i32.add (local.get $until) (i32.const 1)))
        (br $piece)))
      (br_if $sixtyFour (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end))))
    (local.get $lines))`;

interface Kernel {
  free: { value: number };
  count(at: number, end: number): number;
}

/** Counts the distinct pieces between the spaces of lines, as `line.split(' ')` gives them, without making strings. */
export class PieceCounter {
  private readonly kernel = assemble<Kernel>(SOURCE, BLOCK + LARGEST_BLOCK + OVERRUN, {
    long: (from: number, until: number) => this.countLong(from, until),
  });
  /** Pieces too long for an entry. `after` is where the entries ended when one was first seen, which keeps the order. */
  private readonly long = new Map<string, { count: number; after: number }>();

  /** Whether `drain` must be called before the next `add`. */
  get isFull(): boolean {
    return (this.kernel.free.value - ENTRIES) / ENTRY_BYTES + this.long.size > FULL;
  }

  /** Counts a block's pieces, and returns its number of lines. The block must be whole lines of UTF-8, and end in LF. */
  add(block: Buffer): number {
    place(this.kernel.memory, block, BLOCK);
    return this.kernel.count(BLOCK, BLOCK + block.length);
  }

  /** Calls `each` with every piece and its count, in the order in which they were first seen, and empties the counter. */
  drain(each: (piece: string, count: number) => void): void {
    const { memory, free } = this.kernel;
    const view = new DataView(memory.buffer);
    let entry = ENTRIES;
    const takeShort = (until: number): void => {
      for (; entry < until; entry += ENTRY_BYTES)
        each(utf8Text(memory, entry, entry + memory[entry + 15]! - 1), view.getFloat64(entry + 16, true));
    };
    try {
      for (const [piece, { count, after }] of this.long) {
        takeShort(after);
        each(piece, count);
      }
      takeShort(free.value);
    } finally {
      memory.fill(0, 0, ENTRIES);
      free.value = ENTRIES;
      this.long.clear();
    }
  }

  private countLong(from: number, until: number): void {
    const piece = this.kernel.memory.toString('utf8', from, until);
    const known = this.long.get(piece);
    if (known) known.count++;
    else this.long.set(piece, { count: 1, after: this.kernel.free.value });
  }
}
