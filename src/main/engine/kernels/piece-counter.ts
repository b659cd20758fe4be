import { utf8Text } from '../../core/values/short-text.ts';
import { assemble, equals, LARGEST_BLOCK, lineEnds, OVERRUN, place } from './assembly.ts';

// Memory holds an open-addressed table, then the places of its used slots in order of arrival, then the block. A slot
// is a piece of up to 15 bytes padded with zeros, a byte of its length plus one, and its count.
const SLOT_BITS = 18;
const SLOT_BYTES = 32;
const TABLE_BYTES = SLOT_BYTES << SLOT_BITS;
const ORDER = TABLE_BYTES;
const BLOCK = ORDER + (4 << SLOT_BITS) + OVERRUN;
/** One more block adds at most half its bytes as pieces, which leaves the table an eighth empty. */
const FULL = 1 << (SLOT_BITS - 1);

const QUARTERS = [0, 16, 32, 48];
const separators = (offset: number): string => `(i64.shl (i64.extend_i32_u (i8x16.bitmask
  (v128.or ${equals(offset, 0x20)} (v128.or ${equals(offset, 0x0a)} ${equals(offset, 0x0d)})))) (i64.const ${offset}))`;

const SOURCE = `
  (import "host" "long" (func $long (param i32 i32)))
  (global $size (export "size") (mut i32) (i32.const 0))

  (func (export "count") (param $at i32) (param $end i32) (result i32)
    (local $lines i32) (local $from i32) (local $until i32) (local $length i32) (local $slot i32)
    (local $marks i64) (local $key v128)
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
            (v128.and (v128.load (local.get $from))
              (i8x16.lt_s (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) (i8x16.splat (local.get $length))))
            (i32.add (local.get $length) (i32.const 1))))
          (local.set $slot (i32.mul (i32.const ${SLOT_BYTES}) (i32.wrap_i64 (i64.shr_u
            (i64.mul (i64.const 0x1e3779b97f4a7c15) (i64.xor (i64x2.extract_lane 0 (local.get $key))
              (i64.rotl (i64.mul (i64x2.extract_lane 1 (local.get $key)) (i64.const 0x2545f4914f6cdd1d)) (i64.const 29))))
            (i64.const ${64 - SLOT_BITS})))))
          (block $found (loop $probe
            (br_if $found (i32.eqz (v128.any_true (v128.xor (v128.load (local.get $slot)) (local.get $key)))))
            (if (i32.eqz (i32.load8_u offset=15 (local.get $slot))) (then
              (v128.store (local.get $slot) (local.get $key))
              (i32.store offset=${ORDER} (i32.shl (global.get $size) (i32.const 2)) (local.get $slot))
              (global.set $size (i32.add (global.get $size) (i32.const 1)))
              (br $found)))
            (local.set $slot (i32.and (i32.add (local.get $slot) (i32.const ${SLOT_BYTES})) (i32.const ${TABLE_BYTES - 1})))
            (br $probe)))
          (f64.store offset=16 (local.get $slot) (f64.add (f64.load offset=16 (local.get $slot)) (f64.const 1))))
        (local.set $from (i32.add (local.get $until) (i32.const 1)))
        (br $piece)))
      (br_if $sixtyFour (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end))))
    (local.get $lines))`;

interface Kernel {
  size: { value: number };
  count(at: number, end: number): number;
}

/** Counts the distinct pieces between the spaces of lines, as `line.split(' ')` gives them, without making strings. */
export class PieceCounter {
  private readonly kernel = assemble<Kernel>(SOURCE, BLOCK + LARGEST_BLOCK + OVERRUN, {
    long: (from: number, until: number) => this.countLong(from, until),
  });
  /** Pieces that fit no slot, each with how many short ones arrived before it. */
  private readonly long = new Map<string, { count: number; after: number }>();

  /** Whether it must be drained before it is given more. */
  get isFull(): boolean {
    return this.kernel.size.value + this.long.size > FULL;
  }

  /** Takes a block of whole lines in UTF-8 that ends in LF, and gives how many lines there were. */
  add(block: Buffer): number {
    place(this.kernel.memory, block, BLOCK);
    return this.kernel.count(BLOCK, BLOCK + block.length);
  }

  /** Gives each piece with its count, in order of arrival, and forgets them. */
  drain(): [piece: string, count: number][] {
    const { memory, size } = this.kernel;
    const view = new DataView(memory.buffer);
    const pieces: [string, number][] = [];
    let index = 0;
    const takeShort = (until: number): void => {
      for (; index < until; index++) {
        const slot = view.getInt32(ORDER + index * 4, true);
        pieces.push([utf8Text(memory, slot, slot + memory[slot + 15]! - 1), view.getFloat64(slot + 16, true)]);
        for (let at = slot; at < slot + 24; at += 8) view.setFloat64(at, 0);
      }
    };
    for (const [piece, { count, after }] of this.long) {
      takeShort(after);
      pieces.push([piece, count]);
    }
    takeShort(size.value);
    size.value = 0;
    this.long.clear();
    return pieces;
  }

  private countLong(from: number, until: number): void {
    const piece = this.kernel.memory.toString('utf8', from, until);
    const known = this.long.get(piece);
    if (known) known.count++;
    else this.long.set(piece, { count: 1, after: this.kernel.size.value });
  }
}
