import { utf8Text } from '../../formats/values/short-text.ts';
import { assemble, equals, LARGEST_BLOCK, lineEnds, OVERRUN, place, vectorsOf } from './assembly.ts';

// Memory holds an open-addressed table of places, then the entries that those lead to, in order of arrival, then a
// mask and the block. An entry is a piece of up to 15 bytes padded with zeros, a byte of its length plus one, and its
// count. Common pieces arrive early, and so share few cache lines.
const SLOT_BITS = 18;
const ENTRY_BYTES = 24;
const ENTRIES = 4 << SLOT_BITS;
const MASK = ENTRIES + (ENTRY_BYTES << SLOT_BITS);
const BLOCK = MASK + OVERRUN;
/** One more block adds at most half its bytes as pieces, which leaves the table an eighth empty. */
const FULL = 1 << (SLOT_BITS - 1);

const QUARTERS = [0, 16, 32, 48];
const separators = (offset: number): string => `(i64.shl (i64.extend_i32_u (i8x16.bitmask
  (v128.or ${equals(offset, 'space')} (v128.or ${equals(offset, 'lf')} ${equals(offset, 'cr')})))) (i64.const ${offset}))`;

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
          ;; Nothing lies between the CR and the LF of one line end.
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
  /** Pieces that fit no entry, each with where the entries ended when it arrived. */
  private readonly long = new Map<string, { count: number; after: number }>();

  /** Whether it must be drained before it is given more. */
  get isFull(): boolean {
    return (this.kernel.free.value - ENTRIES) / ENTRY_BYTES + this.long.size > FULL;
  }

  /** Takes a block of whole lines in UTF-8 that ends in LF, and gives how many lines there were. */
  add(block: Buffer): number {
    place(this.kernel.memory, block, BLOCK);
    return this.kernel.count(BLOCK, BLOCK + block.length);
  }

  /** Gives each piece with its count, in order of arrival, and forgets them. */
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
