// The kernels: small WebAssembly programs that work on a source's bytes, without making a string of each line.
// `line-shortcut.ts` imports this file only when a pipeline needs one, since it brings a WebAssembly compiler along.
export { hasVectors, LARGEST_BLOCK } from './assembly.ts';
export { LineFinder } from './line-finder.ts';
export { PieceCounter } from './piece-counter.ts';
