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
    ${equals(offset, 0x0a)}
    (v128.andnot ${equals(offset, 0x0d)} ${equals(offset + 1, 0x0a)}))))`;
}

/** WebAssembly text for which of the sixteen bytes from `$at` plus `offset` are `byte`. */
export function equals(offset: number, byte: number): string {
  return `(i8x16.eq (v128.load offset=${offset} (local.get $at)) (v128.const i8x16 ${`${byte} `.repeat(16)}))`;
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
