import compile from 'watr/compile';

export const PAGE = 65_536;
/** Kernels take blocks of whole lines up to this size, and may read a little past a block's end. */
export const LARGEST_BLOCK = 3 * PAGE;
export const OVERRUN = 128;

/** Node has it, and its types come only with the DOM's. */
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { memory: { buffer: ArrayBuffer } } };
};

/** Whether this processor runs WebAssembly's SIMD instructions. */
export function hasVectors(): boolean {
  return WebAssembly.validate(compile('(module (func (result v128) (v128.const i64x2 0 0)))'));
}

/** WebAssembly text for how many lines end in the sixteen bytes at `$at`: at each LF, and at a CR that no LF follows. */
export function lineEnds(offset: number): string {
  return `(i32.popcnt (i8x16.bitmask (v128.or
    ${equals(offset, 'lf')}
    (v128.andnot ${equals(offset, 'cr')} ${equals(offset + 1, 'lf')}))))`;
}

/** WebAssembly text for which of the sixteen bytes from `$at` plus `offset` are the byte of that name. */
export function equals(offset: number, name: string): string {
  return `(i8x16.eq (v128.load offset=${offset} (local.get $at)) (local.get $${name}))`;
}

/**
 * WebAssembly text that ends a function's locals with vectors of these bytes, and of `lf` and `cr`. V8 builds a
 * constant vector anew at each use, so each is made to depend on the top bit of `$at`, which is never set.
 */
export function vectorsOf(bytes: Record<string, number>): string {
  const all = Object.entries({ lf: 0x0a, cr: 0x0d, ...bytes });
  const vector = (byte: number): string =>
    `(i8x16.splat (i32.add (i32.const ${byte}) (i32.shr_u (local.get $at) (i32.const 31))))`;
  const locals = all.map(([name]) => `(local $${name} v128)`);
  return [...locals, ...all.map(([name, byte]) => `(local.set $${name} ${vector(byte)})`)].join(' ');
}

/** Compiles a module that has `size` bytes of memory. `imports` are under the name `host`. */
export function assemble<Exports>(source: string, size: number, imports: object = {}): Exports & { memory: Buffer } {
  const module = new WebAssembly.Module(
    compile(`(module ${source} (memory (export "memory") ${Math.ceil(size / PAGE)}))`),
  );
  const { exports } = new WebAssembly.Instance(module, { host: imports });
  return { ...(exports as Exports), memory: Buffer.from(exports.memory.buffer) };
}

/** Puts a block where a kernel reads it, with zeros after it. */
export function place(memory: Buffer, block: Buffer, at: number): void {
  memory.set(block, at);
  memory.fill(0, at + block.length, at + block.length + OVERRUN);
}
