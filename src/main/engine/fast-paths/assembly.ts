// What the kernels share. They are written in WebAssembly's text format, and compiled when they are first needed.
// In that text, `$at` is the address of the next bytes to read, and a vector is sixteen bytes that are compared at once.
import compile from 'watr/compile';

/** WebAssembly's memory comes in pages of this many bytes. */
export const PAGE = 65_536;
/** The most bytes that a kernel takes at once. A block always holds whole lines. */
export const LARGEST_BLOCK = 3 * PAGE;
/** A kernel reads whole vectors, so it may read up to this many bytes past the end of a block. */
export const OVERRUN = 128;

/** Node has this global, but TypeScript declares it only among the browser's types, which this code does not load. */
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { memory: { buffer: ArrayBuffer } } };
};

/** Whether this processor runs WebAssembly's SIMD instructions. */
export function hasVectors(): boolean {
  return WebAssembly.validate(compile('(module (func (result v128) (v128.const i64x2 0 0)))'));
}

/**
 * WebAssembly text that counts the line ends in the sixteen bytes from `$at` plus `offset`. A line ends at each LF, and
 * at each CR that no LF follows.
 */
export function lineEnds(offset: number): string {
  return `(i32.popcnt (i8x16.bitmask (v128.or
    ${equals(offset, 'lf')}
    (v128.andnot ${equals(offset, 'cr')} ${equals(offset + 1, 'lf')}))))`;
}

/** WebAssembly text that compares the sixteen bytes from `$at` plus `offset` with a vector that `vectorsOf` named. */
export function equals(offset: number, name: string): string {
  return `(i8x16.eq (v128.load offset=${offset} (local.get $at)) (local.get $${name}))`;
}

/**
 * WebAssembly text that declares a local vector for each named byte, and for `lf` and `cr`, and fills it with that
 * byte. It must come right after the function's other locals.
 *
 * V8 would rebuild a constant vector at every use inside a loop. To hide that these are constants, the top bit of `$at`,
 * which is always 0, is added to each byte.
 */
export function vectorsOf(bytes: Record<string, number>): string {
  const all = Object.entries({ lf: 0x0a, cr: 0x0d, ...bytes });
  const vector = (byte: number): string =>
    `(i8x16.splat (i32.add (i32.const ${byte}) (i32.shr_u (local.get $at) (i32.const 31))))`;
  const locals = all.map(([name]) => `(local $${name} v128)`);
  return [...locals, ...all.map(([name, byte]) => `(local.set $${name} ${vector(byte)})`)].join(' ');
}

/** Compiles and starts a module with at least `size` bytes of memory. Its text finds `imports` under "host". */
export function assemble<Exports>(source: string, size: number, imports: object = {}): Exports & { memory: Buffer } {
  // Not a message: WebAssembly text.
  const module = new WebAssembly.Module(
    compile(`(module ${source} (memory (export "memory") ${Math.ceil(size / PAGE)}))`),
  );
  const { exports } = new WebAssembly.Instance(module, { host: imports });
  return { ...(exports as Exports), memory: Buffer.from(exports.memory.buffer) };
}

/** Copies a block into a kernel's memory, and clears the bytes after it, which may hold part of an earlier block. */
export function place(memory: Buffer, block: Buffer, at: number): void {
  memory.set(block, at);
  memory.fill(0, at + block.length, at + block.length + OVERRUN);
}
